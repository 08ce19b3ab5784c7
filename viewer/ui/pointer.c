#include "ui/pointer.h"

#include "scene/navigation.h"
#include "scene/probe.h"
#include "ui/ui.h"

#include <math.h>
#include <string.h>

fr_pointer fr_pointer_over(fr_session *session, fr_scene *scene, const fr_controls *controls)
{
    return (fr_pointer){.session = session, .scene = scene, .controls = controls, .x = -1, .y = -1, .pane = -1};
}

int fr_pointer_pane(const fr_pointer *pointer, double point[2])
{
    const fr_scene *scene = pointer->scene;
    if (!fr_scene_has_picture(scene) || pointer->controls->sheet != FR_NO_SHEET)
        return -1;

    for (int i = 0; i < scene->pane_count; i++)
        if (fr_rect_holds(scene->panes[i].box, pointer->x, pointer->y)) {
            fr_pane_to_surface(scene, &scene->panes[i], pointer->x, pointer->y, point);
            return i;
        }
    return -1;
}

double fr_poke_radius(const fr_scene *scene)
{
    return (scene->high[0] - scene->low[0]) / 28;
}

static void brush(const fr_pointer *p, const double place[3])
{
    fr_session_ask(p->session, FR_ASK_REFINE,
                   json_pack("{so sf si}", "at", fr_scene_coordinates(p->scene, place), "radius",
                             fr_poke_radius(p->scene), "levels", p->controls->coarsens ? -1 : 1));
}

static void poke(const fr_pointer *p, const double place[3], const double at[2], const double from[2])
{
    const fr_scene *scene = p->scene;
    double push[2] = {at[0] - from[0], at[1] - from[1]};
    if (push[0] == 0 && push[1] == 0) /* a click pushes to the right */
        push[0] = 1;
    double direction[3] = {push[0], push[1], 0};
    if (fr_scene_is_volume(scene))
        for (int d = 0; d < 3; d++)
            direction[d] = push[0] * scene->camera.frame[0][d] + push[1] * scene->camera.frame[1][d];

    json_t *params = json_object();
    json_object_set_new(params, "kind", json_string(fr_tool_names[p->controls->tool]));
    json_object_set_new(params, "at", fr_scene_coordinates(scene, place));
    json_object_set_new(params, "radius", json_real(fr_poke_radius(scene)));
    json_object_set_new(params, "amplitude", json_real(p->controls->strength));
    json_object_set_new(params, "direction", fr_scene_coordinates(scene, direction));
    fr_session_ask(p->session, FR_ASK_PERTURB, params);
}

static void use_tool(fr_pointer *p, const double at[2], const double from[2])
{
    double place[3];
    if (fr_surface_pick(&p->scene->layers[0].surface, at, place) < 0)
        return;

    if (p->controls->tool == FR_REFINE)
        brush(p, place);
    else
        poke(p, place, at, from);
    fr_scene_add_ripple(p->scene, place, fr_poke_radius(p->scene));
    memcpy(p->last, at, sizeof p->last);
}

/* Dabs of the brush add up, so they must not overlap. */
static double stride_of(const fr_pointer *p)
{
    return (p->controls->tool == FR_REFINE ? 2 : 1) * fr_poke_radius(p->scene);
}

static void pin_probe(fr_pointer *p, const double at[2])
{
    fr_scene *scene = p->scene;
    fr_probe_pin(scene, at);
    p->probe_untold = scene->probe.is_pinned;
    if (scene->probe.is_pinned)
        fr_probe_ask(scene);
}

/* The other buttons always look. */
static fr_tool tool_in_hand(const fr_pointer *p)
{
    return p->button == FR_LEFT_BUTTON ? p->controls->tool : FR_LOOK;
}

static void drag(fr_pointer *p, const double moved[2])
{
    fr_scene *scene = p->scene;
    const fr_tool tool = tool_in_hand(p);
    double at[2];
    fr_pane_to_surface(scene, &scene->panes[p->pane], p->x, p->y, at);

    if (tool == FR_LOOK && fr_scene_is_volume(scene) && p->button != FR_MIDDLE_BUTTON) {
        const double radians = 0.006 / fr_ui_scale();
        fr_scene_orbit(scene, -radians * moved[0], radians * moved[1]);
    } else if (tool == FR_LOOK) {
        fr_scene_drag(scene, scene->panes[p->pane].box, moved[0], moved[1]);
    } else if (tool == FR_CUT) {
        scene->has_cut = true;
        memcpy(scene->cut[0], p->last, sizeof at);
        memcpy(scene->cut[1], at, sizeof at);
    } else if (hypot(at[0] - p->last[0], at[1] - p->last[1]) > stride_of(p)) {
        use_tool(p, at, p->last);
    }
}

void fr_pointer_move(fr_pointer *pointer, double x, double y)
{
    const double moved[2] = {x - pointer->x, y - pointer->y};
    pointer->x = x;
    pointer->y = y;
    if (pointer->pane < 0 || pointer->pane >= pointer->scene->pane_count || !fr_scene_has_picture(pointer->scene))
        return;

    pointer->dragged |= hypot(x - pointer->pressed_at[0], y - pointer->pressed_at[1]) > 4 * fr_ui_scale();
    if (pointer->dragged)
        drag(pointer, moved);
}

static void press(fr_pointer *p, fr_button button)
{
    p->pane = fr_ui_has_popup() ? -1 : fr_pointer_pane(p, p->last);
    p->button = button;
    p->dragged = false;
    p->pressed_at[0] = p->x;
    p->pressed_at[1] = p->y;
    if (p->pane >= 0)
        p->scene->chosen = p->scene->panes[p->pane].field;
}

static void click(fr_pointer *p)
{
    const double at[2] = {p->last[0], p->last[1]};
    if (tool_in_hand(p) == FR_LOOK)
        pin_probe(p, at);
    else if (tool_in_hand(p) == FR_CUT)
        p->scene->has_cut = false;
    else
        use_tool(p, at, at);
}

void fr_pointer_button(fr_pointer *pointer, fr_button button, bool pressed)
{
    if (pressed) {
        press(pointer, button);
        return;
    }

    if (pointer->pane >= 0 && !pointer->dragged && fr_scene_has_picture(pointer->scene))
        click(pointer);
    pointer->pane = -1;
}

void fr_pointer_scroll(const fr_pointer *pointer, double amount)
{
    double at[2];
    const int pane = fr_ui_has_popup() ? -1 : fr_pointer_pane(pointer, at);
    if (pane >= 0)
        fr_scene_zoom(pointer->scene, pointer->scene->panes[pane].box, pointer->x, pointer->y, pow(1.25, amount));
}
