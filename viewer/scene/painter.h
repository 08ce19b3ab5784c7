/* Paints a developed pane with OpenGL. */
#ifndef FR_VIEWER_PAINTER_H
#define FR_VIEWER_PAINTER_H

#include "scene/solids.h"

typedef struct {
    int x, y, width, height; /* pixels, from the framebuffer's lower left corner */
    float line_width;        /* in those; with 0, the lines are left to the caller */
} fr_viewport;

enum { FR_PAINT_LINES = 1, FR_PAINT_MARKS = 2, FR_PAINT_VOLUME = 4, FR_PAINTINGS = 8 };

typedef struct {
    unsigned painting[FR_PAINTINGS], lighting; /* programs; the first are made when they are needed */
    unsigned no_vertices, solids, solid_buffer;
    unsigned maps, textures[FR_MOST_PANES][2];
    int sizes[FR_MOST_PANES][2][2]; /* of those textures */
    fr_vertices vertices;
} fr_painter;

/* It needs a current context, with which its objects go. */
FR_MUST_CHECK fr_status fr_painter_init(fr_painter *painter, fr_error *err);
void fr_painter_free(fr_painter *painter);

/* Into the bound framebuffer, which has a depth buffer. */
FR_MUST_CHECK fr_status fr_paint(fr_painter *painter, const fr_scene *scene, const fr_pane *pane,
                                 const fr_viewport *port, fr_error *err);
/* Into memory, row by row from the bottom, with the bytes blue, green, red and one more for each pixel. */
FR_MUST_CHECK fr_status fr_paint_image(fr_painter *painter, const fr_scene *scene, const fr_pane *pane,
                                       const fr_viewport *port, unsigned char *pixels, fr_error *err);

#endif
