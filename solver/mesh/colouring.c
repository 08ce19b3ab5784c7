#include "mesh/colouring.h"

#include <assert.h>
#include <string.h>

enum { UNSEEN = 0xff, QUEUED = 0xfe };

/* The cell across a side if it needs another colour, or -1. */
static int rival_across(const fr_mesh *mesh, int side)
{
    const fr_face *face = &mesh->faces[side / 2];
    return face->left == face->right || face->rotations ? -1 : fr_mesh_neighbour(mesh, side);
}

static uint8_t first_free_colour(const fr_mesh *mesh, const uint8_t *colour_of, int cell)
{
    unsigned taken = 0;
    for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
        const int other = rival_across(mesh, mesh->sides[s]);
        if (other >= 0 && colour_of[other] < FR_MAX_COLOURS)
            taken |= 1U << colour_of[other];
    }
    return (uint8_t)__builtin_ctz(~taken);
}

static bool has_finer_neighbour(const fr_mesh *mesh, int cell)
{
    return mesh->levels && mesh->hanging_start[cell + 1] > mesh->hanging_start[cell];
}

/* Greedy, breadth first: that finds two colours whenever two are enough. Cells with finer neighbours need a third, and
 * come last, so that they do not disturb the pattern of the others. */
int fr_mesh_colour(const fr_mesh *mesh, uint8_t *colour_of, int *queue)
{
    memset(colour_of, UNSEEN, (size_t)mesh->cell_count);
    int head = 0, tail = 0;
    for (int seed = 0; seed < mesh->cell_count; seed++) {
        if (colour_of[seed] == UNSEEN && !has_finer_neighbour(mesh, seed))
            queue[tail++] = seed;

        while (head < tail) {
            const int cell = queue[head++];
            colour_of[cell] = first_free_colour(mesh, colour_of, cell);
            for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
                const int other = rival_across(mesh, mesh->sides[s]);
                if (other >= 0 && colour_of[other] == UNSEEN && !has_finer_neighbour(mesh, other)) {
                    colour_of[other] = QUEUED;
                    queue[tail++] = other;
                }
            }
        }
    }

    int colours = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (colour_of[cell] == UNSEEN)
            colour_of[cell] = first_free_colour(mesh, colour_of, cell);
        if (colour_of[cell] >= colours)
            colours = colour_of[cell] + 1;
    }
    assert(colours <= FR_MAX_COLOURS);
    return colours;
}
