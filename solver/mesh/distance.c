#include "mesh/distance.h"

#include "base/list.h"

#include <assert.h>
#include <math.h>

enum { LEAF = 4 };

/* A triangle or, with its last two corners equal, a segment. */
typedef struct {
    double corners[3][3];
} facet;

typedef struct {
    double min[3], max[3];
} box;

/* Node n has the children 2 n + 1 and 2 n + 2, which halve its facets. */
typedef struct {
    FR_LIST_OF(facet) facets;
    box *boxes;
} tree;

/* A name that ends in 2 is that of a squared distance. */
static double to_segment2(const double a[3], const double b[3], const double point[3])
{
    double edge[3], gap[3];
    fr_subtract3(b, a, edge);
    fr_subtract3(point, a, gap);
    const double length2 = fr_dot3(edge, edge);
    const double share = length2 > 0 ? fmin(1, fmax(0, fr_dot3(gap, edge) / length2)) : 0;
    for (int d = 0; d < 3; d++)
        gap[d] -= share * edge[d];
    return fr_dot3(gap, gap);
}

static double to_facet2(const facet *f, const double point[3])
{
    double edges[3][3], normal[3];
    for (int k = 0; k < 3; k++)
        fr_subtract3(f->corners[(k + 1) % 3], f->corners[k], edges[k]);
    fr_cross3(edges[0], edges[1], normal);

    double gap[3], spanned[3];
    double nearest = INFINITY; /* of the edges */
    bool above = fr_dot3(normal, normal) > 0;
    for (int k = 0; k < 3; k++) {
        fr_subtract3(point, f->corners[k], gap);
        fr_cross3(edges[k], gap, spanned);
        above &= fr_dot3(spanned, normal) >= 0;
        nearest = fmin(nearest, to_segment2(f->corners[k], f->corners[(k + 1) % 3], point));
    }
    return above ? pow(fr_dot3(gap, normal), 2) / fr_dot3(normal, normal) : nearest;
}

static double to_box2(const box *b, const double point[3])
{
    double gap[3] = {0};
    for (int d = 0; d < 3; d++)
        if (point[d] < b->min[d])
            gap[d] = b->min[d] - point[d];
        else if (point[d] > b->max[d])
            gap[d] = point[d] - b->max[d];
    return fr_dot3(gap, gap);
}

static int along_axis(const void *a, const void *b, void *axis)
{
    const int d = *(const int *)axis;
    const facet *p = a, *q = b;
    const double lead = p->corners[0][d] + p->corners[1][d] - q->corners[0][d] - q->corners[1][d];
    return (lead > 0) - (lead < 0);
}

static void grow(tree *t, size_t node, facet *facets, size_t count)
{
    box *b = &t->boxes[node];
    int longest = 0;
    for (int d = 0; d < 3; d++) {
        b->min[d] = INFINITY;
        b->max[d] = -INFINITY;
        for (size_t k = 0; k < 3 * count; k++) {
            b->min[d] = fmin(b->min[d], facets[k / 3].corners[k % 3][d]);
            b->max[d] = fmax(b->max[d], facets[k / 3].corners[k % 3][d]);
        }
        if (b->max[d] - b->min[d] > b->max[longest] - b->min[longest])
            longest = d;
    }
    if (count <= LEAF)
        return;

    qsort_r(facets, count, sizeof *facets, along_axis, &longest);
    grow(t, 2 * node + 1, facets, count / 2);
    grow(t, 2 * node + 2, facets + count / 2, count - count / 2);
}

static double search(const tree *t, size_t node, const facet *facets, size_t count, const double point[3], double best2)
{
    if (to_box2(&t->boxes[node], point) >= best2)
        return best2;
    if (count <= LEAF) {
        for (size_t k = 0; k < count; k++)
            best2 = fmin(best2, to_facet2(&facets[k], point));
        return best2;
    }

    /* The nearer child comes first, so that the other can mostly be skipped. */
    const size_t lower = 2 * node + 1, upper = 2 * node + 2;
    const size_t half = count / 2;
    if (to_box2(&t->boxes[upper], point) < to_box2(&t->boxes[lower], point)) {
        best2 = search(t, upper, facets + half, count - half, point, best2);
        return search(t, lower, facets, half, point, best2);
    }
    best2 = search(t, lower, facets, half, point, best2);
    return search(t, upper, facets + half, count - half, point, best2);
}

