#include "mesh/remap.h"

#include "base/list.h"

#include <assert.h>
#include <math.h>

/* Nothing varies along the axes that the mesh lacks. */
static void offset_from(const fr_mesh *mesh, const double centre[3], const double point[3], double offset[3])
{
    for (int d = 0; d < 3; d++)
        offset[d] = d < mesh->dim ? point[d] - centre[d] : 0;
}

static const double *row_of(const fr_remap *remap, int cell)
{
    return remap->source.rows + (size_t)cell * remap->source.width;
}

static double *gradient_of(const fr_remap *remap, int cell, int axis)
{
    return remap->gradients + ((size_t)cell * remap->source.mesh->dim + axis) * remap->source.width;
}

static void evaluate(const fr_remap *remap, int cell, const double offset[3], double *row)
{
    memcpy(row, row_of(remap, cell), (size_t)remap->source.width * sizeof *row);
    for (int d = 0; d < remap->source.mesh->dim; d++)
        for (int v = 0; v < remap->source.width; v++)
            row[v] += gradient_of(remap, cell, d)[v] * offset[d];
}

typedef struct {
    int cell;
    double offset[3];
} neighbour;

/* The cells whose boxes touch one's own. */
typedef struct {
    const fr_remap *remap;
    int cell;
    double shift[3]; /* of the periodic image that is searched */
    FR_LIST_OF(neighbour) found;
    bool lacks_memory;
} neighbourhood;

static void add_neighbour(void *context, int other)
{
    neighbourhood *n = context;
    double offset[3];
    for (int d = 0; d < 3; d++)
        offset[d] = n->remap->centres[other][d] - n->shift[d] - n->remap->centres[n->cell][d];
    if (fr_dot3(offset, offset) == 0)
        return;

    neighbour *added = FR_LIST_ADD(n->found);
    if (added)
        *added = (neighbour){.cell = other, .offset = {offset[0], offset[1], offset[2]}};
    n->lacks_memory |= !added;
}

static void find_neighbours(neighbourhood *n, int axis)
{
    const fr_remap *remap = n->remap;
    if (axis < 3) {
        const int images = remap->source.period[axis] > 0;
        for (int image = -images; image <= images; image++) {
            n->shift[axis] = image * remap->source.period[axis];
            find_neighbours(n, axis + 1);
        }
        return;
    }

    fr_bounds reach = remap->bounds[n->cell];
    for (int d = 0; d < remap->source.mesh->dim; d++) {
        const double margin = 1e-3 * (reach.max[d] - reach.min[d]); /* for points in single precision */
        reach.min[d] += n->shift[d] - margin;
        reach.max[d] += n->shift[d] + margin;
    }
    fr_box_tree_visit(&remap->tree, &reach, add_neighbour, n);
}

/* By least squares. A direction in which no neighbour lies gets no slope. */
static void fit_gradient(const neighbourhood *n)
{
    const fr_remap *remap = n->remap;
    const int dim = remap->source.mesh->dim;
    assert(dim <= 3);
    const double damping = 1e-10;
    double moments[3][3] = {{damping}, {0, damping}, {0, 0, damping}}, inverse[3][3];
    for (const neighbour *other = n->found.items; other < n->found.items + n->found.count; other++)
        for (int i = 0; i < 9; i++)
            moments[i / 3][i % 3] +=
                other->offset[i / 3] * other->offset[i % 3] / fr_dot3(other->offset, other->offset);
    for (int i = 0; i < 3; i++)
        fr_cross3(moments[(i + 1) % 3], moments[(i + 2) % 3], inverse[i]);
    const double determinant = fr_dot3(moments[0], inverse[0]);

    for (size_t k = 0; determinant > 0 && k < n->found.count; k++) {
        const neighbour *other = &n->found.items[k];
        for (int d = 0; d < dim; d++) {
            const double weight =
                fr_dot3(inverse[d], other->offset) / (determinant * fr_dot3(other->offset, other->offset));
            for (int v = 0; v < remap->source.width; v++)
                gradient_of(remap, n->cell, d)[v] +=
                    weight * (row_of(remap, other->cell)[v] - row_of(remap, n->cell)[v]);
        }
    }
}

