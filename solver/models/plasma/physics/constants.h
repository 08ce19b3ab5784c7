/* A plasma's variables and constants. Its units are normalised, with mu0 = 1. */
#ifndef FR_MODELS_PLASMA_PHYSICS_CONSTANTS_H
#define FR_MODELS_PLASMA_PHYSICS_CONSTANTS_H

#include "models/fluid/constants.h"
#include "models/group.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wpadded" /* see kernels/arguments.h */

/* A cell has the electromagnetic field's group, then one for each species. */
enum { FR_B = 0, FR_E = 3, FR_PSI = 6, FR_PHI = 7, FR_FIELD_VARS = 8 };
enum { FR_MAX_SPECIES = FR_MAX_FLUIDS };

/* A wall gives a species' velocity and its temperature, or 0 for no temperature. In the density's row it gives its
 * grip, which is 1 for no slip. */
enum { FR_GRIP = FR_RHO };

/* In the rows of the potentials, an open boundary is given the speeds at which waves leave. Its ghost is given how
 * far it lets go of the outer state, from 0 to 1. */
enum { FR_FIELD_SPEED = FR_PSI, FR_FLUID_SPEED = FR_PHI, FR_LETTING_GO = FR_PSI };

typedef struct {
    double c;
    double b_cleaning, e_cleaning;                      /* the potentials' wave speeds over c */
    double psi_damping, phi_damping;                    /* rates */
    double b_dissipation, e_dissipation, p_dissipation; /* 1 is the upwind flux */
    double b_normal_excess, e_normal_excess; /* add to the cleanings in the dissipation of the normal parts */
} fr_maxwell;

typedef struct {
    fr_maxwell maxwell;
    int species_count;
    int electrons;     /* the lightest charged species, or -1 */
    unsigned carriers; /* a bit for each species whose density keeps Gauss's law: see gauss.h */
    int unused;
    fr_species species[FR_MAX_SPECIES];
    double collisions[FR_MAX_SPECIES][FR_MAX_SPECIES]; /* drag over the product of the number densities */
    double gravity[3];

    int first[FR_MAX_SPECIES];        /* each species' first variable */
    int square_start[FR_MAX_SPECIES]; /* the sum of the squared sizes of the groups before it */
    int species_of[FR_MAX_VARS];      /* -1 for the field's variables */
} fr_plasma;

#pragma GCC diagnostic pop

#endif
