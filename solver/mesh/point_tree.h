/* A k-d tree, which finds the points in a box. Unlike a projection, it stays quick where the box is as wide as a face.
 */
#ifndef FR_MESH_POINT_TREE_H
#define FR_MESH_POINT_TREE_H

typedef struct {
    double at[3];
    int index; /* of what the point stands for */
    int axis;  /* along which it splits its subtree */
} fr_tree_point;

/* Reorders the points, so that each subtree is a stretch with its root in the middle. */
void fr_point_tree_build(fr_tree_point *points, int count);

typedef struct {
    const fr_tree_point *points;
    double min[3], max[3];
    struct {
        int first, end;
    } waiting[32]; /* subtrees; there is at most one for each level */
    int waiting_count;
} fr_point_search;

fr_point_search fr_point_search_start(const fr_tree_point *points, int count, const double centre[3],
                                      const double reach[3]);
/* The index of the next point within reach along every axis; -1 after the last. */
int fr_point_search_next(fr_point_search *search);

#endif
