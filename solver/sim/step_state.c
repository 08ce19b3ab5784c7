/* A step's state as JSON, which keeps every bit of a number. */
#include "sim/snapshot.h"

#include "case/change.h"

/* Numbers that an older checkpoint may lack, and then has as 0. */
#define OPTIONAL(name, member)                                                                                         \
    {                                                                                                                  \
        name, offsetof(fr_step_state, member)                                                                          \
    }
static const struct {
    const char *name;
    size_t offset;
} optional[] = {OPTIONAL("suggested_dt", clock.suggested),
                OPTIONAL("cfl", last_step.cfl),
                OPTIONAL("factors_t", clock.factors.t),
                OPTIONAL("factors_time", clock.factors.time),
                OPTIONAL("factors_first", clock.factors.first),
                OPTIONAL("factors_last", clock.factors.last),
                OPTIONAL("factorisations", clock.factors.made),
                OPTIONAL("ramp", clock.pseudo_time.cfl),
                OPTIONAL("peak_residual", clock.pseudo_time.peak),
                OPTIONAL("best_residual", clock.pseudo_time.best),
                OPTIONAL("best_step", clock.pseudo_time.best_step),
                OPTIONAL("calm_drag", clock.pseudo_time.forces[FR_DRAG]),
                OPTIONAL("calm_lift", clock.pseudo_time.forces[FR_LIFT]),
                OPTIONAL("calm_since", clock.pseudo_time.calm_since),
                OPTIONAL("second_order", clock.pseudo_time.sloped),
                OPTIONAL("frozen_limiter", clock.pseudo_time.frozen),
                OPTIONAL("enclosed_charge", clock.enclosed_charge),
                OPTIONAL("energy_inflow", clock.budget.inflow),
                OPTIONAL("energy_work", clock.budget.work),
                OPTIONAL("energy_sponge", clock.budget.sponged[FR_SPONGED_ENERGY]),
                OPTIONAL("mass_sponge", clock.budget.sponged[FR_SPONGED_MASS]),
                OPTIONAL("energy_dissipated", clock.budget.dissipated),
                OPTIONAL("last_inflow", clock.budget.last_inflow),
                OPTIONAL("last_work", clock.budget.last_work),
                OPTIONAL("last_energy_sponge", clock.budget.last_sponged[FR_SPONGED_ENERGY]),
                OPTIONAL("last_mass_sponge", clock.budget.last_sponged[FR_SPONGED_MASS]),
                OPTIONAL("energy_scale", clock.budget.scale)};

static double *optional_number(fr_step_state *step_state, int index)
{
    return (double *)((char *)step_state + optional[index].offset);
}

json_t *fr_step_state_pack(const fr_step_state *state)
{
    const fr_clock *clock = &state->clock;
    json_t *record = json_object();
    json_object_set_new(record, "step", json_integer(clock->step));
    json_object_set_new(record, "rejected_steps", json_integer(clock->rejected));
    json_object_set_new(record, "newton_until", json_integer(clock->fallback_until));
    json_object_set_new(record, "time", json_real(clock->time));
    json_object_set_new(record, "previous_dt", json_pack("[ff]", clock->dt[0], clock->dt[1]));
    json_object_set_new(record, "ceiling", json_real(clock->ceiling));
    json_object_set_new(record, "gauge", json_real(clock->gauge));
    json_object_set_new(record, "dt", json_real(state->last_step.dt));
    json_object_set_new(record, "iterations", json_integer(state->last_step.iterations));
    json_object_set_new(record, "params", fr_params_difference(&state->params, NULL));
    json_object_set_new(record, "refinements", json_integer(state->mesh.refinements));
    json_object_set_new(record, "partition", json_integer(state->mesh.partition));

    fr_step_state numbers = *state;
    for (int i = 0; i < FR_COUNT(optional); i++)
        json_object_set_new(record, optional[i].name, json_real(*optional_number(&numbers, i)));
    return record;
}

static bool unpack_clock(json_t *record, fr_clock *clock)
{
    json_int_t step = 0, rejected = 0, fallback_until = 0;
    if (json_unpack(record, "{sI sI sI}", "step", &step, "rejected_steps", &rejected, "newton_until",
                    &fallback_until) ||
        json_unpack(record, "{sf s[ff]}", "time", &clock->time, "previous_dt", &clock->dt[0], &clock->dt[1]) ||
        json_unpack(record, "{sf sf}", "ceiling", &clock->ceiling, "gauge", &clock->gauge))
        return false;

    clock->step = (long)step;
    clock->rejected = (long)rejected;
    clock->fallback_until = (long)fallback_until;
    return step >= 0 && clock->time >= 0 && clock->dt[0] >= 0 && clock->dt[1] >= 0;
}

/* A record that has no word of its mesh is of the case's own. */
static bool unpack_mesh(json_t *record, const fr_case *c, fr_mesh_record *mesh)
{
    if (json_unpack(record, "{s?i s?i}", "refinements", &mesh->refinements, "partition", &mesh->partition))
        return false;
    return mesh->partition >= 0 && mesh->refinements >= 0 && !(mesh->refinements && c->mesh_file.text[0]);
}

bool fr_step_state_unpack(json_t *record, fr_case *c, fr_step_state *state)
{
    *state = (fr_step_state){.params = c->params};
    for (int i = 0; i < FR_COUNT(optional); i++)
        *optional_number(state, i) = json_number_value(json_object_get(record, optional[i].name));

    fr_error refused;
    json_t *params = json_object_get(record, "params");
    return unpack_clock(record, &state->clock) && unpack_mesh(record, c, &state->mesh) &&
           !json_unpack(record, "{sf si}", "dt", &state->last_step.dt, "iterations", &state->last_step.iterations) &&
           fr_params_change(&state->params, params, &c->constants, &(fr_change_effect){0}, &refused) == FR_OK;
}
