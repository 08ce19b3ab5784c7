/* What the user is told, in a place of its own where it covers nothing: a blow-up, a hard step, a notice, or else what
 * the case is about. */
#ifndef FR_VIEWER_MESSAGES_H
#define FR_VIEWER_MESSAGES_H

#include "client/session.h"
#include "scene/rect.h"
#include "ui/controls.h"

/* Draws it at the foot of an area, and returns the height that it has taken. `tells_of_case` when there is no news. */
float fr_message_draw(fr_session *session, fr_controls *controls, bool tells_of_case, fr_rect area);
/* For a window with no picture: why there is no run. */
void fr_absence_draw(const fr_session *session, fr_rect area);
/* A large caption of what is happening, at the head of an area. Returns its height. */
float fr_caption_draw(const fr_session *session, const json_t *row, double time, fr_rect area);

#endif
