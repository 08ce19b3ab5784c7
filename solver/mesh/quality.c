#include "mesh/quality.h"

#include <math.h>

static void note(fr_quality *quality, fr_quality_measure measure, double value, int cell)
{
    if (value > quality->worst[measure]) {
        quality->worst[measure] = value;
        quality->worst_cell[measure] = cell;
    }
}

fr_quality fr_mesh_quality(const fr_mesh *mesh)
{
    fr_quality quality = {.worst = {[FR_ASPECT] = 1, [FR_GROWTH] = 1}, .smallest = INFINITY};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        double nearest = INFINITY, farthest = 0;
        for (int s = mesh->side_start[cell]; s < mesh->side_start[cell + 1]; s++) {
            const int side = mesh->sides[s];
            const int other = fr_mesh_neighbour(mesh, side);
            const double *normal = mesh->faces[side / 2].normal;
            double own[3], beyond[3], span[3];
            fr_mesh_side_offset(mesh, side, own);
            nearest = fmin(nearest, fabs(fr_dot3(own, normal)));
            farthest = fmax(farthest, sqrt(fr_dot3(own, own)));
            if (other < 0)
                continue;

            fr_mesh_side_offset(mesh, side ^ 1, beyond);
            fr_subtract3(own, beyond, span);
            const double cosine = (side % 2 ? -1 : 1) * fr_dot3(span, normal) / sqrt(fr_dot3(span, span));
            note(&quality, FR_NON_ORTHOGONALITY, acos(fmin(1, cosine)) * 180 / M_PI, cell);
            note(&quality, FR_GROWTH, mesh->volumes[other] / mesh->volumes[cell], cell);
        }

        note(&quality, FR_ASPECT, fmin(1e300, farthest / nearest), cell);
        quality.smallest = fmin(quality.smallest, mesh->volumes[cell]);
        quality.largest = fmax(quality.largest, mesh->volumes[cell]);
        quality.shapes[mesh->shapes[cell]]++;
    }
    return quality;
}
