/* One ideal gas. Its formulas hold in any consistent units, so nothing is converted. In normalised ones the gas
 * constant is 1, and so are the free stream's density and speed of sound. */
#include "models/ops.h"

#include "base/text.h"
#include "models/gas/physics/gas.h"

#include <string.h>

/* What formulas may give beside the primitive variables. */
enum { TEMPERATURE = FR_GAS_VARS, TOTAL_PRESSURE, TOTAL_TEMPERATURE, INPUTS };

static fr_status check(const fr_model_settings *settings, fr_error *err)
{
    const fr_gas_settings *s = &settings->gas;
    if (s->equations == FR_EULER)
        return FR_OK;
    if (!isnan(s->viscosity) && !isnan(s->reynolds))
        return FR_FAIL(err, FR_ERR_INPUT, "model.viscosity and freestream.reynolds set the same thing; make one auto");
    if (!isnan(s->reynolds) && s->mach == 0)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "freestream.reynolds needs a freestream.mach above 0; or give model.viscosity");
    if (isnan(s->viscosity) && isnan(s->reynolds) && settings->units != FR_SI)
        return FR_FAIL(err, FR_ERR_INPUT, "a viscous gas needs freestream.reynolds or model.viscosity");
    return FR_OK;
}

static const char *const most_telling[] = {"mach", "Cp", "omegaz", "eddy_ratio"};
static const fr_named_role roles[] = {
    {"total_energy", "energy"},
    {"thermal_energy", "energy_thermal"},
    {"kinetic_energy", "energy_kinetic"},
    {"lift", "CL"},
    {"drag", "CD"},
    {"moment", "CM"},
    {"mass_residual", "residual_mass"},
    {"momentum_residual", "residual_momentum"},
    {"energy_residual", "residual_energy"},
    {"turbulence_residual", "residual_turbulence"},
    {"angle_of_attack", "freestream.angle"},
    {"mach_number", "freestream.mach"},
    {"wall_position", "walls.x"},
    {"wall_pressure", "walls.Cp"},
    {NULL},
};

static void add_fields(fr_model *model)
{
    static const struct {
        const char *name, *label;
        fr_field field;
        bool of_turbulence;
    } scalars[] = {
        {"rho", "Density", {.which = FR_RHO, .variable = FR_RHO, .role = "mass_density"}},
        {"p", "Pressure", {.which = FR_P, .variable = FR_P}},
        {"T", "Temperature", {.quantity = FR_SHOW_TEMPERATURE, .variable = TEMPERATURE}},
        {"mach", "Mach number", {.quantity = FR_SHOW_MACH, .variable = -1}},
        {"Cp", "Pressure coefficient", {.quantity = FR_SHOW_PRESSURE_COEFFICIENT, .variable = -1, .is_signed = true}},
        {"p0", "Total pressure", {.quantity = FR_SHOW_TOTAL_PRESSURE, .variable = TOTAL_PRESSURE, .on_request = true}},
        {"T0",
         "Total temperature",
         {.quantity = FR_SHOW_TOTAL_TEMPERATURE, .variable = TOTAL_TEMPERATURE, .on_request = true}},
        {"entropy", "Excess of p/rho^gamma", {.quantity = FR_SHOW_ENTROPY, .variable = -1, .on_request = true}},
        {"nu_tilde", "Spalart and Allmaras's variable", {.which = FR_NU, .variable = FR_NU}, true},
        {"eddy_ratio", "Eddy over molecular viscosity", {.quantity = FR_SHOW_EDDY_RATIO, .variable = -1}, true},
        {"wall_distance",
         "Distance to the wall",
         {.quantity = FR_SHOW_WALL_DISTANCE, .variable = -1, .on_request = true},
         true},
    };
    for (int i = 0; i < FR_COUNT(scalars); i++)
        if (model->turbulent || !scalars[i].of_turbulence)
            fr_model_add_field(model, scalars[i].name, "", scalars[i].label, scalars[i].field);
    fr_model_add_vector(model, "u", "", "Velocity", FR_SHOW_VARIABLE, FR_U)->role = "flow";
    fr_field *vorticity = fr_model_add_vector(model, "omega", "", "Vorticity", FR_SHOW_VORTICITY, 0);
    for (int i = 0; i <= 3; i++) /* the whole, and each component */
        vorticity[i].role = "vorticity";
    fr_model_add_limiter(model);
    fr_model_rank_fields(model, most_telling, FR_COUNT(most_telling));
}

