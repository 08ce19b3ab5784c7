/* Checks the params of the commands that change a run, whether they come from a client, a schedule or a journal. */
#ifndef FR_CASE_CHANGE_H
#define FR_CASE_CHANGE_H

#include "case/params.h"
#include "models/edit.h"

typedef struct {
    bool abrupt;  /* the equations changed */
    bool passive; /* nothing that was named can change the state */
} fr_change_effect;

/* Applies an object of live parameters and their values. After a failure, *params is partly changed. */
FR_MUST_CHECK fr_status fr_params_change(fr_params *params, json_t *changes, const fr_symbols *constants,
                                         fr_change_effect *effect, fr_error *err);
/* The live parameters in which `to` differs from `from`, as such an object; with `from` NULL, all of them. */
json_t *fr_params_difference(const fr_params *to, const fr_params *from);
/* Copies the passive parameters or, with `all_live`, all that are live. */
void fr_params_copy(fr_params *to, const fr_params *from, bool all_live);

/* A number, or a formula of the constants. */
FR_MUST_CHECK fr_status fr_number_parse(const json_t *value, const char *what, const fr_symbols *constants,
                                        double *number, fr_error *err);
FR_MUST_CHECK fr_status fr_point_parse(const json_t *list, const char *what, const fr_symbols *constants,
                                       double point[3], fr_error *err);
FR_MUST_CHECK fr_status fr_perturbation_parse(json_t *params, const fr_mesh *mesh, const fr_symbols *constants,
                                              fr_perturbation *out, fr_error *err);

#endif
