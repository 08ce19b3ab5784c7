#include "mesh/piece.h"

#include <string.h>

typedef enum { ABSENT, ON_RIM, COMPLETE } cell_presence;

/* What a piece takes from the whole mesh. Each index is the new one plus 1, or 0 for what is left out. */
typedef struct {
    const fr_mesh *whole;
    uint8_t *presence; /* per cell */
    int *cell_index, *face_index, *node_index;
    int cells, faces, nodes, corners, hanging, sides;
} selection;

static void mark_with_images(const fr_mesh *whole, int node, int *marks)
{
    for (; !marks[node]; node = whole->node_twin[node])
        marks[node] = 1;
}

static void mark_nodes_on(const fr_mesh *whole, int cell, int *marks)
{
    const fr_cell_nodes on_cell = fr_mesh_nodes_on(whole, cell);
    for (int k = 0; k < on_cell.count; k++)
        mark_with_images(whole, on_cell.nodes[k], marks);
}

static void select_cells(selection *s, const int *owner, int rank)
{
    const fr_mesh *whole = s->whole;
    for (int cell = 0; cell < whole->cell_count; cell++)
        if (owner[cell] == rank)
            mark_nodes_on(whole, cell, s->node_index);

    for (int cell = 0; cell < whole->cell_count; cell++) {
        const fr_cell_nodes on_cell = fr_mesh_nodes_on(whole, cell);
        for (int k = 0; k < on_cell.count; k++)
            if (s->node_index[on_cell.nodes[k]])
                s->presence[cell] = COMPLETE;
    }
}

static void select_surroundings(selection *s, int cell)
{
    const fr_mesh *whole = s->whole;
    mark_nodes_on(whole, cell, s->node_index);
    s->corners += whole->cell_start[cell + 1] - whole->cell_start[cell];
    s->hanging += whole->levels ? whole->hanging_start[cell + 1] - whole->hanging_start[cell] : 0;
    s->sides += whole->side_start[cell + 1] - whole->side_start[cell];

    for (int k = whole->side_start[cell]; k < whole->side_start[cell + 1]; k++) {
        const int side = whole->sides[k];
        const fr_face *face = &whole->faces[side / 2];
        s->face_index[side / 2] = 1;
        for (int corner = 0; corner < fr_corner_count(face->nodes); corner++)
            mark_with_images(whole, face->nodes[corner], s->node_index);

        const int other = fr_mesh_neighbour(whole, side);
        if (other >= 0 && s->presence[other] == ABSENT)
            s->presence[other] = ON_RIM;
    }
}

/* Turns marks into indices, and returns their count. */
static int number_marks(int *marks, int count)
{
    int marked = 0;
    for (int i = 0; i < count; i++)
        if (marks[i])
            marks[i] = ++marked;
    return marked;
}

static void select_piece(selection *s, const int *owner, int rank)
{
    const fr_mesh *whole = s->whole;
    select_cells(s, owner, rank);
    for (int cell = 0; cell < whole->cell_count; cell++)
        if (s->presence[cell] == COMPLETE)
            select_surroundings(s, cell);

    for (int cell = 0; cell < whole->cell_count; cell++)
        s->cell_index[cell] = s->presence[cell] != ABSENT;
    s->cells = number_marks(s->cell_index, whole->cell_count);
    s->faces = number_marks(s->face_index, whole->face_count);
    s->nodes = number_marks(s->node_index, whole->node_count);
}

static void copy_nodes(const selection *s, fr_mesh *piece)
{
    const fr_mesh *whole = s->whole;
    for (int old = 0; old < whole->node_count; old++) {
        const int node = s->node_index[old] - 1;
        if (node < 0)
            continue;
        piece->node_id[node] = fr_mesh_node_id(whole, old);
        memcpy(piece->nodes[node], whole->nodes[old], sizeof *whole->nodes);
        piece->node_twin[node] = s->node_index[whole->node_twin[old]] - 1;
        piece->node_rotations[node] = whole->node_rotations[old];
    }

    for (int i = 0; i < whole->edge_offset_count; i++) {
        fr_edge_offset edge = whole->edge_offsets[i];
        for (int end = 0; end < 2; end++)
            edge.nodes[end] = s->node_index[edge.nodes[end]] - 1;
        if (edge.nodes[0] >= 0 && edge.nodes[1] >= 0)
            piece->edge_offsets[piece->edge_offset_count++] = edge;
    }
}

