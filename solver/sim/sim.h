/* A case being solved in a back end, with no files and no clients. Use it from one thread at a time.
 * On several ranks it is the first one's handle, and its calls have the others do their shares: see crew.h. Those that
 * are marked as a rank's own are for tasks. */
#ifndef FR_SIM_SIM_H
#define FR_SIM_SIM_H

#include "case/case.h"
#include "mesh/locate.h"
#include "mesh/rows.h"
#include "sim/potential.h"
#include "store/surface.h"
#include "time/stepper.h"

enum { FR_STEP_COLUMN, FR_TIME_COLUMN, FR_DT_COLUMN, FR_ITERATIONS_COLUMN, FR_TOTALS_COLUMN };
enum { FR_BUDGET_COLUMNS = 3 + FR_SPONGE_SUMS };
enum { FR_MAX_COLUMNS = FR_TOTALS_COLUMN + FR_MAX_TOTALS + FR_BUDGET_COLUMNS + FR_STEADY_COLUMNS + FR_MAX_DIAGNOSTICS };

/* Room for one field, in the rank's local order. The two pointers are equal where the back end shares the host's
 * memory. */
typedef struct {
    double *in_backend, *on_host;
} fr_field_buffer;

/* With the stepper's levels, all that a simulation is at one step. */
typedef struct {
    fr_clock clock;
    fr_params params;
    fr_step_report last_step;
} fr_step_state;

/* What a diagnostic needs of the mesh. */
typedef struct {
    fr_sample_args args;
    fr_segment_piece *pieces;
    double *samples; /* on the host */
    int range;       /* the sampler's, in the reductions */
    int cell;        /* of a probe */
} fr_diagnostic_sampler;

enum { FR_MAX_KEPT = 257 };
typedef struct {
    fr_step_state step_state;
    double *time_levels; /* NULL while the slot is vacant */
    int room;            /* for so many of them */
    bool is_on_host;     /* rather than on a GPU, which had no room to spare */
    fr_buffers buffers;
} fr_kept;

typedef struct {
    int number; /* the same on all ranks */
    fr_case *c;
    fr_part part;
    fr_backend *backend; /* borrowed */
    fr_params params;    /* the case's, as steered since */
    fr_space space;
    fr_stepper stepper;
    fr_step_report last_step;
    fr_fault fault; /* of the last step that failed */
    double step_seconds, insitu_seconds;
    long linear_iterations;
    int columns;
    const char *column_names[FR_MAX_COLUMNS];
    double row[FR_MAX_COLUMNS]; /* of the history, for the present state */

    fr_diagnostic_sampler samplers[FR_MAX_DIAGNOSTICS];
    fr_potential potential;
    fr_field_buffer scratch, operand; /* the second is for the fields that a formula reads */
    fr_surface_table walls;
    fr_field_buffer at_walls; /* by ghost */
    double *exact, exact_time;
    double *gathered; /* a field of all ranks, on the first */
    double *at_nodes; /* likewise, at the nodes of each cell */
    fr_kept kept[FR_MAX_KEPT];
    fr_buffers buffers;
    fr_pool pool;
} fr_sim;

/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_sim_create(const fr_case_desc *desc, fr_backend *backend, fr_sim **out, fr_error *err);
void fr_sim_destroy(fr_sim **sim);
/* An empty one, or NULL. */
fr_sim *fr_sim_allocate(fr_backend *backend, int number);

/* After FR_ERR_DIVERGED the last good state is intact: lower time.cfl and call again. */
FR_MUST_CHECK fr_status fr_sim_step(fr_sim *sim, fr_error *err);
/* Steps to the end time. */
FR_MUST_CHECK fr_status fr_sim_finish(fr_sim *sim, fr_error *err);
/* Applies an object of live parameters and their values, all or none. They hold from the next step. */
FR_MUST_CHECK fr_status fr_sim_set(fr_sim *sim, json_t *changes, fr_error *err);

FR_MUST_CHECK fr_status fr_sim_perturb(fr_sim *sim, json_t *params, fr_error *err);

fr_step_state fr_sim_step_state(const fr_sim *sim);
/* Call it once the levels are in place. */
FR_MUST_CHECK fr_status fr_sim_adopt(fr_sim *sim, const fr_step_state *step_state, fr_error *err);
/* Goes to the case's initial state and parameters. */
FR_MUST_CHECK fr_status fr_sim_restart(fr_sim *sim, fr_error *err);

/* Keeps the present state in a slot, or in a vacant one if *slot is -1. After a failure the slot is dropped. */
FR_MUST_CHECK fr_status fr_sim_keep(fr_sim *sim, int *slot, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_restore(fr_sim *sim, int slot, fr_error *err);
/* Sets *slot to -1; does nothing if it is that. */
void fr_sim_drop(fr_sim *sim, int *slot);
/* Of a slot, on this rank. */
size_t fr_sim_kept_bytes(const fr_sim *sim);
/* The levels are slices of conserved variables by cell of the mesh: each level's means, then any slopes. After writing
 * them all, adopt a step's state. */
static inline int fr_sim_slices(const fr_sim *sim, const fr_clock *clock)
{
    return fr_clock_time_levels(clock) * sim->space.args.grid.coefficients;
}
FR_MUST_CHECK fr_status fr_sim_read_slice(fr_sim *sim, int slice, fr_row_visitor taker, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_write_slice(fr_sim *sim, int slice, fr_row_visitor giver, fr_error *err);

/* A rank's own, as is the next. The buffer lives as long as the simulation. Without `on_host`, a field stays in the
 * back end. */
FR_MUST_CHECK fr_status fr_sim_field_buffer(fr_sim *sim, int components, bool on_host, fr_field_buffer *buffer,
                                            fr_error *err);
FR_MUST_CHECK fr_status fr_sim_derive(fr_sim *sim, const fr_field *field, const fr_field_buffer *buffer, fr_error *err);
/* A rank's own. A formula of the case's vocabulary, by cell, on the host; 0 where it is undefined. */
FR_MUST_CHECK fr_status fr_sim_evaluate(fr_sim *sim, fr_formula *formula, double *values, fr_error *err);
/* Lends a field's values, by cell of the mesh, until the next call. */
FR_MUST_CHECK fr_status fr_sim_field(fr_sim *sim, const char *name, const double **values, fr_error *err);
/* Likewise the case's exact values of a field. */
FR_MUST_CHECK fr_status fr_sim_exact(fr_sim *sim, const char *name, const double **values, fr_error *err);
/* A rank's own. Brings the values of the case's `exact`, if it has one, to the present time. They stay in place. */
FR_MUST_CHECK fr_status fr_sim_evaluate_exact(fr_sim *sim, fr_error *err);
static inline double *fr_sim_exact_values(const fr_sim *sim, int formula)
{
    return sim->exact + (size_t)formula * (size_t)sim->part.count;
}

typedef struct {
    char text[17];
} fr_state_hash;
/* Of the conserved variables in the files' order, so it does not depend on the layout. */
FR_MUST_CHECK fr_status fr_sim_hash(fr_sim *sim, fr_state_hash *hash, fr_error *err);
/* Of two simulations on one rank. */
FR_MUST_CHECK fr_status fr_sim_difference(fr_sim *a, fr_sim *b, fr_difference *difference, fr_error *err);
/* An object of relative L2 errors against the case's `exact`; absolute ones where that is zero. */
FR_MUST_CHECK fr_status fr_sim_errors(fr_sim *sim, json_t **errors, fr_error *err);

#endif
