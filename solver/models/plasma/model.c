/* Any number of ideal fluids with Maxwell's equations. */
#include "models/ops.h"

#include "base/text.h"
#include "models/fluid/euler.h"
#include "models/plasma/physics/transport.h"

#include <string.h>

static const char *const most_telling[] = {"Jz", "Bz", "n_i", "T_e"};
static const fr_named_role roles[] = {
    {"total_energy", "energy"},
    {"thermal_energy", "energy_thermal"},
    {"kinetic_energy", "energy_kinetic"},
    {"magnetic_energy", "energy_magnetic"},
    {NULL},
};

static void add_species(fr_model *model, int k)
{
    const char *name = model->settings.species[k].name;
    const char *who = !strcmp(name, "e") ? "Electron" : !strcmp(name, "i") ? "Ion" : name;
    const int first = FR_FLUID_AT(k);
    const struct {
        const char *stem, *what;
        fr_field field;
    } scalars[] = {
        {"n", "number density", {.quantity = FR_SHOW_NUMBER_DENSITY, .which = k, .variable = first + FR_RHO}},
        {"rho", "mass density", {.which = first + FR_RHO, .variable = first + FR_RHO, .role = "mass_density"}},
        {"T", "temperature", {.which = first + FR_T, .variable = first + FR_T}},
        {"p", "pressure", {.quantity = FR_SHOW_PRESSURE, .which = k, .variable = first + FR_T}},
    };
    char suffix[FR_NAME_SIZE], label[2 * FR_NAME_SIZE];
    fr_format(suffix, sizeof suffix, "_%s", name);
    for (int i = 0; i < FR_COUNT(scalars); i++) {
        fr_format(label, sizeof label, "%s %s", who, scalars[i].what);
        fr_model_add_field(model, scalars[i].stem, suffix, label, scalars[i].field);
    }
    fr_format(label, sizeof label, "%s velocity", who);
    fr_field *velocity = fr_model_add_vector(model, "u", suffix, label, FR_SHOW_VARIABLE, first + FR_U);
    if (k == model->settings.species_count - 1) /* the ions, in the shipped cases */
        velocity->role = "flow";
    fr_format(model->group_names[1 + k], FR_NAME_SIZE, "species '%s'", name);
    fr_model_add_total(model, "mass_", name);
    model->group_start[1 + k] = first;
    model->diffused_vectors |= 1ULL << k * FR_DIFFUSED;
}

static fr_field derived(int quantity, int which)
{
    return (fr_field){.quantity = quantity, .which = which, .variable = -1, .is_signed = true};
}

static void add_ohms_law(fr_model *model)
{
    static const char *const terms[][2] = {{"_ideal", "Ideal electric field"},
                                           {"_hall", "Hall electric field"},
                                           {"_pressure", "E from electron pressure"},
                                           {"_inertia", "E from electron inertia"},
                                           {"_friction", "E from friction"}};
    for (int i = 0; i < FR_COUNT(terms) && model->constants.electrons >= 0; i++) {
        fr_field *whole = &model->fields[model->field_count];
        fr_model_add_vector(model, "E", terms[i][0], terms[i][1], FR_SHOW_IDEAL + i, 0);
        whole->on_request = !model->settings.writes_ohm;
    }
}

