#include "ui/messages.h"

#include "client/steering.h"
#include "ui/canvas.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef enum { NONE, ABOUT_CASE, NOTICE, HARD_STEP, BLOW_UP } message_kind;

typedef struct {
    message_kind kind;
    const char *heading; /* or NULL */
    char text[1200];
} message;

static void choose(const fr_session *session, bool tells_of_case, message *m)
{
    const json_t *attempt = fr_session_hard_step(session);
    if (attempt) {
        m->kind = HARD_STEP;
        fr_format(m->text, sizeof m->text, "Step %.0f has taken %.0f s so far. Iterations: %.0f. Retries: %.0f.",
                  fr_number_of(session->status, "step") + 1, fr_number_of(attempt, "seconds"),
                  fr_number_of(attempt, "iterations"), fr_number_of(attempt, "retries"));
    } else if (fr_session_is(session, "failed")) {
        m->kind = BLOW_UP;
        fr_format(m->text, sizeof m->text, "%s", fr_text_of(session->status, "error"));
    } else if (session->notice.message[0] || !session->client) {
        m->kind = NOTICE;
        fr_format(m->text, sizeof m->text, "%s",
                  session->notice.message[0] ? session->notice.message
                                             : "The run has ended. This is its last picture, until another starts.");
    } else if (tells_of_case) {
        m->kind = ABOUT_CASE;
        m->heading = fr_text_of(session->info, "title");
        fr_format(m->text, sizeof m->text, "%s", fr_text_of(session->info, "about"));
    }
}

static void offer_ways_out(fr_session *session, fr_controls *controls, message_kind kind)
{
    if (kind == BLOW_UP) {
        if (fr_ui_button("Rewind a little", 0, 2, true))
            controls->clicked = FR_DO_BACK;
        if (fr_ui_button("Try again", 1, 2, false))
            controls->clicked = FR_DO_PLAY;
        return;
    }

    if (fr_ui_button("Abandon it", 0, controls->kiosk ? 1 : 2, true))
        fr_session_command(session, "pause");
    if (!controls->kiosk && fr_ui_button("Shorter steps", 1, 2, false))
        fr_steer_out_of_step(session);
}

static float height_of(const message *m, float width)
{
    const float scale = fr_ui_scale(), wrap = width - 2 * floorf(FR_PADDING * scale);
    float heading[2] = {0}, text[2];
    if (m->heading)
        fr_ui_measure(FR_HEADING_FONT, m->heading, wrap, heading);
    fr_ui_measure(FR_BODY_FONT, m->text, wrap, text);
    const float buttons = m->kind >= HARD_STEP ? fr_ui_row_height() : 0;
    return ceilf(heading[1] + text[1] + buttons + (m->heading ? 26.0F : 21.0F) * scale);
}

float fr_message_draw(fr_session *session, fr_controls *controls, bool tells_of_case, fr_rect area)
{
    message m = {0};
    choose(session, tells_of_case, &m);
    if (m.kind == NONE)
        return 0;

    const float height = fminf(height_of(&m, area.width), floorf(area.height / 2));
    fr_ui_begin_panel("message", (fr_rect){area.x, area.y + area.height - height, area.width, height}, true);
    if (m.heading)
        fr_ui_heading(m.heading);
    fr_ui_text(m.kind == ABOUT_CASE ? fr_ui_inks()->dim : fr_ui_inks()->warning, m.text);
    if (m.kind >= HARD_STEP)
        offer_ways_out(session, controls, m.kind);
    fr_ui_end_panel();
    return height;
}

void fr_absence_draw(const fr_session *session, fr_rect area)
{
    char text[1200] = "";
    if (session->notice.message[0])
        fr_format(text, sizeof text, "%s", session->notice.message);
    else if (!session->client)
        fr_format(text, sizeof text, "Waiting for a run: %s.", session->absence.message);
    const fr_rect middle = {area.x + area.width / 6, area.y, 2 * area.width / 3, area.height};
    fr_draw_paragraph(FR_BODY_FONT, middle, fr_ui_inks()->warning, text);
}

/* In any letter case, but the exact one first. */
static const json_t *value_in(const json_t *row, const char *column)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)row, name, value)
        if (!strcasecmp(name, column) && !json_object_get(row, column))
            return value;
    return json_object_get(row, column);
}

static bool holds(const json_t *caption, const json_t *row, double time)
{
    const char *column = fr_text_of(caption, "column");
    if (!column[0])
        return true;
    const json_t *found = value_in(row, column), *above = json_object_get(caption, "above");
    const double value = strcasecmp(column, "time") != 0 ? json_number_value(found) : time;
    return found && (above ? value > json_number_value(above) : value < fr_number_of(caption, "below"));
}

/* Of the case's longest caption, so that the picture keeps its size. */
static float caption_height(const fr_session *session, const json_t *captions, fr_font font, float wrap)
{
    float size[2];
    fr_ui_measure(font, fr_text_of(session->info, "title"), wrap, size);
    float height = size[1];
    for (size_t i = 0; i < json_array_size(captions); i++) {
        fr_ui_measure(font, fr_text_of(json_array_get(captions, i), "text"), wrap, size);
        height = fmaxf(height, size[1]);
    }
    return height;
}

float fr_caption_draw(const fr_session *session, const json_t *row, double time, fr_rect area)
{
    const json_t *captions = json_object_get(json_object_get(session->info, "view"), "captions");
    const char *text = fr_text_of(session->info, "title");
    for (size_t i = 0; i < json_array_size(captions); i++)
        if (holds(json_array_get(captions, i), row, time))
            text = fr_text_of(json_array_get(captions, i), "text");

    const float em = fr_em(), wrap = area.width - 4 * em;
    fr_font font = FR_CAPTION_FONT;
    while (font > FR_BODY_FONT && caption_height(session, captions, font, wrap) > area.height / 3)
        font--;
    const float height = caption_height(session, captions, font, wrap);
    if (height > area.height / 2)
        return 0;
    fr_draw_paragraph(font, (fr_rect){area.x + 2 * em, area.y + 0.8F * em, wrap, height}, fr_ui_inks()->text, text);
    return roundf(height + 0.8F * em);
}
