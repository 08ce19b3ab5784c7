#include "mesh/periodic.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double along;
    int face;
} projected_face;

/* No grid line is normal to this direction, so few faces share a projection on it. */
static const double oblique[3] = {0.7548776662, 0.5698402910, 0.3247179572};

static int by_projection(const void *a, const void *b)
{
    const double x = ((const projected_face *)a)->along, y = ((const projected_face *)b)->along;
    return (x > y) - (x < y);
}

static bool is_image(const double from[3], const double shift[3], const double to[3], double tolerance)
{
    for (int d = 0; d < 3; d++)
        if (fabs(from[d] + shift[d] - to[d]) > tolerance)
            return false;
    return true;
}

static void twin_nodes(fr_mesh *mesh, int a, int b)
{
    for (int node = mesh->node_twin[a]; node != a; node = mesh->node_twin[node])
        if (node == b)
            return;
    const int after_a = mesh->node_twin[a];
    mesh->node_twin[a] = mesh->node_twin[b];
    mesh->node_twin[b] = after_a;
}

static fr_face *find_partner(fr_mesh *mesh, const projected_face *sorted, int count, const fr_face *face,
                             const double shift[3], double tolerance)
{
    const double along = fr_dot3(face->centre, oblique) + fr_dot3(shift, oblique);
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = (low + high) / 2;
        if (sorted[middle].along < along - 2 * tolerance)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && sorted[low].along <= along + 2 * tolerance; low++) {
        fr_face *partner = &mesh->faces[sorted[low].face];
        if (partner->left >= 0 && is_image(face->centre, shift, partner->centre, tolerance))
            return partner;
    }
    return NULL;
}

static fr_status join(fr_mesh *mesh, const fr_periodic_pair *pair, const projected_face *sorted, int count,
                      fr_error *err)
{
    for (int f = 0; f < mesh->face_count; f++) {
        fr_face *face = &mesh->faces[f];
        if (face->patch != pair->from)
            continue;
        const double tolerance = 1e-4 * face->area;
        fr_face *partner = find_partner(mesh, sorted, count, face, pair->shift, tolerance);
        if (!partner)
            return FR_FAIL(err, FR_ERR_INPUT, "the face of '%s' at (%g, %g) has no periodic partner on '%s'",
                           mesh->patches[pair->from].name, face->centre[0], face->centre[1],
                           mesh->patches[pair->to].name);
        for (int i = 0; i < FR_MAX_FACE_NODES; i++)
            for (int j = 0; j < FR_MAX_FACE_NODES; j++)
                if (is_image(mesh->nodes[face->nodes[i]], pair->shift, mesh->nodes[partner->nodes[j]], tolerance))
                    twin_nodes(mesh, face->nodes[i], partner->nodes[j]);
        for (int d = 0; d < 3; d++)
            face->shift[d] = face->centre[d] - partner->centre[d];
        face->right = partner->left;
        face->patch = partner->patch = partner->left = -1;
    }
    return FR_OK;
}

fr_status fr_mesh_join_periodic(fr_mesh *mesh, const fr_periodic_pair *pair, fr_error *err)
{
    fr_patch *from = &mesh->patches[pair->from], *to = &mesh->patches[pair->to];
    if (from->faces != to->faces)
        return FR_FAIL(err, FR_ERR_INPUT, "the periodic boundaries '%s' and '%s' have %d and %d faces", from->name,
                       to->name, from->faces, to->faces);
    projected_face *sorted = calloc((size_t)to->faces + 1, sizeof *sorted);
    if (!sorted)
        return FR_NO_MEMORY(err);
    int count = 0;
    for (int f = 0; f < mesh->face_count; f++)
        if (mesh->faces[f].patch == pair->to)
            sorted[count++] = (projected_face){fr_dot3(mesh->faces[f].centre, oblique), f};
    qsort(sorted, (size_t)count, sizeof *sorted, by_projection);
    const fr_status status = join(mesh, pair, sorted, count, err);
    free(sorted);
    from->faces = to->faces = 0;
    return status;
}
