#include "scene/streamlines.h"

#include "base/hash.h"

#include <math.h>
#include <string.h>

void fr_streamlines_seed(fr_streamlines *streamlines, const fr_surface *s, const float *values)
{
    double mean = 0, keys[FR_STREAMLINES];
    for (int cell = 0; cell < s->cells; cell++)
        mean += (double)values[cell] / s->cells;
    streamlines->count = 0;
    /* A weighted draw that depends on the cells alone, so seeds stay where they are as the camera moves. */
    for (int i = 0; i < s->polygons; i++) {
        const int cell = s->cell_of[i];
        const double key = -log(fr_uniform((uint64_t)cell) + 1e-300) / (pow(values[cell] - mean, 2) + 1e-200);
        int slot = streamlines->count % FR_STREAMLINES;
        for (int k = 0; streamlines->count == FR_STREAMLINES && k < FR_STREAMLINES; k++)
            slot = keys[k] > keys[slot] ? k : slot;
        if (s->shade[i] || (streamlines->count == FR_STREAMLINES && !(key < keys[slot])))
            continue;
        streamlines->count += streamlines->count < FR_STREAMLINES;
        keys[slot] = key;
        memset(streamlines->seeds[slot], 0, sizeof *streamlines->seeds);
        for (int k = s->start[i]; k < s->start[i + 1]; k++)
            for (int d = 0; d < 3; d++)
                streamlines->seeds[slot][d] += s->places[k][d] / (s->start[i + 1] - s->start[i]);
    }
}

void fr_streamlines_draw(const fr_streamlines *streamlines, const fr_volume *volume, const fr_camera *camera,
                         const fr_surface *surface, const float *vectors, fr_segments lines[2])
{
    enum { MOST_POINTS = 1024 };
    const int most = (int)fmin(MOST_POINTS, 2 * (volume->voxels[0] + volume->voxels[1] + volume->voxels[2]));
    const double tolerance = 1e-3 * (surface->max[0] - surface->min[0]);
    double line[MOST_POINTS][3];
    for (int half = 0; half < 2 * streamlines->count; half++) {
        memcpy(line[0], streamlines->seeds[half / 2], sizeof *line);
        const int count = fr_volume_trace(volume, vectors, half % 2 ? -1 : 1, line, most);
        float ends[2][2];
        for (int k = 0; k < count; k++) {
            double seen[3], cover[3];
            fr_camera_project(camera, line[k], seen);
            fr_surface_share(surface, seen, ends[k % 2]);
            const bool hidden = fr_surface_pick(surface, seen, cover) >= 0 &&
                                fr_dot3(camera->frame[2], cover) > fr_dot3(camera->frame[2], line[k]) + tolerance;
            if (k > 0)
                fr_segments_add(&lines[hidden], ends[0], ends[1]);
        }
    }
}
