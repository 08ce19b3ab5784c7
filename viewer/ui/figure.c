/* The fields' pictures, or curves, with their titles, axes, colour bars and marks. */
#include "base/text.h"
#include "ui/plot.h"
#include "viewer.h"

#include <math.h>

/* The mesh keeps its proportions, unless it is a strip too thin to see. Curves fill their room. */
static fr_rect fit(const fr_scene *scene, fr_rect cell)
{
    const fr_surface *s = &scene->surface;
    const float em = fr_ui_line_height();
    const fr_rect room = {cell.x + 4 * em, cell.y + 2.2F * em, cell.width - (s->is_line ? 5.5F : 10) * em,
                          cell.height - 4 * em};
    const float aspect =
        s->is_line ? room.height / room.width : (float)fmin(8, fmax(0.125, scene->frame[1] / scene->frame[0]));
    const float width = floorf(fminf(room.width, room.height / aspect)), height = floorf(width * aspect);
    if (!(room.width >= 8 && room.height >= 8 && height >= 1))
        return (fr_rect){0};
    return (fr_rect){floorf(room.x + (room.width - width) / 2), floorf(room.y + (room.height - height) / 2), width,
                     height};
}

static fr_rect grid_cell(fr_rect area, int count, int columns, int index)
{
    const int rows = (count + columns - 1) / columns, row = index / columns;
    const float width = floorf(area.width / (float)columns), height = floorf(area.height / (float)rows);
    return (fr_rect){area.x + width * (float)(index % columns), area.y + height * (float)row, width, height};
}

/* Takes the arrangement that gives the largest pictures. */
static void arrange(fr_scene *scene, fr_rect area)
{
    int best = 1;
    float largest = 0;
    for (int columns = 1; columns <= scene->view_count; columns++) {
        const fr_rect box = fit(scene, grid_cell(area, scene->view_count, columns, 0));
        best = box.width * box.height > largest ? columns : best;
        largest = fmaxf(largest, box.width * box.height);
    }
    for (int i = 0; i < scene->view_count; i++)
        scene->views[i].box = fit(scene, grid_cell(area, scene->view_count, best, i));
}

static void draw_colour_bar(const fr_view *view)
{
    enum { BANDS = 32 };
    const float em = fr_ui_line_height();
    const fr_rect bar = {roundf(view->box.x + view->box.width + 0.7F * em), view->box.y, roundf(0.9F * em),
                         view->box.height};
    const fr_colouring *colouring = &view->colouring;
    for (int band = 0; band < BANDS; band++) {
        const float top = roundf(bar.height * (float)band / BANDS),
                    bottom = roundf(bar.height * (float)(band + 1) / BANDS);
        fr_ui_draw_gradient((fr_rect){bar.x, bar.y + top, bar.width, bottom - top},
                            fr_colour_at(colouring->map, 1 - top / bar.height),
                            fr_colour_at(colouring->map, 1 - bottom / bar.height));
    }
    fr_plot_scale(bar, bar.x + bar.width, 1, colouring->low, colouring->high, colouring->logarithmic);
    char name[96];
    fr_format(name, sizeof name, colouring->logarithmic ? "|%s|" : "%s", view->field);
    fr_ui_draw_text(bar.x, bar.y - 1.1F * em, 0, 0.5F, FR_DIM_INK, name);
}

static void draw_triad(const fr_viewer *v, fr_rect box)
{
    const fr_camera *camera = &v->scene.camera;
    const float em = fr_ui_line_height(), x = box.x - em, y = box.y + box.height - em;
    for (int d = 0; d < 3; d++) {
        const float right = em * (float)camera->frame[0][d], up = em * (float)camera->frame[1][d];
        fr_ui_draw_line(x, y, x + 1.5F * right, y - 1.5F * up, FR_DIM_INK);
        fr_ui_draw_text(x + 2.1F * right, y - 2.1F * up, 0.5F, 0.5F, FR_DIM_INK, (const char[]){"xyz"[d], 0});
    }
    char text[64];
    const double at = fr_camera_slice_at(camera, &v->scene.volume);
    const double extent = v->scene.volume.max[camera->axis] - v->scene.volume.min[camera->axis];
    fr_format(text, sizeof text, "slice at %c = %.4g", "xyz"[camera->axis], fabs(at) < 1e-5 * extent ? 0 : at);
    fr_ui_draw_text(box.x + box.width, box.y + box.height + em / 3, 1, 0, FR_DIM_INK, text);
}