/* Halfway to each neighbour, the variable stays between the least and the greatest of them. Some slack spares smooth
 * extrema, and a boundary sets no bound, so a linear function is kept everywhere. */
static void limit_gradient(const neighbourhood *n, int v, double range)
{
    const fr_remap *remap = n->remap;
    const int dim = remap->source.mesh->dim;
    const double own = row_of(remap, n->cell)[v], slack = 0.01 * fmin(range, fabs(own));
    double lowest = 0, highest = 0, share = 1;
    for (size_t k = 0; k < n->found.count; k++) {
        lowest = fmin(lowest, row_of(remap, n->found.items[k].cell)[v] - own);
        highest = fmax(highest, row_of(remap, n->found.items[k].cell)[v] - own);
    }

    for (size_t k = 0; k < n->found.count; k++) {
        double rise = 0;
        for (int d = 0; d < dim; d++)
            rise += gradient_of(remap, n->cell, d)[v] * n->found.items[k].offset[d] / 2;
        const double room = (rise > 0 ? highest : -lowest) + slack;
        if (fabs(rise) * share > room)
            share = room / fabs(rise);
    }
    for (int d = 0; d < dim; d++)
        gradient_of(remap, n->cell, d)[v] *= share;
}

static void flatten_unless_admissible(const fr_remap *remap, int cell)
{
    const fr_mesh *mesh = remap->source.mesh;
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
        double offset[3], row[FR_MAX_REMAPPED];
        offset_from(mesh, remap->centres[cell], mesh->nodes[mesh->cell_nodes[k]], offset);
        evaluate(remap, cell, offset, row);
        if (!remap->source.is_admissible(remap->source.context, row))
            memset(gradient_of(remap, cell, 0), 0, (size_t)mesh->dim * remap->source.width * sizeof(double));
    }
}

static double range_of(const fr_remap *remap, int v)
{
    double least = INFINITY, greatest = -INFINITY;
    for (int cell = 0; cell < remap->source.mesh->cell_count; cell++) {
        least = fmin(least, row_of(remap, cell)[v]);
        greatest = fmax(greatest, row_of(remap, cell)[v]);
    }
    return greatest - least;
}

static fr_status find_gradients(const fr_remap *remap, fr_error *err)
{
    double ranges[FR_MAX_REMAPPED] = {0};
    for (int v = 0; v < remap->source.width; v++)
        ranges[v] = range_of(remap, v);

    neighbourhood n = {.remap = remap};
    for (n.cell = 0; n.cell < remap->source.mesh->cell_count && !n.lacks_memory; n.cell++) {
        n.found.count = 0;
        find_neighbours(&n, 0);
        if (!n.found.count)
            continue;
        fit_gradient(&n);
        for (int v = 0; v < remap->source.width; v++)
            if (ranges[v] > 0)
                limit_gradient(&n, v, ranges[v]);
        flatten_unless_admissible(remap, n.cell);
    }
    free(n.found.items);
    return n.lacks_memory ? FR_NO_MEMORY(err) : FR_OK;
}

fr_status fr_remap_init(fr_remap *remap, const fr_remap_source *source, fr_pool *pool, fr_error *err)
{
    assert(source->width <= FR_MAX_REMAPPED);
    const fr_mesh *mesh = source->mesh;
    const size_t cells = (size_t)mesh->cell_count;
    *remap = (fr_remap){.source = *source,
                        .bounds = FR_NEW(pool, fr_bounds, cells),
                        .centres = fr_pool_alloc(pool, cells, sizeof *remap->centres),
                        .gradients = FR_NEW(pool, double, cells * mesh->dim * source->width)};
    FR_TRY(fr_pool_check(pool, err));

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        fr_solid solid;
        fr_solid_of_cell(mesh, cell, &solid);
        remap->bounds[cell] = solid.bounds;
        memcpy(remap->centres[cell], solid.centre, sizeof solid.centre);
    }
    FR_TRY(fr_box_tree_init(&remap->tree, remap->bounds, mesh->cell_count, pool, err));
    return find_gradients(remap, err);
}

