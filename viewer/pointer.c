/* The mouse, or a controller's cursor, on the pictures. */
#include "viewer.h"

#include <math.h>
#include <string.h>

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

static void poke(fr_viewer *v, const double at[2], const double from[2])
{
    if (fr_surface_cell_at(&v->scene.surface, at) < 0)
        return;
    const bool moved = at[0] != from[0] || at[1] != from[1];
    fr_session_ask(&v->session, FR_ASK_PERTURB,
                   json_pack("{ss s[ff] sf sf s[ff]}", "kind", fr_tool_names[v->tool], "at", at[0], at[1], "radius",
                             fr_poke_radius(v), "amplitude", v->strength, "direction", moved ? at[0] - from[0] : 1,
                             at[1] - from[1]));
    memcpy(v->pointer.last, at, sizeof v->pointer.last);
}

static void pin_probe(fr_viewer *v, const double at[2])
{
    v->scene.probing = fr_surface_cell_at(&v->scene.surface, at) >= 0;
    memcpy(v->scene.probe, at, sizeof v->scene.probe);
    v->probe_untold = v->scene.probing;
    if (v->scene.probing)
        fr_session_ask(&v->session, FR_ASK_PROBE, json_pack("{s[ff]}", "at", at[0], at[1]));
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
    p->x = x;
    p->y = y;
    if (p->view < 0 || p->view >= scene->view_count)
        return;
    p->dragged |= hypot(x - p->pressed_at[0], y - p->pressed_at[1]) > 4 * v->scale;
    if (!p->dragged)
        return;
    double at[2];
    fr_scene_to_mesh(scene, scene->views[p->view].box, x, y, at);
    if (tool_in_hand(v) == FR_LOOK) {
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
