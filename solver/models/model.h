/* A model as the host sees it: its variables, the fields it can show, and the constants for its kernels. */
#ifndef FR_MODELS_MODEL_H
#define FR_MODELS_MODEL_H

#include "base/error.h"
#include "base/formula.h"
#include "comm/ranks.h"
#include "kernels/arguments.h"

#include <stdbool.h>

enum { FR_MAX_OWN_FIELDS = 16 };
enum { FR_MAX_FIELDS = 40 + 8 * FR_MAX_SPECIES + FR_MAX_OWN_FIELDS, FR_MAX_TOTALS = 16, FR_SPECIES_NAME_SIZE = 24 };

typedef struct {
    char name[FR_SPECIES_NAME_SIZE];
    double mass, charge, gamma, mach_cutoff, viscosity, conductivity, force[3];
} fr_species_settings;

enum { FR_GAUSS_BY_DENSITY, FR_GAUSS_BY_POTENTIAL };
enum { FR_NORMALISED, FR_SI };
#define FR_MU0 1.25663706127e-6 /* CODATA 2022 */
#define FR_BOLTZMANN 1.380649e-23

/* The sizes, in the case's units, of the solver's own; then a typical speed and length. All are 1 in a normalised case.
 */
typedef struct {
    double field, pressure, mass, temperature;
    double speed, length;
} fr_units;

typedef struct {
    int equations, viscosity_law;
    double gamma, gas_constant, viscosity, sutherland, prandtl, turbulent_prandtl, sound_fix, shear_fix;
    double mach, angle, sideslip, reynolds, pressure, temperature, turbulence; /* of the free stream */
    double length, area, pivot[3];                                             /* for the coefficients */
    int up;
} fr_gas_settings;
enum { FR_SUTHERLAND, FR_CONSTANT_VISCOSITY };
enum { FR_UP_AUTO, FR_UP_Y, FR_UP_Z };

/* In the case's units. NaN stands for `auto`. */
typedef struct {
    int type, units, gauss, writes_ohm;
    double reference_field, reference_density;
    fr_maxwell maxwell;
    int species_count;
    fr_species_settings species[FR_MAX_SPECIES];
    double collisions[FR_MAX_SPECIES][FR_MAX_SPECIES]; /* above the diagonal */
    double gravity[3];
    fr_gas_settings gas;
} fr_model_settings;

typedef struct {
    char name[FR_NAME_SIZE], label[2 * FR_NAME_SIZE];
    int components; /* a vector's are `which` and the two after */
    int quantity, which;
    int variable;     /* the primitive variable that giving this field sets, or -1 if it is only derived */
    bool is_signed;   /* best shown centred on zero */
    bool on_request;  /* left out of files: a component of a vector that is there whole, or an aid to viewers */
    const char *role; /* what it means to a client, as docs/protocol.md lists; NULL for most */
    int rank;         /* 1 for the best to show first; 0 for most */
} fr_field;

/* What a history column, a parameter or a value on walls means to a client. */
typedef struct {
    const char *role, *name;
} fr_named_role;

/* What a set of formulas for fields is to give. */
typedef enum {
    FR_GIVES_NONE,
    FR_GIVES_STATE,  /* input fields that make a whole state */
    FR_GIVES_FIELDS, /* any scalar fields */
    FR_GIVES_WALL,
    FR_GIVES_NO_SLIP,
    FR_GIVES_CONDUCTOR,
    FR_GIVES_INLET,
    FR_GIVES_OUTLET,
    FR_GIVES_OUTER, /* input fields that take the place of the initial state's */
    FR_GIVES_BACKGROUND,
    FR_GIVES_ANTENNA,
} fr_field_formulas_use;

/* Input fields, and their values in the case's units. */
typedef struct {
    fr_field_formulas_use use;
    int count;
    const fr_field *const *fields;
    const double *values;
} fr_given;

typedef struct {
    const char *name;
    int kind; /* fr_boundary_kind */
    fr_field_formulas_use use;
} fr_condition;

/* The undisturbed flow round a body, and the axes of its coefficients. */
enum { FR_DRAG, FR_LIFT, FR_SIDE };
typedef struct {
    double primitive[FR_GAS_VARS], temperature, total_pressure, total_temperature;
    double dynamic_pressure; /* 1 for a gas at rest, whose coefficients are then plain forces */
    double area, axes[3][3], pivot[3], pitch[3];
} fr_free_stream;

enum { FR_MAX_SAMPLERS = 32 };

/* A plasma's sums over the step that led to a state. */
typedef struct {
    double crossings[FR_CROSSINGS], power, sponged[FR_SPONGE_SUMS];
    double audit[FR_AUDIT_SUMS]; /* only after some steps */
} fr_ledger;

/* What is summed up of a state. The loads and imbalances are there only for a model with a free stream. */
typedef struct {
    double loads[FR_LOADS], imbalances[FR_IMBALANCES];
    double gauge_rate;
    fr_ledger ledger;
    double groups[FR_MAX_GROUPS][FR_GROUP_REDUCTIONS];
    double ranges[FR_MAX_SAMPLERS]; /* see fr_sample_args */
} fr_reductions;

typedef struct {
    const struct fr_model_ops *ops;
    fr_model_settings settings;
    fr_units units;
    fr_plasma constants;
    fr_gas gas;
    fr_free_stream stream;
    const fr_condition *conditions; /* the last has no name */
    const fr_named_role *roles;     /* likewise */
    bool diffusive, collisional, forced, turbulent;
    bool has_stream; /* it fills in what formulas leave out, and the walls' loads are measured against it */
    bool has_ledger; /* its kernels do not conserve energy exactly, so a run keeps account of it */
    bool relaxes;    /* it has a preconditioner that needs no matrix */
    int dim, vars, groups;
    int group_start[FR_MAX_GROUPS + 1], first_fluid; /* from that group on, each starts with a density */
    int diffused;                                    /* rows of a gradient, in each direction */
    unsigned long long diffused_vectors;
    int source_derivatives; /* that a cell has in a Jacobian */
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

/* Refuses settings that are each in range, but make no sense together. */
FR_MUST_CHECK fr_status fr_model_check(const fr_model_settings *settings, fr_error *err);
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

/* Refuses the last of the fields if it does not suit the use, or those before it. It needs no values. */
FR_MUST_CHECK fr_status fr_model_accept(const fr_model *model, const fr_given *given, fr_error *err);
/* Primitive variables, or the rows that a boundary is given, in the case's units. */
void fr_model_primitive(const fr_model *model, const fr_given *given, double *primitive);
bool fr_model_must_be_positive(const fr_model *model, int variable);
/* Whether a conserved state is finite, with positive densities and temperatures. */
bool fr_model_is_physical(const fr_model *model, const double *state);
int fr_model_group_of(const fr_model *model, int variable);
/* In place. */
void fr_model_conserve(const fr_model *model, double *state);
/* The typical size of each conserved variable. */
void fr_model_conserved_scale(const fr_model *model, double *scale);
/* A plasma's, as is the next. Puts in the primitive variables of an outer state the speeds at which waves leave. */
void fr_model_add_leaving_speeds(const fr_model *model, const double normal[3], double *primitive);
/* The speed of the fastest wave that the plasma carries, at a wavelength or longer. In a vacuum it is light's. */
double fr_model_fastest_wave(const fr_model *model, const double *primitive, double wavelength);
/* The history's totals. The first is the energy. */
void fr_model_totals(const fr_model *model, const fr_reductions *reductions, double *totals);

#endif
