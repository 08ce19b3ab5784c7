#include "scene/surface.h"

#include "base/hash.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_sound(const fr_array *points, const fr_array *centres, const fr_array *offsets, const fr_array *corners)
{
    const int *start = offsets->data, *nodes = corners->data;
    bool sound = points->columns == 3 && centres->columns == 3 && centres->rows > 0 &&
                 offsets->rows == centres->rows + 1 && start[0] == 0 && (size_t)start[centres->rows] == corners->rows;
    for (size_t cell = 0; sound && cell < centres->rows; cell++)
        sound = start[cell + 1] >= start[cell] + 3 && start[cell + 1] - start[cell] <= FR_MOST_CORNERS;
    for (size_t k = 0; sound && k < corners->rows; k++)
        sound = (size_t)nodes[k] < points->rows;
    return sound;
}

fr_status fr_mesh_arrays_of(const fr_packet *mesh, fr_mesh_arrays *a, fr_error *err)
{
    const bool has_outlines = fr_packet_array(mesh, "outlines", "int32", &a->corners);
    if (!fr_packet_array(mesh, "points", "float64", &a->points) ||
        !fr_packet_array(mesh, "centres", "float64", &a->centres) ||
        !fr_packet_array(mesh, has_outlines ? "outline_offsets" : "offsets", "int32", &a->offsets) ||
        !fr_packet_array(mesh, has_outlines ? "outlines" : "connectivity", "int32", &a->corners) ||
        !is_sound(&a->points, &a->centres, &a->offsets, &a->corners) ||
        json_unpack(mesh->content, "{s[FFF] s[FFF]}", "min", &a->min[0], &a->min[1], &a->min[2], "max", &a->max[0],
                    &a->max[1], &a->max[2]))
        return FR_FAIL(err, FR_ERR_IO,
                       "the run sent a mesh that this viewer cannot read; are their versions the same?");
    return FR_OK;
}

fr_status fr_surface_init(fr_surface *s, const fr_packet *mesh, fr_error *err)
{
    fr_mesh_arrays arrays;
    *s = (fr_surface){.is_line = json_is_true(json_object_get(mesh->content, "line"))};
    FR_TRY(fr_mesh_arrays_of(mesh, &arrays, err));
    s->cells = s->polygons = (int)arrays.centres.rows;
    s->nodes = (int)arrays.points.rows;
    for (size_t d = 0; d < 2; d++) {
        s->min[d] = arrays.min[d];
        s->max[d] = arrays.max[d];
        s->is_periodic[d] = json_number_value(json_array_get(json_object_get(mesh->content, "periods"), d)) > 0;
    }

    s->points = fr_pool_alloc(&s->pool, (size_t)s->nodes, sizeof *s->points);
    s->centres = fr_pool_alloc(&s->pool, (size_t)s->cells, sizeof *s->centres);
    s->start = FR_NEW(&s->pool, int, arrays.offsets.rows);
    s->ring = FR_NEW(&s->pool, int, arrays.corners.rows);
    s->centre_x = FR_NEW(&s->pool, double, s->is_line ? s->cells : 0);
    FR_TRY(fr_pool_check(&s->pool, err));

    memcpy(s->start, arrays.offsets.data, arrays.offsets.rows * sizeof(int));
    memcpy(s->ring, arrays.corners.data, arrays.corners.rows * sizeof(int));
    for (size_t node = 0; node < arrays.points.rows; node++)
        memcpy(s->points[node], (const double *)arrays.points.data + 3 * node, sizeof *s->points);
    for (size_t cell = 0; cell < arrays.centres.rows; cell++)
        memcpy(s->centres[cell], (const double *)arrays.centres.data + 3 * cell, sizeof *s->centres);
    for (int cell = 0; s->is_line && cell < s->cells; cell++)
        s->centre_x[cell] = s->centres[cell][0];
    return fr_surface_index(s, err);
}

void fr_surface_free(fr_surface *surface)
{
    fr_pool_free(&surface->pool);
    memset(surface, 0, sizeof *surface);
}

static int bin_of(const fr_surface *s, double at, int d)
{
    int low = 0, high = s->bins[d];
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (at < s->bin_edges[d][middle])
            high = middle;
        else
            low = middle;
    }
    return low;
}

static int ascending(const void *a, const void *b)
{
    const double p = *(const double *)a, q = *(const double *)b;
    return (p > q) - (p < q);
}

