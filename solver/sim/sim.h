/* A case being solved in a back end, with no files and no clients. Use it from one thread at a time.
 *
 * Every call that can fail is collective: all ranks make it, with the same arguments, and get the same status. The
 * others, apart from fr_sim_destroy, only read. What they lend holds until the next collective call. */
#ifndef FR_SIM_SIM_H
#define FR_SIM_SIM_H

#include "case/case.h"
#include "case/mesh_source.h"
#include "mesh/shipping.h"
#include "sim/warning.h"
#include "store/surface.h"
#include "time/stepper.h"

typedef struct fr_sim fr_sim;
typedef struct fr_domain fr_domain;
struct fr_sampling;

enum { FR_STEP_COLUMN, FR_TIME_COLUMN, FR_DT_COLUMN, FR_ITERATIONS_COLUMN, FR_TOTALS_COLUMN };
enum { FR_MAX_OWN_COLUMNS = 8 }; /* a model's, beside its totals */
enum {
    FR_MAX_COLUMNS = FR_TOTALS_COLUMN + FR_MAX_TOTALS + FR_MAX_OWN_COLUMNS + FR_STEADY_COLUMNS + FR_MAX_DIAGNOSTICS + 1
};

/* The history's row for the present state. */
typedef struct {
    int columns;
    const char *names[FR_MAX_COLUMNS];
    double values[FR_MAX_COLUMNS];
} fr_history_row;

/* What the steps have cost so far, those of any rewinds included. */
typedef struct {
    double step_seconds, adapt_seconds; /* the second is a part of the first, and is not stored */
    long residual_evaluations, linear_iterations;
} fr_effort;

/* The latest that the first rank has to say of adapting the mesh. Each is empty until then. */
typedef struct {
    fr_error of_budget, of_failure;
} fr_mesh_remarks;

/* A case that has been read, with its own whole mesh. Zero is none; its last members may also be missing. */
typedef struct {
    const fr_problem *problem;
    fr_mesh *mesh;
    fr_case *c;
} fr_loaded_case;

/* A rank's own. Free it after a failure too. */
FR_MUST_CHECK fr_status fr_loaded_case_init(fr_loaded_case *loaded, const fr_case_desc *desc, fr_error *err);
void fr_loaded_case_free(fr_loaded_case *loaded);

/* The caller owns *out, which is NULL after a failure. */
FR_MUST_CHECK fr_status fr_sim_create(const fr_case_desc *desc, fr_backend *backend, fr_sim **out, fr_error *err);
/* Likewise, but spares a rank the reading if it has `loaded` the case already, which it takes over. */
FR_MUST_CHECK fr_status fr_sim_create_from(const fr_case_desc *desc, fr_loaded_case *loaded, fr_backend *backend,
                                           fr_sim **out, fr_error *err);
void fr_sim_destroy(fr_sim **sim);

/* It also adapts the mesh when that is due. After FR_ERR_DIVERGED the last good state is intact: lower time.cfl and
 * call again. */
FR_MUST_CHECK fr_status fr_sim_step(fr_sim *sim, fr_error *err);
/* Steps to the end time. */
FR_MUST_CHECK fr_status fr_sim_finish(fr_sim *sim, fr_error *err);
/* Goes to the case's own mesh, initial state and parameters. */
FR_MUST_CHECK fr_status fr_sim_restart(fr_sim *sim, fr_error *err);

