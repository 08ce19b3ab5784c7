/* Changes that a user makes to a cell's conserved state. */
#ifndef FR_MODELS_EDIT_H
#define FR_MODELS_EDIT_H

#include "models/fluid/constants.h"
#include "models/model.h"

typedef enum { FR_HEAT, FR_KICK, FR_LOOP } fr_perturbation_kind;

typedef struct {
    fr_perturbation_kind kind;
    double at[3], radius, amplitude;
    double direction[3]; /* of a kick; a unit vector */
} fr_perturbation;

/* `bump` is the perturbation's shape in the cell, 1 at its centre, and `slope` is the gradient of that. */
void fr_model_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                      double *state);

/* For the models: heats or kicks one fluid's conserved variables. */
void fr_perturb_fluid(const fr_species *species, const fr_perturbation *p, double bump, double speed, double *state);
/* Adds a loop to the first two components of a vector; the amplitude is the largest size that it has. */
void fr_perturb_vector(const fr_perturbation *p, const double slope[3], double unit, double *vector);

#endif