static void init(fr_model *model)
{
    static const fr_condition conditions[] = {{"wall", FR_NO_SLIP, FR_GIVES_NO_SLIP},
                                              {"slip", FR_WALL},
                                              {"no_slip", FR_NO_SLIP, FR_GIVES_NO_SLIP},
                                              {"symmetry", FR_MIRROR},
                                              {"mirror", FR_MIRROR},
                                              {"far_field", FR_FAR_FIELD, FR_GIVES_STATE},
                                              {"inlet", FR_INLET, FR_GIVES_INLET},
                                              {"outlet", FR_OUTLET, FR_GIVES_OUTLET},
                                              {"inflow", FR_INFLOW, FR_GIVES_STATE},
                                              {"outflow", FR_OUTFLOW},
                                              {NULL}};
    static const char *const totals[] = {
        "mass",        "energy_kinetic", "energy_thermal", "CL",      "CD",       "CM", "CL_pressure",
        "CL_friction", "CD_pressure",    "CD_friction",    "mass_in", "mass_out", "CY"};
    model->conditions = conditions;
    model->roles = roles;
    model->has_stream = true;
    model->vars = model->diffused = model->turbulent ? FR_GAS_VARS : FR_FLUID_VARS;
    model->groups = model->source_derivatives = 1;
    fr_format(model->group_names[0], FR_NAME_SIZE, "the gas");
    add_fields(model);
    model->diffused_vectors = model->vectors;
    for (int i = 0; i < FR_COUNT(totals) - (model->dim < 3); i++)
        fr_model_add_total(model, totals[i], "");
}

/* The angle of attack turns the stream from x towards `up`, and the sideslip towards the third axis. */
static void find_axes(const fr_model *model, fr_free_stream *stream)
{
    const fr_gas_settings *s = &model->settings.gas;
    const int up = s->up == FR_UP_AUTO ? model->dim - 1 : s->up, side = 3 - up;
    const double angle = s->angle * M_PI / 180, slip = s->sideslip * M_PI / 180;
    stream->axes[FR_LIFT][0] = -sin(angle);
    stream->axes[FR_LIFT][up] = cos(angle);
    for (int axis = FR_DRAG; axis <= FR_SIDE; axis += FR_SIDE) {
        const double ahead = axis == FR_DRAG ? cos(slip) : -sin(slip);
        stream->axes[axis][0] = ahead * cos(angle);
        stream->axes[axis][up] = ahead * sin(angle);
        stream->axes[axis][side] = axis == FR_DRAG ? sin(slip) : cos(slip);
    }
    stream->pitch[side] = up == 1 ? -1 : 1; /* nose up */
    stream->area = isnan(s->area) ? pow(s->length, model->dim - 1) : s->area;
    memcpy(stream->pivot, s->pivot, sizeof s->pivot);
    stream->pivot[0] = isnan(s->pivot[0]) ? s->length / 4 : s->pivot[0];
}

static double stream_viscosity(const fr_gas_settings *s, double mass_flux)
{
    const double of_air = 1.716e-5, at = 273.15;
    return !isnan(s->viscosity) ? s->viscosity
           : !isnan(s->reynolds)
               ? mass_flux * s->length / s->reynolds
               : of_air * pow(s->temperature / at, 1.5) * (at + s->sutherland) / (s->temperature + s->sutherland);
}

