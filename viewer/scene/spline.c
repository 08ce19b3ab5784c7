#include "scene/spline.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static int next_corner(const fr_surface *s, int polygon, int corner)
{
    return corner + 1 < s->start[polygon + 1] ? corner + 1 : s->start[polygon];
}

/* The edges that leave each node, as linked lists of the corners at which they start. */
typedef struct {
    int *first, *next, *polygon;
} edge_lists;

static void list_edges(const fr_surface *s, const edge_lists *edges)
{
    memset(edges->first, -1, (size_t)s->nodes * sizeof *edges->first);
    for (int polygon = 0; polygon < s->polygons; polygon++)
        for (int k = s->start[polygon]; k < s->start[polygon + 1]; k++) {
            edges->polygon[k] = polygon;
            edges->next[k] = edges->first[s->ring[k]];
            edges->first[s->ring[k]] = k;
        }
}

static int polygon_with_edge(const fr_surface *s, const edge_lists *edges, int from, int to)
{
    for (int k = edges->first[from]; k >= 0; k = edges->next[k])
        if (s->ring[next_corner(s, edges->polygon[k], k)] == to)
            return edges->polygon[k];
    return -1;
}

static void place_middle(const fr_surface *s, int polygon, int from, int to, fr_corner *corner)
{
    double edge[2], to_middle[2], to_neighbour[2];
    for (int d = 0; d < 2; d++) {
        edge[d] = s->points[to][d] - s->points[from][d];
        to_middle[d] = s->points[from][d] + edge[d] / 2 - s->centres[polygon][d];
        to_neighbour[d] = corner->neighbour < 0 ? 0 : s->centres[corner->neighbour][d] - s->centres[polygon][d];
    }
    if (corner->neighbour < 0) { /* the field is taken not to change towards the boundary */
        to_neighbour[0] = edge[1];
        to_neighbour[1] = -edge[0];
    }

    const double area = fr_cross2(to_neighbour, edge);
    corner->across = (float)fmin(1, fmax(0, fr_cross2(to_middle, edge) / area));
    corner->along = area > 0 ? (float)fmin(0.5, fmax(-0.5, fr_cross2(to_neighbour, to_middle) / area)) : 0;
}

/* Sums over the polygons at a node, of their centres' offsets from it. */
typedef struct {
    double count, first[2], second[3];
} node_moments;

/* The weights of Holmes and Connell are the nearest to equal ones that are exact for a linear field, so lines have no
 * kink where cells of two sizes meet. Where the cells lie to one side of the node, they are equal. */
static void weigh_corner(const node_moments *m, const double offset[2], fr_corner *corner)
{
    const double determinant = m->second[0] * m->second[2] - m->second[1] * m->second[1];
    const double pull[2] = {(m->second[1] * m->first[1] - m->second[2] * m->first[0]) / determinant,
                            (m->second[1] * m->first[0] - m->second[0] * m->first[1]) / determinant};
    const double total = m->count + pull[0] * m->first[0] + pull[1] * m->first[1];
    corner->is_outer = m->count < 3 || !(total > m->count / 2 && total <= 2 * m->count);
    corner->weight = (float)(corner->is_outer ? 1 / m->count : (1 + pull[0] * offset[0] + pull[1] * offset[1]) / total);
}

static void weigh_nodes(const fr_surface *s, const edge_lists *edges, fr_corner *corners)
{
    for (int node = 0; node < s->nodes; node++) {
        const double *at = s->points[node];
        node_moments m = {0};
        for (int k = edges->first[node]; k >= 0; k = edges->next[k]) {
            const double x = s->centres[edges->polygon[k]][0] - at[0], y = s->centres[edges->polygon[k]][1] - at[1];
            m.count++;
            m.first[0] += x;
            m.first[1] += y;
            m.second[0] += x * x;
            m.second[1] += x * y;
            m.second[2] += y * y;
        }

        for (int k = edges->first[node]; k >= 0; k = edges->next[k]) {
            const double *centre = s->centres[edges->polygon[k]];
            weigh_corner(&m, (const double[]){centre[0] - at[0], centre[1] - at[1]}, &corners[k]);
        }
    }
}

