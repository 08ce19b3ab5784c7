#include "ui/tabs.h"

#include "client/units.h"
#include "scene/scene.h"
#include "ui/ui.h"

static void draw_comparing(const fr_panel *panel, int branch, bool as_difference)
{
    const fr_comparison *comparison = panel->comparison;
    const bool is_lit =
        comparison->is_on && comparison->branch == branch && panel->scene->shows_difference == as_difference;
    char label[48];
    fr_format(label, sizeof label, as_difference ? "difference###difference %d" : "beside###beside %d", branch);
    if (fr_ui_button(label, as_difference, 3, is_lit)) {
        panel->controls->clicked_branch = branch;
        panel->controls->as_difference = as_difference;
    }
    fr_ui_help(as_difference ? "Shows the present branch less this one." : "Shows this branch beside the present one.");
}

static void draw_branch(const fr_panel *panel, const json_t *row)
{
    fr_session *session = panel->session;
    const int branch = (int)fr_number_of(row, "branch");
    const bool is_present = branch == (int)fr_number_of(session->status, "branch");
    char name[48];
    fr_format(name, sizeof name, "branch %d", branch);
    fr_slider_words(name, is_present ? "present" : "to %s",
                    fr_time_label(session, "=", fr_number_of(row, "last_time")).text);
    fr_ui_text(fr_ui_inks()->text, fr_text_of(row, "label"));
    if (is_present)
        return;

    draw_comparing(panel, branch, false);
    draw_comparing(panel, branch, true);
    fr_format(name, sizeof name, "go back###go back %d", branch);
    if (fr_ui_button(name, 2, 3, false))
        fr_session_ask(session, FR_ASK_REWIND, json_pack("{si}", "branch", branch));
    fr_ui_help(fr_session_is_stored(session)
                   ? "Shows this branch's files."
                   : "Takes this branch's steps again, to its end. The present branch is kept too.");
}

static void draw_other_run(const fr_panel *panel)
{
    fr_scene *scene = panel->scene;
    fr_ui_pair("compared with", fr_path_name(fr_text_of(panel->comparison->session.info, "out")));
    if (fr_ui_button("beside", 0, 2, !scene->shows_difference))
        fr_scene_show_difference(scene, false);
    if (fr_ui_button("difference", 1, 2, scene->shows_difference))
        fr_scene_show_difference(scene, true);
    fr_ui_gap();
}

void fr_draw_branches(const fr_panel *panel)
{
    const json_t *branches = panel->session->branches;
    if (panel->comparison->is_on && panel->comparison->branch < 0)
        draw_other_run(panel);

    fr_ui_begin_disabled(!panel->session->client || panel->is_recording);
    for (size_t i = json_array_size(branches); i > 0; i--) {
        draw_branch(panel, json_array_get(branches, i - 1));
        fr_ui_gap();
    }
    fr_ui_end_disabled();
    if (json_array_size(branches) < 2 && !fr_session_is_stored(panel->session))
        fr_ui_text(fr_ui_inks()->dim, "Drag the timeline back and go on from there, and the old branch is kept here.");
}
