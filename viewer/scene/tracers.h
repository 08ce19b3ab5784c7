/* Specks that the flow carries along, each with a short tail. */
#ifndef FR_VIEWER_TRACERS_H
#define FR_VIEWER_TRACERS_H

#include "scene/surface.h"

enum { FR_TRACERS = 700, FR_TAIL = 12 };

typedef struct {
    double tails[FR_TRACERS][FR_TAIL][2]; /* newest first */
    double time;
    bool seeded;
    unsigned long draws;
    double home[2], frame[2]; /* the middle and the size of the box in which they start; the caller sets them */
} fr_tracers;

/* Moves them to a simulated time through `velocity`, which has three values a cell, and adds their tails to the lines.
 */
void fr_tracers_advance(fr_tracers *tracers, const fr_surface *surface, const float *velocity, double time,
                        fr_segments *lines);

#endif