static void draw_axes(const fr_scene *scene, fr_rect box)
{
    fr_plot_axes(&(fr_plot){box, {scene->low[0], scene->low[1]}, {scene->high[0], scene->high[1]}});
    fr_ui_draw_text(box.x - fr_ui_line_height() / 2, box.y - 1.1F * fr_ui_line_height(), 1, 0.5F, FR_DIM_INK, "y");
}

static void draw_picture(fr_viewer *v, int index)
{
    fr_scene *scene = &v->scene;
    const fr_view *view = &scene->views[index];
    const fr_rect box = view->box;
    fr_viewport port = {(int)(v->pixels * box.x), (int)(v->pixels * (v->height - box.y - box.height)),
                        (int)(v->pixels * box.width), (int)(v->pixels * box.height)};
    fr_surface_share(&scene->surface, scene->low, port.low);
    for (int d = 0; d < 2; d++)
        port.size[d] = (float)(scene->frame[d] / (scene->surface.max[d] - scene->surface.min[d]) / scene->zoom);
    const bool light = view->colouring.map == FR_DIVERGING;
    fr_picture_paint(&scene->picture, &port, index, &view->colouring, scene->overlays[FR_MESH],
                     scene->overlays[FR_LIMITER]);
    const fr_colour flat_ink = (light ? FR_RGB(20, 24, 32) : FR_RGB(255, 255, 255)) & 0xa0ffffffU;
    for (int hidden = 1; hidden >= 0; hidden--) {
        const fr_colour veil = hidden ? 0x38ffffffU : 0xffffffffU;
        if (scene->overlays[FR_LINES])
            fr_picture_stroke(&scene->picture, &port, &scene->lines[hidden],
                              scene->volume.cells ? FR_RGB(255, 196, 40) & veil : flat_ink,
                              (scene->volume.cells ? 1.5F : 1) * v->scale * v->pixels);
        if (scene->overlays[FR_FLOW])
            fr_picture_stroke(&scene->picture, &port, &scene->tails[hidden],
                              (light ? FR_RGB(0, 130, 70) : FR_RGB(255, 140, 60)) & veil, 2 * v->scale * v->pixels);
    }
    if (scene->volume.cells)
        draw_triad(v, box);
    else
        draw_axes(scene, box);
    draw_colour_bar(view);
}

static void draw_curve(const fr_viewer *v, const fr_view *view)
{
    const fr_scene *scene = &v->scene;
    const size_t cells = (size_t)scene->surface.cells;
    const fr_curve found = {scene->surface.centre_x, NULL, fr_scene_values(scene, &v->session, "", view->field), cells};
    const fr_curve exact = {found.x, NULL, fr_scene_values(scene, &v->session, "exact.", view->field), cells};
    fr_plot plot = fr_plot_over(view->box, scene->low[0], scene->high[0]);
    if (view->locked)
        fr_plot_include(&plot,
                        &(fr_curve){.y = (const double[]){view->colouring.low, view->colouring.high}, .count = 2});
    if (!view->locked && found.narrow_y)
        fr_plot_include(&plot, &found);
    if (!view->locked && exact.narrow_y)
        fr_plot_include(&plot, &exact);
    fr_plot_pad(&plot);
    fr_plot_ground(&plot);
    fr_plot_axes(&plot);
    if (exact.narrow_y) {
        fr_plot_curve(&plot, &exact, fr_curve_colours[1], 5 * v->scale);
        fr_ui_draw_text(plot.box.x + plot.box.width, plot.box.y - 1.1F * fr_ui_line_height(), 1, 0.5F,
                        fr_curve_colours[1], "exact");
    }
    if (found.narrow_y)
        fr_plot_curve(&plot, &found, fr_curve_colours[0], 2 * v->scale);
}

/* With a dark rim, so that it shows on any colour. */
static void draw_ring(const fr_viewer *v, fr_rect box, const double point[2], float radius, fr_colour colour)
{
    float at[2];
    fr_scene_to_window(&v->scene, box, point, at);
    fr_ui_draw_ring(at[0], at[1], radius, FR_RGB(15, 17, 22), 4.5F * v->scale);
    fr_ui_draw_ring(at[0], at[1], radius, colour, 2.5F * v->scale);
}

