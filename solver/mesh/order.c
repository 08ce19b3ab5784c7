#include "mesh/order.h"

#include "mesh/stencil.h"

#include <assert.h>
#include <stdlib.h>

/* Periodic faces are left out, or each front would run round both ways and scatter its neighbours. */
static int plain_neighbour(const fr_mesh *mesh, int side)
{
    const double *shift = mesh->faces[side / 2].shift;
    return fr_dot3(shift, shift) > 0 ? -1 : fr_mesh_neighbour(mesh, side);
}

/* Breadth first from queue[0]; returns how many it reaches. Neighbours join in order of direction rather than of
 * degree, so each front follows the one before cell by cell, and the file's own numbering plays no part. */
static int sweep(const fr_mesh *mesh, int *queue, uint8_t *seen, uint8_t mark)
{
    int tail = 1;
    seen[queue[0]] = mark;

    for (int head = 0; head < tail; head++) {
        const int cell = queue[head];
        const int first = tail; /* of this cell's neighbours in the queue */
        double ranks[FR_MAX_SIDES];
        assert(mesh->side_start[cell + 1] - mesh->side_start[cell] <= FR_MAX_SIDES);
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int other = plain_neighbour(mesh, mesh->sides[s]);
            if (other < 0 || seen[other] == mark)
                continue;
            seen[other] = mark;

            const double rank = fr_side_rank(mesh, mesh->sides[s]);
            int at = tail++;
            for (; at > first && ranks[at - first - 1] > rank; at--) {
                ranks[at - first] = ranks[at - first - 1];
                queue[at] = queue[at - 1];
            }
            ranks[at - first] = rank;
            queue[at] = other;
        }
    }
    return tail;
}

typedef struct {
    uint64_t row;
    double x;
    int cell;
} place;

static int by_place(const void *a, const void *b)
{
    const place *p = a, *q = b;
    if (p->row != q->row)
        return p->row < q->row ? -1 : 1;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x) : p->cell - q->cell;
}

/* Each row of an adapted box has cells of one level, so most blocks have only like cells with like neighbours. */
static fr_status order_in_rows(const fr_mesh *mesh, int *order, bool *has_rows, fr_error *err)
{
    enum { SHORTEST = 8 };        /* mean length of a row that is worth following */
    const double steps = 1 << 24; /* across the box: far finer than its cells, and far coarser than rounding */
    place *places = calloc((size_t)mesh->cell_count, sizeof *places);
    if (!places)
        return FR_NO_MEMORY(err);

    for (int cell = 0; cell < mesh->cell_count; cell++) {
        places[cell] = (place){.x = mesh->centres[cell][0], .cell = cell};
        for (int d = mesh->dim - 1; d > 0; d--) {
            const double share = (mesh->centres[cell][d] - mesh->min[d]) / (mesh->max[d] - mesh->min[d]);
            places[cell].row = places[cell].row << 32 | (uint64_t)(share * steps + 0.4);
        }
    }
    qsort(places, (size_t)mesh->cell_count, sizeof *places, by_place);

    int rows = 0;
    for (int i = 0; i < mesh->cell_count; i++) {
        order[i] = places[i].cell;
        rows += i == 0 || places[i].row != places[i - 1].row;
    }
    *has_rows = mesh->cell_count / SHORTEST >= rows;
    free(places);
    return FR_OK;
}

static fr_status order_by_fronts(const fr_mesh *mesh, int *order, fr_error *err)
{
    const int cells = mesh->cell_count;
    uint8_t *seen = calloc((size_t)cells, 1);
    if (!seen)
        return FR_NO_MEMORY(err);
    for (int seed = 0, done = 0; seed < cells; seed++) {
        if (seen[seed])
            continue;
        /* The last cell of one sweep lies at the far end of its piece, and starts the next. */
        order[done] = seed;
        const int reached = sweep(mesh, order + done, seen, 1);
        order[done] = order[done + reached - 1];
        done += sweep(mesh, order + done, seen, 2);
    }
    free(seen);

    for (int i = 0; i < cells / 2; i++) {
        const int cell = order[i];
        order[i] = order[cells - 1 - i];
        order[cells - 1 - i] = cell;
    }
    return FR_OK;
}

fr_status fr_mesh_order(const fr_mesh *mesh, int *order, fr_error *err)
{
    bool has_rows = !mesh->cell_tags;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        order[cell] = cell;
    if (has_rows && mesh->levels)
        FR_TRY(order_in_rows(mesh, order, &has_rows, err));
    return has_rows ? FR_OK : order_by_fronts(mesh, order, err);
}
