#include "mesh/stencil.h"

#include <math.h>

/* Counts into start[] on the first pass, and fills sources[] from the back on the second. */
static void visit_touches(fr_stencil_finder *finder, bool fill)
{
    const fr_mesh *mesh = finder->mesh;
    for (int source = mesh->cell_count + mesh->face_count - 1; source >= 0; source--) {
        const fr_face *face = source >= mesh->cell_count ? &mesh->faces[source - mesh->cell_count] : NULL;
        if (face && face->right >= 0)
            continue;
        const int *nodes = face ? face->nodes : &mesh->cell_nodes[mesh->cell_start[source]];
        const int count = face ? FR_MAX_FACE_NODES : mesh->cell_start[source + 1] - mesh->cell_start[source];
        for (int k = 0; k < count; k++)
            if (fill)
                finder->sources[--finder->start[nodes[k]]] = source;
            else
                finder->start[nodes[k]]++;
    }
}

fr_status fr_stencil_finder_init(fr_stencil_finder *finder, const fr_mesh *mesh, fr_pool *pool, fr_error *err)
{
    *finder = (fr_stencil_finder){.mesh = mesh, .start = FR_NEW(pool, int, mesh->node_count + 1)};
    FR_TRY(fr_pool_check(pool, err));
    visit_touches(finder, false);
    for (int node = 0; node < mesh->node_count; node++)
        finder->start[node + 1] += finder->start[node];
    finder->sources = FR_NEW(pool, int, finder->start[mesh->node_count]);
    FR_TRY(fr_pool_check(pool, err));
    visit_touches(finder, true);
    return FR_OK;
}

double fr_direction_rank(const double vector[3])
{
    /* Turned a little, so that the cut lies on no grid line. */
    const double x = vector[0] - 0.2 * vector[1], y = vector[1] + 0.2 * vector[0];
    const double share = x / (fabs(x) + fabs(y));
    return y >= 0 ? 1 - share : 3 + share;
}

/* A cell may come several times on a narrow periodic mesh, so members are told apart by their offsets too. */
static bool add_member(fr_stencil *stencil, const fr_stencil_member *member)
{
    const double length2 = fr_dot3(member->offset, member->offset);
    for (int m = 0; m < stencil->count; m++) {
        if (stencil->members[m].source != member->source)
            continue;
        double gap[3];
        for (int d = 0; d < 3; d++)
            gap[d] = stencil->members[m].offset[d] - member->offset[d];
        if (fr_dot3(gap, gap) < 1e-12 * length2)
            return true;
    }
    if (stencil->count == FR_MAX_STENCIL)
        return false;
    const double rank = fr_direction_rank(member->offset);
    int at = stencil->count++;
    for (; at > 0 && fr_direction_rank(stencil->members[at - 1].offset) > rank; at--)
        stencil->members[at] = stencil->members[at - 1];
    stencil->members[at] = *member;
    return true;
}

/* Adds what touches `image`, moved to where the cell has that node. */
static bool add_around(const fr_stencil_finder *finder, int cell, int node, int image, fr_stencil *stencil)
{
    const fr_mesh *mesh = finder->mesh;
    for (int k = finder->start[image]; k < finder->start[image + 1]; k++) {
        fr_stencil_member member = {.source = finder->sources[k]};
        if (member.source == cell && image == node)
            continue;
        double ghost[3];
        const double *centre = ghost;
        if (member.source < mesh->cell_count)
            centre = mesh->centres[member.source];
        else
            fr_mesh_ghost_centre(mesh, &mesh->faces[member.source - mesh->cell_count], ghost);
        for (int d = 0; d < 3; d++)
            member.offset[d] = (centre[d] - mesh->centres[cell][d]) + (mesh->nodes[node][d] - mesh->nodes[image][d]);
        if (!add_member(stencil, &member))
            return false;
    }
    return true;
}

static void solve_weights(fr_stencil *stencil)
{
    double xx = 0, xy = 0, yy = 0;
    for (int m = 0; m < stencil->count; m++) {
        const double *d = stencil->members[m].offset, length2 = fr_dot3(d, d);
        xx += d[0] * d[0] / length2;
        xy += d[0] * d[1] / length2;
        yy += d[1] * d[1] / length2;
        stencil->spacing += sqrt(length2) / stencil->count;
    }
    const double determinant = xx * yy - xy * xy, mean = (xx + yy) / 2;
    if (determinant < 1e-10 * mean * mean)
        return; /* the members lie on a line: no gradient */
    for (int m = 0; m < stencil->count; m++) {
        const double *d = stencil->members[m].offset, scale = 1 / (determinant * fr_dot3(d, d));
        stencil->members[m].weight[0] = scale * (yy * d[0] - xy * d[1]);
        stencil->members[m].weight[1] = scale * (xx * d[1] - xy * d[0]);
    }
}

fr_status fr_stencil_find(const fr_stencil_finder *finder, int cell, fr_stencil *stencil, fr_error *err)
{
    const fr_mesh *mesh = finder->mesh;
    stencil->count = 0;
    stencil->spacing = 0;
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
        const int node = mesh->cell_nodes[k];
        int image = node;
        do {
            if (!add_around(finder, cell, node, image, stencil))
                return FR_FAIL(err, FR_ERR_INPUT, "more than %d cells touch the cell at (%g, %g); remesh there",
                               FR_MAX_STENCIL, mesh->centres[cell][0], mesh->centres[cell][1]);
            image = mesh->node_twin[image];
        } while (image != node);
    }
    solve_weights(stencil);
    return FR_OK;
}

int fr_stencil_bound(const fr_stencil_finder *finder, int cell)
{
    const fr_mesh *mesh = finder->mesh;
    int touches = 0;
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
        int image = mesh->cell_nodes[k];
        do {
            touches += finder->start[image + 1] - finder->start[image];
            image = mesh->node_twin[image];
        } while (image != mesh->cell_nodes[k]);
    }
    return touches;
}
