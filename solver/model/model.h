/* A model as the host sees it: its variables, the fields it can show, and the constants for its kernels. */
#ifndef FR_MODEL_MODEL_H
#define FR_MODEL_MODEL_H

#include "base/error.h"
#include "base/formula.h"
#include "base/ranks.h"
#include "kernels/arguments.h"

#include <stdbool.h>

enum { FR_MAX_OWN_FIELDS = 16 };
enum {
    FR_MAX_FIELDS = 40 + 8 * FR_MAX_SPECIES + FR_MAX_OWN_FIELDS,
    FR_MAX_TOTALS = 6 + FR_MAX_SPECIES,
    FR_SPECIES_NAME_SIZE = 24
};

typedef struct {
    char name[FR_SPECIES_NAME_SIZE];
    double mass, charge, gamma, mach_cutoff, viscosity, conductivity, force[3];
} fr_species_settings;

enum { FR_NORMALISED, FR_SI };
#define FR_MU0 1.25663706127e-6 /* CODATA 2022 */
#define FR_BOLTZMANN 1.380649e-23

/* The sizes, in the case's units, of the solver's own; then a typical speed and length. All are 1 in a normalised case.
 */
typedef struct {
    double field, pressure, mass, temperature;
    double speed, length;
} fr_units;

/* In the case's units. NaN stands for `auto`. */
typedef struct {
    int type, units, writes_ohm;
    double reference_field, reference_density;
    fr_maxwell maxwell;
    int species_count;
    fr_species_settings species[FR_MAX_SPECIES];
    double collisions[FR_MAX_SPECIES][FR_MAX_SPECIES]; /* above the diagonal */
    double gravity[3];
} fr_model_settings;

typedef struct {
    char name[FR_NAME_SIZE], label[2 * FR_NAME_SIZE];
    int components; /* a vector's are `which` and the two after */
    int quantity, which;
    int variable;    /* the primitive variable that giving this field sets, or -1 if it is only derived */
    bool is_signed;  /* best shown centred on zero */
    bool on_request; /* left out of files: a component of a vector that is there whole, or an aid to viewers */
} fr_field;

typedef struct {
    fr_model_settings settings;
    fr_units units;
    fr_plasma constants;
    bool diffusive, collisional, forced;
    int vars, groups;
    char group_names[FR_MAX_GROUPS][FR_NAME_SIZE];
    fr_field fields[FR_MAX_FIELDS];
    int field_count;
    char total_names[FR_MAX_TOTALS][FR_NAME_SIZE]; /* columns of the history */
    int total_count;
    unsigned long long vectors; /* a bit for the first variable of each */
    int gauge_variable;         /* the potential's constant falls at the rate of this variable */
    double scale[FR_MAX_VARS];  /* each primitive variable's typical size */
    double peak_response;       /* the initial state's largest (plasma frequency / c)^2 */
} fr_model;

void fr_model_init(fr_model *model, const fr_model_settings *settings, int dim);
/* Collective. Takes units and typical sizes from each rank's initial primitive state, given by cell, and normalises
 * that. */
void fr_model_calibrate(fr_model *model, double *primitive, int cells, double extent, fr_ranks *ranks);
void fr_model_find_units(fr_model *model, const double *primitive, int cells, double extent, fr_ranks *ranks);
/* From the case's units to the solver's. */
void fr_model_normalise(const fr_model *model, double *primitive);
double fr_model_variable_unit(const fr_model *model, int variable);
double fr_model_field_unit(const fr_model *model, const fr_field *field);
void fr_model_add_formula(fr_model *model, const char *name, int which);
/* Takes new settings for the same species, and works out those that are `auto`. */
void fr_model_configure(fr_model *model, const fr_model_settings *settings);

const fr_field *fr_model_field(const fr_model *model, const char *name);
/* As fr_model_field, with a message that names the nearest field. */
FR_MUST_CHECK fr_status fr_model_find_field(const fr_model *model, const char *name, const fr_field **field,
                                            fr_error *err);

/* Primitive variables from the values of input fields, in the case's units; those not given are 0. */
void fr_model_primitive(const fr_model *model, const fr_field *const *given, const double *values, int count,
                        double *primitive);
bool fr_model_must_be_positive(const fr_model *model, int variable);
/* Whether a conserved state is finite, with positive densities and temperatures. */
bool fr_model_is_physical(const fr_model *model, const double *state);
int fr_model_group_of(const fr_model *model, int variable);
/* In place. */
void fr_model_conserve(const fr_model *model, double *state);
/* The typical size of each conserved variable. */
void fr_model_conserved_scale(const fr_model *model, double *scale);
/* The history's totals from a survey of each group. */
void fr_model_totals(const fr_model *model, const double (*survey)[FR_SURVEY_SIZE], double *totals);

#endif