static void copy_cells(const selection *s, fr_mesh *piece)
{
    const fr_mesh *whole = s->whole;
    int corners = 0, sides = 0;
    for (int old = 0; old < whole->cell_count; old++) {
        const int cell = s->cell_index[old] - 1;
        if (cell < 0)
            continue;
        piece->cell_id[cell] = fr_mesh_cell_id(whole, old);
        if (whole->cell_tags)
            piece->cell_tags[cell] = whole->cell_tags[old];
        piece->shapes[cell] = whole->shapes[old];
        piece->volumes[cell] = whole->volumes[old];
        memcpy(piece->centres[cell], whole->centres[old], sizeof *whole->centres);

        if (s->presence[old] == COMPLETE) {
            for (int k = whole->cell_start[old]; k < whole->cell_start[old + 1]; k++)
                piece->cell_nodes[corners++] = s->node_index[whole->cell_nodes[k]] - 1;
            for (int k = whole->side_start[old]; k < whole->side_start[old + 1]; k++)
                piece->sides[sides++] = 2 * (s->face_index[whole->sides[k] / 2] - 1) + whole->sides[k] % 2;
        }
        piece->cell_start[cell + 1] = corners;
        piece->side_start[cell + 1] = sides;
    }
}

static void copy_levels(const selection *s, fr_mesh *piece)
{
    const fr_mesh *whole = s->whole;
    int hanging = 0;
    for (int cell = 0; cell < piece->cell_count; cell++) {
        const int old = fr_mesh_find_cell(whole, piece->cell_id[cell]);
        piece->levels[cell] = whole->levels[old];
        for (int k = whole->hanging_start[old]; s->presence[old] == COMPLETE && k < whole->hanging_start[old + 1]; k++)
            piece->hanging_nodes[hanging++] = s->node_index[whole->hanging_nodes[k]] - 1;
        piece->hanging_start[cell + 1] = hanging;
    }
}

static void copy_faces(const selection *s, fr_mesh *piece)
{
    for (int old = 0; old < s->whole->face_count; old++) {
        if (!s->face_index[old])
            continue;
        fr_face face = s->whole->faces[old];
        face.left = s->cell_index[face.left] - 1;
        if (face.right >= 0)
            face.right = s->cell_index[face.right] - 1;
        for (int k = 0; k < FR_MAX_FACE_NODES && face.nodes[k] >= 0; k++)
            face.nodes[k] = s->node_index[face.nodes[k]] - 1;

        piece->face_id[piece->face_count] = fr_mesh_face_id(s->whole, old);
        piece->faces[piece->face_count++] = face;
    }
}

static fr_status cut(const fr_mesh *whole, const int *owner, int rank, fr_pool *scratch, fr_mesh **out, fr_error *err)
{
    selection s = {.whole = whole,
                   .presence = FR_NEW(scratch, uint8_t, whole->cell_count),
                   .cell_index = FR_NEW(scratch, int, whole->cell_count),
                   .face_index = FR_NEW(scratch, int, whole->face_count),
                   .node_index = FR_NEW(scratch, int, whole->node_count)};
    FR_TRY(fr_pool_check(scratch, err));
    select_piece(&s, owner, rank);

    FR_TRY(fr_mesh_allocate(whole->dim, s.nodes, s.cells, s.corners, out, err));
    fr_mesh *piece = *out;
    const fr_mesh_room room = {.faces = s.faces,
                               .sides = s.sides,
                               .edge_offsets = whole->edge_offset_count,
                               .hanging = s.hanging,
                               .has_ids = true,
                               .has_levels = whole->levels,
                               .has_tags = whole->cell_tags};
    FR_TRY(fr_mesh_make_room(piece, &room, err));

    fr_mesh_copy_outline(piece, whole);
    copy_nodes(&s, piece);
    copy_cells(&s, piece);
    copy_faces(&s, piece);
    if (whole->levels)
        copy_levels(&s, piece);
    return FR_OK;
}

fr_status fr_mesh_cut_piece(const fr_mesh *whole, const int *owner, int rank, fr_mesh **out, fr_error *err)
{
    *out = NULL;
    fr_pool scratch = {0};
    const fr_status status = cut(whole, owner, rank, &scratch, out, err);
    fr_pool_free(&scratch);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}