static void draw_marks(const fr_viewer *v, int index)
{
    const fr_scene *scene = &v->scene;
    const fr_rect box = scene->views[index].box;
    double point[3], fault[3];
    fr_ui_begin_clip(box);
    if (scene->has_cut) {
        float ends[2][2];
        for (int end = 0; end < 2; end++)
            fr_scene_to_window(scene, box, scene->cut[end], ends[end]);
        fr_ui_draw_path((const float(*)[2])ends, 2, FR_RGB(15, 17, 22), 4 * v->scale);
        fr_ui_draw_path((const float(*)[2])ends, 2, fr_curve_colours[2], 2 * v->scale);
        draw_ring(v, box, scene->cut[0], 3 * v->scale, fr_curve_colours[2]);
    }
    if (scene->probing) {
        fr_scene_project(scene, scene->probe, point);
        draw_ring(v, box, point, 6 * v->scale, FR_INK);
    }
    if (v->session.client &&
        !json_unpack(json_object_get(v->session.status, "fault"), "{s[FFF]}", "at", &fault[0], &fault[1], &fault[2])) {
        fr_scene_project(scene, fault, point);
        draw_ring(v, box, point, 16 * v->scale, FR_RGB(255, 40, 40));
    }
    if (fr_pointer_view(v, point) == index && (v->tool >= FR_HEAT || v->pointer.by_gamepad))
        draw_ring(v, box, point, (float)(box.width * fr_poke_radius(v) / (scene->high[0] - scene->low[0])),
                  FR_WARNING_INK);
    fr_ui_end_clip();
}

static void draw_title(const fr_viewer *v, int index)
{
    const fr_view *view = &v->scene.views[index];
    const float em = fr_ui_line_height();
    char title[200];
    fr_format(title, sizeof title, "%s", fr_text_of(fr_session_field(&v->session, view->field), "label"));
    if (index == 0)
        fr_append(title, sizeof title, fr_session_is_steady(&v->session) ? "     step %.0f" : "     t = %.4g",
                  v->scene.time);
    if (fr_ui_text_width(title) > view->box.width)
        fr_format(title, sizeof title, index ? "%s" : "%s   t = %.4g", view->field, v->scene.time);
    fr_ui_draw_text(view->box.x + view->box.width / 2, view->box.y - 1.1F * em, 0.5F, 0.5F,
                    v->scene.view_count > 1 && index != v->scene.chosen ? FR_DIM_INK : FR_INK, title);
    if (!v->scene.volume.cells)
        fr_ui_draw_text(view->box.x + view->box.width + 0.9F * em, view->box.y + view->box.height + em / 3, 0, 0,
                        FR_DIM_INK, "x");
}

static void draw_hover(const fr_viewer *v)
{
    double at[2], place[3];
    const bool looking = v->tool < FR_HEAT && !fr_ui_has_popup() && fr_pointer_view(v, at) >= 0;
    const int cell = looking ? fr_surface_pick(&v->scene.surface, at, place) : -1;
    if (cell < 0)
        return;
    char text[400];
    fr_format(text, sizeof text, "(%.4g, %.4g", place[0], place[1]);
    if (v->scene.volume.cells)
        fr_append(text, sizeof text, ", %.4g", place[2]);
    fr_append(text, sizeof text, "), cell %d", cell);
    for (const fr_view *view = v->scene.views; view < v->scene.views + v->scene.view_count; view++) {
        const float *values = fr_scene_values(&v->scene, &v->session, "", view->field);
        if (values)
            fr_append(text, sizeof text, "\n%s = %.5g", view->field, values[cell]);
    }
    fr_ui_tooltip(text);
}

void fr_figure_draw(fr_viewer *v, fr_rect area)
{
    fr_scene *scene = &v->scene;
    if (!scene->bytes)
        return;
    arrange(scene, area);
    for (int i = 0; i < scene->view_count; i++) {
        if (!scene->views[i].ready || scene->views[i].box.width < 1)
            continue;
        if (scene->surface.is_line)
            draw_curve(v, &scene->views[i]);
        else
            draw_picture(v, i);
        draw_marks(v, i);
        draw_title(v, i);
    }
    draw_hover(v);
}
