#include "ui/tabs.h"

#include "client/roles.h"
#include "scene/fields.h"
#include "scene/navigation.h"
#include "ui/ui.h"

#include <math.h>

static void draw_field_menu(fr_scene *scene, const fr_session *session, int index)
{
    const char *shown = scene->view.fields[index].name;
    char id[16];
    fr_format(id, sizeof id, "##field %d", index + 1);
    if (!fr_ui_begin_menu(id, fr_text_of(fr_session_field(session, shown), "label")))
        return;

    scene->chosen = index;
    const json_t *fields = json_object_get(session->info, "fields");
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = fr_text_of(field, "name");
        if (fr_field_is_scalar(field) && fr_ui_menu_item(fr_text_of(field, "label"), !strcmp(name, shown)))
            fr_scene_show(scene, index, name);
    }
    fr_ui_end_menu();
}

static void draw_map_menu(fr_scene *scene)
{
    fr_field_style *style = &scene->view.fields[scene->chosen];
    fr_ui_label("colour map");
    if (!fr_ui_begin_menu("##map", fr_colour_map_names[style->map]))
        return;
    for (fr_colour_map map = 0; map < FR_COLOUR_MAPS; map++)
        if (fr_ui_menu_item(fr_colour_map_names[map], map == style->map)) {
            style->map = map;
            scene->is_stale = true;
        }
    fr_ui_end_menu();
}

static void draw_limit(const fr_panel *panel, const char *label, bool is_high)
{
    fr_field_style *style = &panel->scene->view.fields[panel->scene->chosen];
    char text[32], *end = NULL;
    fr_format(text, sizeof text, "%.4g", is_high ? style->high : style->low);
    if (!fr_ui_entry(label, text, sizeof text))
        return;

    const double typed = strtod(text, &end), low = is_high ? style->low : typed, high = is_high ? typed : style->high;
    if (end == text || *end || !(low < high && fabs(typed) < 1e30) || (style->is_logarithmic && low <= 0)) {
        fr_session_notify(panel->session, "A range takes numbers, the lowest below the highest, and for log above 0.");
        return;
    }
    style->low = low;
    style->high = high;
    panel->scene->is_stale = true;
}

static void draw_range(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    const fr_field_style *style = &scene->view.fields[scene->chosen];
    fr_action_button(panel, "split", 0, 4, scene->view.field_count > 1, FR_DO_SPLIT);
    fr_action_button(panel, "fit", 1, 4, false, FR_DO_FIT);
    if (fr_ui_button("lock", 2, 4, style->is_locked))
        fr_scene_lock_range(scene, !style->is_locked);
    fr_ui_help("Keeps the range of colours, and lets you type it.");
    if (fr_ui_button("log", 3, 4, style->is_logarithmic))
        fr_scene_set_logarithmic(scene, !style->is_logarithmic);
    fr_ui_help("Colours by the logarithm of the magnitude.");

    if (style->is_locked) {
        draw_limit(panel, "highest", true);
        draw_limit(panel, "lowest", false);
    }
}

static void draw_overlays(const fr_panel *panel)
{
    enum { IN_A_ROW = 3 };
    int count = 0;
    for (fr_overlay overlay = 0; overlay < FR_OVERLAYS; overlay++)
        if (fr_overlay_applies(panel->session, overlay))
            fr_action_button(panel, fr_overlay_names[overlay], count++ % IN_A_ROW, IN_A_ROW,
                             panel->scene->view.overlays[overlay], (fr_action)(FR_DO_OVERLAY + overlay));
}

static void draw_volume_controls(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    fr_view_settings *view = &scene->view;
    double share = view->slice;
    for (int axis = 0; axis < 3; axis++) {
        if (fr_ui_button((const char[]){"xyz"[axis], 0}, axis, 4, axis == view->axis))
            fr_scene_slice(scene, axis, share);
        fr_ui_help("Slices across this axis.");
    }
    fr_action_button(panel, fr_body_names[view->body], 3, 4, false, FR_DO_BODY);
    fr_slider_words("slice", "at %.2f of the way", share);
    if (fr_ui_slider("slice", &share, 0, 1, false, NULL))
        fr_scene_slice(scene, view->axis, share);
    if (!view->overlays[FR_ISOSURFACE])
        return;

    double level = view->level;
    fr_slider_words("isosurface", "at %.2f of the range", level);
    if (fr_ui_slider("level", &level, 0.05, 0.95, false, NULL)) {
        view->level = fmax(0.01, fmin(0.99, level));
        scene->is_stale = true;
    }
}

void fr_draw_picture_controls(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    for (int i = 0; i < scene->view.field_count; i++)
        draw_field_menu(scene, panel->session, i);
    draw_range(panel);
    if (!fr_scene_is_line(scene)) {
        draw_map_menu(scene);
        draw_overlays(panel);
    }
    if (fr_scene_is_volume(scene))
        draw_volume_controls(panel);

    fr_ui_gap();
    fr_action_button(panel, "print look", 0, 2, scene->view.look == FR_PRINT, FR_DO_LOOK);
    fr_action_button(panel, "lecture", 1, 2, panel->controls->lecture, FR_DO_LECTURE);
    fr_action_button(panel, "save figure", 0, 2, false, FR_DO_FIGURE);
    fr_action_button(panel, "save view", 1, 2, false, FR_DO_SAVE_VIEW);
}
