/* The part of fluxrope check that speaks of a gas. */
#include "models/gas/observers.h"

#include "models/gas/gas.h"

#include <math.h>

/* From the body's middle, in its own sizes. Infinite if there is no body or no far field. */
static double far_field_distance(const fr_domain *domain)
{
    const fr_mesh *mesh = domain->part.mesh;
    const double *min = domain->walls.body[0], *max = domain->walls.body[1];
    double span[3], nearest = INFINITY;
    if (!domain->walls.has_body)
        return nearest;

    fr_subtract3(max, min, span);
    for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        if (face->patch >= 0 && domain->c->boundaries.kinds[face->patch] == FR_FAR_FIELD)
            nearest =
                fmin(nearest, hypot(face->centre[0] - (min[0] + max[0]) / 2, face->centre[1] - (min[1] + max[1]) / 2));
    return nearest / sqrt(fr_dot3(span, span));
}

static json_t *warnings_of(const fr_domain *domain)
{
    const fr_case *c = domain->c;
    const fr_mesh *mesh = domain->part.mesh;
    json_t *warnings = json_array();
    bool sticks = false;
    for (int p = 0; p < mesh->patch_count; p++)
        sticks |= mesh->patches[p].faces && c->boundaries.kinds[p] == FR_NO_SLIP;

    if (fr_gas_model_of(&c->model)->turbulent && !sticks)
        json_array_append_new(warnings, json_string("no wall is no_slip, so nothing destroys the turbulence"));
    if (mesh->dim == 2 && fr_gas_settings_of(&c->model.settings)->angle != 0 && far_field_distance(domain) < 50)
        json_array_append_new(
            warnings, json_sprintf("the far field is only %.3g chords away, which costs lift; about 100 are needed",
                                   far_field_distance(domain)));
    return warnings;
}

fr_status fr_gas_check(const fr_domain *domain, FILE *text, json_t **facts, fr_error *err)
{
    const fr_model *model = &domain->c->model;
    const fr_gas_settings *s = fr_gas_settings_of(&model->settings);
    const double *w = fr_stream_of(model)->primitive, speed = sqrt(fr_dot3(w + FR_U, w + FR_U)),
                 viscosity = fr_gas_constants(model)->fluid.viscosity;
    const double reynolds = model->diffusive ? w[FR_RHO] * speed * s->length / viscosity : INFINITY;

    if (text) {
        fprintf(text, "  model       a gas, with %d variables a cell\n", model->vars);
        fprintf(text, "  free stream Mach %.4g at %.4g degrees; speed %.6g, rho %.6g, p %.6g, T %.6g\n", s->mach,
                s->angle, speed, w[FR_RHO], w[FR_P], fr_stream_of(model)->temperature);
    }
    if (text && model->diffusive)
        fprintf(text, "  viscosity   %.6g, for a Reynolds number of %.6g on a length of %.6g\n", viscosity, reynolds,
                s->length);

    *facts = json_pack("{s{sf sf sf sf sf so?} so}", "freestream", "speed", speed, "rho", w[FR_RHO], "p", w[FR_P], "T",
                       fr_stream_of(model)->temperature, "viscosity", viscosity, "reynolds", json_real(reynolds),
                       "warnings", warnings_of(domain));
    return *facts ? FR_OK : FR_NO_MEMORY(err);
}
