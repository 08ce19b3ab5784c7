/* The surface on which a field has one value, on a volume's grid, by Gibson's surface nets. */
#ifndef FR_VIEWER_ISOSURFACE_H
#define FR_VIEWER_ISOSURFACE_H

#include "base/list.h"
#include "scene/volume.h"

typedef struct {
    double at[3], normal[3];
} fr_shell_point;
typedef FR_LIST_OF(fr_shell_point) fr_shell; /* three for each triangle */

/* Replaces the shell. */
FR_MUST_CHECK fr_status fr_isosurface(fr_shell *shell, const fr_volume *volume, const float *values, double level,
                                      fr_error *err);

#endif
