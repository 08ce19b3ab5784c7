#include "mesh/stencil.h"

#include "mesh/corners.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Counts into start[] on the first pass, and fills sources[] from the back on the second. */
static void visit_touches(fr_stencil_finder *finder, bool fill)
{
    const fr_mesh *mesh = finder->mesh;
    for (int source = mesh->cell_count + mesh->face_count - 1; source >= 0; source--) {
        const fr_face *face = source >= mesh->cell_count ? &mesh->faces[source - mesh->cell_count] : NULL;
        if (face && face->right >= 0)
            continue;

        const fr_cell_nodes on_cell = fr_mesh_nodes_on(mesh, face ? face->left : source);
        const int *nodes = face ? face->nodes : on_cell.nodes;
        const int count = face ? fr_corner_count(face->nodes) : on_cell.count;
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
    finder->member_of = FR_NEW(pool, int, mesh->cell_count + mesh->face_count);
    FR_TRY(fr_pool_check(pool, err));
    visit_touches(finder, true);
    return FR_OK;
}

/* A key that sorts directions; in 2D it grows with the angle. It is skewed a little, so that no two grid lines tie. */
static double direction_rank(int dim, const double vector[3])
{
    if (dim == 3)
        return 0.07 * vector[0] + 0.27 * vector[1] + vector[2];
    const double x = vector[0] - 0.2 * vector[1];
    const double y = vector[1] + 0.2 * vector[0];
    const double share = x / (fabs(x) + fabs(y));
    return y >= 0 ? 1 - share : 3 + share;
}

double fr_side_rank(const fr_mesh *mesh, int side)
{
    double offset[3];
    fr_mesh_side_offset(mesh, side, offset);
    return direction_rank(mesh->dim, offset);
}

/* The member's position in the stencil, or -1. A cell may come several times on a narrow periodic mesh, so the offset
 * must match too. */
static int find_image(const fr_stencil *stencil, const fr_stencil_member *member)
{
    const double length2 = fr_dot3(member->offset, member->offset);
    double gap[3];
    for (int m = 0; m < stencil->count; m++) {
        if (stencil->members[m].source != member->source)
            continue;
        fr_subtract3(stencil->members[m].offset, member->offset, gap);
        if (fr_dot3(gap, gap) < 1e-12 * length2)
            return m;
    }
    return -1;
}

static fr_stencil_member member_at(const fr_mesh *mesh, int cell, int node, int image, int source)
{
    fr_stencil_member member = {.source = source,
                                .rotations = mesh->node_rotations[node] - mesh->node_rotations[image]};
    double ghost[3], reach[3];
    const double *centre = source < mesh->cell_count ? mesh->centres[source] : ghost;
    if (source >= mesh->cell_count)
        fr_mesh_ghost_centre(mesh, &mesh->faces[source - mesh->cell_count], ghost);
    for (int d = 0; d < 3; d++)
        member.offset[d] = (centre[d] - mesh->centres[cell][d]) + (mesh->nodes[node][d] - mesh->nodes[image][d]);
    if (!member.rotations)
        return member;

    fr_subtract3(centre, mesh->nodes[image], reach);
    fr_mesh_rotate(mesh, member.rotations, reach);
    for (int d = 0; d < 3; d++)
        member.offset[d] = reach[d] + (mesh->nodes[node][d] - mesh->centres[cell][d]);
    return member;
}

/* Adds what touches `image`, moved to where the cell has that node. */
static bool add_around(const fr_stencil_finder *finder, int cell, int node, int image, bool has_images,
                       fr_stencil *stencil)
{
    for (int k = finder->start[image]; k < finder->start[image + 1]; k++) {
        const int source = finder->sources[k];
        const int member_of = finder->member_of[source];
        const bool met = member_of < stencil->count && stencil->members[member_of].source == source;
        if ((source == cell && image == node) || (met && !has_images))
            continue;

        const fr_stencil_member member = member_at(finder->mesh, cell, node, image, source);
        if (met && find_image(stencil, &member) >= 0)
            continue;
        if (stencil->count == FR_MAX_STENCIL)
            return false;
        finder->member_of[source] = stencil->count;
        stencil->members[stencil->count++] = member;
    }
    return true;
}

static void sort_members(int dim, fr_stencil *stencil)
{
    struct {
        double rank;
        int member;
    } keys[FR_MAX_STENCIL];
    fr_stencil_member found[FR_MAX_STENCIL];
    assert(stencil->count <= FR_MAX_STENCIL);
    memcpy(found, stencil->members, (size_t)stencil->count * sizeof *found);

    for (int m = 0; m < stencil->count; m++) {
        const double rank = direction_rank(dim, found[m].offset);
        int at = m;
        for (; at > 0 && keys[at - 1].rank > rank; at--)
            keys[at] = keys[at - 1];
        keys[at].rank = rank;
        keys[at].member = m;
    }
    for (int m = 0; m < stencil->count; m++)
        stencil->members[m] = found[keys[m].member];
}

/* Green and Gauss's integral, of values that are linear along each face, gives a node this weight. */
static void weigh_node(const fr_mesh *mesh, int cell, int node, double weight[3])
{
    weight[0] = weight[1] = weight[2] = 0;
    for (int which = 0; which < fr_shapes[mesh->shapes[cell]].faces; which++) {
        int nodes[FR_MAX_FACE_NODES];
        if (!fr_mesh_face_nodes(mesh, cell, which, nodes) ||
            (nodes[0] != node && nodes[1] != node && nodes[2] != node && nodes[3] != node))
            continue;

        const int corners = fr_corner_count(nodes);
        double along[3], across[3] = {0, 0, 2}, twice_area[3];
        fr_subtract3(mesh->nodes[nodes[corners == 2 ? 1 : 2]], mesh->nodes[nodes[0]], along);
        if (corners > 2)
            fr_subtract3(mesh->nodes[nodes[3 % corners]], mesh->nodes[nodes[1]], across);
        fr_cross3(along, across, twice_area);
        for (int d = 0; d < 3; d++)
            weight[d] += twice_area[d] / (2 * corners * mesh->volumes[cell]);
    }
}

/* A reflection in a plane through a node keeps the distance from it. So the images of a ghost that touch the node are
 * those with the ghost's own share. Returns the shares that it has added. */
static double share_with_images(const fr_stencil *stencil, const double corner[3], int source, double share,
                                double *shares)
{
    double added = 0, gap[3];
    for (int m = 0; m < stencil->count; m++) {
        const fr_stencil_member *member = &stencil->members[m];
        if (!member->reflections || member->source != source || shares[m] > 0)
            continue;
        fr_subtract3(member->offset, corner, gap);
        if (fabs(share * sqrt(fr_dot3(gap, gap)) - 1) > 1e-6)
            continue;
        shares[m] = share;
        added += share;
    }
    return added;
}

/* A node's value is the mean of what touches it, by inverse distance. */
static void spread_node(const fr_stencil_finder *finder, int cell, int node, fr_stencil *stencil)
{
    const fr_mesh *mesh = finder->mesh;
    double weight[3], corner[3];
    weigh_node(mesh, cell, node, weight);
    fr_subtract3(mesh->nodes[node], mesh->centres[cell], corner);

    double shares[FR_MAX_STENCIL] = {0};
    double total = 0;
    int image = node;
    do {
        for (int k = finder->start[image]; k < finder->start[image + 1]; k++) {
            const fr_stencil_member member = member_at(mesh, cell, node, image, finder->sources[k]);
            const int known = find_image(stencil, &member);
            double gap[3];
            fr_subtract3(member.offset, corner, gap);
            const double share = 1 / sqrt(fr_dot3(gap, gap));
            total += share;
            if (known >= 0)
                shares[known] += share;
            total += share_with_images(stencil, corner, member.source, share, shares);
        }
        image = mesh->node_twin[image];
    } while (image != node);

    for (int m = 0; m < stencil->count; m++)
        for (int d = 0; d < 3; d++)
            stencil->members[m].weight[d] += weight[d] * shares[m] / total;
}

/* Least squares weigh by the inverse square of the distance. */
static void guess_weights(const fr_stencil_finder *finder, int cell, fr_stencil *stencil)
{
    const fr_mesh *mesh = finder->mesh;
    for (fr_stencil_member *m = stencil->members; m < stencil->members + stencil->count; m++) {
        const double length2 = fr_dot3(m->offset, m->offset);
        stencil->spacing += sqrt(length2) / stencil->count;
        for (int d = 0; d < 3 && finder->gradient == FR_LEAST_SQUARES; d++)
            m->weight[d] = m->offset[d] / length2;
    }

    for (int k = mesh->cell_start[cell]; finder->gradient == FR_GREEN_GAUSS && k < mesh->cell_start[cell + 1]; k++)
        spread_node(finder, cell, mesh->cell_nodes[k], stencil);
}

/* Makes the weights exact for a linear field. If the members lie in a line or a plane, there is no gradient. */
static void correct_weights(int dim, fr_stencil *stencil)
{
    double moments[3][3] = {{0}, {0}, {0, 0, dim == 2}};
    for (const fr_stencil_member *m = stencil->members; m < stencil->members + stencil->count; m++)
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                moments[i][j] += m->offset[i] * m->weight[j];

    double cofactors[3][3];
    double mean = 0; /* of the diagonal */
    for (int i = 0; i < 3; i++) {
        fr_cross3(moments[(i + 1) % 3], moments[(i + 2) % 3], cofactors[i]);
        mean += i < dim ? moments[i][i] / dim : 0;
    }
    const double determinant = fr_dot3(moments[0], cofactors[0]);
    const bool spans = determinant > 1e-10 * pow(fabs(mean), dim);

    for (fr_stencil_member *m = stencil->members; m < stencil->members + stencil->count; m++) {
        const double guess[3] = {m->weight[0], m->weight[1], m->weight[2]};
        for (int i = 0; i < dim; i++)
            m->weight[i] = spans ? fr_dot3(cofactors[i], guess) / determinant : 0;
    }
}

/* Whether the cell is one of a stack of thin ones, as in a boundary layer. */
static bool is_layer(const fr_mesh *mesh, int cell)
{
    const double least_aspect = 8;
    double thinnest = INFINITY, widest = 0, offset[3];
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        fr_mesh_side_offset(mesh, mesh->sides[s], offset);
        const double depth = fabs(fr_dot3(offset, mesh->faces[mesh->sides[s] / 2].normal));
        thinnest = fmin(thinnest, depth);
        widest = fmax(widest, depth);
    }

    const fr_shape shape = mesh->shapes[cell];
    return (shape == FR_QUAD || shape == FR_HEXAHEDRON || shape == FR_PRISM) && widest > least_aspect * thinnest;
}

