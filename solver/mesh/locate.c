#include "mesh/locate.h"

#include "base/list.h"
#include "comm/parcel.h"
#include "mesh/geometry.h"

#include <math.h>
#include <stdlib.h>

/* The part of the segment in the closed cell; empty if from > to. */
static fr_segment_piece clip(const fr_mesh *mesh, int cell, const double a[3], const double b[3])
{
    fr_segment_piece piece = {.cell = fr_mesh_cell_id(mesh, cell), .from = 0, .to = 1};
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1] && piece.from <= piece.to; s++) {
        const int side = mesh->sides[s];
        const fr_face *face = &mesh->faces[side / 2];
        double offset[3];
        fr_mesh_side_offset(mesh, side, offset);

        /* How far the segment's ends lie outside the face's plane. */
        const double sign = side % 2 ? -1 : 1;
        const double plane = fr_dot3(mesh->centres[cell], face->normal) + fr_dot3(offset, face->normal);
        const double a_out = sign * (fr_dot3(a, face->normal) - plane);
        const double b_out = sign * (fr_dot3(b, face->normal) - plane);

        const double slack = 1e-9 * fr_face_size(mesh, face);
        if (a_out > slack && b_out > slack)
            piece.to = -1;
        else if (a_out > slack)
            piece.from = fmax(piece.from, fmin(1, a_out / (a_out - b_out)));
        else if (b_out > slack)
            piece.to = fmin(piece.to, fmax(0, a_out / (a_out - b_out)));
    }
    return piece;
}

bool fr_cell_contains(const fr_mesh *mesh, int cell, const double point[3])
{
    return clip(mesh, cell, point, point).to > 0;
}

static fr_status refuse_point(const fr_mesh *mesh, const double point[3], fr_error *err)
{
    return FR_FAIL(err, FR_ERR_INPUT, "%s is not in the mesh, which runs from %s to %s",
                   fr_mesh_point_name(mesh, point).text, fr_mesh_point_name(mesh, mesh->min).text,
                   fr_mesh_point_name(mesh, mesh->max).text);
}

fr_status fr_mesh_locate(const fr_mesh *mesh, const double point[3], int *cell, fr_error *err)
{
    for (*cell = 0; *cell < mesh->cell_count; ++*cell)
        if (fr_cell_contains(mesh, *cell, point))
            return FR_OK;
    return refuse_point(mesh, point, err);
}

fr_status fr_part_locate(const fr_part *part, const double point[3], fr_global *cell, fr_error *err)
{
    FR_TRY(fr_ranks_agree(part->ranks, FR_OK, err));
    int own = 0;
    while (own < part->count && !fr_cell_contains(part->mesh, part->cells[own], point))
        own++;

    *cell = fr_part_lowest_id(part, own < part->count ? part->cells[own] : -1);
    return *cell < 0 ? refuse_point(part->mesh, point, err) : FR_OK;
}

static int by_start(const void *a, const void *b)
{
    const fr_segment_piece *p = a, *q = b;
    if (p->from != q->from)
        return (p->from > q->from) - (p->from < q->from);
    return (p->cell > q->cell) - (p->cell < q->cell);
}

static fr_status collect_pieces(const fr_part *part, const double a[3], const double b[3], fr_pool *pool, fr_items *all,
                                fr_error *err)
{
    FR_LIST_OF(fr_segment_piece) own = {0};
    fr_status status = FR_OK;
    for (int i = 0; status == FR_OK && i < part->count; i++) {
        const fr_segment_piece piece = clip(part->mesh, part->cells[i], a, b);
        if (!(piece.to > piece.from))
            continue;
        fr_segment_piece *added = FR_LIST_ADD(own);
        if (added)
            *added = piece;
        else
            status = FR_NO_MEMORY(err);
    }

    const fr_items items = {.items = own.items, .count = (int)own.count, .item_size = sizeof *own.items};
    if (status == FR_OK)
        status = fr_ranks_collect(part->ranks, items, FR_TO_ALL_RANKS, pool, all, err);
    free(own.items);
    return status;
}

fr_status fr_part_cut_segment(const fr_part *part, const double a[3], const double b[3], fr_pool *pool,
                              fr_segment_piece **pieces, int *count, fr_error *err)
{
    fr_items collected = {0};
    FR_TRY(collect_pieces(part, a, b, pool, &collected, err));
    fr_segment_piece *all = *pieces = collected.items;
    const int found = collected.count;
    qsort(all, (size_t)found, sizeof *all, by_start);

    /* A segment that runs along faces lies in the cells of both sides: keep one. */
    double reached = 0;
    *count = 0;
    for (int i = 0; i < found; i++)
        if (all[i].to > reached + 1e-12) {
            all[*count] = (fr_segment_piece){.cell = all[i].cell, .from = fmax(all[i].from, reached), .to = all[i].to};
            reached = all[*count].to;
            (*count)++;
        }
    return FR_OK;
}
