/* What lies over the pictures. */
#include "base/text.h"
#include "viewer.h"

#include <math.h>
#include <string.h>

static void begin_sheet(const char *id, fr_rect area, float ems, float height_share)
{
    const float width = fminf(ems * fr_ui_line_height(), area.width);
    fr_ui_begin_panel(id, (fr_rect){roundf(area.x + (area.width - width) / 2),
                                    roundf(area.y + height_share * area.height), width, 0});
}

static void draw_keys(const fr_viewer *v, fr_rect area)
{
    const int count = v->options.kiosk ? FR_VISITORS_ACTIONS : FR_ACTIONS;
    begin_sheet("keys", area, 24, 0.5F);
    fr_ui_heading("Keys");
    for (int action = 0; action < count; action++)
        fr_ui_pair(fr_bindings[action].help, fr_bindings[action].label);
    fr_ui_pair("put this away", "Esc");
    fr_ui_end_panel();
}

void fr_gallery_draw(fr_viewer *v)
{
    for (size_t i = 0; i < json_array_size(v->session.cases); i++) {
        const json_t *entry = json_array_get(v->session.cases, i);
        const bool shown = !strcmp(fr_text_of(entry, "name"), fr_text_of(v->session.info, "case"));
        const int columns = v->sheet == FR_GALLERY ? 2 : 1;
        if (fr_ui_button(fr_text_of(entry, "title"), (int)i % columns, columns, shown))
            fr_tour_load(v, fr_text_of(entry, "name"));
        fr_ui_help(fr_text_of(entry, "about"));
    }
}

/* It keeps clear of the cell that it speaks of. */
static void draw_blow_up(fr_viewer *v, fr_rect area)
{
    double at[2] = {0};
    const bool located = !json_unpack(json_object_get(v->session.status, "fault"), "{s[FF]}", "at", &at[0], &at[1]);
    begin_sheet("blow-up", area, 42, located && at[1] > v->scene.centre[1] ? 0.85F : 0.12F);
    fr_ui_text(FR_WARNING_INK, fr_text_of(v->session.status, "error"));
    if (fr_ui_button("Rewind a little", 0, 2, true))
        fr_act(v, FR_DO_BACK);
    if (fr_ui_button("Try again from here", 1, 2, false))
        fr_act(v, FR_DO_PLAY);
    fr_ui_end_panel();
    v->covered = true;
}

void fr_sheets_draw(fr_viewer *v, fr_rect area)
{
    const fr_session *session = &v->session;
    v->covered = v->sheet != FR_NO_SHEET;
    if (v->sheet == FR_KEYS) {
        draw_keys(v, area);
    } else if (v->sheet == FR_GALLERY) {
        begin_sheet("gallery", area, 40, 0.5F);
        fr_ui_heading("Gallery");
        fr_ui_text(FR_DIM_INK, "The present run is saved, and the new one starts in its place.");
        fr_ui_gap();
        fr_gallery_draw(v);
        fr_ui_end_panel();
    } else if (fr_session_is(session, "failed") && v->scene.bytes) {
        draw_blow_up(v, area);
    }
    char text[1200];
    fr_format(text, sizeof text, "%s", session->notice.message);
    if (!session->client && !text[0])
        fr_format(text, sizeof text,
                  v->scene.bytes ? "The run has ended. This is its last picture, until another starts."
                                 : "Waiting for a run: %s.",
                  session->absence.message);
    if (text[0] && !v->recorder.on) {
        begin_sheet("notice", area, fminf(44, 3 + fr_ui_text_width(text) / fr_ui_line_height()),
                    v->scene.bytes ? 0.035F : 0.5F);
        fr_ui_text(FR_WARNING_INK, text);
        fr_ui_end_panel();
    }
}
