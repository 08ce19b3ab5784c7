#include "client/roles.h"

#include <string.h>

static const char *const field_roles[FR_FIELD_ROLES] = {
    [FR_ROLE_FLOW] = "flow",
    [FR_ROLE_FLUX_FUNCTION] = "flux_function",
    [FR_ROLE_MAGNETIC_FIELD] = "magnetic_field",
    [FR_ROLE_LIMITER] = "limiter",
    [FR_ROLE_MASS_DENSITY] = "mass_density",
    [FR_ROLE_VORTICITY] = "vorticity",
};

static const char *const other_roles[FR_ROLES] = {
    [FR_ROLE_TOTAL_ENERGY] = "total_energy",
    [FR_ROLE_THERMAL_ENERGY] = "thermal_energy",
    [FR_ROLE_KINETIC_ENERGY] = "kinetic_energy",
    [FR_ROLE_MAGNETIC_ENERGY] = "magnetic_energy",
    [FR_ROLE_LIFT] = "lift",
    [FR_ROLE_DRAG] = "drag",
    [FR_ROLE_MOMENT] = "moment",
    [FR_ROLE_MASS_RESIDUAL] = "mass_residual",
    [FR_ROLE_MOMENTUM_RESIDUAL] = "momentum_residual",
    [FR_ROLE_ENERGY_RESIDUAL] = "energy_residual",
    [FR_ROLE_TURBULENCE_RESIDUAL] = "turbulence_residual",
    [FR_ROLE_ANGLE_OF_ATTACK] = "angle_of_attack",
    [FR_ROLE_MACH_NUMBER] = "mach_number",
    [FR_ROLE_WALL_POSITION] = "wall_position",
    [FR_ROLE_WALL_PRESSURE] = "wall_pressure",
};

bool fr_field_has_role(const json_t *field, fr_field_role role)
{
    return !strcmp(fr_text_of(field, "role"), field_roles[role]);
}

int fr_field_rank(const json_t *field)
{
    return (int)fr_number_of(field, "rank");
}

const char *fr_role_field(const fr_session *session, fr_field_role role)
{
    const json_t *fields = json_object_get(session->info, "fields");
    for (size_t i = 0; i < json_array_size(fields); i++)
        if (fr_field_has_role(json_array_get(fields, i), role))
            return fr_text_of(json_array_get(fields, i), "name");
    return "";
}

const char *fr_role_name(const fr_session *session, fr_role role)
{
    return fr_text_of(json_object_get(session->info, "roles"), other_roles[role]);
}

const char *fr_role_column(const fr_session *session, fr_role role)
{
    const char *name = fr_role_name(session, role);
    const json_t *columns = json_object_get(session->info, "columns");
    for (size_t i = 0; i < json_array_size(columns); i++) {
        const char *column = json_string_value(json_array_get(columns, i));
        if (column && !strcmp(column, name))
            return name;
    }
    return "";
}