/* The edits, which take the params of the commands of the same names. Each is made whole or not at all. */
FR_MUST_CHECK fr_status fr_sim_set(fr_sim *sim, json_t *changes, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_perturb(fr_sim *sim, json_t *params, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_set_field(fr_sim *sim, json_t *params, fr_error *err); /* as the journal has it */
FR_MUST_CHECK fr_status fr_sim_remesh(fr_sim *sim, json_t *params, fr_error *err);
FR_MUST_CHECK fr_status fr_sim_refine(fr_sim *sim, json_t *params, fr_error *err);
/* One of those, by its name. */
FR_MUST_CHECK fr_status fr_sim_edit(fr_sim *sim, const char *method, json_t *params, fr_error *err);
/* Whether fr_sim_set changes the state too, between these parameters. If so, `notice` gets a clause that says how. */
bool fr_sim_needs_new_state(const fr_sim *sim, const fr_params *from, const fr_params *to, fr_error *notice);
/* A rank's own, as is the next. Refuses a field that fr_sim_set_field cannot take, and a name that is NULL. */
FR_MUST_CHECK fr_status fr_sim_find_settable(const fr_sim *sim, const char *name, const fr_field **field,
                                             fr_error *err);
/* Tells the first rank where the files of that edit lie. */
void fr_sim_set_folder(fr_sim *sim, const char *folder);
/* Takes over the parameters that have no effect on the state. */
void fr_sim_set_passive(fr_sim *sim, const fr_params *params);

/* These four stay where they are for as long as the simulation lives. */
const fr_problem *fr_sim_problem(const fr_sim *sim);
const fr_case *fr_sim_case(const fr_sim *sim);
fr_backend *fr_sim_backend(const fr_sim *sim);
const fr_history_row *fr_sim_row(const fr_sim *sim);

/* The case's, as steered since. */
const fr_params *fr_sim_params(const fr_sim *sim);
const fr_stepper *fr_sim_stepper(const fr_sim *sim);
const fr_clock *fr_sim_clock(const fr_sim *sim);
const fr_step_report *fr_sim_last_step(const fr_sim *sim);
/* Of the step under way, as far as it has come. It is for the callback that is asked whether to abandon that. */
const fr_step_report *fr_sim_attempt(const fr_sim *sim);
/* Of the last step that failed. */
fr_fault fr_sim_fault(const fr_sim *sim);
fr_effort fr_sim_effort(const fr_sim *sim);
void fr_sim_set_effort(fr_sim *sim, fr_effort effort);

int fr_sim_cells(const fr_sim *sim);
/* For a single rank. On several it is NULL, but on the first while the mesh adapts. */
const fr_mesh *fr_sim_whole_mesh(const fr_sim *sim);
/* Likewise: the mesh that this one was adapted from, or itself. */
const fr_mesh *fr_sim_root_mesh(const fr_sim *sim);
/* What data it has started from, and what was done to them. Empty if there are none. */
const char *fr_sim_origin(const fr_sim *sim);
/* Gives them once. */
fr_mesh_remarks fr_sim_take_remarks(fr_sim *sim);
/* It is another one after each new mesh. No two meshes of a process have the same. */
long fr_sim_mesh_revision(const fr_sim *sim);
/* The rank's own cells and what it holds for them, for those who work on them in place. See domain.h. */
fr_domain *fr_sim_domain(const fr_sim *sim);

/* What observers ask. None of it influences a later step. */

/* The first rank owns *out, which is NULL on the others. */
FR_MUST_CHECK fr_status fr_sim_join_mesh(fr_sim *sim, fr_mesh_detail detail, fr_mesh **out, fr_error *err);
/* Has the model warn of a start that may lead to a wrong answer. */
FR_MUST_CHECK fr_status fr_sim_watch_start(fr_sim *sim, const fr_warner *warner, fr_error *err);

/* Lends the first rank a field's values, by cell of the whole mesh. */
FR_MUST_CHECK fr_status fr_sim_field(fr_sim *sim, const char *name, const double **values, fr_error *err);
/* Writes fields into a file that has room for them. `offsets` has the place of each, by its name, and only the first
 * rank's path counts. */
FR_MUST_CHECK fr_status fr_sim_deposit(fr_sim *sim, const char *path, json_t *offsets, fr_error *err);
/* Lends the first rank the case's exact values of a field. */
FR_MUST_CHECK fr_status fr_sim_exact(fr_sim *sim, const char *name, const double **values, fr_error *err);
/* Either of those, into the values of one of the domain's samplings. */
FR_MUST_CHECK fr_status fr_sim_sample(fr_sim *sim, struct fr_sampling *sampling, const char *name, bool is_exact,
                                      fr_error *err);
/* Whether a Galerkin method's polynomials give a field at any point. */
bool fr_sim_can_sample(const fr_sim *sim, const fr_field *field);
/* Lends the first rank such a field at each cell's corners and at the middles of its edges. */
FR_MUST_CHECK fr_status fr_sim_field_at_nodes(fr_sim *sim, const char *name, const double **values, fr_error *err);
/* A field's components in one cell. */
FR_MUST_CHECK fr_status fr_sim_probe(fr_sim *sim, const char *name, fr_global cell, double values[3], fr_error *err);

/* Lends the first rank what the model measures on its walls. The table has no rows if there are no such walls. */
FR_MUST_CHECK fr_status fr_sim_walls(fr_sim *sim, const fr_surface_table **table, fr_error *err);
#define FR_WALLS_PREFIX "walls."
/* A new list of its columns as frames name them; empty if there are no such walls. */
json_t *fr_sim_wall_fields(const fr_sim *sim);
/* The box round the walls whose forces count. Returns false if there are none. */
bool fr_sim_body(const fr_sim *sim, double min[3], double max[3]);

/* A new object of relative L2 errors against the case's `exact`; absolute ones where that is zero. */
FR_MUST_CHECK fr_status fr_sim_errors(fr_sim *sim, json_t **errors, fr_error *err);
/* Of two simulations with one mesh and partition. */
FR_MUST_CHECK fr_status fr_sim_difference(fr_sim *a, fr_sim *b, fr_difference *difference, fr_error *err);

#endif