/* Along a curved layer, the neighbours lie many thicknesses off the cell's plane, and weights that are exact for a
 * linear field mistake the steep gradient across the layer for one along it. That is unstable. Green and Gauss's
 * integral, of values interpolated between the two cells of each face, follows the layer instead. */
static void follow_layer(const fr_mesh *mesh, int cell, fr_stencil *stencil)
{
    for (int m = 0; m < stencil->count; m++)
        memset(stencil->members[m].weight, 0, sizeof stencil->members[m].weight);
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int side = mesh->sides[s];
        const int other = fr_mesh_neighbour(mesh, side);
        const fr_face *face = &mesh->faces[side / 2];
        fr_stencil_member across = {.source = other < 0 ? mesh->cell_count + side / 2 : other};

        double near[3], far[3];
        fr_mesh_side_offset(mesh, side, near);
        for (int d = 0; d < 3; d++)
            far[d] = near[d] - 2 * fr_dot3(near, face->normal) * face->normal[d];
        if (other >= 0)
            fr_mesh_side_offset(mesh, side ^ 1, far);
        fr_subtract3(near, far, across.offset);

        const int known = find_image(stencil, &across);
        const double share = fr_dot3(near, face->normal) / fr_dot3(across.offset, face->normal);
        for (int d = 0; d < 3 && known >= 0; d++)
            stencil->members[known].weight[d] +=
                (side % 2 ? -share : share) * face->area * face->normal[d] / mesh->volumes[cell];
    }
}

