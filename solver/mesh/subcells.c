#include "mesh/subcells.h"

#include "mesh/cell_basis.h"
#include "mesh/geometry.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { MAX_LINKS = 2 * FR_MAX_SIDES }; /* of a subcell */

/* A collapsed cell names a node twice, but has one corner there. */
typedef struct {
    int count, nodes[FR_MAX_CORNERS];
} corner_list;

static corner_list corners_of(const fr_mesh *mesh, int cell)
{
    corner_list corners = {0};
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
        bool is_new = true;
        for (int i = 0; i < corners.count; i++)
            is_new &= corners.nodes[i] != mesh->cell_nodes[k];
        if (is_new)
            corners.nodes[corners.count++] = mesh->cell_nodes[k];
    }
    return corners;
}

/* The corner of a side's own cell that is nearest to a point of the face's. Across a period that lies elsewhere. */
static int nearest_corner(const fr_mesh *mesh, int side, const double point[3], double *distance2)
{
    const fr_face *face = &mesh->faces[side / 2];
    const corner_list corners = corners_of(mesh, side % 2 ? face->right : face->left);
    int nearest = 0;
    *distance2 = INFINITY;
    for (int i = 0; i < corners.count; i++) {
        double gap[3];
        for (int d = 0; d < 3; d++)
            gap[d] = mesh->nodes[corners.nodes[i]][d] + (side % 2 ? face->shift[d] : 0) - point[d];
        if (fr_dot3(gap, gap) < *distance2) {
            *distance2 = fr_dot3(gap, gap);
            nearest = i;
        }
    }
    return nearest;
}

/* The corner of a side's own cell whose subcell has the part of the face at its node `k`. A finer neighbour's face
 * belongs to the corner that it has, and the one in the middle of a triangle to each corner in turn. */
static int corner_at(const fr_mesh *mesh, int side, int k)
{
    const fr_face *face = &mesh->faces[side / 2];
    double distance2 = 0;
    if (!fr_mesh_side_hangs(mesh, side))
        return nearest_corner(mesh, side, mesh->nodes[face->nodes[k]], &distance2);

    const int count = fr_corner_count(face->nodes);
    for (int i = 0; i < count; i++) {
        const int corner = nearest_corner(mesh, side, mesh->nodes[face->nodes[i]], &distance2);
        if (distance2 < 1e-12 * pow(fr_face_size(mesh, face), 2))
            return corner;
    }

    double beyond[3];
    for (int d = 0; d < 3; d++)
        beyond[d] = mesh->nodes[face->nodes[k]][d] + mesh->nodes[face->nodes[(k + 1) % count]][d] -
                    mesh->nodes[face->nodes[(k + 2) % count]][d];
    return nearest_corner(mesh, side, beyond, &distance2);
}

/* For each node of a face: its part of the face, and the wall that parts its subcell from the next node's. */
typedef struct {
    int nodes, walls;
    double outer[FR_MAX_FACE_NODES][3], wall[FR_MAX_FACE_NODES][3];
} face_division;

/* Points are taken from the cell's centre. Areas point outwards if the nodes run anticlockwise. */
static face_division divide_line(double points[][3])
{
    face_division division = {.nodes = 2, .walls = 1};
    for (int end = 0; end < 2; end++) {
        division.outer[end][0] = (points[1][1] - points[0][1]) / 2;
        division.outer[end][1] = (points[0][0] - points[1][0]) / 2;
    }
    division.wall[0][0] = -(points[0][1] + points[1][1]) / 2;
    division.wall[0][1] = (points[0][0] + points[1][0]) / 2;
    return division;
}

static face_division divide_polygon(double points[][3], int count)
{
    face_division division = {.nodes = count, .walls = count};
    double centre[3] = {0};
    for (int k = 0; k < count; k++)
        for (int d = 0; d < 3; d++)
            centre[d] += points[k][d] / count;

    for (int k = 0; k < count; k++) {
        const double *next = points[(k + 1) % count], *previous = points[(k + count - 1) % count];
        double inwards[3], half_across[3], half_middle[3];
        for (int d = 0; d < 3; d++) {
            inwards[d] = centre[d] - points[k][d];
            half_across[d] = (previous[d] - next[d]) / 4;
            half_middle[d] = (points[k][d] + next[d]) / 4;
        }
        fr_cross3(inwards, half_across, division.outer[k]);
        fr_cross3(centre, half_middle, division.wall[k]);
    }
    return division;
}

/* Its areas point the way of the face's normal, and from each node's subcell to the next. */
static face_division divide_face(const fr_mesh *mesh, int cell, const int nodes[FR_MAX_FACE_NODES])
{
    const int count = fr_corner_count(nodes);
    double points[FR_MAX_FACE_NODES][3] = {{0}};
    for (int k = 0; k < count; k++)
        fr_subtract3(mesh->nodes[nodes[k]], mesh->centres[cell], points[k]);
    return count == 2 ? divide_line(points) : divide_polygon(points, count);
}

typedef struct {
    int count;
    fr_link links[MAX_LINKS];
} link_list;

