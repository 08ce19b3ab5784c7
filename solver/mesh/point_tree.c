#include "mesh/point_tree.h"

#include "base/error.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static int widest_axis(const fr_tree_point *points, int count)
{
    int widest = 0;
    double most = 0;
    for (int d = 0; d < 3; d++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < count; i++) {
            low = fmin(low, points[i].at[d]);
            high = fmax(high, points[i].at[d]);
        }
        if (high - low > most) {
            widest = d;
            most = high - low;
        }
    }
    return widest;
}

static int along_axis(const void *a, const void *b)
{
    const fr_tree_point *p = a, *q = b;
    const double x = p->at[p->axis], y = q->at[q->axis];
    return x != y ? (x > y) - (x < y) : p->index - q->index;
}

void fr_point_tree_build(fr_tree_point *points, int count)
{
    if (count < 2)
        return;

    const int axis = widest_axis(points, count);
    for (int i = 0; i < count; i++)
        points[i].axis = axis;
    qsort(points, (size_t)count, sizeof *points, along_axis);

    const int root = count / 2;
    fr_point_tree_build(points, root);
    fr_point_tree_build(points + root + 1, count - root - 1);
}

static void add_subtree(fr_point_search *search, int first, int end)
{
    if (first == end)
        return;
    assert(search->waiting_count < FR_COUNT(search->waiting));
    search->waiting[search->waiting_count].first = first;
    search->waiting[search->waiting_count++].end = end;
}

fr_point_search fr_point_search_start(const fr_tree_point *points, int count, const double centre[3],
                                      const double reach[3])
{
    fr_point_search search = {.points = points};
    for (int d = 0; d < 3; d++) {
        search.min[d] = centre[d] - reach[d];
        search.max[d] = centre[d] + reach[d];
    }
    add_subtree(&search, 0, count);
    return search;
}

int fr_point_search_next(fr_point_search *search)
{
    while (search->waiting_count) {
        search->waiting_count--;
        const int first = search->waiting[search->waiting_count].first;
        const int end = search->waiting[search->waiting_count].end;
        const int middle = first + (end - first) / 2;
        const fr_tree_point *root = &search->points[middle];
        if (root->at[root->axis] <= search->max[root->axis])
            add_subtree(search, middle + 1, end);
        if (root->at[root->axis] >= search->min[root->axis])
            add_subtree(search, first, middle);

        bool is_inside = true;
        for (int d = 0; d < 3; d++)
            is_inside &= root->at[d] >= search->min[d] && root->at[d] <= search->max[d];
        if (is_inside)
            return root->index;
    }
    return -1;
}
