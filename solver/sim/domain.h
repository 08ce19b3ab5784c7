/* All that a simulation holds for one mesh, on one rank. Nothing outside it has a size that depends on the mesh, so a
 * second one can be built beside the first, and take its place. */
#ifndef FR_SIM_DOMAIN_H
#define FR_SIM_DOMAIN_H

#include "mesh/locate.h"
#include "sim/sim.h"

/* Room for one field, in the rank's local order. The two pointers are equal where the back end shares the host's
 * memory. */
typedef struct {
    double *in_backend, *on_host;
} fr_field_buffer;

/* What a diagnostic needs of the mesh. Its cells are the whole mesh's. */
typedef struct {
    fr_sample_args args;
    fr_segment_piece *pieces;
    double *samples; /* on the host */
    int range;       /* which of the reductions' */
    fr_global cell;  /* of a probe */
} fr_diagnostic_sampler;

/* The walls on which the model measures. Only the first rank has the table's faces and values. */
typedef struct {
    fr_surface_table table;   /* its values are there once they have been asked for */
    fr_field_buffer measured; /* by boundary ghost */
    bool has_body;
    double body[2][3]; /* the box round those whose forces count */
} fr_walls;

struct fr_domain {
    fr_case *c;          /* borrowed */
    fr_backend *backend; /* borrowed */
    fr_mesh_record record;
    long revision;

    /* A single rank has the whole mesh. The first of several has it only to adapt it, and the others never do. */
    bool holds_whole;      /* as all ranks know */
    fr_mesh *whole, *root; /* the second is without the record's forest */

    fr_part part;
    fr_space space;
    fr_stepper stepper;
    size_t largest_state; /* values in a state, on the rank that has most */
    fr_error of_start;    /* a warning of what mending has left in the initial state; or empty */
    size_t bytes;         /* that it holds in the back end */

    /* For observers. */
    fr_diagnostic_sampler samplers[FR_MAX_DIAGNOSTICS];
    fr_walls walls;
    fr_field_buffer scratch, operand; /* the second is for the fields that a formula reads */
    double *exact, exact_time;
    double *gathered; /* a field of all ranks, on the first */
    double *at_nodes; /* likewise, at the nodes of each cell */
    struct fr_sampling *samplings[4];
    unsigned samplings_made;

    fr_buffers buffers;
    fr_pool pool;
};

typedef struct {
    fr_case *c;
    fr_part *part;               /* it is taken over, after a failure too */
    const fr_mesh *whole, *root; /* the first rank's; with no forest they may be NULL */
    fr_mesh_record record;
    fr_backend *backend;
    fr_petsc_options petsc_options;
} fr_domain_desc;

/* All are collective. The caller owns *out, which is NULL after a failure. It has no state yet. */
FR_MUST_CHECK fr_status fr_domain_create(const fr_domain_desc *desc, fr_domain **out, fr_error *err);
void fr_domain_destroy(fr_domain **domain);
/* Has the first rank make the whole mesh again, or put it together, and keep it. */
FR_MUST_CHECK fr_status fr_domain_hold_whole(fr_domain *domain, fr_error *err);
/* Likewise, but the first rank owns *out, and the domain keeps nothing. It is NULL on the others. */
FR_MUST_CHECK fr_status fr_domain_whole_mesh(const fr_domain *domain, fr_mesh_detail detail, fr_mesh **out,
                                             fr_error *err);
/* Puts the case's initial state in the time levels. It is a rank's own, and the model must be calibrated. */
FR_MUST_CHECK fr_status fr_domain_start(fr_domain *domain, fr_error *err);
/* Call it once the time levels are in place. It configures the case's model too. */
FR_MUST_CHECK fr_status fr_domain_configure(fr_domain *domain, const fr_clock *clock, const fr_params *params,
                                            fr_error *err);
/* The stepper's calls of these names, which may take memory or give it back. */
FR_MUST_CHECK fr_status fr_domain_provide(fr_domain *domain, const fr_numerics *numerics, const fr_model *model,
                                          fr_error *err);
FR_MUST_CHECK fr_status fr_domain_step(fr_domain *domain, fr_step_report *report, fr_error *err);

#endif
