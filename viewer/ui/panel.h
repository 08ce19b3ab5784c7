/* The controls beside the pictures. Those of the solver are made from its registry. */
#ifndef FR_VIEWER_PANEL_H
#define FR_VIEWER_PANEL_H

#include "ui/tabs.h"

/* The scene must have a picture. */
void fr_panel_draw(const fr_panel *panel, fr_rect area);

#endif