fr_status fr_stencil_find(const fr_stencil_finder *finder, int cell, fr_stencil *stencil, fr_error *err)
{
    const fr_mesh *mesh = finder->mesh;
    stencil->count = 0;
    stencil->spacing = 0;
    bool has_images = false;
    const fr_cell_nodes on_cell = fr_mesh_nodes_on(mesh, cell);
    for (int k = 0; k < on_cell.count; k++) {
        const int node = on_cell.nodes[k];
        int image = node;
        do {
            has_images |= image != node;
            if (!add_around(finder, cell, node, image, has_images, stencil))
                return FR_FAIL(err, FR_ERR_INPUT, "more than %d cells touch the cell at %s; remesh there",
                               FR_MAX_STENCIL, fr_mesh_point_name(mesh, mesh->centres[cell]).text);
            image = mesh->node_twin[image];
        } while (image != node);
    }

    if (finder->reflects)
        fr_add_corner_images(mesh, finder->reflects, cell, stencil);
    sort_members(mesh->dim, stencil);
    guess_weights(finder, cell, stencil);
    if (finder->follows_layers && is_layer(mesh, cell))
        follow_layer(mesh, cell, stencil);
    else
        correct_weights(mesh->dim, stencil);
    return FR_OK;
}

int fr_stencil_bound(const fr_stencil_finder *finder, int cell)
{
    const fr_mesh *mesh = finder->mesh;
    int touches = finder->reflects ? fr_corner_image_bound(mesh, cell) : 0;
    const fr_cell_nodes on_cell = fr_mesh_nodes_on(mesh, cell);
    for (int k = 0; k < on_cell.count; k++) {
        int image = on_cell.nodes[k];
        do {
            touches += finder->start[image + 1] - finder->start[image];
            image = mesh->node_twin[image];
        } while (image != on_cell.nodes[k]);
    }
    return touches;
}
