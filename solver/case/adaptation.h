/* What a case says of adapting its mesh, beside the registry's parameters; and the params of the command `refine`. */
#ifndef FR_CASE_ADAPTATION_H
#define FR_CASE_ADAPTATION_H

#include "case/case.h"

/* Whether the case adapts from its start, and so has the column `cells`, and `level` in its field files. */
static inline bool fr_problem_adapts(const fr_problem *problem)
{
    return problem->params.adapt.levels > 0;
}

/* Adds the field `level`, and compiles adapt.where and adapt.force. */
FR_MUST_CHECK fr_status fr_read_adaptation(fr_case *c, fr_error *err);
/* adapt.max_cells, for a case whose own mesh has so many cells. */
double fr_adapt_budget(const fr_adapt_settings *settings, fr_global root_cells);

typedef struct {
    double at[3], radius;
    int levels; /* negative to take some back */
} fr_spot;

FR_MUST_CHECK fr_status fr_spot_parse(json_t *params, const fr_mesh *mesh, const fr_symbols *constants, fr_spot *spot,
                                      fr_error *err);

#endif
