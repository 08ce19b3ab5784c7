#include "ui/sheets.h"

#include "base/text.h"
#include "ui/ui.h"

#include <math.h>
#include <string.h>

static void begin_sheet(const char *id, fr_rect area, float ems, float height_share)
{
    const float width = fminf(ems * fr_ui_line_height(), area.width);
    const fr_rect box = {.x = roundf(area.x + (area.width - width) / 2),
                         .y = roundf(area.y + height_share * area.height),
                         .width = width};
    fr_ui_begin_panel(id, box);
}

static void draw_keys(bool kiosk, fr_rect area)
{
    const int count = kiosk ? FR_VISITORS_ACTIONS : FR_ACTIONS;
    begin_sheet("keys", area, 24, 0.5F);
    fr_ui_heading("Keys");
    for (int action = 0; action < count; action++)
        fr_ui_pair(fr_bindings[action].help, fr_bindings[action].label);
    fr_ui_pair("put this away", "Esc");
    fr_ui_end_panel();
}

void fr_gallery_draw(const fr_session *session, fr_controls *controls)
{
    const int columns = controls->sheet == FR_GALLERY ? 2 : 1;
    for (size_t i = 0; i < json_array_size(session->cases); i++) {
        const json_t *entry = json_array_get(session->cases, i);
        const bool shown = !strcmp(fr_text_of(entry, "name"), fr_text_of(session->info, "case"));
        if (fr_ui_button(fr_text_of(entry, "title"), (int)i % columns, columns, shown))
            controls->clicked_case = (int)i;
        fr_ui_help(fr_text_of(entry, "about"));
    }
}

static void draw_gallery_sheet(const fr_session *session, fr_controls *controls, fr_rect area)
{
    begin_sheet("gallery", area, 40, 0.5F);
    fr_ui_heading("Gallery");
    fr_ui_text(FR_DIM_INK, "The present run is saved, and the new one starts in its place.");
    fr_ui_gap();
    fr_gallery_draw(session, controls);
    fr_ui_end_panel();
}

/* It keeps clear of the cell that it speaks of. */
static void draw_blow_up(const fr_session *session, const fr_scene *scene, fr_controls *controls, fr_rect area)
{
    double at[2] = {0};
    const bool located = !json_unpack(json_object_get(session->status, "fault"), "{s[FF]}", "at", &at[0], &at[1]);
    const bool in_upper_half = located && at[1] > scene->centre[1];

    begin_sheet("blow-up", area, 42, in_upper_half ? 0.85F : 0.12F);
    fr_ui_text(FR_WARNING_INK, fr_text_of(session->status, "error"));
    if (fr_ui_button("Rewind a little", 0, 2, true))
        controls->clicked = FR_DO_BACK;
    if (fr_ui_button("Try again from here", 1, 2, false))
        controls->clicked = FR_DO_PLAY;
    fr_ui_end_panel();
}

void fr_sheets_draw(const fr_session *session, const fr_scene *scene, fr_controls *controls, fr_rect area)
{
    const bool blown_up = fr_session_is(session, "failed") && scene->bytes;
    controls->covered = controls->sheet != FR_NO_SHEET || blown_up;

    if (controls->sheet == FR_KEYS)
        draw_keys(controls->kiosk, area);
    else if (controls->sheet == FR_GALLERY)
        draw_gallery_sheet(session, controls, area);
    else if (blown_up)
        draw_blow_up(session, scene, controls, area);
}

void fr_notice_draw(const fr_session *session, bool has_picture, fr_rect area)
{
    char text[1200];
    if (session->notice.message[0])
        fr_format(text, sizeof text, "%s", session->notice.message);
    else if (session->client)
        return;
    else if (has_picture)
        fr_format(text, sizeof text, "The run has ended. This is its last picture, until another starts.");
    else
        fr_format(text, sizeof text, "Waiting for a run: %s.", session->absence.message);

    const float ems = fminf(44, 3 + fr_ui_text_width(text) / fr_ui_line_height());
    begin_sheet("notice", area, ems, has_picture ? 0.035F : 0.5F);
    fr_ui_text(FR_WARNING_INK, text);
    fr_ui_end_panel();
}