static fr_status find_corners(fr_spline *spline, fr_pool *scratch, fr_error *err)
{
    const fr_surface *s = spline->surface;
    const edge_lists edges = {.first = FR_NEW(scratch, int, s->nodes),
                              .next = FR_NEW(scratch, int, s->start[s->polygons]),
                              .polygon = FR_NEW(scratch, int, s->start[s->polygons])};
    FR_TRY(fr_pool_check(scratch, err));
    list_edges(s, &edges);
    weigh_nodes(s, &edges, spline->corners);

    for (int polygon = 0; polygon < s->polygons; polygon++) {
        fr_fan fan;
        fr_fan_init(&fan, s, polygon);
        spline->is_parallelogram[polygon] = fan.is_parallelogram;
    }
    for (int k = 0; k < s->start[s->polygons]; k++) {
        const int polygon = edges.polygon[k], from = s->ring[k], to = s->ring[next_corner(s, polygon, k)];
        spline->corners[k].neighbour = polygon_with_edge(s, &edges, to, from);
        place_middle(s, polygon, from, to, &spline->corners[k]);
    }
    return FR_OK;
}

fr_status fr_spline_init(fr_spline *spline, const fr_surface *surface, fr_error *err)
{
    *spline = (fr_spline){.surface = surface};
    spline->corners = FR_NEW(&spline->pool, fr_corner, surface->start[surface->polygons]);
    spline->is_parallelogram = FR_NEW(&spline->pool, bool, surface->polygons);
    spline->at_polygons = FR_NEW(&spline->pool, fr_channels, surface->polygons);
    spline->at_nodes = FR_NEW(&spline->pool, fr_channels, surface->nodes);
    FR_TRY(fr_pool_check(&spline->pool, err));

    fr_pool scratch = {0};
    const fr_status status = find_corners(spline, &scratch, err);
    fr_pool_free(&scratch);
    return status;
}

void fr_spline_free(fr_spline *spline)
{
    fr_pool_free(&spline->pool);
    memset(spline, 0, sizeof *spline);
}

/* From a polygon's centre to a point, by the least squares over its neighbours. Zero if they lie in a line. */
static fr_channels rise_to(const fr_spline *spline, int polygon, const double point[2])
{
    const fr_surface *s = spline->surface;
    const double *centre = s->centres[polygon];
    double xx = 0, xy = 0, yy = 0;
    fr_channels by_x = {0}, by_y = {0};
    for (int k = s->start[polygon]; k < s->start[polygon + 1]; k++) {
        const int other = spline->corners[k].neighbour < 0 ? polygon : spline->corners[k].neighbour;
        const double x = s->centres[other][0] - centre[0], y = s->centres[other][1] - centre[1];
        xx += x * x;
        xy += x * y;
        yy += y * y;
        by_x += (float)x * (spline->at_polygons[other] - spline->at_polygons[polygon]);
        by_y += (float)y * (spline->at_polygons[other] - spline->at_polygons[polygon]);
    }

    const double determinant = xx * yy - xy * xy, x = point[0] - centre[0], y = point[1] - centre[1];
    if (!(determinant > 1e-3 * xx * yy))
        return (fr_channels){0};
    return (float)((yy * x - xy * y) / determinant) * by_x + (float)((xx * y - xy * x) / determinant) * by_y;
}

static fr_channels choose(const fr_spline *spline, fr_channels with_slope, fr_channels level)
{
    for (int channel = 0; channel < FR_CHANNELS; channel++)
        if (spline->keeps_slope[channel])
            level[channel] = with_slope[channel];
    return level;
}

