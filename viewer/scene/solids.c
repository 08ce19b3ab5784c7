#include "scene/solids.h"

#include "scene/develop.h"
#include "scene/panes.h"

#include <math.h>

static fr_vertex vertex_at(const fr_scene *scene, const double place[3], fr_colour colour)
{
    double seen[3];
    fr_camera_project(&scene->camera, place, seen);
    fr_vertex vertex = {.position[2] = (float)fr_camera_depth(&scene->camera, seen[2]), .colour = colour};
    for (int d = 0; d < 2; d++)
        vertex.position[d] = (float)((seen[d] - scene->low[d]) / (scene->high[d] - scene->low[d]));
    return vertex;
}

static void add_vertex(fr_vertices *vertices, const fr_vertex *vertex)
{
    fr_vertex *added = FR_LIST_ADD(*vertices);
    if (added)
        *added = *vertex;
}

/* What is far off fades towards the ground, which gives a parallel view its depth. */
static fr_colour faded(fr_colour colour, fr_colour ground, float depth)
{
    const float haze = fminf(0.6F, fmaxf(0, 1.3F * (depth - 0.4F)));
    fr_colour mixed = colour & 0xff000000U;
    for (int i = 0; i < 3; i++)
        mixed |= (fr_colour)(255 * ((1 - haze) * fr_channel(colour, i) + haze * fr_channel(ground, i))) << 8 * i;
    return mixed;
}

/* The ribbon's two edges at a place, where it runs from one neighbour to the other. */
static void find_edges(const fr_scene *scene, const double *const places[3], fr_colour colour, double radius,
                       fr_vertex edges[2])
{
    double way[3];
    fr_subtract3(places[2], places[0], way);
    const double along[2] = {fr_dot3(way, scene->camera.frame[0]), fr_dot3(way, scene->camera.frame[1])};
    const double length = hypot(along[0], along[1]) + 1e-300, across[2] = {-along[1] / length, along[0] / length};

    fr_vertex middle = vertex_at(scene, places[1], colour);
    middle.colour = faded(colour, fr_looks[scene->view.look].ground, middle.position[2]);
    for (int side = 0; side < 2; side++) {
        edges[side] = middle;
        for (int d = 0; d < 2; d++) {
            edges[side].tilt[d] = (float)(side ? across[d] : -across[d]);
            edges[side].position[d] += edges[side].tilt[d] * (float)(radius * (d ? 1 : scene->aspect));
        }
    }
}

static void add_piece(fr_vertices *vertices, const fr_vertex from[2], const fr_vertex to[2])
{
    const fr_vertex *const corners[] = {&from[0], &from[1], &to[0], &from[1], &to[1], &to[0]};
    for (int k = 0; k < FR_COUNT(corners); k++)
        add_vertex(vertices, corners[k]);
}

/* It takes every other point, which are half a voxel apart. */
static void add_lines(fr_vertices *vertices, const fr_scene *scene, const fr_tubes *tubes, const fr_colour *colours,
                      int colour_count, double radius)
{
    fr_vertex before[2] = {0}, edges[2];
    size_t along = 0;
    for (size_t i = 0; i < tubes->count; i++) {
        const fr_tube_point *point = &tubes->items[i];
        const bool is_last = i + 1 == tubes->count || point[1].starts_line;
        along = point->starts_line || i == 0 ? 0 : along + 1;
        if (along % 2 && !is_last)
            continue;

        const double *const places[3] = {point[along ? -1 : 0].at, point->at, point[!is_last].at};
        const fr_colour colour =
            point->rope < 0 ? fr_looks[scene->view.look].separatrix : colours[point->rope % colour_count];
        find_edges(scene, places, colour, radius, edges);
        if (along)
            add_piece(vertices, before, edges);
        memcpy(before, edges, sizeof before);
    }
}

static void add_box(fr_vertices *vertices, const fr_scene *scene, const fr_volume *volume, double radius)
{
    const fr_colour colour = fr_veiled(fr_looks[scene->view.look].dim, 0.5);
    for (int corner = 0; corner < 8; corner++)
        for (int axis = 0; axis < 3; axis++) {
            if (corner >> axis & 1)
                continue;
            double ends[2][3];
            for (int d = 0; d < 3; d++) {
                ends[0][d] = corner >> d & 1 ? volume->max[d] : volume->min[d];
                ends[1][d] = d == axis ? volume->max[d] : ends[0][d];
            }

            fr_vertex edges[2][2];
            for (int end = 0; end < 2; end++)
                find_edges(scene, (const double *const[]){ends[0], ends[end], ends[1]}, colour, radius, edges[end]);
            add_piece(vertices, edges[0], edges[1]);
        }
}

void fr_solids_add_tubes(fr_vertices *vertices, const fr_scene *scene, const fr_pane *pane, double radius)
{
    const fr_inks *inks = &fr_looks[scene->view.look];
    const fr_layer *layer = pane->layer;
    if (!fr_session_has_body(layer->session))
        add_box(vertices, scene, &layer->volume, radius / 2.5);
    add_lines(vertices, scene, &layer->field_lines, inks->ropes, FR_CURVE_INKS, radius);
    add_lines(vertices, scene, &layer->streamlines, &inks->curves[2], 1, 0.7 * radius);
}

void fr_solids_add_shells(fr_vertices *vertices, const fr_scene *scene, const fr_pane *pane)
{
    for (int which = 0; which < 2; which++) {
        const fr_shell *shell = &pane->shells[which];
        if (!shell->count)
            continue;
        const double share = fr_colouring_share(&pane->colouring, fr_pane_level(scene, pane, which));
        const fr_colour colour = fr_colour_at(pane->colouring.map, share);

        for (const fr_shell_point *point = shell->items; point < shell->items + shell->count; point++) {
            const double size = fr_norm3(point->normal);
            fr_vertex vertex = vertex_at(scene, point->at, colour);
            for (int d = 0; d < 2; d++) /* the gradient points into a surface at a high level */
                vertex.tilt[d] = (float)((which ? 1 : -1) * fr_dot3(point->normal, scene->camera.frame[d]) / size);
            add_vertex(vertices, &vertex);
        }
    }
}
