#include "ui/paper.h"

#include "scene/scene.h"
#include "ui/arrangement.h"
#include "ui/canvas.h"
#include "ui/chart_view.h"
#include "ui/paper_picture.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <strings.h>

enum { USUAL_WIDTH = 780 }; /* the text of a journal's page, at which its letters are of 8 points */
static const double points_per_unit = 72.0 / 120;

typedef enum { AS_PDF, AS_SVG, AS_PNG, FORMATS } format;

static format format_of(const char *path)
{
    static const char *const endings[FORMATS] = {[AS_PDF] = ".pdf", [AS_SVG] = ".svg", [AS_PNG] = ".png"};
    const char *dot = strrchr(fr_path_name(path), '.');
    format found = 0;
    while (found < FORMATS && !(dot && !strcasecmp(dot, endings[found])))
        found++;
    return found;
}

fr_status fr_paper_check_name(const char *path, fr_error *err)
{
    if (format_of(path) == FORMATS)
        return FR_FAIL(err, FR_ERR_INPUT, "--figure writes PDF, SVG or PNG; end '%s' in .pdf, .svg or .png", path);
    return FR_OK;
}

/* The draft finds a failed write when it is closed. */
static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned size)
{
    fwrite(bytes, 1, size, file);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *make_surface(format kind, fr_rect page, FILE *file)
{
    const double width = points_per_unit * page.width, height = points_per_unit * page.height;
    if (kind == AS_PDF)
        return cairo_pdf_surface_create_for_stream(write_bytes, file, width, height);
    if (kind == AS_PNG)
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24, FR_PAPER_PIXELS * (int)page.width,
                                          FR_PAPER_PIXELS * (int)page.height);

    cairo_surface_t *surface = cairo_svg_surface_create_for_stream(write_bytes, file, width, height);
    cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
    return surface;
}

static fr_status draw_page(const fr_paper *paper, const fr_figure *figure, fr_rect page, fr_error *err)
{
    const fr_colour ground = fr_inks_in_use()->ground;
    fr_draw_gradient(page, ground, ground);
    if (paper->chart) {
        fr_chart_draw(paper->chart, page, true);
        return FR_OK;
    }

    fr_scene *scene = figure->scene;
    const fr_look look_in_window = scene->view.look;
    scene->view.look = paper->look;
    scene->is_stale = true;
    fr_status status = fr_scene_settle(scene, err);
    if (status == FR_OK)
        status = fr_figure_draw(figure, page, err);
    if (status == FR_OK && scene->panes[0].box.width < 1)
        status = FR_FAIL(err, FR_ERR_INPUT, "the pictures do not fit on the page; choose a larger --size");
    scene->view.look = look_in_window;
    scene->is_stale = true;
    return status;
}

static fr_rect page_of(const fr_paper *paper, const fr_scene *scene)
{
    if (paper->width)
        return (fr_rect){.width = (float)paper->width, .height = (float)paper->height};
    if (paper->chart)
        return (fr_rect){.width = USUAL_WIDTH, .height = 0.5F * USUAL_WIDTH};
    const float scale = fr_canvas_scale(); /* the window's, as yet */
    return (fr_rect){.width = USUAL_WIDTH, .height = ceilf(fr_figure_height(scene, USUAL_WIDTH * scale) / scale)};
}

static fr_status print(const fr_paper *paper, const fr_figure *figure, FILE *file, fr_error *err)
{
    const format kind = format_of(paper->path);
    const fr_rect page = page_of(paper, figure->scene);
    cairo_surface_t *surface = make_surface(kind, page, file);
    cairo_t *cairo = cairo_create(surface);
    const double scale = kind == AS_PNG ? FR_PAPER_PIXELS : points_per_unit;
    cairo_scale(cairo, scale, scale);

    fr_canvas_use_paper(cairo, paper->look);
    fr_status status = draw_page(paper, figure, page, err);
    fr_canvas_use_paper(NULL, paper->look);

    cairo_status_t outcome = cairo_status(cairo);
    if (kind == AS_PNG && !outcome)
        outcome = cairo_surface_write_to_png_stream(surface, write_bytes, file);
    cairo_destroy(cairo);
    cairo_surface_finish(surface);
    if (!outcome)
        outcome = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status == FR_OK && outcome)
        status = FR_FAIL(err, FR_ERR_IO, "cannot draw %s: %s", paper->path, cairo_status_to_string(outcome));
    return status;
}

fr_status fr_paper_save(const fr_paper *paper, const fr_figure *figure, fr_error *err)
{
    FR_TRY(fr_paper_check_name(paper->path, err));
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, paper->path, err));
    return fr_draft_close(&draft, print(paper, figure, draft.file, err), err);
}
