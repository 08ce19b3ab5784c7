/* Gives the corners of separate polygons one number where they coincide. */
#ifndef FR_VIEWER_WELD_H
#define FR_VIEWER_WELD_H

#include "base/pool.h"

#include <stdint.h>

typedef struct {
    double (*places)[3];
    int count;

    double origin[3], grain;
    uint64_t *keys; /* an open hash table; 0 is free */
    int *numbers;
    size_t mask;
} fr_weld;

/* For up to `most` places within `reach` of an origin. It lives in the pool. */
FR_MUST_CHECK fr_status fr_weld_init(fr_weld *weld, size_t most, const double origin[3], double reach, fr_pool *pool,
                                     fr_error *err);
/* Places of different sheets stay apart. */
void fr_weld_add(fr_weld *weld, const double place[3], int sheet);
/* -1 if there is none. */
int fr_weld_find(const fr_weld *weld, const double place[3], int sheet);

#endif
