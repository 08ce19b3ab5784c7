#include "scene/streamlines.h"

#include "base/hash.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static void find_middle(const fr_surface *s, int polygon, double middle[3])
{
    const int first = s->start[polygon], end = s->start[polygon + 1];
    memset(middle, 0, 3 * sizeof *middle);
    for (int k = first; k < end; k++)
        for (int d = 0; d < 3; d++)
            middle[d] += s->places[k][d] / (end - first);
}

static int index_of_largest(const double keys[FR_STREAMLINES])
{
    int largest = 0;
    for (int k = 1; k < FR_STREAMLINES; k++)
        if (keys[k] > keys[largest])
            largest = k;
    return largest;
}

void fr_streamlines_seed(fr_streamlines *streamlines, const fr_surface *s, const float *values)
{
    assert(s->places && s->cell_of && s->shade); /* it is a view of a volume */
    double mean = 0;
    for (int cell = 0; cell < s->cells; cell++)
        mean += (double)values[cell] / s->cells;

    /* A weighted draw that depends on the cells alone, so seeds stay where they are as the camera moves. The least keys
     * win. */
    double keys[FR_STREAMLINES] = {0};
    streamlines->count = 0;
    for (int polygon = 0; polygon < s->polygons; polygon++) {
        if (s->shade[polygon]) /* it is no part of the slice */
            continue;
        const int cell = s->cell_of[polygon];
        const double key = -log(fr_uniform((uint64_t)cell) + 1e-300) / (pow(values[cell] - mean, 2) + 1e-200);

        const bool is_full = streamlines->count == FR_STREAMLINES;
        const int slot = is_full ? index_of_largest(keys) : streamlines->count;
        if (is_full && !(key < keys[slot]))
            continue;
        if (!is_full)
            streamlines->count++;
        keys[slot] = key;
        find_middle(s, polygon, streamlines->seeds[slot]);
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
