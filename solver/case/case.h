/* A case, read and checked: its parameters, model, boundaries and formulas. It builds no mesh and keeps none. */
#ifndef FR_CASE_CASE_H
#define FR_CASE_CASE_H

#include "base/files.h"
#include "case/expression.h"
#include "case/field_formulas.h"
#include "case/params.h"
#include "space/space.h"

enum { FR_CASE_VERSION = 1, FR_MAX_DIAGNOSTICS = FR_MAX_SAMPLERS };

/* The columns that a steady run's history has after the model's totals. */
enum { FR_STEADY_COLUMNS = 3 + FR_IMBALANCES };
/* Returns how many there are. */
int fr_steady_columns(const fr_model *model, const char *names[FR_STEADY_COLUMNS]);

enum { FR_FLUX_ACROSS, FR_RECONNECTION_RATE, FR_PROBE, FR_INTEGRAL, FR_MEAN, FR_RMS, FR_MAXIMUM, FR_MINIMUM };
typedef struct {
    const fr_node *node; /* its key is the column's name */
    int kind;
    double ends[2][3];   /* of a segment; the first is a probe's point */
    fr_formula *formula; /* from FR_PROBE on */
} fr_diagnostic;

typedef struct {
    char name[64];
    const char *title, *about;
    fr_node *root;
    bool is_stored; /* a run wrote it, into its folder or its checkpoint */
    fr_symbols constants;
    fr_params params;
    fr_model model;
    fr_path mesh_file; /* empty for a generated box */
    fr_boundaries boundaries;
    fr_field_formulas *initial, *exact, *forcing[FR_MAX_FORCINGS],
        *given[FR_MAX_PATCHES]; /* all but the first may be NULL */
    fr_vocabulary vocabulary;
    fr_formula *own_fields[FR_MAX_OWN_FIELDS];
    int own_field_count;
    fr_diagnostic diagnostics[FR_MAX_DIAGNOSTICS];
    int diagnostic_count;
    json_t *schedule; /* {time, method, params}, in order */
    fr_pool pool;
} fr_case;

typedef struct {
    const char *source;             /* a file, or the name of a shipped case */
    const char *const *assignments; /* "dotted.key=value" */
    int assignment_count;
    const char *text;                 /* if not NULL, it stands for the content of `source` */
    const char *const *petsc_options; /* they must outlive the case */
    int petsc_option_count;
    const char *name; /* NULL to name it after its source */
} fr_case_desc;

/* Reads the parameters, which is enough for fr_case_text and to build a mesh. The caller owns *out, which is NULL after
 * a failure. */
FR_MUST_CHECK fr_status fr_case_load(const fr_case_desc *desc, fr_case **out, fr_error *err);
/* Reads the rest, which depends on a whole mesh's dimension and boundaries. */
FR_MUST_CHECK fr_status fr_case_bind(fr_case *c, const fr_mesh *mesh, fr_error *err);
void fr_case_destroy(fr_case **c);

/* The primitive variables at a point, with what the model adds to `initial`, in the case's units. */
FR_MUST_CHECK fr_status fr_case_initial_values(fr_case *c, const double at[3], double *primitive, fr_error *err);
/* Collective. The conserved initial state of a part's cells, for the caller to free. It also calibrates the case's
 * model. */
FR_MUST_CHECK fr_status fr_case_initial_state(fr_case *c, const fr_part *part, double **state, fr_error *err);
/* The case with every default filled in, so that it runs as it is. The caller frees *text, after a failure too. */
FR_MUST_CHECK fr_status fr_case_text(const fr_case *c, const fr_params *params, char **text, fr_error *err);
/* Where that text has the mesh's file, from its own folder. */
fr_path fr_case_mesh_copy(const fr_case *c);
/* How many of the schedule's commands are due by a time. */
size_t fr_case_scheduled_by(const fr_case *c, double time);

#endif
