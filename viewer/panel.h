/* The controls, for the mouse and for the keyboard. */
#ifndef FR_VIEWER_PANEL_H
#define FR_VIEWER_PANEL_H

#include "session.h"
#include "ui.h"

void fr_panel_draw(fr_session *session, fr_rect area);
/* `key` is the character typed. */
void fr_panel_key(fr_session *session, unsigned key);

#endif
