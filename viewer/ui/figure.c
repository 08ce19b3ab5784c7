#include "ui/figure.h"

#include "base/text.h"
#include "scene/navigation.h"
#include "ui/plot.h"

#include <assert.h>
#include <math.h>

/* The mesh keeps its proportions, unless it is a strip too thin to see. Curves fill their room. */
static fr_rect fit(const fr_scene *scene, fr_rect cell)
{
    const bool is_line = scene->surface.is_line;
    const float em = fr_ui_line_height();
    const fr_rect room = {.x = cell.x + 4 * em,
                          .y = cell.y + 2.2F * em,
                          .width = cell.width - (is_line ? 5.5F : 10) * em,
                          .height = cell.height - 4 * em};

    const float mesh_aspect = (float)fmin(8, fmax(0.125, scene->frame[1] / scene->frame[0]));
    const float aspect = is_line ? room.height / room.width : mesh_aspect;
    const float width = floorf(fminf(room.width, room.height / aspect)), height = floorf(width * aspect);
    if (!(room.width >= 8 && room.height >= 8 && height >= 1))
        return (fr_rect){0};

    return (fr_rect){.x = floorf(room.x + (room.width - width) / 2),
                     .y = floorf(room.y + (room.height - height) / 2),
                     .width = width,
                     .height = height};
}

static fr_rect grid_cell(fr_rect area, int count, int columns, int index)
{
    const int rows = (count + columns - 1) / columns, row = index / columns;
    const float width = floorf(area.width / (float)columns), height = floorf(area.height / (float)rows);
    return (fr_rect){.x = area.x + width * (float)(index % columns),
                     .y = area.y + height * (float)row,
                     .width = width,
                     .height = height};
}

/* Takes the arrangement that gives the largest pictures. */
static void arrange(fr_scene *scene, fr_rect area)
{
    int best = 1;
    float largest = 0;
    for (int columns = 1; columns <= scene->view_count; columns++) {
        const fr_rect box = fit(scene, grid_cell(area, scene->view_count, columns, 0));
        if (box.width * box.height > largest) {
            best = columns;
            largest = box.width * box.height;
        }
    }

    for (int i = 0; i < scene->view_count; i++)
        scene->views[i].box = fit(scene, grid_cell(area, scene->view_count, best, i));
}

static void draw_colour_bar(const fr_view *view)
{
    enum { BANDS = 32 };
    const float em = fr_ui_line_height();
    const fr_rect bar = {.x = roundf(view->box.x + view->box.width + 0.7F * em),
                         .y = view->box.y,
                         .width = roundf(0.9F * em),
                         .height = view->box.height};
    const fr_colouring *colouring = &view->colouring;
    for (int band = 0; band < BANDS; band++) {
        const float top = roundf(bar.height * (float)band / BANDS);
        const float bottom = roundf(bar.height * (float)(band + 1) / BANDS);
        const fr_rect strip = {.x = bar.x, .y = bar.y + top, .width = bar.width, .height = bottom - top};
        fr_ui_draw_gradient(strip, fr_colour_at(colouring->map, 1 - top / bar.height),
                            fr_colour_at(colouring->map, 1 - bottom / bar.height));
    }

    fr_plot_scale(bar, bar.x + bar.width, 1, colouring->low, colouring->high, colouring->logarithmic);
    char name[96];
    fr_format(name, sizeof name, colouring->logarithmic ? "|%s|" : "%s", view->field);
    fr_ui_draw_text(bar.x, bar.y - 1.1F * em, 0, 0.5F, FR_DIM_INK, name);
}

static void draw_triad(const fr_scene *scene, fr_rect box)
{
    const fr_camera *camera = &scene->camera;
    const float em = fr_ui_line_height(), x = box.x - em, y = box.y + box.height - em;
    for (int d = 0; d < 3; d++) {
        const float right = em * (float)camera->frame[0][d], up = em * (float)camera->frame[1][d];
        fr_ui_draw_line(x, y, x + 1.5F * right, y - 1.5F * up, FR_DIM_INK);
        fr_ui_draw_text(x + 2.1F * right, y - 2.1F * up, 0.5F, 0.5F, FR_DIM_INK, (const char[]){"xyz"[d], 0});
    }

    char text[64];
    const double at = fr_camera_slice_at(camera, &scene->volume);
    const double extent = scene->volume.max[camera->axis] - scene->volume.min[camera->axis];
    fr_format(text, sizeof text, "slice at %c = %.4g", "xyz"[camera->axis], fabs(at) < 1e-5 * extent ? 0 : at);
    fr_ui_draw_text(box.x + box.width, box.y + box.height + em / 3, 1, 0, FR_DIM_INK, text);
}

