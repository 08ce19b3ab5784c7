#include "ui/marks.h"

#include "client/roles.h"
#include "scene/navigation.h"
#include "scene/scene.h"
#include "ui/canvas.h"
#include "ui/layout.h"

#include <math.h>

/* These two have a halo, so that they show on any colour. */
static void draw_ring(const float at[2], float radius, fr_colour colour, float width)
{
    const fr_colour halo = fr_veiled(fr_inks_in_use()->halo, 0.8 * fr_channel(colour, 3));
    fr_draw_ring(at[0], at[1], radius, halo, (width + 2.5F) * fr_canvas_scale());
    fr_draw_ring(at[0], at[1], radius, colour, width * fr_canvas_scale());
}

static void draw_strokes(const float (*ends)[2][2], int count, fr_colour colour, float width)
{
    for (int i = 0; i < count; i++)
        fr_draw_path(ends[i], 2, fr_veiled(fr_inks_in_use()->halo, 0.8), (width + 2.5F) * fr_canvas_scale());
    for (int i = 0; i < count; i++)
        fr_draw_path(ends[i], 2, colour, width * fr_canvas_scale());
}

static void draw_nulls(const fr_scene *scene, const fr_pane *pane)
{
    const fr_nulls *nulls = &pane->layer->topology.nulls;
    const fr_colour ink = fr_inks_in_use()->separatrix;
    const float size = 5 * fr_canvas_scale();
    for (const fr_null *null = nulls->points; null < nulls->points + nulls->count; null++) {
        float at[2];
        fr_pane_to_window(scene, pane, null->at, at);
        const float left = at[0] - size, right = at[0] + size, top = at[1] - size, bottom = at[1] + size;
        if (null->is_saddle)
            draw_strokes((const float[][2][2]){{{left, top}, {right, bottom}}, {{left, bottom}, {right, top}}}, 2, ink,
                         2);
        else
            draw_ring(at, size, ink, 2);
        fr_layout_note("mark", null->is_saddle ? "X" : "O", (fr_rect){left, top, 2 * size, 2 * size});
    }
}

static void draw_arrow(const float from[2], const float way[2], fr_colour colour)
{
    const float length = hypotf(way[0], way[1]), barb = fminf(length / 2, 0.8F * fr_em()) / length;
    const float tip[2] = {from[0] + way[0], from[1] + way[1]};
    const float back[2] = {tip[0] - barb * way[0], tip[1] - barb * way[1]};
    const float side[2] = {0.5F * barb * way[1], -0.5F * barb * way[0]};
    if (length >= 1)
        draw_strokes((const float[][2][2]){{{from[0], from[1]}, {tip[0], tip[1]}},
                                           {{back[0] + side[0], back[1] + side[1]}, {tip[0], tip[1]}},
                                           {{back[0] - side[0], back[1] - side[1]}, {tip[0], tip[1]}}},
                     3, colour, 3);
}

/* The picture is tilted so that the wind is level, and the lift upright. */
static void draw_wind(const fr_scene *scene, const fr_pane *pane)
{
    const fr_layer *layer = pane->layer;
    const fr_session *session = layer->session;
    const fr_inks *inks = fr_inks_in_use();
    const fr_rect box = pane->box;
    const json_t *mach = fr_session_param(session, fr_role_name(session, FR_ROLE_MACH_NUMBER));
    const json_t *angle = fr_session_param(session, fr_role_name(session, FR_ROLE_ANGLE_OF_ATTACK));
    const float em = fr_em(), length = box.width * (0.05F + 0.1F * (float)fmin(1, fr_number_of(mach, "value")));
    char text[80];
    fr_format(text, sizeof text, "wind at Mach %.2f, %.2f\u00b0", fr_number_of(mach, "value"),
              fr_number_of(angle, "value"));
    for (int i = 0; i < 3; i++)
        draw_arrow((const float[]){box.x + em, box.y + (3 + 1.5F * (float)i) * em}, (const float[]){length, 0},
                   inks->text);
    fr_draw_tag(box.x + em, box.y + 0.8F * em, 0, 0, inks->text, text);

    const json_t *row = json_object_get(layer->motion.shown.content, "diagnostics");
    const double lift = fr_number_of(row, fr_role_column(session, FR_ROLE_LIFT));
    const double middle[2] = {(layer->body[0][0] + layer->body[1][0]) / 2, (layer->body[0][1] + layer->body[1][1]) / 2};
    const float way[2] = {0, -0.4F * box.height * (float)tanh(1.3 * lift)};
    float at[2];
    fr_pane_to_window(scene, pane, middle, at);
    draw_arrow(at, way, inks->curves[2]);
    fr_format(text, sizeof text, "lift %.2f", lift);
    fr_draw_tag(at[0], at[1] + way[1] + (lift < 0 ? 0.6F : -0.6F) * em, 0.5F, lift < 0 ? 0 : 1, inks->curves[2], text);
}

