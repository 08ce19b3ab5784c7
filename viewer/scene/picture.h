/* Paints fields on a surface with OpenGL. The cells' numbers are drawn into a texture whenever the camera moves; a
 * frame is then one look-up a pixel, which is fast even in software. */
#ifndef FR_VIEWER_PICTURE_H
#define FR_VIEWER_PICTURE_H

#include "scene/colours.h"
#include "scene/surface.h"

enum { FR_MOST_VIEWS = 4, FR_TINT_SLOT = FR_MOST_VIEWS, FR_SLOTS };

typedef struct {
    int x, y, width, height; /* pixels, from the framebuffer's lower left corner */
    float low[2], size[2];   /* what it shows, as shares of the mesh's bounding box */
} fr_viewport;

typedef struct {
    int vertices;
    bool shaded;
    fr_viewport numbered;
    unsigned numbering, painting[2], stroking; /* programs; painting[1] can add the overlays */
    unsigned triangles, lines, no_vertices;    /* vertex arrays */
    unsigned triangle_buffer, line_buffer, framebuffer;
    unsigned numbers, maps, values[FR_SLOTS], value_buffers[FR_SLOTS];
} fr_picture;

typedef struct {
    fr_colour_map map;
    double low, high;
    bool logarithmic; /* of the magnitude */
} fr_colouring;

/* It needs a current context, and goes with it. */
FR_MUST_CHECK fr_status fr_picture_init(fr_picture *picture, fr_error *err);
FR_MUST_CHECK fr_status fr_picture_set_mesh(fr_picture *picture, const fr_surface *surface, fr_error *err);
void fr_picture_set_values(const fr_picture *picture, int slot, const float *values, int cells);
/* With `tinted`, cells are marked as far as the values in FR_TINT_SLOT say, from 0 to 1. */
void fr_picture_paint(fr_picture *picture, const fr_viewport *port, int slot, const fr_colouring *colouring, bool edges,
                      bool tinted);
void fr_picture_stroke(const fr_picture *picture, const fr_viewport *port, const fr_segments *lines, fr_colour colour,
                       float width);

#endif
