/* Paints a field on any 2D mesh with OpenGL. The cells' numbers are drawn into a texture once for each size of the
 * picture; a frame is then one look-up a pixel, which is fast even in software. */
#ifndef FR_VIEWER_PICTURE_H
#define FR_VIEWER_PICTURE_H

#include "colours.h"
#include "control/client.h"

typedef struct {
    double min[2], max[2]; /* of the mesh */
    size_t cells;
    int vertices, width, height;
    unsigned numbering, painting;                 /* programs */
    unsigned triangles, no_vertices, framebuffer; /* vertex arrays, and the target of the numbering */
    unsigned numbers, values, value_buffer, maps; /* textures */
} fr_picture;

typedef struct {
    fr_colour_map map;
    double low, high;
} fr_colouring;

/* It needs a current context, and goes with it. */
FR_MUST_CHECK fr_status fr_picture_init(fr_picture *picture, const fr_packet *mesh, fr_error *err);
/* One value a cell. */
void fr_picture_set_values(const fr_picture *picture, const float *values);
/* Fills a rectangle of the framebuffer, in pixels from its lower left corner. */
void fr_picture_paint(fr_picture *picture, int x, int y, int width, int height, const fr_colouring *colouring);

#endif
