/* A gas as the host sees it. Its formulas hold in any consistent units, so nothing is converted. In normalised ones
 * the gas constant is 1, and so are the free stream's density and speed of sound. */
#ifndef FR_MODELS_GAS_GAS_H
#define FR_MODELS_GAS_GAS_H

#include "models/gas/kernels/arguments.h"
#include "models/ops.h"

typedef enum { FR_EULER, FR_NAVIER_STOKES, FR_SPALART_ALLMARAS } fr_gas_equations;
typedef enum { FR_SUTHERLAND, FR_CONSTANT_VISCOSITY } fr_viscosity_law;
typedef enum { FR_UP_AUTO, FR_UP_Y, FR_UP_Z } fr_up_axis;

/* What lies in fr_model_settings.own. */
typedef struct {
    fr_gas_equations equations;
    fr_viscosity_law viscosity_law;
    double gamma, gas_constant, viscosity, sutherland, prandtl, turbulent_prandtl, sound_fix, shear_fix;
    double mach, angle, sideslip, reynolds, pressure, temperature, turbulence; /* of the free stream */
    double length, area, pivot[3];                                             /* for the coefficients */
    fr_up_axis up;
} fr_gas_settings;
FR_FITS(fr_gas_settings, fr_model_settings, own);

/* The undisturbed flow round a body, and the axes of its coefficients. */
enum { FR_DRAG, FR_LIFT, FR_SIDE };
typedef struct {
    double primitive[FR_GAS_VARS], temperature, total_pressure, total_temperature;
    double dynamic_pressure; /* 1 for a gas at rest, whose coefficients are then plain forces */
    double area, axes[3][3], pivot[3], pitch[3];
} fr_free_stream;

/* What lies in fr_model.own. */
typedef struct {
    fr_gas constants;
    fr_free_stream stream;
    bool turbulent;
} fr_gas_model;
FR_FITS(fr_gas_model, fr_model, own);

/* In fr_reductions.own lie the loads. */
FR_FITS(double[FR_LOADS], fr_reductions, own);

static inline const fr_gas_settings *fr_gas_settings_of(const fr_model_settings *settings)
{
    return (const void *)&settings->own;
}

static inline const fr_gas_model *fr_gas_model_of(const fr_model *model)
{
    return (const void *)&model->own;
}

static inline const fr_gas *fr_gas_constants(const fr_model *model)
{
    return &fr_gas_model_of(model)->constants;
}

static inline const fr_free_stream *fr_stream_of(const fr_model *model)
{
    return &fr_gas_model_of(model)->stream;
}

static inline const double *fr_loads_of(const fr_reductions *reductions)
{
    return (const void *)&reductions->own;
}

/* What formulas may give beside the primitive variables. */
enum { FR_GIVEN_TEMPERATURE = FR_GAS_VARS, FR_GIVEN_TOTAL_PRESSURE, FR_GIVEN_TOTAL_TEMPERATURE, FR_GAS_INPUTS };

/* In fields.c. */
void fr_gas_describe(fr_model *model);
void fr_gas_totals(const fr_model *model, const fr_reductions *reductions, double *totals);

/* The first two are in space.c, and the others in the files of their names. */
extern const struct fr_space_hooks fr_gas_space_hooks;
extern const struct fr_step_hooks fr_gas_step_hooks;
extern const struct fr_case_hooks fr_gas_case_hooks;
extern const struct fr_observer_hooks fr_gas_observer_hooks;

#endif