static void add_link(link_list *list, fr_link link, double sign, const double area[3])
{
    fr_link *sum = list->links;
    while (sum < list->links + list->count && (link.other < 0 || sum->other != link.other))
        sum++;
    if (sum == list->links + list->count) {
        assert(list->count < MAX_LINKS);
        list->links[list->count++] = link;
    }
    for (int d = 0; d < 3; d++)
        sum->area[d] += sign * area[d];
}

static void link_outwards(const fr_mesh *mesh, const int *first_subcell, int side, link_list *by_corner)
{
    const fr_face *face = &mesh->faces[side / 2];
    const face_division division = divide_face(mesh, face->left, face->nodes);
    const int neighbour = fr_mesh_neighbour(mesh, side);
    assert(!face->rotations);

    for (int k = 0; k < division.nodes; k++) {
        fr_link outer = {.other = -1, .side = side};
        if (neighbour >= 0)
            outer.corner = corner_at(mesh, side ^ 1, k);
        if (neighbour >= 0 && first_subcell[neighbour] >= 0)
            outer.other = first_subcell[neighbour] + outer.corner;
        add_link(&by_corner[corner_at(mesh, side, k)], outer, side % 2 ? -1 : 1, division.outer[k]);
    }
}

static int place_of(const corner_list *corners, int node)
{
    int place = 0;
    while (place + 1 < corners->count && corners->nodes[place] != node)
        place++;
    return place;
}

static void link_inwards(const fr_mesh *mesh, int first_subcell, int cell, int which, link_list *by_corner)
{
    int nodes[FR_MAX_FACE_NODES];
    if (!fr_mesh_face_nodes(mesh, cell, which, nodes))
        return;

    const corner_list corners = corners_of(mesh, cell);
    const face_division division = divide_face(mesh, cell, nodes);
    for (int k = 0; k < division.walls; k++) {
        const int corner = place_of(&corners, nodes[k]), next = place_of(&corners, nodes[(k + 1) % division.nodes]);
        add_link(&by_corner[corner], (fr_link){.other = first_subcell + next}, 1, division.wall[k]);
        add_link(&by_corner[next], (fr_link){.other = first_subcell + corner}, -1, division.wall[k]);
    }
}

static void link_cell(const fr_mesh *mesh, int cell, fr_aggregates *subcells)
{
    link_list by_corner[FR_MAX_CORNERS];
    for (int corner = 0; corner < FR_MAX_CORNERS; corner++)
        by_corner[corner].count = 0;
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++)
        link_outwards(mesh, subcells->parent, mesh->sides[s], by_corner);
    for (int which = 0; which < fr_shapes[mesh->shapes[cell]].faces; which++)
        link_inwards(mesh, subcells->parent[cell], cell, which, by_corner);

    const int corners = corners_of(mesh, cell).count;
    for (int corner = 0, i = subcells->parent[cell]; corner < corners; corner++, i++) {
        const link_list *list = &by_corner[corner];
        memcpy(subcells->links + subcells->start[i], list->links, (size_t)list->count * sizeof(fr_link));
        subcells->start[i + 1] = subcells->start[i] + list->count;
        subcells->volumes[i] = mesh->volumes[cell] / corners;
    }
}

fr_status fr_subcells_of_cells(const fr_part *part, fr_aggregates *subcells, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    *subcells = (fr_aggregates){0};
    subcells->parent = FR_NEW(&subcells->pool, int, mesh->cell_count);
    FR_TRY(fr_pool_check(&subcells->pool, err));

    size_t count = 0, links = 0;
    memset(subcells->parent, -1, (size_t)mesh->cell_count * sizeof(int));
    for (int i = 0; i < part->count; i++) {
        const int cell = part->nearby[i];
        subcells->parent[cell] = (int)count;
        count += (size_t)corners_of(mesh, cell).count;
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++)
            links += 2 * (size_t)fr_corner_count(mesh->faces[mesh->sides[s] / 2].nodes);
    }
    if (links > INT32_MAX / 2)
        return FR_FAIL(err, FR_ERR_INPUT, "the mesh has too many cells for one rank; use more ranks");
    FR_TRY(fr_aggregates_allocate(subcells, (int)count, (int)links, err));

    for (int i = 0; i < part->count; i++)
        link_cell(mesh, part->nearby[i], subcells);
    return FR_OK;
}

fr_status fr_subcell_points_find(const fr_mesh *mesh, int cell, fr_subcell_points *points, fr_error *err)
{
    fr_cell_basis basis;
    FR_TRY(fr_cell_basis_find(mesh, cell, &basis, err));
    const corner_list corners = corners_of(mesh, cell);
    double middle[3], mean_square = 0;
    fr_mesh_mean_of_nodes(mesh, corners.nodes, corners.count, middle);

    *points = (fr_subcell_points){.count = corners.count};
    for (int i = 0; i < corners.count; i++) {
        double offset[3];
        fr_subtract3(mesh->nodes[corners.nodes[i]], middle, offset);
        fr_basis_at(&basis, offset, points->xi[i]);
        mean_square += fr_dot3(points->xi[i], points->xi[i]) / (corners.count * mesh->dim);
    }
    for (int i = 0; i < corners.count; i++)
        for (int d = 0; d < 3; d++)
            points->xi[i][d] /= sqrt(mean_square);
    return FR_OK;
}
