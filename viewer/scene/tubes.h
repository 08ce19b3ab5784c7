/* Lines of a vector field in 3D. Where the field is made of flux ropes, each line knows the rope that it starts in. */
#ifndef FR_VIEWER_TUBES_H
#define FR_VIEWER_TUBES_H

#include "base/list.h"
#include "scene/volume.h"

enum { FR_LOOSE_SEEDS = 24 };

typedef struct {
    double at[3];
    int rope;
    bool starts_line;
} fr_tube_point;
typedef FR_LIST_OF(fr_tube_point) fr_tubes;

typedef struct {
    int count;
    double places[FR_LOOSE_SEEDS][3];
} fr_seeds;

/* Scatters seeds on the slice, most of them where the values stand out from their mean. */
void fr_seeds_scatter(fr_seeds *seeds, const fr_surface *surface, const fr_volume *volume, const float *values);
/* A rake ahead of the body that has this box, as of smoke in a wind along x. */
void fr_seeds_rake(fr_seeds *seeds, const fr_volume *volume, const double low[3], const double high[3]);
/* Adds the line through a place, as far as there is memory for it. */
void fr_tubes_add(fr_tubes *tubes, const fr_volume *volume, const float *vectors, const double place[3], int rope);
/* Adds lines round the axis of each rope, from the end of the volume at which the mean field comes in. *ropes is 0 if
 * the field has none. */
FR_MUST_CHECK fr_status fr_tubes_add_ropes(fr_tubes *tubes, const fr_volume *volume, const float *vectors, int *ropes,
                                           fr_error *err);

#endif
