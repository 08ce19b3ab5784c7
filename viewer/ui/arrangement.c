#include "ui/arrangement.h"

#include "ui/canvas.h"

#include <math.h>

/* In lines of text. */
typedef struct {
    float left, right, top, bottom;
} margins;

static margins margins_of(const fr_scene *scene)
{
    if (fr_scene_is_line(scene))
        return (margins){.left = 5, .right = 2, .top = 2.2F, .bottom = 2.8F};
    return (margins){.left = fr_scene_is_volume(scene) ? 1 : 4, .right = 6, .top = 2.2F, .bottom = 2.8F};
}

/* The mesh keeps its proportions, unless it is a strip too thin to see. */
static float aspect_of(const fr_scene *scene)
{
    return (float)fmin(8, fmax(0.125, scene->frame[1] / scene->frame[0]));
}

static fr_rect fit_in(const fr_scene *scene, fr_rect cell)
{
    const margins m = margins_of(scene);
    const float em = fr_em();
    const fr_rect room = {.x = cell.x + m.left * em,
                          .y = cell.y + m.top * em,
                          .width = cell.width - (m.left + m.right) * em,
                          .height = cell.height - (m.top + m.bottom) * em};

    const float aspect = fr_scene_is_line(scene) || scene->fills_room ? room.height / room.width : aspect_of(scene);
    const float width = floorf(fminf(room.width, room.height / aspect) + 1e-3F),
                height = floorf(width * aspect + 1e-3F);
    if (!(room.width >= 8 && room.height >= 8 && height >= 1))
        return (fr_rect){0};

    return (fr_rect){.x = floorf(room.x + (room.width - width) / 2),
                     .y = floorf(room.y + (room.height - height) / 2),
                     .width = width,
                     .height = height};
}

static const float title_row = 1.4F; /* lines of text */

static bool is_narrow(float width)
{
    return width < 30 * fr_em();
}

static fr_rect fit(const fr_scene *scene, fr_rect cell)
{
    const fr_rect box = fit_in(scene, cell);
    if (!is_narrow(box.width))
        return box;
    cell.y += title_row * fr_em();
    cell.height -= title_row * fr_em();
    return fit_in(scene, cell);
}

static int rows_of(int count, int columns)
{
    return (count + columns - 1) / columns;
}

static fr_rect grid_cell(fr_rect area, int count, int columns, int index)
{
    const int row = index / columns;
    const float width = floorf(area.width / (float)columns),
                height = floorf(area.height / (float)rows_of(count, columns));
    return (fr_rect){.x = area.x + width * (float)(index % columns),
                     .y = area.y + height * (float)row,
                     .width = width,
                     .height = height};
}

/* Takes the arrangement that shows the most of the frame. A field's two runs stay in one row or one column. */
static int count_columns(const fr_scene *scene, fr_rect area)
{
    const bool has_pairs = scene->pane_count > scene->view.field_count;
    const float aspect = fr_scene_is_line(scene) ? 0.5F : aspect_of(scene);
    int best = 1;
    float widest = 0;
    for (int columns = 1; columns <= scene->pane_count; columns += has_pairs && columns > 1 ? 2 : 1) {
        const fr_rect box = fit(scene, grid_cell(area, scene->pane_count, columns, 0));
        if (fminf(box.width, box.height / aspect) > widest) {
            best = columns;
            widest = fminf(box.width, box.height / aspect);
        }
    }
    return best;
}

float fr_figure_height(const fr_scene *scene, float width)
{
    const margins m = margins_of(scene);
    const float aspect = fr_scene_is_line(scene) ? 0.5F : fmaxf(aspect_of(scene), scene->fills_room ? 0.55F : 0);
    const int columns = scene->pane_count > 1 && (aspect > 0.6F || scene->pane_count > 3) ? 2 : 1;
    const float picture = (width / (float)columns - (m.left + m.right) * fr_em()) * fminf(aspect, 1.2F);
    const float lines = m.top + m.bottom + (is_narrow(picture / aspect) ? title_row : 0);
    return (float)rows_of(scene->pane_count, columns) * ceilf(picture + lines * fr_em() + 1);
}

float fr_title_row(const fr_pane *pane)
{
    return is_narrow(pane->box.width) ? title_row * fr_em() : 0;
}

void fr_arrange_panes(fr_scene *scene, fr_rect area, fr_rect cells[FR_MOST_PANES])
{
    const int columns = count_columns(scene, area);
    for (int i = 0; i < scene->pane_count; i++) {
        cells[i] = grid_cell(area, scene->pane_count, columns, i);
        scene->panes[i].box = fit(scene, cells[i]);
    }
}
