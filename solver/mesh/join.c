#include "mesh/join.h"

#include "mesh/rows.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { CORNERS, SIDES, LISTS };

/* Collective. An edge is counted by each piece that has it. */
static fr_status make_room(const fr_part *part, fr_mesh_detail detail, fr_mesh **out, fr_error *err)
{
    enum { EDGES = LISTS, NODES, FACES, SIZES };
    const fr_mesh *piece = part->mesh;
    double sizes[SIZES] = {[EDGES] = piece->edge_offset_count,
                           [NODES] = (double)piece->node_id[piece->node_count - 1] + 1,
                           [FACES] = (double)piece->face_id[piece->face_count - 1] + 1};
    for (int i = 0; i < part->count; i++) {
        const int cell = part->cells[i];
        sizes[CORNERS] += piece->cell_start[cell + 1] - piece->cell_start[cell];
        sizes[SIDES] += piece->side_start[cell + 1] - piece->side_start[cell];
    }
    fr_ranks_allreduce(part->ranks, sizes, NODES, SIZES - NODES);
    if (part->ranks->rank != 0)
        return FR_OK;

    FR_TRY(fr_mesh_allocate(piece->dim, (int)sizes[NODES], (int)piece->global_cells, (int)sizes[CORNERS], out, err));
    fr_mesh_copy_outline(*out, piece);
    fr_mesh_room room = {.edge_offsets = (int)sizes[EDGES], .has_tags = piece->cell_tags};
    if (detail == FR_WITH_FACES) {
        room.faces = (*out)->face_count = (int)sizes[FACES];
        room.sides = (int)sizes[SIDES];
    }
    return fr_mesh_make_room(*out, &room, err);
}

static fr_status take_counts(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    (void)err;
    fr_mesh *whole = context;
    for (fr_global cell = first; cell < first + count; cell++, rows += LISTS) {
        whole->cell_start[cell + 1] = whole->cell_start[cell] + (int)rows[CORNERS];
        if (whole->face_count)
            whole->side_start[cell + 1] = whole->side_start[cell] + (int)rows[SIDES];
    }
    return FR_OK;
}

/* Collective. Finds where each cell's lists start. */
static fr_status lay_out_lists(const fr_part *part, fr_mesh *whole, fr_error *err)
{
    const fr_mesh *piece = part->mesh;
    double *counts = calloc((size_t)part->count * LISTS, sizeof *counts);
    if (!counts)
        return fr_ranks_agree(part->ranks, FR_NO_MEMORY(err), err);

    for (size_t i = 0; i < (size_t)part->count; i++) {
        const int cell = part->cells[i];
        counts[i * LISTS + CORNERS] = piece->cell_start[cell + 1] - piece->cell_start[cell];
        counts[i * LISTS + SIDES] = piece->side_start[cell + 1] - piece->side_start[cell];
    }
    const fr_row_visitor taker = {.visit = take_counts, .context = whole};
    const fr_status status = fr_part_gather(part, counts, LISTS, &taker, err);
    free(counts);
    return status;
}

static void paste_nodes(const fr_mesh *piece, fr_mesh *whole)
{
    for (int node = 0; node < piece->node_count; node++) {
        const fr_global id = piece->node_id[node];
        memcpy(whole->nodes[id], piece->nodes[node], sizeof *piece->nodes);
        whole->node_twin[id] = (int)piece->node_id[piece->node_twin[node]];
        whole->node_rotations[id] = piece->node_rotations[node];
    }

    for (int i = 0; i < piece->edge_offset_count; i++) {
        fr_edge_offset edge = piece->edge_offsets[i];
        for (int end = 0; end < 2; end++)
            edge.nodes[end] = (int)piece->node_id[edge.nodes[end]];
        whole->edge_offsets[whole->edge_offset_count++] = edge;
    }
}