static void init(fr_model *model)
{
    static const fr_condition conditions[] = {{"wall", FR_WALL, FR_GIVES_WALL},
                                              {"mirror", FR_MIRROR},
                                              {"outflow", FR_OUTFLOW},
                                              {"inflow", FR_INFLOW, FR_GIVES_STATE},
                                              {"no_slip", FR_WALL, FR_GIVES_NO_SLIP},
                                              {"open", FR_OPEN, FR_GIVES_OUTER},
                                              {"absorbing", FR_ABSORBING, FR_GIVES_CONDUCTOR},
                                              {NULL}};
    const fr_model_settings *settings = &model->settings;
    model->conditions = conditions;
    model->roles = roles;
    model->relaxes = model->has_ledger = true;
    model->vars = FR_FLUID_AT(settings->species_count);
    model->groups = 1 + settings->species_count;
    model->first_fluid = 1;
    model->diffused = settings->species_count * FR_DIFFUSED;
    model->source_derivatives = (model->vars + 1) * model->vars; /* see fr_cell_jacobian_rows */
    model->gauge_variable = FR_E + 2;
    fr_format(model->group_names[0], FR_NAME_SIZE, "the electromagnetic field");
    fr_model_add_vector(model, "B", "", "Magnetic field", FR_SHOW_VARIABLE, FR_B)->role = "magnetic_field";
    fr_model_add_vector(model, "E", "", "Electric field", FR_SHOW_VARIABLE, FR_E);
    fr_model_add_vector(model, "J", "", "Current density", FR_SHOW_CURRENT, 0);
    if (model->dim == 2)
        fr_model_add_field(
            model, "Az", "", "Magnetic flux function",
            (fr_field){.quantity = FR_SHOW_POTENTIAL, .which = FR_B, .variable = -1, .role = "flux_function"});
    for (int k = 0; k < settings->species_count; k++)
        add_species(model, k);
    fr_model_add_field(model, "Psi", "", "Cleaning potential of div B", derived(FR_SHOW_VARIABLE, FR_PSI))->variable =
        FR_PSI;
    fr_model_add_field(model, "Phi", "", "Cleaning potential of Gauss's law", derived(FR_SHOW_VARIABLE, FR_PHI))
        ->variable = FR_PHI;
    fr_model_add_field(model, "divB", "", "Divergence of B", derived(FR_SHOW_DIV_B, 0));
    fr_model_add_field(model, "gauss_error", "", "Error in Gauss's law", derived(FR_SHOW_GAUSS_ERROR, 0));
    fr_model_add_limiter(model);
    add_ohms_law(model);
    fr_model_rank_fields(model, most_telling, FR_COUNT(most_telling));
    static const char *const parts[] = {"magnetic", "electric", "kinetic", "thermal", "cleaning"};
    for (int i = 0; i < FR_COUNT(parts); i++)
        fr_model_add_total(model, "energy_", parts[i]);
}

static void calibrate(fr_model *model, double *primitive, int cells, double extent, fr_ranks *ranks)
{
    if (model->settings.units == FR_SI)
        fr_model_find_units(model, primitive, cells, extent, ranks);
    fr_model_configure(model, &model->settings);
    for (int v = 0; v < model->vars; v++)
        model->scale[v] = v < FR_E || v == FR_PHI ? 1 : model->units.speed;
    model->peak_response = 0;
    for (int cell = 0; cell < cells; cell++) {
        double *w = primitive + (size_t)cell * model->vars;
        fr_model_normalise(model, w);
        double response = 0;
        for (int k = 0; k < model->constants.species_count; k++)
            response += pow(model->constants.species[k].charge_per_mass, 2) * w[FR_FLUID_AT(k) + FR_RHO];
        model->peak_response = fmax(model->peak_response, response);
        for (int v = 0; v < model->vars; v++)
            if (fr_model_must_be_positive(model, v))
                model->scale[v] = cell ? fmax(model->scale[v], w[v]) : w[v];
    }
    fr_ranks_allreduce(ranks, model->scale, 0, model->vars);
    fr_ranks_allreduce(ranks, &model->peak_response, 0, 1);
    fr_model_configure(model, &model->settings);
}

static fr_species normalised_species(const fr_species_settings *s, const fr_units *units)
{
    const double mass = s->mass / units->mass;
    return (fr_species){
        .mass = mass,
        .inverse_mass = 1 / mass,
        .charge_per_mass = s->charge / s->mass * units->field,
        .gamma = s->gamma,
        .heat_capacity = 1 / (s->gamma - 1),
        .mach_cutoff = s->mach_cutoff,
        .viscosity = s->viscosity / units->pressure,
        .conductivity = s->conductivity * units->temperature / units->pressure,
        .force = {s->force[0] / units->pressure, s->force[1] / units->pressure, s->force[2] / units->pressure}};
}

/* Beyond ten Alfven speeds, taken at unit field and density, a faster light leaves the dissipation of B and both
 * cleanings as they are: cleaning any faster would buy nothing, and make long steps very stiff. Charge diffuses at
 * (e_cleaning c)^2 / kPhi, and kPhi grows with c. A vacuum wants full upwinding. */
