#include "scene/surface.h"

#include "base/hash.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void fr_segments_add(fr_segments *segments, const float from[2], const float to[2])
{
    enum { MOST_POINTS = 1 << 21 };
    if (segments->count == segments->capacity) {
        const int capacity = 4096 + 2 * segments->capacity;
        void *larger =
            capacity < MOST_POINTS ? realloc(segments->points, (size_t)capacity * sizeof *segments->points) : NULL;
        if (!larger)
            return;
        segments->points = larger;
        segments->capacity = capacity;
    }

    memcpy(segments->points[segments->count++], from, sizeof *segments->points);
    memcpy(segments->points[segments->count++], to, sizeof *segments->points);
}

static bool is_sound(const fr_array *points, const fr_array *centres, const fr_array *offsets, const fr_array *corners)
{
    const int *start = offsets->data, *nodes = corners->data;
    bool sound = points->columns == 3 && centres->columns == 3 && centres->rows > 0 &&
                 offsets->rows == centres->rows + 1 && start[0] == 0 && (size_t)start[centres->rows] == corners->rows;
    for (size_t cell = 0; sound && cell < centres->rows; cell++)
        sound = start[cell + 1] > start[cell];
    for (size_t k = 0; sound && k < corners->rows; k++)
        sound = (size_t)nodes[k] < points->rows;
    return sound;
}

void fr_surface_share(const fr_surface *surface, const double point[2], float share[2])
{
    for (int d = 0; d < 2; d++)
        share[d] = (float)((point[d] - surface->min[d]) / (surface->max[d] - surface->min[d]));
}

static int bin_of(const fr_surface *s, float share, int d)
{
    int low = 0, high = s->bins[d];
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (share < s->bin_edges[d][middle])
            high = middle;
        else
            low = middle;
    }
    return low;
}

static int ascending(const void *a, const void *b)
{
    const float p = *(const float *)a, q = *(const float *)b;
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
        qsort(s->bin_edges[d], (size_t)s->bins[d], sizeof(float), ascending);
    }
}

/* Counts into bin_start on the first pass, and fills bin_cells from the back on the second. */
static void visit_bins(fr_surface *s, bool fill)
{
    for (int cell = 0; cell < s->polygons; cell++) {
        int low[2] = {s->bins[0], s->bins[1]}, high[2] = {0, 0};
        for (int k = s->start[cell]; k < s->start[cell + 1]; k++)
            for (int d = 0; d < 2; d++) {
                const int bin = bin_of(s, s->points[s->ring[k]][d], d);
                low[d] = bin < low[d] ? bin : low[d];
                high[d] = bin > high[d] ? bin : high[d];
            }

        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++) {
                int *start = &s->bin_start[j * s->bins[0] + i];
                *start += fill ? -1 : 1;
                if (fill)
                    s->bin_cells[*start] = cell;
            }
    }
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

/* Sums over the cells at a node, of their offsets from it. */
typedef struct {
    double count, first[2], second[3];
} node_moments;

static void offset_from_node(const fr_mesh_arrays *a, size_t cell, size_t node, double offset[2])
{
    for (int d = 0; d < 2; d++)
        offset[d] = ((const double *)a->centres.data)[3 * cell + d] - ((const double *)a->points.data)[3 * node + d];
}

/* The weights of Holmes and Connell are the nearest to equal ones that are exact for a linear field, so lines have no
 * kink where cells of two sizes meet. Where the cells lie to one side of the node, they are equal. */
static double weight_of(const node_moments *m, const double offset[2])
{
    const double determinant = m->second[0] * m->second[2] - m->second[1] * m->second[1];
    const double pull[2] = {(m->second[1] * m->first[1] - m->second[2] * m->first[0]) / determinant,
                            (m->second[1] * m->first[0] - m->second[0] * m->first[1]) / determinant};
    const double total = m->count + pull[0] * m->first[0] + pull[1] * m->first[1];
    if (m->count < 3 || !(total > m->count / 2))
        return 1 / m->count;
    return (1 + pull[0] * offset[0] + pull[1] * offset[1]) / total;
}