/* A quadrilateral is four triangles about the mean of its corners, as it is for the volumes. */
static bool add_face(tree *t, const fr_mesh *mesh, const fr_face *face)
{
    const int corners = fr_corner_count(face->nodes);
    for (int k = 0; k < (corners == 4 ? 4 : 1); k++) {
        facet *f = FR_LIST_ADD(t->facets);
        if (!f)
            return false;
        for (int i = 0; i < 3; i++) {
            const int corner = i < corners ? (k + i) % corners : 1;
            memcpy(f->corners[i], mesh->nodes[face->nodes[corner]], sizeof f->corners[i]);
        }
        if (corners == 4)
            fr_mesh_mean_of_nodes(mesh, face->nodes, corners, f->corners[2]);
    }
    return true;
}

/* Each way across a periodic boundary, as a face that leads there. */
typedef struct {
    int count;
    const fr_face *faces[3];
} crossings;

static crossings find_crossings(const fr_mesh *mesh)
{
    crossings found = {0};
    for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        const double length2 = fr_dot3(face->shift, face->shift);
        bool is_new = face->right >= 0 && (face->rotations ? face->rotations > 0 : length2 > 0);
        for (int k = 0; is_new && k < found.count; k++) {
            const double *known = found.faces[k]->shift;
            const bool is_other_shift =
                !face->rotations && pow(fr_dot3(known, face->shift), 2) < (1 - 1e-9) * length2 * fr_dot3(known, known);
            is_new = face->rotations != found.faces[k]->rotations || is_other_shift;
        }

        if (is_new && found.count < FR_COUNT(found.faces))
            found.faces[found.count++] = face;
    }
    return found;
}

/* Moves a point as the face's right cell is moved to its left one's side, or back. */
static void cross(const fr_mesh *mesh, const fr_face *face, int way, double point[3])
{
    double there[3];
    for (int d = 0; d < 3; d++)
        there[d] = mesh->centres[face->right][d] + face->shift[d];

    fr_subtract3(point, way > 0 ? mesh->centres[face->right] : there, point);
    fr_mesh_rotate(mesh, way * face->rotations, point);
    for (int d = 0; d < 3; d++)
        point[d] += way > 0 ? there[d] : mesh->centres[face->right][d];
}

static double to_images2(const tree *t, const fr_mesh *mesh, const crossings *ways, int next, const double point[3],
                         double best2)
{
    if (next >= ways->count || next >= FR_COUNT(ways->faces))
        return search(t, 0, t->facets.items, t->facets.count, point, best2);
    best2 = to_images2(t, mesh, ways, next + 1, point, best2);
    for (int way = -1; way <= 1; way += 2) {
        double image[3] = {point[0], point[1], point[2]};
        cross(mesh, ways->faces[next], way, image);
        best2 = to_images2(t, mesh, ways, next + 1, image, best2);
    }
    return best2;
}

fr_status fr_part_distances(const fr_part *part, const bool *chosen, double *distances, fr_error *err)
{
    assert(part->whole);
    const fr_mesh *mesh = part->whole;
    tree t = {0};
    bool good = true;
    for (const fr_face *face = mesh->faces; good && face < mesh->faces + mesh->face_count; face++)
        good = face->patch < 0 || !chosen[face->patch] || add_face(&t, mesh, face);

    t.boxes = good ? calloc(2 * t.facets.count + 1, sizeof *t.boxes) : NULL;
    if (t.boxes) {
        const crossings ways = find_crossings(mesh);
        grow(&t, 0, t.facets.items, t.facets.count);
        for (int i = 0; i < part->count; i++) {
            const double *centre = part->mesh->centres[part->cells[i]];
            distances[i] = t.facets.count ? sqrt(to_images2(&t, mesh, &ways, 0, centre, INFINITY)) : INFINITY;
        }
    }

    good = t.boxes;
    free(t.facets.items);
    free(t.boxes);
    return good ? FR_OK : FR_NO_MEMORY(err);
}