void fr_spline_fit(fr_spline *spline, const fr_channel_source sources[FR_CHANNELS])
{
    const fr_surface *s = spline->surface;
    for (int channel = 0; channel < FR_CHANNELS; channel++)
        spline->keeps_slope[channel] = sources[channel].keeps_slope;
    for (int polygon = 0; polygon < s->polygons; polygon++) {
        const size_t cell = (size_t)fr_cell_of(s, polygon);
        fr_channels value = {0};
        for (int channel = 0; channel < FR_CHANNELS; channel++)
            if (sources[channel].values)
                value[channel] = sources[channel].values[cell * (size_t)sources[channel].stride];
        spline->at_polygons[polygon] = value;
    }

    memset(spline->at_nodes, 0, (size_t)s->nodes * sizeof *spline->at_nodes);
    for (int polygon = 0; polygon < s->polygons; polygon++)
        for (int k = s->start[polygon]; k < s->start[polygon + 1]; k++) {
            fr_channels value = spline->at_polygons[polygon];
            if (spline->corners[k].is_outer)
                value = choose(spline, value + rise_to(spline, polygon, s->points[s->ring[k]]), value);
            spline->at_nodes[s->ring[k]] += spline->corners[k].weight * value;
        }
}

void fr_fan_init(fr_fan *fan, const fr_surface *s, int polygon)
{
    fan->count = s->start[polygon + 1] - s->start[polygon];
    assert(fan->count >= 3 && fan->count <= FR_MOST_CORNERS);
    for (int k = 0; k <= fan->count; k++)
        for (int d = 0; d < 2; d++)
            fan->spokes[k][d] =
                s->points[s->ring[s->start[polygon] + (k < fan->count ? k : 0)]][d] - s->centres[polygon][d];

    for (int k = 0; k < fan->count; k++) {
        const double area = fr_cross2(fan->spokes[k], fan->spokes[k + 1]);
        fan->inverse_areas[k] = area > 0 ? 1 / area : 0;
    }
    fan->is_parallelogram = fan->count == 4 &&
                            fabs(fr_cross2(fan->spokes[0], fan->spokes[2])) * fan->inverse_areas[0] < 1e-3 &&
                            fabs(fr_cross2(fan->spokes[1], fan->spokes[3])) * fan->inverse_areas[0] < 1e-3;
}

/* The quad is no parallelogram, so Newton's method makes u and v those of its bilinear map. */
static void untwist(const fr_fan *fan, int corner, const double offset[2], double uv[2])
{
    enum { ITERATIONS = 2 };
    const double *node = fan->spokes[corner], *next = fan->spokes[corner + 1];
    const double *before = fan->spokes[corner ? corner - 1 : fan->count - 1];
    for (int i = 0; i < ITERATIONS; i++) {
        double by_u[2], by_v[2], gap[2];
        for (int d = 0; d < 2; d++) {
            const double along_u = (node[d] + next[d]) / 2, along_v = (node[d] + before[d]) / 2;
            const double twist = node[d] - along_u - along_v;
            by_u[d] = along_u + uv[1] * twist;
            by_v[d] = along_v + uv[0] * twist;
            gap[d] = offset[d] - uv[0] * by_u[d] - uv[1] * along_v;
        }

        const double area = fr_cross2(by_v, by_u);
        if (!(area > 0))
            return;
        uv[0] += fr_cross2(by_v, gap) / area;
        uv[1] += fr_cross2(gap, by_u) / area;
    }
}

static uint16_t quantised(double share)
{
    if (!(share > 0))
        return 0;
    return share < 1 ? (uint16_t)(share * UINT16_MAX) : UINT16_MAX;
}

