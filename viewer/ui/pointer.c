/* The mouse, or a controller's cursor, on the pictures. */
#include "viewer.h"

#include <math.h>
#include <string.h>

enum { MIDDLE_BUTTON = 2 };

const char *const fr_tool_names[FR_TOOLS] = {"look", "cut", "heat", "kick", "loop"};

int fr_pointer_view(const fr_viewer *v, double point[2])
{
    const fr_scene *scene = &v->scene;
    for (int i = 0; scene->bytes && !v->covered && i < scene->view_count; i++)
        if (fr_rect_holds(scene->views[i].box, v->pointer.x, v->pointer.y)) {
            fr_scene_to_mesh(scene, scene->views[i].box, v->pointer.x, v->pointer.y, point);
            return i;
        }
    return -1;
}

double fr_poke_radius(const fr_viewer *v)
{
    return (v->scene.high[0] - v->scene.low[0]) / 28;
}

static json_t *coordinates(const fr_scene *scene, const double at[3])
{
    return scene->volume.cells ? json_pack("[fff]", at[0], at[1], at[2]) : json_pack("[ff]", at[0], at[1]);
}

static void poke(fr_viewer *v, const double at[2], const double from[2])
{
    const fr_scene *scene = &v->scene;
    double place[3], push[3] = {at[0] - from[0], at[1] - from[1], 0}, direction[3];
    if (fr_surface_pick(&scene->surface, at, place) < 0)
        return;
    push[0] += push[0] == 0 && push[1] == 0;
    for (int d = 0; d < 3; d++)
        direction[d] =
            scene->volume.cells ? push[0] * scene->camera.frame[0][d] + push[1] * scene->camera.frame[1][d] : push[d];
    fr_session_ask(&v->session, FR_ASK_PERTURB,
                   json_pack("{ss so sf sf so}", "kind", fr_tool_names[v->tool], "at", coordinates(scene, place),
                             "radius", fr_poke_radius(v), "amplitude", v->strength, "direction",
                             coordinates(scene, direction)));
    memcpy(v->pointer.last, at, sizeof v->pointer.last);
}

static void pin_probe(fr_viewer *v, const double at[2])
{
    fr_scene *scene = &v->scene;
    fr_scene_pin(scene, at);
    v->probe_untold = scene->probing;
    if (scene->probing)
        fr_session_ask(&v->session, FR_ASK_PROBE, json_pack("{so}", "at", coordinates(scene, scene->probe)));
}

/* The other buttons always look. */
static fr_tool tool_in_hand(const fr_viewer *v)
{
    return v->pointer.button == 0 ? v->tool : FR_LOOK;
}

void fr_pointer_move(fr_viewer *v, double x, double y)
{
    fr_pointer *p = &v->pointer;
    fr_scene *scene = &v->scene;
    const double radians = 0.006 / v->scale, moved[2] = {x - p->x, y - p->y};
    p->x = x;
    p->y = y;
    if (p->view < 0 || p->view >= scene->view_count)
        return;
    p->dragged |= hypot(x - p->pressed_at[0], y - p->pressed_at[1]) > 4 * v->scale;
    if (!p->dragged)
        return;
    double at[2];
    fr_scene_to_mesh(scene, scene->views[p->view].box, x, y, at);
    if (tool_in_hand(v) == FR_LOOK && scene->volume.cells && p->button != MIDDLE_BUTTON) {
        fr_scene_orbit(scene, -radians * moved[0], radians * moved[1]);
    } else if (tool_in_hand(v) == FR_LOOK) {
        fr_scene_pan(scene, p->last[0] - at[0], p->last[1] - at[1]);
    } else if (tool_in_hand(v) == FR_CUT) {
        scene->has_cut = true;
        memcpy(scene->cut[0], p->last, sizeof at);
        memcpy(scene->cut[1], at, sizeof at);
    } else if (hypot(at[0] - p->last[0], at[1] - p->last[1]) > fr_poke_radius(v)) {
        poke(v, at, p->last);
    }
}

void fr_pointer_button(fr_viewer *v, int button, bool pressed)
{
    fr_pointer *p = &v->pointer;
    if (pressed) {
        p->view = fr_ui_has_popup() ? -1 : fr_pointer_view(v, p->last);
        p->button = button;
        p->dragged = false;
        p->pressed_at[0] = p->x;
        p->pressed_at[1] = p->y;
        v->scene.chosen = p->view >= 0 ? p->view : v->scene.chosen;
        return;
    }
    if (p->view >= 0 && !p->dragged) {
        const double at[2] = {p->last[0], p->last[1]};
        if (tool_in_hand(v) == FR_LOOK)
            pin_probe(v, at);
        else if (tool_in_hand(v) == FR_CUT)
            v->scene.has_cut = false;
        else
            poke(v, at, at);
    }
    p->view = -1;
}

void fr_pointer_scroll(fr_viewer *v, double amount)
{
    double at[2];
    if (fr_pointer_view(v, at) >= 0)
        fr_scene_zoom(&v->scene, at, pow(1.25, amount));
}
