/* A box in the window's coordinates. */
#ifndef FR_VIEWER_RECT_H
#define FR_VIEWER_RECT_H

#include <stdbool.h>

typedef struct {
    float x, y, width, height; /* y grows downwards */
} fr_rect;

static inline bool fr_rect_holds(fr_rect rect, double x, double y)
{
    return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

#endif
