/* What a simulation, and those who observe or steer it, ask of its model. All but the first may be NULL. */
#ifndef FR_SIM_HOOKS_H
#define FR_SIM_HOOKS_H

#include "sim/domain.h"
#include "sim/warning.h"

#include <stdio.h>

typedef struct {
    const char *name;
    double value;
} fr_column;

typedef struct fr_observer_hooks {
    /* Collective. Writes a field of the present primitive variables to `out`, in the back end, by cell in local order.
     */
    fr_status (*derive)(fr_stepper *stepper, const fr_field *field, double *out, fr_error *err);

    /* The history's last columns, which must be the same ones for any clock. Returns how many there are. */
    int (*own_columns)(const fr_case *c, const fr_clock *clock, fr_column columns[FR_MAX_OWN_COLUMNS]);
    /* Collective. For the diagnostics on a segment. */
    fr_status (*prepare_segment)(fr_domain *domain, const fr_diagnostic *diagnostic, fr_diagnostic_sampler *sampler,
                                 fr_error *err);
    fr_status (*measure_segment)(fr_domain *domain, const fr_diagnostic *diagnostic,
                                 const fr_diagnostic_sampler *sampler, double *value, fr_error *err);
    /* Likewise for domain->walls. */
    fr_status (*find_walls)(fr_domain *domain, fr_error *err);
    fr_status (*measure_walls)(fr_domain *domain, fr_error *err);
    /* The box round the walls whose forces count. Returns false if this mesh has none. */
    bool (*find_body)(const fr_case *c, const fr_mesh *mesh, double box[2][3]);

    /* Whether a change of settings needs the state changed too. If so, `notice` gets a clause that tells the user. */
    bool (*needs_new_state)(const fr_model_settings *from, const fr_model_settings *to, fr_error *notice);
    /* Makes that change to the rank's conserved means, which are by cell in local order. */
    fr_status (*adapt_state)(fr_domain *domain, const fr_model_settings *to, double *state, fr_error *err);
    /* Collective. Mends the model's part of the clock once the state has been carried to another mesh. */
    fr_status (*carry_over)(fr_domain *from, fr_domain *to, const fr_params *params, fr_clock *clock, fr_error *err);
    /* Collective. Makes an initial state from data obey the model's constraints, and adds clauses on that to `notice`.
     * It may set domain->of_start. */
    fr_status (*mend)(fr_domain *domain, fr_error *notice, fr_error *err);

    /* These two warn of ways in which the answer may be wrong. The first is collective, and the rest are the first
     * rank's alone. */
    fr_status (*watch_start)(const fr_domain *domain, const fr_warner *warner, fr_error *err);
    void (*watch_step)(const fr_domain *domain, const fr_warner *warner);
    /* Its part of `fluxrope check`, which has one rank: a new object of facts with a list `warnings`, and lines for
     * `text` unless that is NULL. */
    fr_status (*check)(const fr_domain *domain, FILE *text, json_t **facts, fr_error *err);
} fr_observer_hooks;

static inline const fr_observer_hooks *fr_observer_hooks_of(const fr_case *c)
{
    return c->model.ops->observers;
}

#endif
