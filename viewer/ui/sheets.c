#include "ui/sheets.h"

#include "ui/canvas.h"

#include <math.h>

static void draw_keys(bool kiosk, fr_rect area)
{
    const int count = kiosk ? FR_VISITORS_ACTIONS : FR_ACTIONS;
    const float em = fr_em();
    const int most_rows = (int)fmaxf(1, area.height / (1.5F * em));
    const int columns = (int)fmaxf(ceilf((float)count / (float)most_rows), fminf(3, area.width / (24 * em)));
    const int rows = (count + columns - 1) / columns;
    const float width = fminf(26 * em, area.width / (float)columns), pitch = fminf(2 * em, area.height / (float)rows);
    const float left = area.x + (area.width - width * (float)columns) / 2;

    for (int action = 0; action < count; action++) {
        const int column = action / rows;
        const float x = left + width * (float)column + 3.5F * em, y = area.y + pitch * (float)(action % rows);
        char help[96];
        fr_format(help, sizeof help, "%s", fr_bindings[action].help);
        fr_text_fit(help, width - 4.5F * em);
        fr_draw_text(x, y, 1, 0, fr_ui_inks()->curves[0], fr_bindings[action].label);
        fr_draw_text(x + 0.8F * em, y, 0, 0, fr_ui_inks()->text, help);
    }
}

void fr_sheet_draw(fr_gallery *gallery, const fr_session *session, const fr_tour *tour, fr_controls *controls,
                   fr_rect area)
{
    const float em = fr_em();
    const bool is_gallery = controls->sheet == FR_GALLERY;
    const fr_rect head = {area.x + 7 * em, area.y, area.width - 14 * em, 3 * em};
    const fr_rect body = {area.x + em, area.y + head.height, area.width - 2 * em, area.height - head.height - em / 2};
    fr_ui_begin_panel("sheet", area, false);
    fr_draw_paragraph(FR_HEADING_FONT, head, fr_ui_inks()->text, is_gallery ? "Gallery" : "Keys");
    if (fr_ui_button_at("close", (fr_rect){area.x + area.width - 6 * em, area.y + roundf(0.7F * em), 5 * em, 0}))
        controls->sheet = FR_NO_SHEET;

    if (is_gallery)
        fr_gallery_draw(gallery, session, tour, controls, body);
    else
        draw_keys(controls->kiosk, body);
    fr_ui_end_panel();
}
