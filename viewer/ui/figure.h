/* The fields' pictures, or curves, with their titles, axes, colour bars and marks. */
#ifndef FR_VIEWER_FIGURE_H
#define FR_VIEWER_FIGURE_H

#include "scene/painter.h"
#include "ui/pointer.h"
#include "ui/ui.h"

typedef struct {
    fr_scene *scene;
    fr_painter *painter;
    const fr_pointer *pointer; /* NULL leaves out what follows the pointer */
    fr_display display;
    bool is_kept; /* in a file, so that its pictures are worth every pixel */
} fr_figure;

/* It also sets each pane's box. The scene must have a picture, and be settled. */
FR_MUST_CHECK fr_status fr_figure_draw(const fr_figure *figure, fr_rect area, fr_error *err);

#endif
