/* Adapts a simulation's mesh, a level at a time. All calls are collective. */
#ifndef FR_SIM_ADAPT_H
#define FR_SIM_ADAPT_H

#include "sim/sim_private.h"

/* A transaction that may pass through several meshes. Each is built beside the last, and the simulation's own is
 * untouched. It ends with fr_sim_conclude, whatever has happened. */
typedef struct {
    fr_sim *sim;
    fr_domain *domain; /* the newest, configured with the state below */
    fr_step_state state;
} fr_adaptation;

/* Refines for the initial state, whose formulas are evaluated again on each new mesh. */
FR_MUST_CHECK fr_status fr_adapt_to_initial_state(fr_adaptation *adaptation, fr_error *err);
/* If it is due. A mesh that cannot be made is no failure: the simulation keeps its own, and has a remark. */
FR_MUST_CHECK fr_status fr_adapt_after_step(fr_sim *sim, fr_error *err);
/* Has a steady run adapt again before it counts as converged. It is a rank's own. */
void fr_adapt_anew(fr_step_state *state);

#endif