static void paste_corners(const fr_mesh *piece, fr_mesh *whole)
{
    for (int cell = 0; cell < piece->cell_count; cell++) {
        const fr_global id = piece->cell_id[cell];
        whole->shapes[id] = piece->shapes[cell];
        if (piece->cell_tags)
            whole->cell_tags[id] = piece->cell_tags[cell];

        int *corner = whole->cell_nodes + whole->cell_start[id];
        for (int k = piece->cell_start[cell]; k < piece->cell_start[cell + 1]; k++)
            *corner++ = (int)piece->node_id[piece->cell_nodes[k]];
    }
}

static void paste_faces(const fr_mesh *piece, fr_mesh *whole)
{
    for (int cell = 0; cell < piece->cell_count; cell++) {
        const fr_global id = piece->cell_id[cell];
        whole->volumes[id] = piece->volumes[cell];
        memcpy(whole->centres[id], piece->centres[cell], sizeof *piece->centres);

        int *side = whole->sides + whole->side_start[id];
        for (int k = piece->side_start[cell]; k < piece->side_start[cell + 1]; k++)
            *side++ = 2 * (int)piece->face_id[piece->sides[k] / 2] + piece->sides[k] % 2;
    }

    for (int f = 0; f < piece->face_count; f++) {
        fr_face face = piece->faces[f];
        face.left = (int)piece->cell_id[face.left];
        if (face.right >= 0)
            face.right = (int)piece->cell_id[face.right];
        for (int k = 0; k < FR_MAX_FACE_NODES && face.nodes[k] >= 0; k++)
            face.nodes[k] = (int)piece->node_id[face.nodes[k]];
        whole->faces[piece->face_id[f]] = face;
    }
}

static void paste(const fr_mesh *piece, fr_mesh *whole)
{
    paste_nodes(piece, whole);
    paste_corners(piece, whole);
    if (whole->face_count)
        paste_faces(piece, whole);
}

/* Collective. `whole` is NULL on all ranks but the first. */
static fr_status fetch_piece(const fr_part *part, int rank, fr_mesh_detail detail, fr_mesh *whole, fr_error *err)
{
    fr_parcel parcel = {0};
    fr_mesh *piece = NULL;
    fr_status status = part->ranks->rank == rank ? fr_mesh_pack(part->mesh, detail, &parcel, err) : FR_OK;
    if (status == FR_OK)
        status = fr_parcel_pass(part->ranks, rank, 0, &parcel, err);
    if (status == FR_OK && whole)
        status = fr_mesh_unpack(&parcel, &piece, err);
    fr_parcel_free(&parcel);

    if (piece)
        paste(piece, whole);
    fr_mesh_destroy(&piece);
    return status;
}

static void keep_each_edge_once(fr_mesh *whole)
{
    fr_edge_offset *edges = whole->edge_offsets;
    qsort(edges, (size_t)whole->edge_offset_count, sizeof *edges, fr_edge_offset_order);
    int kept = 0;
    for (int i = 0; i < whole->edge_offset_count; i++)
        if (!kept || fr_edge_offset_order(&edges[kept - 1], &edges[i]) != 0)
            edges[kept++] = edges[i];
    whole->edge_offset_count = kept;
}

static fr_status join(const fr_part *part, fr_mesh_detail detail, fr_mesh **out, fr_error *err)
{
    FR_TRY(fr_ranks_agree(part->ranks, make_room(part, detail, out, err), err));
    FR_TRY(lay_out_lists(part, *out, err));
    for (int rank = 1; rank < part->ranks->size; rank++)
        FR_TRY(fetch_piece(part, rank, detail, *out, err));

    if (*out) {
        paste(part->mesh, *out);
        keep_each_edge_once(*out);
    }
    return FR_OK;
}

fr_status fr_part_join(const fr_part *part, fr_mesh_detail detail, fr_mesh **out, fr_error *err)
{
    assert(part->mesh->cell_id && !part->mesh->levels);
    *out = NULL;
    const fr_status status = fr_ranks_agree(part->ranks, join(part, detail, out, err), err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
