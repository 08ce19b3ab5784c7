#include "ui/paper_picture.h"

#include "scene/contours.h"
#include "scene/develop.h"
#include "ui/canvas.h"

#include <math.h>

enum { CONTOUR_STRIDE = 5 };

typedef struct {
    cairo_t *paper;
    const double *towards_side;
    int side; /* of the segments to take; -1 for all */
} pen;

static void add_segment(void *context, const double from[2], const double to[2])
{
    const pen *p = context;
    const double way[2] = {to[0] - from[0], to[1] - from[1]};
    if (p->side >= 0 && p->side != (fr_cross2(way, p->towards_side) < 0))
        return;
    cairo_move_to(p->paper, from[0], from[1]);
    cairo_line_to(p->paper, to[0], to[1]);
}

static void stroke(const pen *p, const fr_pane *pane, double level, fr_colour colour, double width)
{
    fr_contours_trace(&pane->texels, CONTOUR_STRIDE, level, add_segment, (void *)p);
    fr_paper_set_colour(p->paper, colour);
    cairo_set_line_width(p->paper, width * FR_PAPER_PIXELS);
    cairo_stroke(p->paper);
}

static void draw_lines(cairo_t *paper, const fr_scene *scene, const fr_pane *pane)
{
    const fr_inks *inks = fr_inks_in_use();
    const fr_colour halo = fr_veiled(inks->halo, 0.45);
    const pen all = {.paper = paper, .side = -1};
    cairo_set_line_cap(paper, CAIRO_LINE_CAP_ROUND);
    if (pane->has_lines && !pane->has_sides)
        stroke(&all, pane, NAN, fr_veiled(inks->contour, 0.6), 0.7);
    if (pane->has_lines && pane->has_sides) {
        stroke(&all, pane, NAN, halo, 2);
        for (int side = 0; side < 2; side++)
            stroke(&(pen){paper, scene->lines.sides, side}, pane, NAN, inks->sides[side], 0.9);
    }

    for (int i = 0; i < pane->separatrix_count; i++) {
        stroke(&all, pane, pane->separatrices[i], halo, 2.6);
        stroke(&all, pane, pane->separatrices[i], inks->separatrix, 1.4);
    }
}

static void draw_image(cairo_t *paper, cairo_surface_t *image, const fr_viewport *port)
{
    cairo_surface_mark_dirty(image);
    cairo_rectangle(paper, 0, 0, port->width, port->height);
    cairo_clip(paper);
    cairo_set_source_surface(paper, image, 0, 0);
    cairo_paint(paper);
}

fr_status fr_paper_picture(fr_painter *painter, fr_scene *scene, fr_pane *pane, fr_error *err)
{
    const fr_rect box = pane->box;
    const fr_viewport port = {.width = FR_PAPER_PIXELS * (int)box.width, .height = FR_PAPER_PIXELS * (int)box.height};
    FR_TRY(fr_pane_develop(scene, pane, port.width, port.height, err));

    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, port.width, port.height);
    unsigned char *pixels = cairo_image_surface_get_data(image);
    const fr_status status = pixels ? fr_paint_image(painter, scene, pane, &port, pixels, err) : FR_NO_MEMORY(err);
    if (status == FR_OK) {
        cairo_t *paper = fr_canvas_paper();
        cairo_save(paper);
        cairo_translate(paper, box.x, box.y + box.height); /* into pixels, whose rows go upwards */
        cairo_scale(paper, 1.0 / FR_PAPER_PIXELS, -1.0 / FR_PAPER_PIXELS);
        draw_image(paper, image, &port);
        draw_lines(paper, scene, pane);
        cairo_restore(paper);
    }
    cairo_surface_destroy(image);
    return status;
}
