/* A pane's picture on the canvas's paper: its colours as an image, and its lines as vectors. */
#ifndef FR_VIEWER_PAPER_PICTURE_H
#define FR_VIEWER_PAPER_PICTURE_H

#include "scene/painter.h"

enum { FR_PAPER_PIXELS = 3 }; /* to a unit of the canvas */

FR_MUST_CHECK fr_status fr_paper_picture(fr_painter *painter, fr_scene *scene, fr_pane *pane, fr_error *err);

#endif
