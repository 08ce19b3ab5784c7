/* Gives a mesh's faces the groups that its file has for them, and notes each group and element that finds no use. */
#include "mesh/patches.h"
#include "mesh/read/raw_mesh.h"

#include <assert.h>

enum { NO_FACE = -1, NOT_LIKE_A_FACE = -2 };

typedef struct {
    fr_raw_mesh *raw;
    fr_mesh *mesh;
    const int *node_index;
    double scale;
    int *face_of;  /* per element; or one of the two above */
    int *patch_of; /* per face; -1 until it is named */
    fr_pool pool;
} namer;

static const fr_raw_element *element_of(const namer *n, const fr_raw_member *member)
{
    return &n->raw->elements.items[member->element];
}

/* Fills in the query for an element's face and returns 0, or says why it can have none. */
static int make_query(const namer *n, const fr_raw_element *element, fr_face_query *query)
{
    const fr_shape_facts *shape = &fr_shapes[element->shape];
    if (shape->dim != n->mesh->dim - 1)
        return NOT_LIKE_A_FACE;

    assert(shape->corners <= FR_MAX_FACE_NODES);
    *query = (fr_face_query){.nodes = {-1, -1, -1, -1}};
    int used = 0;
    for (int k = 0; k < shape->corners; k++) {
        const int node = n->node_index[n->raw->corners.items[element->first + k]];
        if (node < 0)
            return NO_FACE;
        if (!used || (node != query->nodes[used - 1] && node != query->nodes[0]))
            query->nodes[used++] = node;
    }

    const bool has_collapsed = used < n->mesh->dim; /* as a wedge's side does on its axis */
    return has_collapsed ? NOT_LIKE_A_FACE : 0;
}

static fr_status find_faces(namer *n, fr_error *err)
{
    const int elements = (int)n->raw->elements.count;
    fr_face_query *queries = FR_NEW(&n->pool, fr_face_query, elements - n->mesh->cell_count);
    n->face_of = FR_NEW(&n->pool, int, elements);
    FR_TRY(fr_pool_check(&n->pool, err));

    /* Until the faces are known, face_of has the elements' queries. */
    int count = 0;
    for (int e = 0; e < elements; e++) {
        const int lack = make_query(n, &n->raw->elements.items[e], &queries[count]);
        n->face_of[e] = lack ? lack : count++;
    }

    FR_TRY(fr_mesh_find_faces(n->mesh, queries, count, err));
    for (int e = 0; e < elements; e++)
        if (n->face_of[e] >= 0)
            n->face_of[e] = queries[n->face_of[e]].face;

    n->patch_of = FR_NEW(&n->pool, int, n->mesh->face_count);
    FR_TRY(fr_pool_check(&n->pool, err));
    for (int f = 0; f < n->mesh->face_count; f++)
        n->patch_of[f] = -1;
    return FR_OK;
}

static fr_status add_to_group(namer *n, int face, int group, fr_error *err)
{
    if (n->patch_of[face] >= 0)
        return fr_mesh_overlap(n->mesh, n->patch_of[face], group, &n->patch_of[face], err);
    n->patch_of[face] = group;
    return FR_OK;
}

/* The nodes of one boundary may span faces of the next, as on a mesh that is one cell thick. So a group of points takes
 * the faces of the first of these kinds that it finds any of. */
typedef enum { UNNAMED_OUTER, NAMED_OUTER, INNER, FACE_KINDS } face_kind;

static face_kind kind_of(const namer *n, int face)
{
    if (n->mesh->faces[face].right >= 0)
        return INNER;
    return n->patch_of[face] < 0 ? UNNAMED_OUTER : NAMED_OUTER;
}

/* A node's stamp is the last group that has had it, plus 1. */
static fr_status add_spanned_faces(namer *n, const int *stamps, int group, fr_error *err)
{
    bool found = false;
    for (face_kind kind = 0; kind < FACE_KINDS && !found; kind++)
        for (int f = 0; f < n->mesh->face_count; f++) {
            const int *nodes = n->mesh->faces[f].nodes;
            bool is_spanned = kind_of(n, f) == kind;
            for (int k = 0; is_spanned && k < fr_corner_count(nodes); k++)
                is_spanned = stamps[nodes[k]] == group + 1;
            if (is_spanned)
                FR_TRY(add_to_group(n, f, group, err));
            found |= is_spanned;
        }
    return FR_OK;
}

static fr_status name_by_points(namer *n, fr_error *err)
{
    const fr_raw_mesh *raw = n->raw;
    int *stamps = FR_NEW(&n->pool, int, n->mesh->node_count);
    FR_TRY(fr_pool_check(&n->pool, err));

    for (size_t i = 0; i < raw->members.count; i++) {
        const fr_raw_member *member = &raw->members.items[i];
        if (element_of(n, member)->shape != FR_POINT)
            continue;
        const int node = n->node_index[raw->corners.items[element_of(n, member)->first]];
        if (node >= 0)
            stamps[node] = member->patch + 1;

        const bool is_last = i + 1 == raw->members.count;
        if (is_last || element_of(n, member + 1)->shape != FR_POINT || member[1].patch != member->patch)
            FR_TRY(add_spanned_faces(n, stamps, member->patch, err));
    }
    return FR_OK;
}

