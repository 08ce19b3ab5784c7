#include "mesh/colouring.h"

#include <assert.h>
#include <string.h>

enum { UNSEEN = 0xff, QUEUED = 0xfe };

/* Greedy, breadth first: that finds two colours whenever two are enough. */
int fr_mesh_colour(const fr_mesh *mesh, uint8_t *colour_of, int *queue)
{
    memset(colour_of, UNSEEN, (size_t)mesh->cell_count);
    int colours = 0, head = 0, tail = 0;
    for (int seed = 0; seed < mesh->cell_count; seed++) {
        if (colour_of[seed] == UNSEEN)
            queue[tail++] = seed;

        while (head < tail) {
            const int cell = queue[head++];
            unsigned taken = 0;
            for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
                const int other = fr_mesh_neighbour(mesh, mesh->sides[s]);
                if (other < 0 || other == cell || mesh->faces[mesh->sides[s] / 2].rotations)
                    continue;
                if (colour_of[other] == UNSEEN) {
                    colour_of[other] = QUEUED;
                    queue[tail++] = other;
                } else if (colour_of[other] != QUEUED) {
                    taken |= 1U << colour_of[other];
                }
            }
            colour_of[cell] = (uint8_t)__builtin_ctz(~taken);
            if (colour_of[cell] >= colours)
                colours = colour_of[cell] + 1;
        }
    }
    assert(colours <= FR_MAX_COLOURS);
    return colours;
}