static fr_status weigh_cells_at_nodes(const fr_mesh_arrays *a, float *weights, fr_error *err)
{
    const int *start = a->offsets.data, *ring = a->corners.data;
    node_moments *moments = calloc(a->points.rows, sizeof *moments);
    if (!moments)
        return FR_NO_MEMORY(err);

    double offset[2];
    for (size_t cell = 0; cell < a->centres.rows; cell++)
        for (int k = start[cell]; k < start[cell + 1]; k++) {
            node_moments *m = &moments[ring[k]];
            offset_from_node(a, cell, (size_t)ring[k], offset);
            m->count++;
            m->first[0] += offset[0];
            m->first[1] += offset[1];
            m->second[0] += offset[0] * offset[0];
            m->second[1] += offset[0] * offset[1];
            m->second[2] += offset[1] * offset[1];
        }
    for (size_t cell = 0; cell < a->centres.rows; cell++)
        for (int k = start[cell]; k < start[cell + 1]; k++) {
            offset_from_node(a, cell, (size_t)ring[k], offset);
            weights[k] = (float)weight_of(&moments[ring[k]], offset);
        }
    free(moments);
    return FR_OK;
}

fr_status fr_surface_init(fr_surface *s, const fr_packet *mesh, fr_error *err)
{
    fr_mesh_arrays arrays;
    *s = (fr_surface){.is_line = json_is_true(json_object_get(mesh->content, "line"))};
    FR_TRY(fr_mesh_arrays_of(mesh, &arrays, err));
    const fr_array points = arrays.points, centres = arrays.centres, offsets = arrays.offsets, corners = arrays.corners;
    memcpy(s->min, arrays.min, sizeof s->min);
    memcpy(s->max, arrays.max, sizeof s->max);
    s->cells = s->polygons = (int)centres.rows;
    s->nodes = (int)points.rows;

    s->points = fr_pool_alloc(&s->pool, points.rows, sizeof *s->points);
    s->start = FR_NEW(&s->pool, int, offsets.rows);
    s->ring = FR_NEW(&s->pool, int, corners.rows);
    s->centre_x = FR_NEW(&s->pool, double, s->cells);
    s->node_values = FR_NEW(&s->pool, float, s->nodes);
    s->ring_weights = FR_NEW(&s->pool, float, corners.rows);
    FR_TRY(fr_pool_check(&s->pool, err));

    memcpy(s->start, offsets.data, offsets.rows * sizeof(int));
    memcpy(s->ring, corners.data, corners.rows * sizeof(int));
    for (int node = 0; node < s->nodes; node++)
        fr_surface_share(s, (const double *)points.data + 3 * (size_t)node, s->points[node]);
    for (int cell = 0; cell < s->cells; cell++)
        s->centre_x[cell] = ((const double *)centres.data)[3 * (size_t)cell];
    FR_TRY(weigh_cells_at_nodes(&arrays, s->ring_weights, err));
    return fr_surface_index(s, err);
}

fr_status fr_surface_index(fr_surface *s, fr_error *err)
{
    s->bins[0] = s->bins[1] = 1 + (int)sqrt(s->polygons / 8.0);
    const int bins = s->bins[0] * s->bins[1];
    s->bin_start = FR_NEW(&s->pool, int, bins + 1);
    for (int d = 0; d < 2; d++)
        s->bin_edges[d] = FR_NEW(&s->pool, float, s->bins[d]);
    FR_TRY(fr_pool_check(&s->pool, err));

    place_edges(s);
    visit_bins(s, false);
    for (int bin = 0; bin < bins; bin++)
        s->bin_start[bin + 1] += s->bin_start[bin];

    s->bin_cells = FR_NEW(&s->pool, int, s->bin_start[bins]);
    FR_TRY(fr_pool_check(&s->pool, err));
    visit_bins(s, true);
    return FR_OK;
}