/* u grows towards the edge after the corner, and v towards the one before it. */
fr_spot fr_spot_in(const fr_fan *fan, const double offset[2])
{
    int k = 0;
    double past = fr_cross2(fan->spokes[0], offset), short_of = fr_cross2(offset, fan->spokes[1]);
    while ((past < 0 || short_of < 0) && k + 1 < fan->count) {
        k++;
        past = -short_of;
        short_of = fr_cross2(offset, fan->spokes[k + 1]);
    }

    const double of_this = short_of * fan->inverse_areas[k], of_next = past * fan->inverse_areas[k];
    const bool is_this = of_this >= of_next;
    const double outwards = of_this + of_next, sideways = fabs(of_this - of_next);
    const int corner = is_this ? k : (k + 1 < fan->count) * (k + 1);
    double uv[2] = {is_this ? outwards : sideways, is_this ? sideways : outwards};
    if (!fan->is_parallelogram)
        untwist(fan, corner, offset, uv);
    return (fr_spot){.corner = (uint16_t)corner, .u = quantised(uv[0]), .v = quantised(uv[1])};
}

/* The values at a parallelogram's centre, at the middles of its edges and at its nodes are a Bezier net, which this
 * subdivides. */
static void subdivide(fr_channels own, const fr_channels middles[4], fr_patch *patch)
{
    fr_channels inner[4], centre = {0};
    for (int k = 0, before = 3; k < 4; before = k++) {
        inner[k] = (own + middles[before] + middles[k] + patch->points[k][2][2]) / 4;
        centre += inner[k] / 4;
    }
    for (int k = 0, before = 3; k < 4; before = k++) {
        patch->points[k][0][0] = centre;
        patch->points[k][1][1] = inner[k];
        patch->points[k][0][1] = patch->points[before][1][0] = (inner[before] + inner[k]) / 2;
    }
}

/* In any other polygon that would bend a linear field, so the function goes straight from the centre to the edges. */
static void join_to_centre(fr_channels own, const fr_channels *middles, int count, fr_patch *patch)
{
    for (int k = 0, before = count - 1; k < count; before = k++) {
        patch->points[k][0][0] = own;
        patch->points[k][1][1] = (own + middles[before] + middles[k] + patch->points[k][2][2]) / 4;
        patch->points[k][0][1] = patch->points[before][1][0] = (own + patch->points[k][0][2]) / 2;
    }
}

void fr_spline_patch(const fr_spline *spline, int polygon, fr_patch *patch)
{
    const fr_surface *s = spline->surface;
    const int first = s->start[polygon], count = s->start[polygon + 1] - first;
    const fr_channels own = spline->at_polygons[polygon];
    assert(count >= 3 && count <= FR_MOST_CORNERS);

    fr_channels middles[FR_MOST_CORNERS];
    for (int k = count - 1, next = 0; k >= 0; next = k--) {
        const fr_corner *corner = &spline->corners[first + k];
        const fr_channels beyond = corner->neighbour < 0 ? own : spline->at_polygons[corner->neighbour];
        const fr_channels from = spline->at_nodes[s->ring[first + k]], to = spline->at_nodes[s->ring[first + next]];
        middles[k] = own + corner->across * (beyond - own) + corner->along * (to - from);
        if (corner->neighbour < 0)
            middles[k] = choose(spline, (from + to) / 2, middles[k]);
        patch->points[k][2][2] = from;
        patch->points[k][2][1] = (from + middles[k]) / 2;
        patch->points[next][1][2] = (to + middles[k]) / 2;
        patch->points[k][2][0] = patch->points[next][0][2] = (from + to + 2 * middles[k]) / 4;
    }

    if (count == 4 && spline->is_parallelogram[polygon])
        subdivide(own, middles, patch);
    else
        join_to_centre(own, middles, count, patch);
}

fr_channels fr_spline_at(const fr_spline *spline, int polygon, const double point[2])
{
    const double *centre = spline->surface->centres[polygon];
    fr_fan fan;
    fr_patch patch;
    fr_fan_init(&fan, spline->surface, polygon);
    fr_spline_patch(spline, polygon, &patch);
    return fr_patch_at(&patch, fr_spot_in(&fan, (const double[]){point[0] - centre[0], point[1] - centre[1]}));
}
