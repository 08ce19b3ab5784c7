/* The fields that a gas shows, and the totals in its history. */
#include "models/gas/gas.h"

#include "base/text.h"

#include <string.h>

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
        {"rho", "Density", {.which = FR_RHO, .variable = FR_RHO, .role = "mass_density", .si_unit = "kg m^-3"}},
        {"p", "Pressure", {.which = FR_P, .variable = FR_P, .si_unit = "Pa"}},
        {"T",
         "Temperature",
         {.quantity = FR_SHOW_TEMPERATURE, .is_pointwise = true, .variable = FR_GIVEN_TEMPERATURE, .si_unit = "K"}},
        {"mach", "Mach number", {.quantity = FR_SHOW_MACH, .is_pointwise = true, .variable = -1}},
        {"Cp",
         "Pressure coefficient",
         {.quantity = FR_SHOW_PRESSURE_COEFFICIENT, .is_pointwise = true, .variable = -1, .is_signed = true}},
        {"p0",
         "Total pressure",
         {.quantity = FR_SHOW_TOTAL_PRESSURE,
          .is_pointwise = true,
          .variable = FR_GIVEN_TOTAL_PRESSURE,
          .si_unit = "Pa",
          .on_request = true}},
        {"T0",
         "Total temperature",
         {.quantity = FR_SHOW_TOTAL_TEMPERATURE,
          .is_pointwise = true,
          .variable = FR_GIVEN_TOTAL_TEMPERATURE,
          .si_unit = "K",
          .on_request = true}},
        {"entropy",
         "Excess of p/rho^gamma",
         {.quantity = FR_SHOW_ENTROPY, .is_pointwise = true, .variable = -1, .on_request = true}},
        {"nu_tilde", "Spalart and Allmaras's variable", {.which = FR_NU, .variable = FR_NU, .si_unit = "m^2/s"}, true},
        {"eddy_ratio", "Eddy over molecular viscosity", {.quantity = FR_SHOW_EDDY_RATIO, .variable = -1}, true},
        {"wall_distance",
         "Distance to the wall",
         {.quantity = FR_SHOW_WALL_DISTANCE, .si_unit = "m", .variable = -1, .on_request = true},
         true},
    };
    for (int i = 0; i < FR_COUNT(scalars); i++)
        if (fr_gas_model_of(model)->turbulent || !scalars[i].of_turbulence)
            fr_model_add_field(model, scalars[i].name, "", scalars[i].label, scalars[i].field);

    fr_model_add_vector(model, "u", "", "Velocity", "m/s", FR_SHOW_VARIABLE, FR_U)->role = "flow";
    fr_field *vorticity = fr_model_add_vector(model, "omega", "", "Vorticity", "1/s", FR_SHOW_VORTICITY, 0);
    for (int i = 0; i <= 3; i++) /* the whole, and each component */
        vorticity[i].role = "vorticity";
    fr_model_add_limiter(model);
    fr_model_rank_fields(model, most_telling, FR_COUNT(most_telling));
}

void fr_gas_describe(fr_model *model)
{
    static const char *const totals[] = {
        "mass",        "energy_kinetic", "energy_thermal", "CL",      "CD",       "CM", "CL_pressure",
        "CL_friction", "CD_pressure",    "CD_friction",    "mass_in", "mass_out", "CY"};
    static const char *const imbalances[FR_IMBALANCES] = {"residual_mass", "residual_momentum", "residual_energy",
                                                          "residual_turbulence"};
    add_fields(model);

    /* The last is the side force, which needs three dimensions. */
    const int count = model->dim == 3 ? FR_COUNT(totals) : FR_COUNT(totals) - 1;
    for (int i = 0; i < count; i++)
        fr_model_add_total(model, totals[i], "");
    model->imbalance_names = imbalances;
    model->imbalance_count = fr_gas_model_of(model)->turbulent ? FR_IMBALANCES : FR_IMBALANCES - 1;
    model->roles = roles;
}

void fr_gas_totals(const fr_model *model, const fr_reductions *reductions, double *totals)
{
    const double *sums = reductions->groups[0], *loads = fr_loads_of(reductions);
    const double *pressure = loads + FR_PRESSURE_FORCE, *friction = loads + FR_FRICTION_FORCE;
    const double unit = fr_stream_of(model)->dynamic_pressure * fr_stream_of(model)->area;
    const double all[] = {sums[1] + sums[2],
                          sums[0],
                          sums[1],
                          sums[2],
                          (pressure[FR_LIFT] + friction[FR_LIFT]) / unit,
                          (pressure[FR_DRAG] + friction[FR_DRAG]) / unit,
                          loads[FR_MOMENT] / (unit * fr_gas_settings_of(&model->settings)->length),
                          pressure[FR_LIFT] / unit,
                          friction[FR_LIFT] / unit,
                          pressure[FR_DRAG] / unit,
                          friction[FR_DRAG] / unit,
                          loads[FR_MASS_IN],
                          loads[FR_MASS_OUT],
                          (pressure[FR_SIDE] + friction[FR_SIDE]) / unit};
    memcpy(totals, all, (size_t)model->total_count * sizeof *all);
}
