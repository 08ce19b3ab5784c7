/* What a picture is of, and when. */
#ifndef FR_VIEWER_TITLE_H
#define FR_VIEWER_TITLE_H

#include "ui/figure.h"

/* `free` is the stretch above the picture that the names of its axis and its colours have left. */
void fr_title_draw(const fr_figure *figure, const fr_pane *pane, fr_rect cell, const float free[2]);

#endif
