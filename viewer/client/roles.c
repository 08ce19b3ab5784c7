#include "client/roles.h"

#include <string.h>

bool fr_field_has_role(const json_t *field, fr_field_role role)
{
    static const char *const names[FR_FIELD_ROLES] = {
        [FR_ROLE_FLUX_FUNCTION] = "Az", [FR_ROLE_MAGNETIC_FIELD] = "B", [FR_ROLE_LIMITER] = "limiter"};
    const char *name = fr_text_of(field, "name");
    if (role == FR_ROLE_FLOW)
        return name[0] == 'u' && fr_number_of(field, "components") == 3;
    if (role == FR_ROLE_MASS_DENSITY)
        return !strncmp(name, "rho", 3);
    if (role == FR_ROLE_VORTICITY)
        return !strncmp(name, "omega", 5);
    return !strcmp(name, names[role]);
}

int fr_field_rank(const json_t *field)
{
    static const char *const telling[] = {"Jz", "Bz", "n_i", "T_e", "mach", "Cp", "omegaz", "eddy_ratio"};
    for (int i = 0; i < FR_COUNT(telling); i++)
        if (!strcmp(fr_text_of(field, "name"), telling[i]))
            return i + 1;
    return 0;
}

const char *fr_role_field(const fr_session *session, fr_field_role role)
{
    const json_t *fields = json_object_get(session->info, "fields");
    for (size_t i = json_array_size(fields); i-- > 0;)
        if (fr_field_has_role(json_array_get(fields, i), role))
            return fr_text_of(json_array_get(fields, i), "name");
    return "";
}

const char *fr_role_name(const fr_session *session, fr_role role)
{
    static const char *const names[FR_ROLES] = {"energy",
                                                "energy_thermal",
                                                "energy_kinetic",
                                                "energy_magnetic",
                                                "CL",
                                                "CD",
                                                "CM",
                                                "residual_mass",
                                                "residual_momentum",
                                                "residual_energy",
                                                "residual_turbulence",
                                                "freestream.angle",
                                                "freestream.mach",
                                                "walls.x",
                                                "walls.Cp"};
    (void)session;
    return names[role];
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
