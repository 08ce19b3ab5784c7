/* The values that the boundaries are given. */
#ifndef FR_SPACE_GIVEN_H
#define FR_SPACE_GIVEN_H

#include "space/space.h"

typedef struct fr_given_rule fr_given_rule;
typedef struct {
    const fr_space *space;
    const fr_given_rule *rule;
    double time;
} fr_given_request;

/* How a model turns a patch's formulas into the rows that its kernels read. `values` come zeroed. */
struct fr_given_rule {
    /* At a point of a face, or beyond it. */
    fr_status (*at_point)(const fr_given_request *r, const fr_face *face, const double at[3], double *values,
                          fr_error *err);
    /* For the face's ghost, from those at the face's centre. */
    fr_status (*in_ghost)(const fr_given_request *r, const fr_face *face, const double *on_face, double *values,
                          fr_error *err);
};

/* A rank's own, as is the next. The values of a patch's formulas, or of FR_INITIAL's or an FR_FORCING's. */
FR_MUST_CHECK fr_status fr_ask_formulas(const fr_space *space, int where, const double at[3], double time,
                                        double *values, fr_error *err);
/* The usual rule: an inflow's ghost takes the values at its own centre, and any other's those on the face. */
FR_MUST_CHECK fr_status fr_given_in_ghost(const fr_given_request *r, const fr_face *face, const double *on_face,
                                          double *values, fr_error *err);
/* Collective. Writes what the boundaries are given. */
FR_MUST_CHECK fr_status fr_write_given(fr_space *space, const fr_given_rule *rule, double time, fr_pool *scratch,
                                       fr_error *err);

#endif
