#include "mesh/shipping.h"

#include <assert.h>

/* All that another rank needs to make room for a mesh. Its pointers only say which arrays are there. */
typedef struct {
    fr_mesh mesh;
    int corners, sides, hanging;
    fr_mesh_detail detail;
} mesh_heading;

static void describe(const fr_mesh *mesh, fr_mesh_detail detail, mesh_heading *heading)
{
    *heading = (mesh_heading){.mesh = *mesh, .corners = mesh->cell_start[mesh->cell_count], .detail = detail};
    if (mesh->levels)
        heading->hanging = mesh->hanging_start[mesh->cell_count];
    if (detail == FR_WITH_FACES)
        heading->sides = mesh->side_start[mesh->cell_count];
    else
        heading->mesh.face_count = 0;
}

static fr_status make_room(const mesh_heading *heading, fr_mesh **out, fr_error *err)
{
    const fr_mesh *from = &heading->mesh;
    FR_TRY(fr_mesh_allocate(from->dim, from->node_count, from->cell_count, heading->corners, out, err));

    fr_mesh *mesh = *out;
    fr_mesh_copy_outline(mesh, from);
    mesh->face_count = from->face_count;
    mesh->edge_offset_count = from->edge_offset_count;
    const fr_mesh_room room = {.faces = from->face_count,
                               .sides = heading->sides,
                               .edge_offsets = from->edge_offset_count,
                               .hanging = heading->hanging,
                               .has_ids = from->cell_id,
                               .has_levels = from->levels,
                               .has_tags = from->cell_tags};
    const fr_status status = fr_mesh_make_room(mesh, &room, err);
    if (status != FR_OK)
        fr_mesh_destroy(out);
    return status;
}

enum { ARRAYS = 19 };
typedef struct {
    struct {
        void *items;
        size_t bytes;
    } of[ARRAYS];
} array_list;

#define ARRAY(member, count)                                                                                           \
    {                                                                                                                  \
        mesh->member, mesh->member ? (size_t)(count) * sizeof *mesh->member : 0                                        \
    }

static array_list list_arrays(const fr_mesh *mesh, const mesh_heading *heading)
{
    const int nodes = mesh->node_count, cells = mesh->cell_count, faces = heading->mesh.face_count;
    const int measured = heading->detail == FR_WITH_FACES ? cells : 0;
    return (array_list){{
        ARRAY(nodes, nodes),
        ARRAY(node_id, nodes),
        ARRAY(node_twin, nodes),
        ARRAY(node_rotations, nodes),
        ARRAY(edge_offsets, mesh->edge_offset_count),
        ARRAY(shapes, cells),
        ARRAY(cell_id, cells),
        ARRAY(cell_tags, cells),
        ARRAY(cell_start, cells + 1),
        ARRAY(cell_nodes, heading->corners),
        ARRAY(levels, cells),
        ARRAY(hanging_start, cells + 1),
        ARRAY(hanging_nodes, heading->hanging),
        ARRAY(centres, measured),
        ARRAY(volumes, measured),
        ARRAY(side_start, measured + 1),
        ARRAY(sides, heading->sides),
        ARRAY(faces, faces),
        ARRAY(face_id, faces),
    }};
}

fr_status fr_mesh_pack(const fr_mesh *mesh, fr_mesh_detail detail, fr_parcel *parcel, fr_error *err)
{
    mesh_heading heading;
    describe(mesh, detail, &heading);
    FR_TRY(fr_parcel_put(parcel, &heading, sizeof heading, err));

    const array_list arrays = list_arrays(mesh, &heading);
    for (int i = 0; i < ARRAYS; i++)
        FR_TRY(fr_parcel_put(parcel, arrays.of[i].items, arrays.of[i].bytes, err));
    return FR_OK;
}

fr_status fr_mesh_unpack(fr_parcel *parcel, fr_mesh **out, fr_error *err)
{
    mesh_heading heading;
    fr_parcel_take(parcel, &heading, sizeof heading);
    FR_TRY(make_room(&heading, out, err));

    const array_list arrays = list_arrays(*out, &heading);
    for (int i = 0; i < ARRAYS; i++)
        fr_parcel_take(parcel, arrays.of[i].items, arrays.of[i].bytes);
    return FR_OK;
}

fr_status fr_mesh_broadcast(const fr_mesh *whole, const fr_ranks *ranks, fr_mesh **out, fr_error *err)
{
    assert((ranks->rank == 0) == (whole != NULL));
    *out = whole ? fr_mesh_retain(whole) : NULL;
    if (!ranks->ops)
        return FR_OK;

    mesh_heading heading = {0};
    if (whole)
        describe(whole, FR_WITH_FACES, &heading);
    fr_ranks_broadcast(ranks, &heading, sizeof heading);

    const fr_status status = fr_ranks_agree(ranks, whole ? FR_OK : make_room(&heading, out, err), err);
    if (status != FR_OK) {
        fr_mesh_destroy(out);
        return status;
    }

    const array_list arrays = list_arrays(*out, &heading);
    for (int i = 0; i < ARRAYS; i++)
        fr_ranks_broadcast(ranks, arrays.of[i].items, arrays.of[i].bytes);
    return FR_OK;
}