static void draw_cut(const fr_scene *scene, const fr_pane *pane)
{
    float ends[2][2];
    for (int end = 0; end < 2; end++)
        fr_pane_to_window(scene, pane, scene->cut[end], ends[end]);
    draw_strokes((const float(*)[2][2])ends, 1, fr_inks_in_use()->curves[2], 2);
    draw_ring(ends[0], 3 * fr_canvas_scale(), fr_inks_in_use()->curves[2], 2.5F);
}

static void ring_place(const fr_scene *scene, const fr_pane *pane, const double place[3], float radius,
                       fr_colour colour, const char *name)
{
    double point[3];
    float at[2];
    fr_scene_project(scene, place, point);
    fr_pane_to_window(scene, pane, point, at);
    draw_ring(at, radius, colour, 2.5F);
    fr_layout_note("mark", name, (fr_rect){at[0] - radius, at[1] - radius, 2 * radius, 2 * radius});
}

static float in_window(const fr_scene *scene, const fr_pane *pane, double length)
{
    return (float)(pane->box.width * length / (scene->high[0] - scene->low[0]));
}

static void draw_ripples(const fr_scene *scene, const fr_pane *pane)
{
    for (const fr_ripple *ripple = scene->ripples; ripple < scene->ripples + FR_RIPPLES; ripple++) {
        const double age = fr_ripple_age(ripple);
        if (age < 1)
            ring_place(scene, pane, ripple->place, in_window(scene, pane, (0.4 + 2 * sqrt(age)) * ripple->radius),
                       fr_veiled(fr_inks_in_use()->warning, 1 - age * age), "poke");
    }
}

static bool find_fault(const fr_session *session, double place[3])
{
    json_t *fault = json_object_get(session->status, "fault");
    return session->client && !json_unpack(fault, "{s[FFF]}", "at", &place[0], &place[1], &place[2]);
}

static void draw_for_user(const fr_scene *scene, const fr_pane *pane, const fr_pointer *pointer)
{
    const fr_inks *inks = fr_inks_in_use();
    double place[3];
    if (scene->probe.is_pinned)
        ring_place(scene, pane, scene->probe.place, 6 * fr_canvas_scale(), inks->text, "probe");
    if (find_fault(pane->layer->session, place))
        ring_place(scene, pane, place, 16 * fr_canvas_scale(), inks->alarm, "fault");
    if (!pointer)
        return;

    if (pane->layer == scene->layers)
        draw_ripples(scene, pane);
    const bool has_brush = pointer->controls->tool >= FR_HEAT || pointer->by_gamepad;
    if (has_brush && fr_pointer_pane(pointer, place) == pane - scene->panes)
        draw_ring((const float[]){(float)pointer->x, (float)pointer->y}, in_window(scene, pane, fr_poke_radius(scene)),
                  inks->warning, 2.5F);
}

void fr_marks_draw(const fr_scene *scene, const fr_pane *pane, const fr_pointer *pointer)
{
    const bool is_plane = !fr_scene_is_line(scene) && !fr_scene_is_volume(scene);
    fr_begin_clip(pane->box);
    if (is_plane && scene->view.overlays[FR_NULLS])
        draw_nulls(scene, pane);
    if (is_plane && scene->view.overlays[FR_WIND] && scene->fills_room)
        draw_wind(scene, pane);
    if (scene->has_cut)
        draw_cut(scene, pane);
    if (!fr_canvas_paper())
        draw_for_user(scene, pane, pointer);
    fr_end_clip();
}
