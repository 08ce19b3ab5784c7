/* Any number of ideal fluids with Maxwell's equations. */
#include "model/model.h"

#include "base/text.h"
#include "physics/fluid.h"
#include "physics/transport.h"

#include <string.h>

static fr_field *add_field(fr_model *model, const char *stem, const char *suffix, const char *label, fr_field field)
{
    fr_format(field.name, sizeof field.name, "%s%s", stem, suffix);
    fr_format(field.label, sizeof field.label, "%s", label);
    field.components += !field.components;
    model->fields[model->field_count] = field;
    return &model->fields[model->field_count++];
}

static void add_vector(fr_model *model, const char *stem, const char *suffix, const char *label, int quantity,
                       int first)
{
    const fr_field whole = {.components = 3, .quantity = quantity, .which = first, .variable = -1, .is_signed = true};
    add_field(model, stem, suffix, label, whole);
    model->vectors |= (unsigned long long)(quantity == FR_SHOW_VARIABLE) << first;
    for (int d = 0; d < 3; d++) {
        char name[FR_NAME_SIZE];
        fr_format(name, sizeof name, "%s%c", stem, "xyz"[d]);
        const fr_field part = {.quantity = quantity,
                               .which = first + d,
                               .variable = quantity == FR_SHOW_VARIABLE ? first + d : -1,
                               .is_signed = true,
                               .on_request = true};
        fr_field *added = add_field(model, name, suffix, label, part);
        fr_append(added->label, sizeof added->label, ", %c", "xyz"[d]);
    }
}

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
        {"rho", "mass density", {.which = first + FR_RHO, .variable = first + FR_RHO}},
        {"T", "temperature", {.which = first + FR_T, .variable = first + FR_T}},
        {"p", "pressure", {.quantity = FR_SHOW_PRESSURE, .which = k, .variable = first + FR_T}},
    };
    char suffix[FR_NAME_SIZE], label[2 * FR_NAME_SIZE];
    fr_format(suffix, sizeof suffix, "_%s", name);
    for (int i = 0; i < FR_COUNT(scalars); i++) {
        fr_format(label, sizeof label, "%s %s", who, scalars[i].what);
        add_field(model, scalars[i].stem, suffix, label, scalars[i].field);
    }
    fr_format(label, sizeof label, "%s velocity", who);
    add_vector(model, "u", suffix, label, FR_SHOW_VARIABLE, first + FR_U);
    fr_format(model->group_names[1 + k], FR_NAME_SIZE, "species '%s'", name);
    fr_format(model->total_names[model->total_count++], FR_NAME_SIZE, "mass_%s", name);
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
        add_vector(model, "E", terms[i][0], terms[i][1], FR_SHOW_IDEAL + i, 0);
        whole->on_request = !model->settings.writes_ohm;
    }
}

void fr_model_add_formula(fr_model *model, const char *name, int which)
{
    add_field(model, name, "", name, derived(FR_SHOW_FORMULA, which))->is_signed = false;
}

void fr_model_init(fr_model *model, const fr_model_settings *settings, int dim)
{
    *model = (fr_model){.vars = FR_FLUID_AT(settings->species_count),
                        .groups = 1 + settings->species_count,
                        .group_names = {"the electromagnetic field"},
                        .total_names = {"energy"},
                        .total_count = 1,
                        .units = {1, 1, 1, 1, 1, 1},
                        .gauge_variable = FR_E + 2};
    fr_model_configure(model, settings);
    add_vector(model, "B", "", "Magnetic field", FR_SHOW_VARIABLE, FR_B);
    add_vector(model, "E", "", "Electric field", FR_SHOW_VARIABLE, FR_E);
    add_vector(model, "J", "", "Current density", FR_SHOW_CURRENT, 0);
    if (dim == 2)
        add_field(model, "Az", "", "Magnetic flux function", derived(FR_SHOW_POTENTIAL, FR_B))->is_signed = false;
    for (int k = 0; k < settings->species_count; k++)
        add_species(model, k);
    add_field(model, "Psi", "", "Cleaning potential of div B", derived(FR_SHOW_VARIABLE, FR_PSI))->variable = FR_PSI;
    add_field(model, "Phi", "", "Cleaning potential of Gauss's law", derived(FR_SHOW_VARIABLE, FR_PHI))->variable =
        FR_PHI;
    add_field(model, "divB", "", "Divergence of B", derived(FR_SHOW_DIV_B, 0));
    add_field(model, "gauss_error", "", "Error in Gauss's law", derived(FR_SHOW_GAUSS_ERROR, 0));
    add_field(model, "limiter", "", "Largest share of a slope that the limiter cuts",
              (fr_field){.quantity = FR_SHOW_LIMITER, .variable = -1, .on_request = true});
    add_ohms_law(model);
    static const char *const parts[] = {"magnetic", "electric", "kinetic", "thermal", "cleaning"};
    for (int i = 0; i < FR_COUNT(parts); i++)
        fr_format(model->total_names[model->total_count++], FR_NAME_SIZE, "energy_%s", parts[i]);
    for (int v = 0; v < model->vars; v++)
        model->scale[v] = 1;
}