static void draw_axes(const fr_scene *scene, fr_rect box)
{
    const fr_plot plot = {.box = box, .low = {scene->low[0], scene->low[1]}, .high = {scene->high[0], scene->high[1]}};
    fr_plot_axes(&plot);
    fr_ui_draw_text(box.x - fr_ui_line_height() / 2, box.y - 1.1F * fr_ui_line_height(), 1, 0.5F, FR_DIM_INK, "y");
}

static fr_viewport viewport_of(const fr_scene *scene, const fr_display *display, fr_rect box)
{
    fr_viewport port = {.x = (int)(display->pixels * box.x),
                        .y = (int)(display->pixels * (display->height - box.y - box.height)),
                        .width = (int)(display->pixels * box.width),
                        .height = (int)(display->pixels * box.height)};
    fr_surface_share(&scene->surface, scene->low, port.low);
    for (int d = 0; d < 2; d++)
        port.size[d] = (float)(scene->frame[d] / (scene->surface.max[d] - scene->surface.min[d]) / scene->zoom);
    return port;
}

static void draw_lines(const fr_scene *scene, const fr_display *display, const fr_viewport *port, bool on_light)
{
    const fr_colour flat_ink = (on_light ? FR_RGB(20, 24, 32) : FR_RGB(255, 255, 255)) & 0xa0ffffffU;
    const fr_colour line_ink = scene->volume.cells ? FR_RGB(255, 196, 40) : flat_ink;
    const fr_colour flow_ink = on_light ? FR_RGB(0, 130, 70) : FR_RGB(255, 140, 60);
    const float unit = display->scale * display->pixels;
    const float line_width = scene->volume.cells ? 1.5F * unit : unit;

    for (int hidden = 1; hidden >= 0; hidden--) {
        const fr_colour veil = hidden ? 0x38ffffffU : 0xffffffffU;
        if (scene->overlays[FR_LINES])
            fr_picture_stroke(&scene->picture, port, &scene->lines[hidden], line_ink & veil, line_width);
        if (scene->overlays[FR_FLOW])
            fr_picture_stroke(&scene->picture, port, &scene->tails[hidden], flow_ink & veil, 2 * unit);
    }
}

static void draw_picture(fr_scene *scene, const fr_display *display, int index)
{
    const fr_view *view = &scene->views[index];
    const fr_viewport port = viewport_of(scene, display, view->box);
    fr_picture_paint(&scene->picture, &port, index, &view->colouring, scene->overlays[FR_MESH],
                     scene->overlays[FR_LIMITER]);
    draw_lines(scene, display, &port, view->colouring.map == FR_DIVERGING);

    if (scene->volume.cells)
        draw_triad(scene, view->box);
    else
        draw_axes(scene, view->box);
    draw_colour_bar(view);
}

static fr_curve curve_of(const fr_scene *scene, const float *values)
{
    return (fr_curve){
        .x = scene->surface.centre_x, .narrow_y = values, .count = values ? (size_t)scene->surface.cells : 0};
}

static void draw_curve(const fr_scene *scene, const fr_session *session, const fr_view *view)
{
    const fr_curve found = curve_of(scene, fr_scene_values(scene, session, "", view->field));
    const fr_curve exact = curve_of(scene, fr_scene_values(scene, session, "exact.", view->field));
    fr_plot plot = fr_plot_over(view->box, scene->low[0], scene->high[0]);
    if (view->locked) {
        fr_plot_include_value(&plot, view->colouring.low);
        fr_plot_include_value(&plot, view->colouring.high);
    } else {
        fr_plot_include(&plot, &found);
        fr_plot_include(&plot, &exact);
    }
    fr_plot_pad(&plot);

    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    if (exact.count) {
        fr_plot_curve(&plot, &exact, fr_curve_colours[1], 5 * fr_ui_scale());
        fr_ui_draw_text(plot.box.x + plot.box.width, plot.box.y - 1.1F * fr_ui_line_height(), 1, 0.5F,
                        fr_curve_colours[1], "exact");
    }
    fr_plot_curve(&plot, &found, fr_curve_colours[0], 2 * fr_ui_scale());
}

/* With a dark rim, so that it shows on any colour. */
static void draw_ring(const fr_scene *scene, fr_rect box, const double point[2], float radius, fr_colour colour)
{
    float at[2];
    fr_scene_to_window(scene, box, point, at);
    fr_ui_draw_ring(at[0], at[1], radius, FR_RGB(15, 17, 22), 4.5F * fr_ui_scale());
    fr_ui_draw_ring(at[0], at[1], radius, colour, 2.5F * fr_ui_scale());
}

