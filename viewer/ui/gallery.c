#include "ui/gallery.h"

#include "ui/canvas.h"
#include "ui/layout.h"

#include <epoxy/gl.h>
#include <math.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TILES = 256, TITLE_LINES = 2 };
static const float picture_aspect = 0.5F;

static unsigned load_picture(const char *name)
{
    fr_path path = fr_path_join(fr_path_installed("share/fluxrope/cases/pictures").text, name);
    fr_append(path.text, sizeof path.text, ".jpg");
    int width = 0, height = 0, channels = 0;
    unsigned char *pixels = strchr(name, '/') ? NULL : stbi_load(path.text, &width, &height, &channels, 4);
    if (!pixels)
        return 0;

    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    stbi_image_free(pixels);
    return texture;
}

static unsigned picture_of(fr_gallery *gallery, const char *name)
{
    if (!gallery->textures)
        gallery->textures = json_object();
    if (!json_object_get(gallery->textures, name))
        json_object_set_new(gallery->textures, name, json_integer(load_picture(name)));
    return (unsigned)fr_number_of(gallery->textures, name);
}

void fr_gallery_free(fr_gallery *gallery)
{
    json_decref(gallery->textures);
}

typedef struct {
    int index; /* of the shipped cases */
    const char *group;
    double group_rank, rank; /* by the tour; those that are not on it come last */
} tile;

static int in_order(const void *a, const void *b)
{
    const tile *p = a, *q = b;
    if (p->group_rank != q->group_rank)
        return p->group_rank < q->group_rank ? -1 : 1;
    if (strcmp(p->group, q->group) != 0)
        return strcmp(p->group, q->group);
    if (p->rank != q->rank)
        return p->rank < q->rank ? -1 : 1;
    return p->index - q->index;
}

static int list_tiles(const fr_session *session, const fr_tour *tour, tile tiles[MOST_TILES])
{
    int count = 0;
    for (size_t i = 0; i < json_array_size(session->cases) && count < MOST_TILES; i++) {
        const json_t *entry = json_array_get(session->cases, i);
        const double rank = fr_tour_rank(tour, entry);
        if (!tour->is_kiosk || isfinite(rank))
            tiles[count++] = (tile){(int)i, tour->is_kiosk ? "" : fr_text_of(entry, "group"), rank, rank};
    }

    for (int i = 0; i < count; i++)
        for (int k = 0; k < count; k++)
            if (!strcmp(tiles[i].group, tiles[k].group))
                tiles[i].group_rank = fmin(tiles[i].group_rank, tiles[k].rank);
    qsort(tiles, (size_t)count, sizeof *tiles, in_order);
    return count;
}

static bool starts_group(const tile *tiles, int i)
{
    return i == 0 || strcmp(tiles[i].group, tiles[i - 1].group) != 0;
}

/* Gives each tile the box of its picture, and returns the height of them all. */
static float flow(const tile *tiles, int count, int columns, fr_rect area, fr_rect *boxes)
{
    const float em = fr_em(), pitch = floorf(area.width / (float)columns), gap = roundf(0.6F * em);
    const fr_rect first = {area.x + gap / 2, 0, pitch - gap, floorf(picture_aspect * (pitch - gap))};
    const float row = first.height + (TITLE_LINES + 0.8F) * em;
    float y = area.y - row;
    for (int i = 0, column = 0; i < count; i++, column++) {
        if (starts_group(tiles, i) || column == columns) {
            y += row + (starts_group(tiles, i) && tiles[i].group[0] ? 1.5F * em : 0);
            column = 0;
        }
        boxes[i] = (fr_rect){first.x + pitch * (float)column, roundf(y), first.width, first.height};
    }
    return y + row - area.y;
}

static void draw_title(const char *title, fr_rect picture, fr_colour ink)
{
    const float em = fr_em();
    char text[200];
    fr_format(text, sizeof text, "%s", title);
    float size[2];
    for (fr_ui_measure(FR_BODY_FONT, text, picture.width, size); size[1] > (TITLE_LINES + 0.5F) * em;
         fr_ui_measure(FR_BODY_FONT, text, picture.width, size))
        fr_text_fit(text, fr_text_width(text) - 1);
    fr_draw_paragraph(FR_BODY_FONT, (fr_rect){picture.x, picture.y + picture.height + em / 4, picture.width, size[1]},
                      ink, text);
}

/* Returns whether it is clicked. */
static bool draw_tile(fr_gallery *gallery, const json_t *entry, bool is_shown, fr_rect box)
{
    const fr_inks *inks = fr_ui_inks();
    const char *name = fr_text_of(entry, "name");
    const fr_touch touch = fr_ui_area(name, (fr_rect){box.x, box.y, box.width, box.height + TITLE_LINES * fr_em()});
    fr_ui_help(fr_text_of(entry, "about"));

    const float rim = ceilf((is_shown || touch.is_hovered ? 2.0F : 1.0F) * fr_ui_scale());
    const fr_colour frame = is_shown || touch.is_hovered ? inks->curves[0] : inks->faint;
    fr_draw_gradient((fr_rect){box.x - rim, box.y - rim, box.width + 2 * rim, box.height + 2 * rim}, frame, frame);
    if (picture_of(gallery, name))
        fr_ui_draw_image(box, picture_of(gallery, name));
    draw_title(fr_text_of(entry, "title"), box, touch.is_hovered ? inks->text : inks->dim);
    fr_layout_note("control", name, box);
    return touch.is_clicked;
}

void fr_gallery_draw(fr_gallery *gallery, const fr_session *session, const fr_tour *tour, fr_controls *controls,
                     fr_rect area)
{
    tile tiles[MOST_TILES];
    fr_rect boxes[MOST_TILES];
    const int count = list_tiles(session, tour, tiles);
    if (!count)
        fr_draw_paragraph(FR_BODY_FONT, area, fr_ui_inks()->warning,
                          "The gallery needs a run that is up, to load its cases in.");

    int columns = 2; /* the fewest that let them all fit */
    while (flow(tiles, count, columns, area, boxes) > area.height && area.width / (float)columns > 5 * fr_em())
        columns++;

    for (int i = 0; i < count; i++) {
        const json_t *entry = json_array_get(session->cases, (size_t)tiles[i].index);
        if (starts_group(tiles, i))
            fr_draw_text(boxes[i].x, boxes[i].y - 0.4F * fr_em(), 0, 1, fr_ui_inks()->text, tiles[i].group);
        if (draw_tile(gallery, entry, !strcmp(fr_text_of(entry, "name"), fr_text_of(session->info, "case")), boxes[i]))
            controls->clicked_case = tiles[i].index;
    }
}