/* Each column of bins, and each row, gets a like share of the nodes, however the mesh is graded. */
static void place_edges(fr_surface *s)
{
    for (int d = 0; d < 2; d++) {
        for (int i = 0; i < s->bins[d] && s->polygons; i++) {
            const int corner = (int)(fr_uniform((uint64_t)i) * s->start[s->polygons]);
            s->bin_edges[d][i] = s->points[s->ring[corner]][d];
        }
        qsort(s->bin_edges[d], (size_t)s->bins[d], sizeof(double), ascending);
    }
}

/* Counts into bin_start on the first pass, and fills bin_polygons from the back on the second. */
static void visit_bins(fr_surface *s, const int *node_bins, bool fill)
{
    for (int polygon = 0; polygon < s->polygons; polygon++) {
        int low[2] = {s->bins[0], s->bins[1]}, high[2] = {0, 0};
        for (int k = s->start[polygon]; k < s->start[polygon + 1]; k++)
            for (int d = 0; d < 2; d++) {
                const int bin = node_bins[2 * s->ring[k] + d];
                low[d] = bin < low[d] ? bin : low[d];
                high[d] = bin > high[d] ? bin : high[d];
            }

        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++) {
                int *start = &s->bin_start[j * s->bins[0] + i];
                *start += fill ? -1 : 1;
                if (fill)
                    s->bin_polygons[*start] = polygon;
            }
    }
}

fr_status fr_surface_index(fr_surface *s, fr_error *err)
{
    s->bins[0] = s->bins[1] = 1 + (int)sqrt(s->polygons / 8.0);
    const int bins = s->bins[0] * s->bins[1];
    int *node_bins = FR_NEW(&s->pool, int, 2 * s->nodes);
    s->bin_start = FR_NEW(&s->pool, int, bins + 1);
    for (int d = 0; d < 2; d++)
        s->bin_edges[d] = FR_NEW(&s->pool, double, s->bins[d]);
    FR_TRY(fr_pool_check(&s->pool, err));

    place_edges(s);
    for (int node = 0; node < s->nodes; node++)
        for (int d = 0; d < 2; d++)
            node_bins[2 * node + d] = bin_of(s, s->points[node][d], d);
    visit_bins(s, node_bins, false);
    for (int bin = 0; bin < bins; bin++)
        s->bin_start[bin + 1] += s->bin_start[bin];

    s->bin_polygons = FR_NEW(&s->pool, int, s->bin_start[bins]);
    FR_TRY(fr_pool_check(&s->pool, err));
    visit_bins(s, node_bins, true);
    return FR_OK;
}

static double twice_area(const double a[2], const double b[2], const double c[2])
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Bins list the topmost polygon first. */
int fr_surface_polygon_at(const fr_surface *s, const double p[2])
{
    if (!s->bin_polygons || !isfinite(p[0] + p[1]))
        return -1;

    const int bin = bin_of(s, p[1], 1) * s->bins[0] + bin_of(s, p[0], 0);
    for (int i = s->bin_start[bin]; i < s->bin_start[bin + 1]; i++) {
        const int polygon = s->bin_polygons[i], end = s->start[polygon + 1];
        bool inside = true;
        for (int k = s->start[polygon], before = end - 1; inside && k < end; before = k++)
            inside = twice_area(s->points[s->ring[before]], s->points[s->ring[k]], p) >= 0;
        if (inside)
            return polygon;
    }
    return -1;
}

/* Interpolates in the polygon's largest triangle, which spans its plane best. */
bool fr_surface_place(const fr_surface *s, int polygon, const double p[2], double place[3])
{
    double largest = 0;
    for (int k = s->start[polygon] + 2; k < s->start[polygon + 1]; k++) {
        const int a = s->ring[s->start[polygon]], b = s->ring[k - 1], c = s->ring[k];
        const double area = twice_area(s->points[a], s->points[b], s->points[c]);
        if (!(area > largest))
            continue;
        largest = area;

        const double towards_b = twice_area(s->points[a], p, s->points[c]);
        const double towards_c = twice_area(s->points[a], s->points[b], p);
        for (int d = 0; d < 3; d++) {
            const double origin = s->places[a][d];
            place[d] =
                origin + (towards_b * (s->places[b][d] - origin) + towards_c * (s->places[c][d] - origin)) / area;
        }
    }
    return largest > 0;
}

int fr_surface_pick(const fr_surface *s, const double point[2], double place[3])
{
    const int polygon = fr_surface_polygon_at(s, point);
    memcpy(place, (const double[]){point[0], point[1], 0}, 3 * sizeof *place);
    if (polygon < 0 || !s->places)
        return polygon;
    return fr_surface_place(s, polygon, point, place) ? s->cell_of[polygon] : -1;
}

int fr_surface_cell_at(const fr_surface *surface, const double point[2])
{
    double place[3];
    return fr_surface_pick(surface, point, place);
}