void fr_model_calibrate(fr_model *model, double *primitive, int cells, double extent, fr_ranks *ranks)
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
    fr_ranks_fold(ranks, model->scale, 0, model->vars);
    fr_ranks_fold(ranks, &model->peak_response, 0, 1);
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

void fr_model_configure(fr_model *model, const fr_model_settings *settings)
{
    model->settings = *settings;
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
        model->forced |= fr_dot(s->force, s->force) > 0 || fr_dot(plasma->gravity, plasma->gravity) > 0;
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
    /* Undamped, the wave of Phi resonates with the plasma oscillation and grows. Near the true mass ratio it also heats
     * the electrons, unless it is damped a hundred times as fast. */
    const double ratio = plasma->electrons < 0 ? 1 : ion_mass / plasma->species[plasma->electrons].mass;
    if (isnan(plasma->maxwell.phi_damping))
        plasma->maxwell.phi_damping =
            2 * plasma->maxwell.c * sqrt(model->peak_response) * fmin(100, fmax(1, pow(ratio / 400, 3)));
    /* A tenth of the Alfven speed, at unit field and density, over c. Light in a vacuum wants full upwinding. */
    if (isnan(plasma->maxwell.b_dissipation))
        plasma->maxwell.b_dissipation =
            ion_mass > 0 ? fmin(1, 0.1 * units->speed / sqrt(ion_mass) / plasma->maxwell.c) : 1;
}

const fr_field *fr_model_field(const fr_model *model, const char *name)
{
    for (int f = 0; f < model->field_count; f++)
        if (!strcmp(model->fields[f].name, name))
            return &model->fields[f];
    return NULL;
}

fr_status fr_model_find_field(const fr_model *model, const char *name, const fr_field **field, fr_error *err)
{
    *field = fr_model_field(model, name);
    if (*field)
        return FR_OK;
    fr_nearest nearest = {.wanted = name};
    for (int f = 0; f < model->field_count; f++)
        fr_nearest_offer(&nearest, model->fields[f].name);
    return FR_FAIL(err, FR_ERR_INPUT, "unknown field '%s'; the nearest is '%s'", name, nearest.best);
}

void fr_model_primitive(const fr_model *model, const fr_field *const *given, const double *values, int count,
                        double *primitive)
{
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
}

bool fr_model_must_be_positive(const fr_model *model, int variable)
{
    const int row = (variable - FR_FIELD_VARS) % FR_FLUID_VARS;
    return variable >= FR_FIELD_VARS && variable < model->vars && (row == FR_RHO || row == FR_T);
}

bool fr_model_is_physical(const fr_model *model, const double *state)
{
    bool good = true;
    for (int v = 0; v < model->vars; v++)
        good &= fabs(state[v]) < 1e150;
    for (int k = 0; k < model->constants.species_count; k++) {
        double w[FR_FLUID_VARS];
        fr_fluid_primitive(&model->constants.species[k], state + FR_FLUID_AT(k), w);
        good &= w[FR_RHO] > 0 && w[FR_T] > 0;
    }
    return good;
}

int fr_model_group_of(const fr_model *model, int variable)
{
    (void)model;
    return variable < FR_FIELD_VARS ? 0 : 1 + (variable - FR_FIELD_VARS) / FR_FLUID_VARS;
}

void fr_model_conserve(const fr_model *model, double *state)
{
    for (int k = 0; k < model->constants.species_count; k++) {
        double w[FR_FLUID_VARS];
        memcpy(w, state + FR_FLUID_AT(k), sizeof w);
        fr_fluid_conserved(&model->constants.species[k], w, state + FR_FLUID_AT(k));
    }
}

void fr_model_conserved_scale(const fr_model *model, double *scale)
{
    memcpy(scale, model->scale, (size_t)model->vars * sizeof *scale);
    fr_model_conserve(model, scale);
}

void fr_model_totals(const fr_model *model, const double (*survey)[FR_SURVEY_SIZE], double *totals)
{
    double kinetic = 0, thermal = 0;
    for (int group = 1; group < model->groups; group++) {
        totals[group] = survey[group][0];
        kinetic += survey[group][1];
        thermal += survey[group][2];
    }
    const double parts[] = {survey[0][0], survey[0][1], kinetic, thermal, survey[0][2]};
    totals[0] = parts[0] + parts[1] + kinetic + thermal;
    memcpy(totals + model->groups, parts, sizeof parts);
    for (int i = 0; i < model->total_count; i++)
        totals[i] *= model->units.pressure;
}
