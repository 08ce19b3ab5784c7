/* The part of fluxrope check that speaks of a gas. */
#include "cli/cli.h"

#include "models/gas/walls.h"

#include <math.h>

/* From the body's middle, in its own sizes. Infinite if there is no body or no far field. */
static double far_field_distance(const fr_sim *sim)
{
    const fr_mesh *mesh = fr_sim_whole_mesh(sim);
    double min[3], max[3], span[3], nearest = INFINITY;
    if (!fr_sim_body(sim, min, max))
        return nearest;
    fr_subtract3(max, min, span);
    for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        if (face->patch >= 0 && fr_sim_case(sim)->boundaries.kinds[face->patch] == FR_FAR_FIELD)
            nearest =
                fmin(nearest, hypot(face->centre[0] - (min[0] + max[0]) / 2, face->centre[1] - (min[1] + max[1]) / 2));
    return nearest / sqrt(fr_dot3(span, span));
}

static json_t *warnings_of(const fr_sim *sim)
{
    const fr_case *c = fr_sim_case(sim);
    const fr_mesh *mesh = fr_sim_whole_mesh(sim);
    json_t *warnings = json_array();
    bool sticks = false;
    for (int p = 0; p < mesh->patch_count; p++)
        sticks |= mesh->patches[p].faces && c->boundaries.kinds[p] == FR_NO_SLIP;
    if (c->model.turbulent && !sticks)
        json_array_append_new(warnings, json_string("no wall is no_slip, so nothing destroys the turbulence"));
    if (mesh->dim == 2 && c->model.settings.gas.angle != 0 && far_field_distance(sim) < 50)
        json_array_append_new(
            warnings, json_sprintf("the far field is only %.3g chords away, which costs lift; about 100 are needed",
                                   far_field_distance(sim)));
    return warnings;
}

json_t *fr_check_gas(const fr_sim *sim, bool print)
{
    const fr_model *model = &fr_sim_case(sim)->model;
    const fr_gas_settings *s = &model->settings.gas;
    const double *w = model->stream.primitive, speed = sqrt(fr_dot3(w + FR_U, w + FR_U)),
                 viscosity = model->gas.fluid.viscosity;
    const double reynolds = model->diffusive ? w[FR_RHO] * speed * s->length / viscosity : INFINITY;
    if (print) {
        printf("  model       a gas, with %d variables a cell\n", model->vars);
        printf("  free stream Mach %.4g at %.4g degrees; speed %.6g, rho %.6g, p %.6g, T %.6g\n", s->mach, s->angle,
               speed, w[FR_RHO], w[FR_P], model->stream.temperature);
    }
    if (print && model->diffusive)
        printf("  viscosity   %.6g, for a Reynolds number of %.6g on a length of %.6g\n", viscosity, reynolds,
               s->length);
    return json_pack("{s{sf sf sf sf sf so?} so}", "freestream", "speed", speed, "rho", w[FR_RHO], "p", w[FR_P], "T",
                     model->stream.temperature, "viscosity", viscosity, "reynolds", json_real(reynolds), "warnings",
                     warnings_of(sim));
}
