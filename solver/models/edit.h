/* Changes that a user makes to a cell's conserved state. */
#ifndef FR_MODELS_EDIT_H
#define FR_MODELS_EDIT_H

#include "models/model.h"

typedef enum { FR_HEAT, FR_KICK, FR_LOOP } fr_perturbation_kind;

typedef struct {
    int kind;
    double at[3], radius, amplitude;
    double direction[3]; /* of a kick; a unit vector */
} fr_perturbation;

/* `bump` is the perturbation's shape in the cell, 1 at its centre, and `slope` is the gradient of that. */
void fr_model_perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3],
                      double *state);

/* Makes Gauss's law hold at a new light speed, given its error at the present one. E is kept, since Ohm's law sets it;
 * the lightest charged species gives the small charge that this takes. Returns false if it has too little to give. */
bool fr_model_restore_gauss(const fr_model *model, double new_c, double gauss_error, double *state);

#endif