void fr_surface_free(fr_surface *surface)
{
    fr_pool_free(&surface->pool);
    memset(surface, 0, sizeof *surface);
}

/* Bins list the topmost polygon first. */
static int polygon_at(const fr_surface *s, const float p[2])
{
    if (!s->bin_cells || !isfinite(p[0] + p[1]))
        return -1;

    const int bin = bin_of(s, p[1], 1) * s->bins[0] + bin_of(s, p[0], 0);
    for (int i = s->bin_start[bin]; i < s->bin_start[bin + 1]; i++) {
        const int cell = s->bin_cells[i], end = s->start[cell + 1];
        bool inside = true;
        for (int k = s->start[cell], before = end - 1; inside && k < end; before = k++) {
            const float *a = s->points[s->ring[before]], *b = s->points[s->ring[k]];
            inside = (double)(b[0] - a[0]) * (p[1] - a[1]) >= (double)(b[1] - a[1]) * (p[0] - a[0]);
        }
        if (inside)
            return cell;
    }
    return -1;
}

static double twice_area(const float a[2], const float b[2], const float c[2])
{
    return (double)(b[0] - a[0]) * (c[1] - a[1]) - (double)(b[1] - a[1]) * (c[0] - a[0]);
}

/* Interpolates in the polygon's largest triangle, which spans its plane best. Returns false if it has no area. */
static bool find_place(const fr_surface *s, int polygon, const float p[2], double place[3])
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
    float p[2];
    fr_surface_share(s, point, p);
    const int polygon = polygon_at(s, p);

    memcpy(place, (const double[]){point[0], point[1], 0}, 3 * sizeof *place);
    if (polygon < 0 || !s->places)
        return polygon;
    return find_place(s, polygon, p, place) ? s->cell_of[polygon] : -1;
}

int fr_surface_cell_at(const fr_surface *surface, const double point[2])
{
    double place[3];
    return fr_surface_pick(surface, point, place);
}

/* Joins the points at which a level crosses a cell's edges, in pairs. */
static void cross_cell(const fr_surface *s, int cell, float level, fr_segments *lines)
{
    float crossings[2][2];
    int found = 0;
    for (int k = s->start[cell], before = s->start[cell + 1] - 1; k < s->start[cell + 1]; before = k++) {
        const int a = s->ring[before], b = s->ring[k];
        if ((s->node_values[a] < level) == (s->node_values[b] < level))
            continue;

        const float along = (level - s->node_values[a]) / (s->node_values[b] - s->node_values[a]);
        for (int d = 0; d < 2; d++)
            crossings[found % 2][d] = s->points[a][d] + along * (s->points[b][d] - s->points[a][d]);
        found++;
        if (found % 2 == 0)
            fr_segments_add(lines, crossings[0], crossings[1]);
    }
}

void fr_surface_contours(fr_surface *s, const float *values, double spacing, fr_segments *lines)
{
    enum { MOST_IN_A_CELL = 8 };
    assert(s->node_values); /* a view of a volume has none */
    memset(s->node_values, 0, (size_t)s->nodes * sizeof *s->node_values);
    for (int cell = 0; cell < s->cells; cell++)
        for (int k = s->start[cell]; k < s->start[cell + 1]; k++)
            s->node_values[s->ring[k]] += s->ring_weights[k] * values[cell];
    for (int node = 0; node < s->nodes; node++) /* the lines are then at whole numbers */
        s->node_values[node] = s->node_values[node] / (float)spacing + 0.5F;

    for (int cell = 0; cell < s->cells; cell++) {
        float low = INFINITY, high = -INFINITY;
        for (int k = s->start[cell]; k < s->start[cell + 1]; k++) {
            const float value = s->node_values[s->ring[k]];
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        const float first = floorf(low) + 1;
        for (int i = 0; i < MOST_IN_A_CELL && first + (float)i <= high; i++)
            cross_cell(s, cell, first + (float)i, lines);
    }
}