static void draw_cut(const fr_scene *scene, fr_rect box)
{
    const float scale = fr_ui_scale();
    float ends[2][2];
    for (int end = 0; end < 2; end++)
        fr_scene_to_window(scene, box, scene->cut[end], ends[end]);

    fr_ui_draw_path((const float(*)[2])ends, 2, FR_RGB(15, 17, 22), 4 * scale);
    fr_ui_draw_path((const float(*)[2])ends, 2, fr_curve_colours[2], 2 * scale);
    draw_ring(scene, box, scene->cut[0], 3 * scale, fr_curve_colours[2]);
}

static bool find_fault(const fr_session *session, double place[3])
{
    json_t *fault = json_object_get(session->status, "fault");
    return session->client && !json_unpack(fault, "{s[FFF]}", "at", &place[0], &place[1], &place[2]);
}

static void draw_marks(const fr_figure *figure, int index)
{
    const fr_scene *scene = figure->scene;
    const fr_rect box = scene->views[index].box;
    double point[3], fault[3];
    fr_ui_begin_clip(box);
    if (scene->has_cut)
        draw_cut(scene, box);
    if (scene->probing) {
        fr_scene_project(scene, scene->probe, point);
        draw_ring(scene, box, point, 6 * fr_ui_scale(), FR_INK);
    }
    if (find_fault(figure->session, fault)) {
        fr_scene_project(scene, fault, point);
        draw_ring(scene, box, point, 16 * fr_ui_scale(), FR_RGB(255, 40, 40));
    }

    const fr_pointer *pointer = figure->pointer;
    const bool has_ring = pointer && (pointer->controls->tool >= FR_HEAT || pointer->by_gamepad);
    if (has_ring && fr_pointer_view(pointer, point) == index) {
        const float radius = (float)(box.width * fr_poke_radius(scene) / (scene->high[0] - scene->low[0]));
        draw_ring(scene, box, point, radius, FR_WARNING_INK);
    }
    fr_ui_end_clip();
}

static void draw_title(const fr_scene *scene, const fr_session *session, int index)
{
    const fr_view *view = &scene->views[index];
    const float em = fr_ui_line_height();
    char title[200];
    fr_format(title, sizeof title, "%s", fr_text_of(fr_session_field(session, view->field), "label"));
    if (index == 0)
        fr_append(title, sizeof title, fr_session_is_steady(session) ? "     step %.0f" : "     t = %.4g", scene->time);
    if (fr_ui_text_width(title) > view->box.width)
        fr_format(title, sizeof title, index ? "%s" : "%s   t = %.4g", view->field, scene->time);

    const fr_colour ink = index == scene->chosen ? FR_INK : FR_DIM_INK;
    fr_ui_draw_text(view->box.x + view->box.width / 2, view->box.y - 1.1F * em, 0.5F, 0.5F, ink, title);
    if (!scene->volume.cells)
        fr_ui_draw_text(view->box.x + view->box.width + 0.9F * em, view->box.y + view->box.height + em / 3, 0, 0,
                        FR_DIM_INK, "x");
}

static void draw_hover(const fr_scene *scene, const fr_session *session, const fr_pointer *pointer)
{
    double at[2], place[3];
    const bool looking = pointer->controls->tool < FR_HEAT && !fr_ui_has_popup() && fr_pointer_view(pointer, at) >= 0;
    const int cell = looking ? fr_surface_pick(&scene->surface, at, place) : -1;
    if (cell < 0)
        return;

    char text[400];
    fr_format(text, sizeof text, "(%.4g, %.4g", place[0], place[1]);
    if (scene->volume.cells)
        fr_append(text, sizeof text, ", %.4g", place[2]);
    fr_append(text, sizeof text, "), cell %d", cell);

    for (const fr_view *view = scene->views; view < scene->views + scene->view_count; view++) {
        const float *values = fr_scene_values(scene, session, "", view->field);
        if (values)
            fr_append(text, sizeof text, "\n%s = %.5g", view->field, values[cell]);
    }
    fr_ui_tooltip(text);
}

void fr_figure_draw(const fr_figure *figure, fr_rect area)
{
    fr_scene *scene = figure->scene;
    assert(scene->bytes);
    arrange(scene, area);

    for (int i = 0; i < scene->view_count; i++) {
        if (!scene->views[i].ready || scene->views[i].box.width < 1)
            continue;
        if (scene->surface.is_line)
            draw_curve(scene, figure->session, &scene->views[i]);
        else
            draw_picture(scene, &figure->display, i);
        draw_marks(figure, i);
        draw_title(scene, figure->session, i);
    }
    if (figure->pointer)
        draw_hover(scene, figure->session, figure->pointer);
}
