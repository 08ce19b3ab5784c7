/* What lies over the pictures: the keys, the gallery, notices and a blow-up. */
#ifndef FR_VIEWER_SHEETS_H
#define FR_VIEWER_SHEETS_H

#include "scene/scene.h"
#include "ui/controls.h"

void fr_sheets_draw(const fr_session *session, const fr_scene *scene, fr_controls *controls, fr_rect area);
/* The session's notice, or why there is no run. */
void fr_notice_draw(const fr_session *session, bool has_picture, fr_rect area);
/* A button for each shipped case, in the panel that is open. */
void fr_gallery_draw(const fr_session *session, fr_controls *controls);

#endif