static void follow_alfven_speed(fr_maxwell *m, double alfven)
{
    const double share = fmin(1, 10 * alfven / m->c);
    if (isnan(m->b_dissipation))
        m->b_dissipation = fmin(1, 0.1 * alfven / m->c);
    if (isnan(m->e_cleaning))
        m->e_cleaning = sqrt(share);
    if (isnan(m->b_cleaning)) {
        m->b_cleaning = share;
        m->b_normal_excess = 1 - share;
    }
}

/* The lightest charges, and those much like them: one population may be scarce where another is not. */
static unsigned find_carriers(const fr_plasma *plasma)
{
    unsigned carriers = 0;
    for (int k = 0; k < plasma->species_count && plasma->electrons >= 0; k++) {
        const fr_species *own = &plasma->species[k], *lightest = &plasma->species[plasma->electrons];
        if (own->charge_per_mass * lightest->charge_per_mass > 0 && own->mass < 2 * lightest->mass)
            carriers |= 1U << k;
    }
    return carriers;
}

static void configure(fr_model *model)
{
    const fr_model_settings *settings = &model->settings;
    model->diffusive = model->collisional = model->forced = false;
    const fr_units *units = &model->units;
    fr_plasma *plasma = &model->constants;
    *plasma = (fr_plasma){.maxwell = settings->maxwell, .species_count = settings->species_count, .electrons = -1};
    memcpy(plasma->gravity, settings->gravity, sizeof plasma->gravity);
    double ion_mass = 0;
    for (int k = 0; k < settings->species_count; k++) {
        const fr_species *s = &plasma->species[k];
        plasma->species[k] = normalised_species(&settings->species[k], units);
        model->diffusive |= fr_diffuses(s);
        model->forced |= fr_dot(s->force, s->force) > 0 || fr_has_gravity(plasma);
        for (int j = 0; j < k; j++) {
            plasma->collisions[j][k] = plasma->collisions[k][j] =
                settings->collisions[j][k] * units->pressure / pow(units->mass, 2);
            model->collisional |= settings->collisions[j][k] > 0;
        }
        if (s->charge_per_mass == 0)
            continue;
        ion_mass = fmax(ion_mass, s->mass);
        if (plasma->electrons < 0 || s->mass < plasma->species[plasma->electrons].mass)
            plasma->electrons = k;
    }
    if (settings->gauss == FR_GAUSS_BY_DENSITY)
        plasma->carriers = find_carriers(plasma);

    /* Undamped, the wave of Phi resonates with the plasma oscillation and grows. Near the true mass ratio it also heats
     * the electrons, unless it is damped a hundred times as fast. */
    const double ratio = plasma->electrons < 0 ? 1 : ion_mass / plasma->species[plasma->electrons].mass;
    if (isnan(plasma->maxwell.phi_damping))
        plasma->maxwell.phi_damping =
            2 * plasma->maxwell.c * sqrt(model->peak_response) * fmin(100, fmax(1, pow(ratio / 400, 3)));
    follow_alfven_speed(&plasma->maxwell, ion_mass > 0 ? units->speed / sqrt(ion_mass) : INFINITY);

    /* Dissipating the normal part of E moves charge, and the carriers would have to follow it. */
    if (plasma->carriers)
        plasma->maxwell.e_normal_excess = -plasma->maxwell.e_cleaning;
}

