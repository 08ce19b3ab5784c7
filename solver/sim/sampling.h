/* Fields at the centres of a lattice, for clients that cannot take every cell. Only the samples go to the first rank.
 * Calls that can fail are collective, and what they lend holds until the next. */
#ifndef FR_SIM_SAMPLING_H
#define FR_SIM_SAMPLING_H

#include "comm/parcel.h"
#include "mesh/lattice.h"
#include "sim/domain.h"

typedef struct fr_sampling {
    fr_lattice_desc desc;
    fr_lattice lattice;
    fr_lattice_hits own;
    double *own_values;

    /* The first rank's. */
    fr_items hits;  /* of all ranks */
    bool *is_hit;   /* by place */
    double *values; /* likewise; NaN outside the mesh */
    fr_pool pool;
} fr_sampling;

/* The lattice that stands in for the whole mesh with at most so many cells. */
fr_lattice_desc fr_reduced_lattice(const fr_domain *domain, int most_cells);

/* The domain keeps the last few. */
FR_MUST_CHECK fr_status fr_domain_sampling(fr_domain *domain, const fr_lattice_desc *desc, fr_sampling **out,
                                           fr_error *err);
/* Fills its `values`, from those of the rank's own cells. */
FR_MUST_CHECK fr_status fr_sampling_take(fr_sampling *sampling, const fr_ranks *ranks, const double *own,
                                         int components, fr_error *err);
void fr_sampling_destroy(fr_sampling **sampling);

/* For commands to all ranks. */
json_t *fr_lattice_desc_pack(const fr_lattice_desc *desc);
fr_lattice_desc fr_lattice_desc_unpack(json_t *packed);

#endif
