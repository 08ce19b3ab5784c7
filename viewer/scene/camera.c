#include "scene/camera.h"

#include "base/list.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const fr_body_names[FR_BODIES] = {[FR_WALLS] = "walls", [FR_SOLID] = "solid", [FR_ALONE] = "alone"};

enum { MOST_CORNERS = 16 }; /* the pairs of a hexahedron's corners that a plane can part */

typedef struct {
    int cell, corners, shade;
    double nearness, places[MOST_CORNERS][3];
} facet;
typedef FR_LIST_OF(facet) facet_list;

void fr_camera_project(const fr_camera *camera, const double place[3], double seen[3])
{
    double offset[3];
    for (int d = 0; d < 3; d++)
        offset[d] = place[d] - camera->centre[d];
    for (int d = 0; d < 3; d++)
        seen[d] = fr_dot3(camera->frame[d], offset);
}

/* It is nudged off the round numbers, where a box has faces. */
double fr_camera_slice_at(const fr_camera *camera, const fr_volume *v)
{
    return v->min[camera->axis] + (1.1e-6 + (1 - 2e-6) * camera->slice) * (v->max[camera->axis] - v->min[camera->axis]);
}

static void add_corner(facet *f, const double place[3])
{
    assert(f->corners < MOST_CORNERS);
    memcpy(f->places[f->corners], place, sizeof *f->places);
    f->corners++;
}

static void add_crossing(facet *f, const double a[3], const double b[3], int axis, double level)
{
    if ((a[axis] < level) == (b[axis] < level) || f->corners == MOST_CORNERS)
        return;
    for (int d = 0; d < 3; d++)
        f->places[f->corners][d] = a[d] + (level - a[axis]) / (b[axis] - a[axis]) * (b[d] - a[d]);
    f->corners++;
}

/* The least along a direction to which no edge of a sane mesh is normal. `u` and `w` are the plane's axes. */
static int outermost_corner(const facet *f, int u, int w)
{
    int least = 0;
    for (int k = 1; k < f->corners; k++)
        if (f->places[k][u] + f->places[k][w] / M_PI < f->places[least][u] + f->places[least][w] / M_PI)
            least = k;
    return least;
}

/* The corner that is most to the right as seen from another; of several in line, the farthest. */
static int next_on_hull(const facet *f, int corner, int u, int w)
{
    const double *from = f->places[corner];
    int next = corner;
    for (int k = 0; k < f->corners; k++) {
        const double a[2] = {f->places[next][u] - from[u], f->places[next][w] - from[w]};
        const double b[2] = {f->places[k][u] - from[u], f->places[k][w] - from[w]};
        const double turn = a[0] * b[1] - a[1] * b[0];
        const double far_a = a[0] * a[0] + a[1] * a[1], far_b = b[0] * b[0] + b[1] * b[1];
        const bool in_line = fabs(turn) <= 1e-9 * (far_a + far_b);
        if (in_line ? far_b > far_a : turn < 0)
            next = k;
    }
    return next;
}

/* Leaves the convex hull of points in a plane, by gift wrapping. */
static void wrap(facet *f, int axis)
{
    const int u = (axis + 1) % 3, w = (axis + 2) % 3;
    const facet all = *f;
    const int first = outermost_corner(&all, u, w);

    f->corners = 0;
    int at = first;
    do {
        add_corner(f, all.places[at]);
        at = next_on_hull(&all, at, u, w);
    } while (at != first && f->corners < all.corners);
}

static void cut_cell(const fr_volume *v, int axis, double level, facet *f)
{
    const int *corners = v->corners + v->start[f->cell], count = v->start[f->cell + 1] - v->start[f->cell];
    int below = 0;
    for (int i = 0; i < count; i++)
        below += v->points[corners[i]][axis] < level;
    if (below == 0 || below == count)
        return;

    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++)
            add_crossing(f, v->points[corners[i]], v->points[corners[j]], axis, level);
    if (f->corners)
        wrap(f, axis);
}

/* The cosine of the angle between a face's outward normal and the line to the eye. */
static double facing(const fr_camera *camera, const fr_volume *v, const int *nodes, int count)
{
    double diagonals[2][3], normal[3];
    for (int d = 0; d < 3; d++) {
        diagonals[0][d] = v->points[nodes[2]][d] - v->points[nodes[0]][d];
        diagonals[1][d] = v->points[nodes[3 % count]][d] - v->points[nodes[1]][d];
    }
    fr_cross3(diagonals[0], diagonals[1], normal);
    return fr_dot3(normal, camera->frame[2]) / sqrt(fr_dot3(normal, normal));
}

static void take_face(const fr_camera *camera, const fr_volume *v, const int *nodes, double level, facet *f)
{
    const int count = nodes[3] < 0 ? 3 : 4, axis = camera->axis;
    const bool solid = camera->body == FR_SOLID;
    const double cosine = facing(camera, v, nodes, count) * (solid ? 1 : -1);
    if (!(cosine > 0))
        return;

    /* Walls stand back, so that the slice stands out. */
    f->shade = (int)(FR_MOST_SHADE * ((solid ? 0.08 : 0.45) + 0.4 * (1 - cosine)));
    for (int k = 0; k < count; k++) {
        const double *here = v->points[nodes[k]];
        if (!solid || (here[axis] < level) == (camera->frame[2][axis] > 0))
            add_corner(f, here);
        if (solid)
            add_crossing(f, here, v->points[nodes[(k + 1) % count]], axis, level);
    }
}