static fr_status store_patches(const namer *n, fr_error *err)
{
    fr_mesh *mesh = n->mesh;
    int inner = 0;
    for (int f = 0; f < mesh->face_count; f++)
        inner += n->patch_of[f] >= 0 && mesh->faces[f].right >= 0;
    mesh->inner_faces = FR_NEW(&mesh->pool, fr_inner_face, inner);
    FR_TRY(fr_pool_check(&mesh->pool, err));

    for (int f = 0; f < mesh->face_count; f++) {
        fr_face *face = &mesh->faces[f];
        const int patch = n->patch_of[f];
        if (patch >= 0 && face->right >= 0) {
            mesh->inner_faces[mesh->inner_face_count++] = (fr_inner_face){.face = f, .patch = patch};
            mesh->patches[patch].inner_faces++;
        } else if (patch >= 0) {
            mesh->patches[face->patch].faces--;
            mesh->patches[patch].faces++;
            face->patch = patch;
        }
    }
    return FR_OK;
}

static void note_stray(const namer *n, const fr_raw_element *element, const char *name)
{
    fr_unused_group *group = fr_raw_mesh_note_group(n->raw, name, FR_HOLDS_STRAYS);
    if (!group || group->strays++)
        return;
    const double *at = n->raw->nodes.items[n->raw->corners.items[element->first]].at;
    for (int d = 0; d < 3; d++)
        group->at[d] = n->scale * at[d];
}

static fr_group_content content_of(const namer *n, const fr_raw_element *element)
{
    const int dim = fr_shapes[element->shape].dim;
    if (dim == n->mesh->dim)
        return FR_HOLDS_CELLS;
    return dim ? FR_HOLDS_CURVES : FR_HOLDS_POINTS;
}

static fr_status note_unused(namer *n, fr_error *err)
{
    fr_raw_mesh *raw = n->raw;
    bool *is_in_group = FR_NEW(&n->pool, bool, raw->elements.count);
    FR_TRY(fr_pool_check(&n->pool, err));

    bool has_strays[FR_MAX_PATCHES] = {false};
    fr_group_content contents[FR_MAX_PATCHES] = {FR_HOLDS_NOTHING};
    for (size_t i = 0; i < raw->members.count; i++) {
        const fr_raw_member *member = &raw->members.items[i];
        is_in_group[member->element] = true;
        if (n->face_of[member->element] == NO_FACE) {
            note_stray(n, element_of(n, member), raw->patches.items[member->patch].name);
            has_strays[member->patch] = true;
        } else if (n->face_of[member->element] == NOT_LIKE_A_FACE) {
            contents[member->patch] = content_of(n, element_of(n, member));
        }
    }

    for (size_t e = 0; e < raw->elements.count; e++)
        if (n->face_of[e] == NO_FACE && !is_in_group[e])
            note_stray(n, &raw->elements.items[e], FR_UNNAMED);
    for (int p = 0; p < (int)raw->patches.count; p++)
        if (contents[p] == FR_HOLDS_CELLS || (!has_strays[p] && !fr_group_faces(n->mesh, p)))
            fr_raw_mesh_note_group(raw, raw->patches.items[p].name, contents[p]);
    return raw->scanner->status == FR_OK ? FR_OK : FR_NO_MEMORY(err);
}

static fr_status name_faces(namer *n, fr_error *err)
{
    const fr_raw_mesh *raw = n->raw;
    fr_mesh *mesh = n->mesh;
    FR_TRY(find_faces(n, err));
    for (size_t i = 0; i < raw->members.count; i++) {
        const fr_raw_member *member = &raw->members.items[i];
        if (n->face_of[member->element] >= 0)
            FR_TRY(add_to_group(n, n->face_of[member->element], member->patch, err));
    }
    FR_TRY(name_by_points(n, err));
    FR_TRY(store_patches(n, err));

    FR_TRY(note_unused(n, err));
    mesh->unused_groups = FR_NEW(&mesh->pool, fr_unused_group, raw->unused_groups.count);
    FR_TRY(fr_pool_check(&mesh->pool, err));
    for (size_t i = 0; i < raw->unused_groups.count; i++)
        mesh->unused_groups[mesh->unused_group_count++] = raw->unused_groups.items[i];
    return FR_OK;
}

fr_status fr_raw_mesh_name_faces(fr_raw_mesh *raw, const int *node_index, double scale, fr_mesh *mesh, fr_error *err)
{
    namer n = {.raw = raw, .mesh = mesh, .node_index = node_index, .scale = scale};
    const fr_status status = name_faces(&n, err);
    fr_pool_free(&n.pool);
    return status;
}