static void configure(fr_model *model)
{
    const fr_gas_settings *s = &model->settings.gas;
    const bool si = model->settings.units == FR_SI;
    const double constant = si ? s->gas_constant : 1, cp = constant * s->gamma / (s->gamma - 1);
    const double p = si ? s->pressure : 1 / s->gamma, temperature = si ? s->temperature : p,
                 rho = p / (constant * temperature);
    const double speed = s->mach * sqrt(s->gamma * p / rho), stagnation = 1 + (s->gamma - 1) / 2 * s->mach * s->mach;
    model->diffusive = s->equations != FR_EULER;
    model->forced = model->turbulent = s->equations == FR_SPALART_ALLMARAS;
    model->units.length = s->length;
    const double viscosity = model->diffusive ? stream_viscosity(s, rho * speed) : 0;
    model->gas = (fr_gas){.fluid = {.mass = 1 / constant,
                                    .inverse_mass = constant,
                                    .gamma = s->gamma,
                                    .heat_capacity = 1 / (s->gamma - 1),
                                    .mach_cutoff = 1,
                                    .viscosity = viscosity},
                          .per_temperature = 1 / temperature,
                          .sutherland = s->viscosity_law == FR_SUTHERLAND ? s->sutherland / s->temperature : -1,
                          .conduction = cp / s->prandtl,
                          .eddy_conduction = cp / s->turbulent_prandtl,
                          .sound_fix = s->sound_fix,
                          .shear_fix = s->shear_fix};
    model->stream =
        (fr_free_stream){.primitive = {[FR_RHO] = rho, [FR_P] = p, [FR_NU] = s->turbulence * viscosity / rho},
                         .temperature = temperature,
                         .total_pressure = p * pow(stagnation, s->gamma / (s->gamma - 1)),
                         .total_temperature = temperature * stagnation,
                         .dynamic_pressure = s->mach > 0 ? rho * speed * speed / 2 : 1};
    find_axes(model, &model->stream);
    for (int d = 0; d < 3; d++)
        model->stream.primitive[FR_U + d] = speed * model->stream.axes[FR_DRAG][d];
}

static void calibrate(fr_model *model, double *primitive, int cells, double extent, fr_ranks *ranks)
{
    const double typical_eddy_ratio = 1000;
    double *scale = memset(model->scale, 0, FR_FLUID_VARS * sizeof *scale);
    (void)extent;
    for (const double *w = primitive; w < primitive + (size_t)cells * model->vars; w += model->vars) {
        scale[FR_RHO] = fmax(scale[FR_RHO], w[FR_RHO]);
        scale[FR_P] = fmax(scale[FR_P], w[FR_P]);
    }
    fr_ranks_allreduce(ranks, scale, 0, FR_FLUID_VARS);
    model->units.speed = scale[FR_U] = scale[FR_U + 1] = scale[FR_U + 2] = fr_gas_sound_speed(&model->gas, scale);
    scale[FR_NU] = model->turbulent ? typical_eddy_ratio * model->gas.fluid.viscosity / scale[FR_RHO] : 1;
}

static fr_status accept(const fr_given *given, const fr_field *field, fr_error *err)
{
    enum { VELOCITY = 7 << FR_U, THERMAL = 1 << FR_RHO | 1 << FR_P | 1 << TEMPERATURE };
    static const struct {
        int inputs;
        const char *rule;
    } rules[] = {
        [FR_GIVES_STATE] = {VELOCITY | THERMAL | 1 << FR_NU,
                            "a state takes the velocity, two of rho, p and T, and nu_tilde"},
        [FR_GIVES_NO_SLIP] = {VELOCITY | 1 << TEMPERATURE, "a wall takes T and its own velocity"},
        [FR_GIVES_INLET] = {VELOCITY | 1 << TOTAL_PRESSURE | 1 << TOTAL_TEMPERATURE | 1 << FR_NU,
                            "an inlet takes p0, T0, nu_tilde, and a direction as ux, uy and uz"},
        [FR_GIVES_OUTLET] = {1 << FR_P | 1 << TOTAL_TEMPERATURE, "an outlet takes p, and T0 for backflow"},
    };
    int inputs = 0;
    for (int i = 0; i < given->count; i++)
        inputs |= 1 << given->fields[i]->variable;
    if (inputs & ~rules[given->use].inputs || (inputs & THERMAL) == THERMAL)
        return FR_FAIL(err, FR_ERR_INPUT, "%s; leave out '%s'", rules[given->use].rule, field->name);
    return FR_OK;
}

/* What is not given is the free stream's, but a wall is at rest and adiabatic, an inlet has no direction, and an outlet
 * has no total temperature. */
