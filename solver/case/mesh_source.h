/* Makes the meshes that a problem can be solved on. The problem keeps none of them. */
#ifndef FR_CASE_MESH_SOURCE_H
#define FR_CASE_MESH_SOURCE_H

#include "case/footprint.h"
#include "mesh/part.h"
#include "mesh/tree/forest.h"

/* With the case, all that it takes to make a mesh again and to share it out as before. Zero is the case's own mesh. */
typedef struct {
    int refinements;   /* of a box */
    int partition;     /* see fr_part_init */
    fr_forest *forest; /* on those cells; NULL if none is split. Whoever keeps a record must retain it */
} fr_mesh_record;

#define FR_ADAPTED_ALREADY "an adapted mesh cannot be halved whole; raise adapt.levels, or use the method refine"

typedef enum { FR_REBUILD, FR_REPARTITION, FR_REFINE } fr_remesh_kind;

/* The whole mesh. The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_problem_build_mesh(const fr_problem *problem, int refinements, fr_mesh **out, fr_error *err);
/* Whether each of several ranks can make its own piece of the record's mesh, with no whole one to cut it from. */
bool fr_problem_has_blocks(const fr_problem *problem, fr_mesh_record record, const fr_ranks *ranks);
/* Collective. Does that. Free the part after a failure too. */
FR_MUST_CHECK fr_status fr_problem_build_block(const fr_problem *problem, fr_mesh_record record, fr_ranks *ranks,
                                               fr_part *part, fr_error *err);
/* See fr_tree_roots. */
int fr_problem_tree_dim(const fr_problem *problem, int mesh_dim);
/* The mesh of a forest's leaves on one of those. The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_problem_adapted_mesh(const fr_problem *problem, const fr_mesh *root, const fr_forest *forest,
                                                fr_mesh **out, fr_error *err);
/* Of the case's box, refined so many times. */
fr_mesh_size fr_problem_box_size(const fr_problem *problem, int refinements);
/* The params of the command `remesh`. Refuses what the case's mesh does not allow. */
FR_MUST_CHECK fr_status fr_remesh_parse(json_t *params, const fr_problem *problem, fr_remesh_kind *kind, fr_error *err);

#endif