static fr_status accept(const fr_given *given, const fr_field *field, fr_error *err)
{
    if (given->use == FR_GIVES_ANTENNA)
        return field->quantity == FR_SHOW_CURRENT
                   ? FR_OK
                   : FR_FAIL(err, FR_ERR_INPUT, "an antenna takes Jx, Jy and Jz, but not '%s'", field->name);
    if (given->use == FR_GIVES_BACKGROUND && field->variable >= FR_E)
        return FR_FAIL(err, FR_ERR_INPUT, "the background takes Bx, By and Bz, but not '%s'", field->name);
    if (given->use == FR_GIVES_OUTER && (field->variable == FR_PSI || field->variable == FR_PHI))
        return FR_FAIL(err, FR_ERR_INPUT, "an open boundary holds %s at zero; leave it out", field->name);
    if (given->use == FR_GIVES_CONDUCTOR && field->variable >= FR_PSI)
        return FR_FAIL(err, FR_ERR_INPUT, "an absorbing boundary takes components of B and E, but not '%s'",
                       field->name);
    const int row = field->variable < FR_FIELD_VARS ? -1 : (field->variable - FR_FIELD_VARS) % FR_FLUID_VARS;
    const bool suits_wall = field->variable < FR_PSI || (row == FR_T && field->quantity == FR_SHOW_VARIABLE) ||
                            (row >= FR_U && row < FR_T && given->use == FR_GIVES_NO_SLIP);
    if ((given->use == FR_GIVES_WALL || given->use == FR_GIVES_NO_SLIP) && !suits_wall)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "a wall takes components of B and E, temperatures and, if it is no_slip, velocities, but not '%s'",
            field->name);
    return FR_OK;
}

/* What is not given is 0. */
static void find_primitive(const fr_model *model, const fr_given *input, double *primitive)
{
    const fr_field *const *given = input->fields;
    const double *values = input->values;
    const int count = input->count;
    memset(primitive, 0, (size_t)model->vars * sizeof *primitive);
    for (int i = 0; i < count; i++) {
        const bool by_number = given[i]->quantity == FR_SHOW_NUMBER_DENSITY;
        primitive[given[i]->variable] =
            by_number ? values[i] * model->settings.species[given[i]->which].mass : values[i];
    }
    for (int i = 0; i < count; i++)
        if (given[i]->quantity == FR_SHOW_PRESSURE) {
            const int k = given[i]->which;
            primitive[given[i]->variable] *= model->settings.species[k].mass / primitive[FR_FLUID_AT(k) + FR_RHO] /
                                             (model->settings.units == FR_SI ? FR_BOLTZMANN : 1);
        }
    for (int k = 0; k < model->constants.species_count && input->use == FR_GIVES_NO_SLIP; k++)
        primitive[FR_FLUID_AT(k) + FR_GRIP] = fr_model_variable_unit(model, FR_FLUID_AT(k) + FR_GRIP);
}

static bool must_be_positive(const fr_model *model, int variable)
{
    const int row = (variable - FR_FIELD_VARS) % FR_FLUID_VARS;
    return variable >= FR_FIELD_VARS && variable < model->vars && (row == FR_RHO || row == FR_T);
}

static bool is_positive(const fr_model *model, const double *state)
{
    bool good = true;
    for (int k = 0; k < model->constants.species_count; k++) {
        double w[FR_FLUID_VARS];
        fr_fluid_primitive(&model->constants.species[k], state + FR_FLUID_AT(k), w);
        good &= w[FR_RHO] > 0 && w[FR_T] > 0;
    }
    return good;
}

static void conserve(const fr_model *model, double *state)
{
    for (int k = 0; k < model->constants.species_count; k++) {
        double w[FR_FLUID_VARS];
        memcpy(w, state + FR_FLUID_AT(k), sizeof w);
        fr_fluid_conserved(&model->constants.species[k], w, state + FR_FLUID_AT(k));
    }
}

static void find_totals(const fr_model *model, const fr_reductions *whole, double *totals)
{
    const double(*reductions)[FR_GROUP_REDUCTIONS] = whole->groups;
    double kinetic = 0, thermal = 0;
    for (int group = 1; group < model->groups; group++) {
        totals[group] = reductions[group][0];
        kinetic += reductions[group][1];
        thermal += reductions[group][2];
    }
    const double parts[] = {reductions[0][0], reductions[0][1], kinetic, thermal, reductions[0][2]};
    totals[0] = parts[0] + parts[1] + kinetic + thermal;
    memcpy(totals + model->groups, parts, sizeof parts);
    for (int i = 0; i < model->total_count; i++)
        totals[i] *= model->units.pressure;
}

const struct fr_model_ops fr_plasma_ops = {NULL,     init,           configure,        calibrate,
                                           accept,   find_primitive, must_be_positive, is_positive,
                                           conserve, find_totals,    fr_plasma_perturb};