/* Returns false if there is no memory. */
static bool keep(const fr_camera *camera, facet *f, facet_list *facets)
{
    if (f->corners < 3)
        return true;
    for (int k = 0; k < f->corners; k++)
        f->nearness += fr_dot3(camera->frame[2], f->places[k]) / f->corners;

    facet *kept = FR_LIST_ADD(*facets);
    if (kept)
        *kept = *f;
    return kept != NULL;
}

/* It leaves the places as they are, since clearing them for every cell would slow an orbit. */
static void start_facet(facet *f, int cell)
{
    f->cell = cell;
    f->corners = f->shade = 0;
    f->nearness = 0;
}

static fr_status find_facets(const fr_camera *camera, const fr_volume *volume, facet_list *facets, fr_error *err)
{
    const double level = fr_camera_slice_at(camera, volume);
    facet f = {0};
    for (int cell = 0; cell < volume->cells; cell++) {
        start_facet(&f, cell);
        cut_cell(volume, camera->axis, level, &f);
        if (!keep(camera, &f, facets))
            return FR_NO_MEMORY(err);
    }
    if (camera->body == FR_ALONE)
        return FR_OK;

    for (int face = 0; face < volume->skin_faces; face++) {
        start_facet(&f, volume->skin[face][0]);
        take_face(camera, volume, volume->skin[face] + 1, level, &f);
        if (!keep(camera, &f, facets))
            return FR_NO_MEMORY(err);
    }
    return FR_OK;
}

static int farthest_first(const void *a, const void *b)
{
    const facet *p = a, *q = b;
    return (p->nearness > q->nearness) - (p->nearness < q->nearness);
}

static fr_status flatten(const fr_camera *camera, const facet_list *facets, fr_surface *s, fr_error *err)
{
    s->polygons = (int)facets->count;
    for (int i = 0; i < s->polygons; i++)
        s->nodes += facets->items[i].corners;

    s->points = fr_pool_alloc(&s->pool, (size_t)s->nodes, sizeof *s->points);
    s->places = fr_pool_alloc(&s->pool, (size_t)s->nodes, sizeof *s->places);
    s->start = FR_NEW(&s->pool, int, s->polygons + 1);
    s->ring = FR_NEW(&s->pool, int, s->nodes);
    s->cell_of = FR_NEW(&s->pool, int, s->polygons);
    s->shade = FR_NEW(&s->pool, int, s->polygons);
    FR_TRY(fr_pool_check(&s->pool, err));

    for (size_t i = 0; i < facets->count; i++) {
        const facet *f = &facets->items[i];
        const int first = s->start[i], end = first + f->corners;
        s->start[i + 1] = end;
        s->cell_of[i] = f->cell;
        s->shade[i] = f->shade;
        memcpy(s->places + first, f->places, (size_t)f->corners * sizeof *f->places);
        for (int k = first; k < end; k++) {
            double seen[3];
            fr_camera_project(camera, s->places[k], seen);
            fr_surface_share(s, seen, s->points[k]);
        }

        double area = 0; /* its sign says which way round the corners go */
        for (int k = first, before = end - 1; k < end; before = k++)
            area += (double)s->points[before][0] * s->points[k][1] - (double)s->points[before][1] * s->points[k][0];
        for (int k = first; k < end; k++)
            s->ring[k] = area > 0 ? k : first + end - 1 - k;
    }
    return fr_surface_index(s, err);
}

/* The picture holds the mesh at any azimuth, so it keeps its size as the mesh turns. */
static void aim(fr_camera *c, const fr_volume *v, fr_surface *s)
{
    const double across = hypot(v->max[0] - v->min[0], v->max[1] - v->min[1]);
    const double ca = cos(c->azimuth), sa = sin(c->azimuth), ce = cos(c->elevation), se = sin(c->elevation);
    memcpy(c->frame, (const double[3][3]){{-sa, ca, 0}, {-se * ca, -se * sa, ce}, {ce * ca, ce * sa, se}},
           sizeof c->frame);
    for (int d = 0; d < 3; d++)
        c->centre[d] = (v->min[d] + v->max[d]) / 2;

    s->max[0] = across / 2;
    s->max[1] = ((v->max[2] - v->min[2]) * ce + across * fabs(se)) / 2;
    for (int d = 0; d < 2; d++) {
        s->max[d] = fmax(s->max[d], s->max[!d] / 4);
        s->min[d] = -s->max[d];
    }
}

fr_status fr_camera_look(fr_camera *camera, const fr_volume *volume, fr_surface *surface, fr_error *err)
{
    assert(volume->cells > 0 && camera->axis >= 0 && camera->axis < 3);
    fr_surface_free(surface);
    surface->cells = volume->cells;
    aim(camera, volume, surface);

    facet_list facets = {0};
    fr_status status = find_facets(camera, volume, &facets, err);
    if (facets.count)
        qsort(facets.items, facets.count, sizeof *facets.items, farthest_first);
    if (status == FR_OK)
        status = flatten(camera, &facets, surface, err);
    free(facets.items);
    return status;
}
