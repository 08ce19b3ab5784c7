/* What the files of this folder share of a simulation. */
#ifndef FR_SIM_SIM_PRIVATE_H
#define FR_SIM_SIM_PRIVATE_H

#include "sim/domain.h"
#include "sim/snapshot.h"

struct fr_sim {
    const fr_problem *problem;
    fr_case *c;
    fr_backend *backend; /* borrowed */
    fr_petsc_options petsc_options;
    fr_domain *domain;
    fr_params params;
    fr_step_report last_step, attempt; /* the second is of the step under way, or of the last that was tried */
    fr_fault fault;
    fr_effort effort; /* less the residuals that the present domain has counted */
    fr_history_row row;
    fr_mesh_remarks remarks;
    fr_error of_data, of_start; /* the second goes on to say how they were mended */
    fr_path folder;
};

/* A change of the state is a transaction. It begins with a domain: the present one, or a new one that is built beside
 * it. The caller puts the time levels in that, and then concludes, whatever has happened. All calls are collective. */

/* Gives the present domain if that has the record's mesh. *domain is NULL after a failure. */
FR_MUST_CHECK fr_status fr_sim_begin_on(fr_sim *sim, fr_mesh_record record, fr_domain **domain, fr_error *err);
/* Always gives a new one. */
FR_MUST_CHECK fr_status fr_sim_begin_anew(fr_sim *sim, fr_mesh_record record, fr_domain **domain, fr_error *err);
/* Likewise, from a domain that has the same root. It makes every rank a holder of the new whole mesh, which the caller
 * must destroy after a failure too. */
FR_MUST_CHECK fr_status fr_sim_begin_with_mesh(fr_sim *sim, fr_domain *from, fr_mesh_record record, fr_domain **domain,
                                               fr_mesh **whole, fr_error *err);
/* Refuses a new domain with `growth` times the cells of this one, if it would not fit beside what is there. */
FR_MUST_CHECK fr_status fr_sim_check_memory(const fr_domain *domain, double growth, fr_error *err);
/* Fits the state's clock to a domain that has been given the time levels on other cells. */
FR_MUST_CHECK fr_status fr_sim_carry_clock(fr_domain *from, fr_domain *to, fr_step_state *state, fr_error *err);
/* `status` is the rank's so far. If it is good on all, the simulation takes the domain and the step's state. Otherwise
 * a new domain is dropped, and the simulation is as it was, but for any time levels that were put in its own domain. */
FR_MUST_CHECK fr_status fr_sim_conclude(fr_sim *sim, fr_domain *domain, const fr_step_state *state, fr_status status,
                                        fr_error *err);

/* For edits, which keep the domain. The state is as fr_space_write takes it, and reading it is a rank's own. */
FR_MUST_CHECK fr_status fr_sim_read_state(fr_sim *sim, fr_pool *scratch, double **state, fr_error *err);
/* `state` is NULL if it stays as it is. */
FR_MUST_CHECK fr_status fr_sim_commit(fr_sim *sim, const fr_params *params, const double *state, bool abrupt,
                                      fr_error *err);

#endif
