/* Tracers that the flow carries along. Each draws the streamline behind it, which fades away. */
#ifndef FR_VIEWER_STREAKS_H
#define FR_VIEWER_STREAKS_H

#include "scene/topology.h"

enum { FR_STREAKS = 1400 };

/* Zero is none yet. */
typedef struct {
    double heads[FR_STREAKS][2]; /* on the surface */
    float ages[FR_STREAKS];      /* from 0 to 1 */
    double time, speed;          /* that of the fastest flow in sight, which it follows slowly */
    fr_grid grid;                /* in which they were scattered */
    unsigned long draws;
} fr_streaks;

/* Moves them on to a simulated time through the pixels' FR_FLOW_CHANNEL, and draws them into `light`, which has a
 * value from 0 to 1 for each pixel. In a steady run, they go a fixed way for each unit of `time`. */
void fr_streaks_draw(fr_streaks *streaks, const fr_raster *raster, const fr_channels *pixels, double time,
                     bool is_steady, float *light);

#endif
