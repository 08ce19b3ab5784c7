/* The field's picture with its title, axes and colour bar. */
#ifndef FR_VIEWER_FIGURE_H
#define FR_VIEWER_FIGURE_H

#include "picture.h"
#include "session.h"
#include "ui.h"

typedef struct {
    fr_picture picture;
    fr_colouring colouring;
    long frame; /* the session's count when the values were taken; 0 if there are none */
    char name[64], title[200];
} fr_figure;

/* `pixels` is the framebuffer's pixels per unit of the window, whose height is `window_height`. */
void fr_figure_draw(fr_figure *figure, const fr_session *session, fr_rect area, float window_height, float pixels);

#endif
