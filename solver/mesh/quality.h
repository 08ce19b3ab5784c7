/* How well a mesh suits a second-order scheme. */
#ifndef FR_MESH_QUALITY_H
#define FR_MESH_QUALITY_H

#include "mesh/mesh.h"

typedef enum { FR_ASPECT, FR_NON_ORTHOGONALITY, FR_GROWTH, FR_QUALITY_MEASURES } fr_quality_measure;

typedef struct {
    /* FR_ASPECT is the distance to a cell's farthest face over that to its nearest. FR_NON_ORTHOGONALITY is the angle
     * in degrees between a face's normal and the line between its cells' centres. FR_GROWTH is the larger of two
     * neighbours' volumes over the smaller. */
    double worst[FR_QUALITY_MEASURES];
    int worst_cell[FR_QUALITY_MEASURES];
    double smallest, largest;
    int shapes[FR_SHAPE_COUNT];
} fr_quality;

fr_quality fr_mesh_quality(const fr_mesh *mesh);

#endif
