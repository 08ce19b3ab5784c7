#include "scene/tracers.h"

#include "base/hash.h"

#include <math.h>

static void seed(fr_tracers *tracers, double (*tail)[2])
{
    for (int d = 0; d < 2; d++) {
        const double at = tracers->home[d] + (fr_uniform(tracers->draws++) - 0.5) * tracers->frame[d];
        for (int k = 0; k < FR_TAIL; k++)
            tail[k][d] = at;
    }
}

/* Returns false if it leaves the mesh. */
static bool drift(const fr_surface *surface, const float *velocity, double span, double at[2])
{
    enum { SUBSTEPS = 3 };
    for (int i = 0; i < SUBSTEPS; i++) {
        const int cell = fr_surface_cell_at(surface, at);
        if (cell < 0)
            return false;
        for (int d = 0; d < 2; d++)
            at[d] += span / SUBSTEPS * velocity[3 * (size_t)cell + (size_t)d];
    }
    return true;
}

static void draw(const fr_surface *surface, double width, double (*tail)[2], fr_segments *lines)
{
    const double head = 1.5e-3 * width; /* so that one at rest still shows */
    float from[2], to[2];
    fr_surface_share(surface, (const double[]){tail[0][0] + head, tail[0][1]}, to);
    for (int k = 0; k < FR_TAIL; k++) {
        memcpy(from, to, sizeof from);
        fr_surface_share(surface, tail[k], to);
        fr_segments_add(lines, from, to);
    }
}

void fr_tracers_advance(fr_tracers *tracers, const fr_surface *surface, const float *velocity, double time,
                        fr_segments *lines)
{
    const double span = time - tracers->time, turnover = 0.005; /* or they would all gather where the flow converges */
    for (int i = 0; i < FR_TRACERS; i++) {
        double(*tail)[2] = tracers->tails[i];
        bool lost = !tracers->seeded || span < 0;
        if (!lost && span > 0) {
            memmove(tail + 1, tail, (FR_TAIL - 1) * sizeof *tail);
            lost = !drift(surface, velocity, span, tail[0]) || fr_uniform(tracers->draws++) < turnover ||
                   fabs(tail[0][0] - tracers->home[0]) > tracers->frame[0];
        }

        enum { TRIES = 4 }; /* to miss a body */
        for (int tries = 0; lost && tries < TRIES; tries++) {
            seed(tracers, tail);
            lost = fr_surface_cell_at(surface, tail[0]) < 0;
        }
        draw(surface, tracers->frame[0], tail, lines);
    }

    tracers->time = time;
    tracers->seeded = true;
}
