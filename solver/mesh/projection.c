#include "mesh/projection.h"

#include "base/triple.h"

#include <stdlib.h>

double fr_project(const double point[3])
{
    /* No grid line is normal to this direction, so few points share a projection on it. */
    static const double oblique[3] = {0.7548776662, 0.5698402910, 0.3247179572};
    return fr_dot3(point, oblique);
}

static int by_projection(const void *a, const void *b)
{
    const fr_projection *p = a, *q = b;
    if (p->along != q->along)
        return (p->along > q->along) - (p->along < q->along);
    return p->index - q->index;
}

void fr_sort_projections(fr_projection *list, int count)
{
    qsort(list, (size_t)count, sizeof *list, by_projection);
}

int fr_first_projection(const fr_projection *list, int count, double along)
{
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = (low + high) / 2;
        if (list[middle].along < along)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
