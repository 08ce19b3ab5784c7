/* The fields' pictures, or curves, with their titles, axes, colour bars and marks. */
#ifndef FR_VIEWER_FIGURE_H
#define FR_VIEWER_FIGURE_H

#include "ui/pointer.h"
#include "ui/ui.h"

typedef struct {
    const fr_session *session;
    fr_scene *scene;
    const fr_pointer *pointer; /* NULL leaves out what follows the pointer */
    fr_display display;
} fr_figure;

/* It also sets each view's box. The scene must have a frame. */
void fr_figure_draw(const fr_figure *figure, fr_rect area);

#endif
