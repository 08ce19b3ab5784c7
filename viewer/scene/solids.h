/* The triangles of what stands in a volume: its tubes, its isosurfaces and the edges of its box. */
#ifndef FR_VIEWER_SOLIDS_H
#define FR_VIEWER_SOLIDS_H

#include "scene/colours.h"
#include "scene/scene_state.h"

typedef struct {
    float position[3]; /* as shares of the picture, and the depth */
    float tilt[2];     /* the normal's components in the picture */
    fr_colour colour;
} fr_vertex;
typedef FR_LIST_OF(fr_vertex) fr_vertices; /* three for each triangle; they end where the memory does */

/* A tube is a ribbon that faces the eye, and is lit as if it were round. `radius` is a share of the picture's height.
 */
void fr_solids_add_tubes(fr_vertices *vertices, const fr_scene *scene, const fr_pane *pane, double radius);
void fr_solids_add_shells(fr_vertices *vertices, const fr_scene *scene, const fr_pane *pane);

#endif