/* Boxes overlap, so a cell that does not hold the point counts its centre's distance in too. */
static double distance_to_cell2(const void *context, int cell, const double point[3])
{
    const fr_remap *remap = context;
    const double to_box2 = fr_bounds_distance2(&remap->bounds[cell], point);
    if (to_box2 == 0) {
        fr_solid solid;
        fr_solid_of_cell(remap->source.mesh, cell, &solid);
        if (solid.is_box || fr_solid_contains(&solid, point))
            return 0;
    }

    double offset[3];
    offset_from(remap->source.mesh, remap->centres[cell], point, offset);
    return to_box2 + 1e-6 * fr_dot3(offset, offset);
}

/* Returns the cell that it has taken them from, or -1 if that is further off than it is wide. */
static int sample(const fr_remap *remap, const double point[3], double *row)
{
    fr_nearest_search search = {
        .point = {point[0], point[1], point[2]}, .distance2 = distance_to_cell2, .context = remap, .best2 = INFINITY};
    fr_box_tree_find_nearest(&remap->tree, &search);
    const int cell = search.item;

    double offset[3], diagonal[3];
    offset_from(remap->source.mesh, remap->bounds[cell].min, remap->bounds[cell].max, diagonal);
    offset_from(remap->source.mesh, remap->centres[cell], point, offset);
    evaluate(remap, cell, offset, row);
    const bool is_near = search.best2 <= fr_dot3(diagonal, diagonal) / 4;
    if (!is_near || !remap->source.is_admissible(remap->source.context, row))
        evaluate(remap, cell, (const double[3]){0}, row);
    return is_near ? cell : -1;
}

void fr_remap_at(const fr_remap *remap, const double point[3], double *row)
{
    sample(remap, point, row);
}

/* Integrals over a cell. */
typedef struct {
    const fr_remap *remap;
    fr_solid solid;
    double covered;
    fr_remapped *sums;
} collector;

static void add_overlap(void *context, int cell)
{
    collector *c = context;
    const fr_remap *remap = c->remap;
    fr_solid cutter;
    fr_solid_of_cell(remap->source.mesh, cell, &cutter);
    const fr_overlap common = fr_solid_overlap(&c->solid, &cutter);
    if (fabs(common.volume) < 1e-15 * c->solid.volume)
        return;

    double offset[3], row[FR_MAX_REMAPPED];
    for (int d = 0; d < 3; d++)
        offset[d] = (c->solid.origin[d] - remap->centres[cell][d]) + common.moment[d] / common.volume;
    evaluate(remap, cell, offset, row);
    for (int v = 0; v < remap->source.width; v++)
        c->sums->row[v] += common.volume * row[v];
    for (int d = 0; d < remap->source.mesh->dim; d++)
        for (int v = 0; v < remap->source.width; v++)
            c->sums->gradient[d][v] += common.volume * gradient_of(remap, cell, d)[v];
    c->covered += common.volume;
}

bool fr_remap_to_cell(const fr_remap *remap, const fr_mesh *mesh, int cell, fr_remapped *means)
{
    collector c = {.remap = remap, .sums = means};
    *means = (fr_remapped){0};
    fr_solid_of_cell(mesh, cell, &c.solid);
    fr_bounds inner = c.solid.bounds; /* which spares the cells that only touch it */
    for (int d = 0; d < mesh->dim; d++) {
        inner.min[d] = nextafter(inner.min[d], INFINITY);
        inner.max[d] = nextafter(inner.max[d], -INFINITY);
    }
    fr_box_tree_visit(&remap->tree, &inner, add_overlap, &c);

    /* Two meshes of a curved boundary leave slivers between them. */
    if (c.covered < 1e-6 * c.solid.volume) {
        *means = (fr_remapped){0};
        return sample(remap, c.solid.centre, means->row) >= 0;
    }

    for (int v = 0; v < remap->source.width; v++) {
        means->row[v] /= c.covered;
        for (int d = 0; d < 3; d++)
            means->gradient[d][v] /= c.covered;
    }
    return true;
}
