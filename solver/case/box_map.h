/* mesh.map: formulas that move the nodes of a generated box. */
#ifndef FR_CASE_BOX_MAP_H
#define FR_CASE_BOX_MAP_H

#include "case/problem.h"

/* Generates the box or the window on a block of it, with its nodes where the case's map puts them, if it has one. */
FR_MUST_CHECK fr_status fr_box_map_generate(const fr_problem *problem, const fr_box *box, const fr_box_block *block,
                                            fr_mesh **out, fr_error *err);
/* Refuses a map that bends the lines of the mesh, since halved cells would then not nest. */
FR_MUST_CHECK fr_status fr_box_map_check_refinable(const fr_problem *problem, fr_error *err);

#endif
