/* The variables and the constants of one ideal fluid. */
#ifndef FR_MODELS_FLUID_CONSTANTS_H
#define FR_MODELS_FLUID_CONSTANTS_H

#include "physics/constants.h"

enum { FR_RHO = 0, FR_U = 1, FR_T = 4, FR_FLUID_VARS = 5 }; /* primitive */
enum { FR_MOMENTUM = 1, FR_ENERGY = 4 };                    /* conserved */
enum { FR_DIFFUSED = 4 };                                   /* the velocity and the temperature, from FR_U on */

typedef struct {
    double mass, inverse_mass, charge_per_mass;
    double gamma, heat_capacity; /* 1 / (gamma - 1) */
    double mach_cutoff;
    double viscosity, conductivity, force[3];
} fr_species;

#endif
