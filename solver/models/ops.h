/* What each model supplies to the functions of model.h, and what it may use to list its fields. */
#ifndef FR_MODELS_OPS_H
#define FR_MODELS_OPS_H

#include "models/edit.h"

struct fr_model_ops {
    fr_status (*check)(const fr_model_settings *settings, fr_error *err); /* may be NULL */
    void (*init)(fr_model *model);
    void (*configure)(fr_model *model);
    void (*calibrate)(fr_model *model, double *primitive, int cells, double extent, fr_ranks *ranks);
    fr_status (*accept)(const fr_given *given, const fr_field *field, fr_error *err);
    void (*primitive)(const fr_model *model, const fr_given *given, double *primitive);
    bool (*must_be_positive)(const fr_model *model, int variable);
    bool (*is_positive)(const fr_model *model, const double *state);
    void (*conserve)(const fr_model *model, double *state);
    void (*totals)(const fr_model *model, const fr_reductions *reductions, double *totals);
    void (*perturb)(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3], double *state);
};

extern const struct fr_model_ops fr_plasma_ops, fr_gas_ops;

fr_field *fr_model_add_field(fr_model *model, const char *stem, const char *suffix, const char *label, fr_field field);
/* Adds it whole, and then its components. Returns the whole. */
fr_field *fr_model_add_vector(fr_model *model, const char *stem, const char *suffix, const char *label, int quantity,
                              int first);
void fr_model_add_limiter(fr_model *model);
/* Ranks the fields of these names in their order, passing over those that the model lacks. */
void fr_model_rank_fields(fr_model *model, const char *const *names, int count);
void fr_model_add_total(fr_model *model, const char *stem, const char *suffix);

/* Heats or kicks one fluid's conserved variables. */
void fr_perturb_fluid(const fr_species *species, const fr_perturbation *p, double bump, double speed, double *state);
/* Adds a loop to the first two components of a vector; the amplitude is the largest size that it has. */
void fr_perturb_vector(const fr_perturbation *p, const double slope[3], double unit, double *vector);
void fr_plasma_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                       double *state);

#endif