static void find_primitive(const fr_model *model, const fr_given *given, double *primitive)
{
    const fr_free_stream *stream = &model->stream;
    double w[INPUTS] = {[TOTAL_PRESSURE] = stream->total_pressure,
                        [TOTAL_TEMPERATURE] = given->use == FR_GIVES_OUTLET ? 0 : stream->total_temperature};
    bool has_density = false;
    for (int v = 0; v < FR_GAS_VARS; v++)
        w[v] = given->use == FR_GIVES_STATE || v < FR_U || v >= FR_P ? stream->primitive[v] : 0;
    for (int i = 0; i < given->count; i++) {
        w[given->fields[i]->variable] = given->values[i];
        has_density |= given->fields[i]->variable == FR_RHO;
    }
    const double heat = model->gas.fluid.inverse_mass * w[TEMPERATURE], speed = sqrt(fr_dot(w + FR_U, w + FR_U));
    if (given->use == FR_GIVES_NO_SLIP) {
        w[FR_WALL_T] = w[TEMPERATURE];
    } else if (given->use == FR_GIVES_INLET) {
        w[FR_TOTAL_P] = w[TOTAL_PRESSURE];
        w[FR_TOTAL_T] = w[TOTAL_TEMPERATURE];
        for (int d = 0; d < 3 && speed > 0; d++)
            w[FR_U + d] /= speed;
    } else if (given->use == FR_GIVES_OUTLET) {
        w[FR_TOTAL_T] = w[TOTAL_TEMPERATURE];
    } else if (heat > 0) {
        w[has_density ? FR_P : FR_RHO] = has_density ? w[FR_RHO] * heat : w[FR_P] / heat;
    }
    memcpy(primitive, w, (size_t)model->vars * sizeof *w);
}

static bool must_be_positive(const fr_model *model, int variable)
{
    (void)model;
    return variable == FR_RHO || variable == FR_P || variable >= TEMPERATURE;
}

static bool is_positive(const fr_model *model, const double *state)
{
    double w[FR_FLUID_VARS];
    fr_fluid_primitive(&model->gas.fluid, state, w);
    return w[FR_RHO] > 0 && w[FR_T] > 0;
}

static void conserve(const fr_model *model, double *state)
{
    double w[FR_GAS_VARS] = {0}, q[FR_GAS_VARS];
    memcpy(w, state, (size_t)model->vars * sizeof *w);
    fr_gas_conserved(&model->gas, w, q);
    memcpy(state, q, (size_t)model->vars * sizeof *q);
}

static void find_totals(const fr_model *model, const fr_reductions *reductions, double *totals)
{
    const double *sums = reductions->groups[0], *loads = reductions->loads;
    const double *pressure = loads + FR_PRESSURE_FORCE, *friction = loads + FR_FRICTION_FORCE;
    const double unit = model->stream.dynamic_pressure * model->stream.area;
    const double all[] = {sums[1] + sums[2],
                          sums[0],
                          sums[1],
                          sums[2],
                          (pressure[FR_LIFT] + friction[FR_LIFT]) / unit,
                          (pressure[FR_DRAG] + friction[FR_DRAG]) / unit,
                          loads[FR_MOMENT] / (unit * model->settings.gas.length),
                          pressure[FR_LIFT] / unit,
                          friction[FR_LIFT] / unit,
                          pressure[FR_DRAG] / unit,
                          friction[FR_DRAG] / unit,
                          loads[FR_MASS_IN],
                          loads[FR_MASS_OUT],
                          (pressure[FR_SIDE] + friction[FR_SIDE]) / unit};
    memcpy(totals, all, (size_t)model->total_count * sizeof *all);
}

/* A loop is a vortex. */
static void perturb(const fr_model *model, const fr_perturbation *p, double bump, const double slope[3], double *state)
{
    if (p->kind != FR_LOOP) {
        fr_perturb_fluid(&model->gas.fluid, p, bump, model->units.speed, state);
        return;
    }
    double w[FR_FLUID_VARS];
    fr_fluid_primitive(&model->gas.fluid, state, w);
    fr_perturb_vector(p, slope, model->units.speed, w + FR_U);
    fr_fluid_conserved(&model->gas.fluid, w, state);
}

const struct fr_model_ops fr_gas_ops = {check,    init,           configure,        calibrate,
                                        accept,   find_primitive, must_be_positive, is_positive,
                                        conserve, find_totals,    perturb};
