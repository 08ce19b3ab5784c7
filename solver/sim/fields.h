/* The fields of a domain's own cells, in local order. Deriving one may be collective. */
#ifndef FR_SIM_FIELDS_H
#define FR_SIM_FIELDS_H

#include "sim/domain.h"

/* With no `pool`, the field stays in the back end. */
FR_MUST_CHECK fr_status fr_field_buffer_init(fr_field_buffer *buffer, const fr_domain *domain, int components,
                                             fr_pool *pool, fr_buffers *buffers, fr_error *err);
FR_MUST_CHECK fr_status fr_domain_derive(fr_domain *domain, const fr_field *field, const fr_field_buffer *buffer,
                                         fr_error *err);
/* A formula of the case's vocabulary, on the host; 0 where it is undefined. */
FR_MUST_CHECK fr_status fr_domain_evaluate(fr_domain *domain, fr_formula *formula, double *values, fr_error *err);
/* Both of those in one cell of the whole mesh, and 0 on the ranks that do not have it. Only that cell's values come to
 * the host. */
FR_MUST_CHECK fr_status fr_domain_derive_at(fr_domain *domain, const fr_field *field, fr_global cell, double *values,
                                            fr_error *err);
FR_MUST_CHECK fr_status fr_domain_evaluate_at(fr_domain *domain, fr_formula *formula, fr_global cell, double *value,
                                              fr_error *err);
/* Reads one cell's components from the back end's side of domain->scratch; likewise 0 on the other ranks. */
FR_MUST_CHECK fr_status fr_domain_read_scratch(const fr_domain *domain, fr_global cell, int components, double *values,
                                               fr_error *err);

/* Brings the values of the case's `exact`, if it has one, to the present time. */
FR_MUST_CHECK fr_status fr_domain_evaluate_exact(fr_domain *domain, fr_error *err);
static inline double *fr_domain_exact_values(const fr_domain *domain, int formula)
{
    return domain->exact + (size_t)formula * (size_t)domain->part.count;
}

#endif
