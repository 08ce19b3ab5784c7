/* A step's state as JSON, which keeps every bit of a number. */
#include "sim/snapshot.h"

#include "case/change.h"
#include "sim/forest_text.h"
#include "time/hooks.h"

#include <math.h>

/* A number that an older checkpoint may lack, and then has as 0. All are stored as reals. */
typedef struct {
    const char *name;
    enum { REAL, COUNT, FLAG } type; /* a double, a long or a bool */
    size_t offset;
} optional_number;

#define AT(member) offsetof(fr_step_state, member)
static const optional_number optional[] = {
    {"suggested_dt", REAL, AT(clock.suggested)},
    {"amplitude", REAL, AT(clock.amplitude)},
    {"held_steps", COUNT, AT(clock.held_steps)},
    {"cfl", REAL, AT(last_step.cfl)},
    {"factors_t", REAL, AT(clock.factors.t)},
    {"factors_time", REAL, AT(clock.factors.time)},
    {"factors_first", COUNT, AT(clock.factors.first)},
    {"factors_last", COUNT, AT(clock.factors.last)},
    {"factorisations", COUNT, AT(clock.factors.made)},
    {"ramp", REAL, AT(clock.pseudo_time.cfl)},
    {"peak_residual", REAL, AT(clock.pseudo_time.peak)},
    {"best_residual", REAL, AT(clock.pseudo_time.best)},
    {"best_step", COUNT, AT(clock.pseudo_time.best_step)},
    {"calm_drag", REAL, AT(clock.pseudo_time.forces[0])},
    {"calm_lift", REAL, AT(clock.pseudo_time.forces[1])},
    {"calm_since", COUNT, AT(clock.pseudo_time.calm_since)},
    {"adaptations_left", COUNT, AT(clock.adaptation.passes_left)},
    {"adapted_at", COUNT, AT(clock.adaptation.step)},
    {"second_order", FLAG, AT(clock.pseudo_time.sloped)},
    {"frozen_limiter", FLAG, AT(clock.pseudo_time.frozen)},
};

static void pack_number(const fr_step_state *state, const optional_number *number, json_t *record)
{
    const void *at = (const char *)state + number->offset;
    double value = 0;
    if (number->type == REAL)
        value = *(const double *)at;
    else
        value = number->type == COUNT ? (double)*(const long *)at : *(const bool *)at;
    json_object_set_new(record, number->name, json_real(value));
}

static void unpack_number(const json_t *record, const optional_number *number, fr_step_state *state)
{
    const double value = json_number_value(json_object_get(record, number->name)), largest_count = 1e15;
    void *at = (char *)state + number->offset;
    if (number->type == REAL)
        *(double *)at = value;
    else if (number->type == COUNT)
        *(long *)at = (long)fmin(fmax(value, 0), largest_count);
    else
        *(bool *)at = value > 0;
}

static const fr_clock_number *numbers_of_model(const fr_step_state *state)
{
    return fr_models[state->params.model.type]->step->numbers;
}

static optional_number in_step_state(const fr_clock_number *own)
{
    return (optional_number){.name = own->name, .type = REAL, .offset = AT(clock.own) + own->offset};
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
    json_object_set_new(record, "gauge", json_real(0)); /* the format has it, even for a model that keeps none */
    json_object_set_new(record, "dt", json_real(state->last_step.dt));
    json_object_set_new(record, "iterations", json_integer(state->last_step.iterations));
    json_object_set_new(record, "params", fr_params_difference(&state->params, NULL));
    json_object_set_new(record, "refinements", json_integer(state->mesh.refinements));
    json_object_set_new(record, "partition", json_integer(state->mesh.partition));
    if (state->mesh.forest && !fr_forest_pack(state->mesh.forest, record)) {
        json_decref(record);
        return NULL;
    }

    for (int i = 0; i < FR_COUNT(optional); i++)
        pack_number(state, &optional[i], record);
    for (const fr_clock_number *own = numbers_of_model(state); own && own->name; own++) {
        const optional_number number = in_step_state(own);
        pack_number(state, &number, record);
    }
    return record;
}

static bool unpack_clock(json_t *record, fr_clock *clock)
{
    json_int_t step = 0, rejected = 0, fallback_until = 0;
    if (json_unpack(record, "{sI sI sI}", "step", &step, "rejected_steps", &rejected, "newton_until",
                    &fallback_until) ||
        json_unpack(record, "{sf s[ff]}", "time", &clock->time, "previous_dt", &clock->dt[0], &clock->dt[1]) ||
        json_unpack(record, "{sf}", "ceiling", &clock->ceiling))
        return false;

    clock->step = (long)step;
    clock->rejected = (long)rejected;
    clock->fallback_until = (long)fallback_until;
    return step >= 0 && clock->time >= 0 && clock->dt[0] >= 0 && clock->dt[1] >= 0;
}

/* A record that has no word of its mesh is of the case's own. */
static bool unpack_mesh(json_t *record, const fr_problem *problem, fr_mesh_record *mesh)
{
    if (json_unpack(record, "{s?i s?i}", "refinements", &mesh->refinements, "partition", &mesh->partition))
        return false;
    return mesh->partition >= 0 && mesh->refinements >= 0 && !(mesh->refinements && problem->mesh_file.text[0]);
}

bool fr_step_state_unpack(json_t *record, const fr_problem *problem, fr_step_state *state)
{
    *state = (fr_step_state){.params = problem->params};
    for (int i = 0; i < FR_COUNT(optional); i++)
        unpack_number(record, &optional[i], state);
    for (const fr_clock_number *own = numbers_of_model(state); own && own->name; own++) {
        const optional_number number = in_step_state(own);
        unpack_number(record, &number, state);
    }

    fr_error refused;
    json_t *params = json_object_get(record, "params");
    return unpack_clock(record, &state->clock) && unpack_mesh(record, problem, &state->mesh) &&
           !json_unpack(record, "{sf si}", "dt", &state->last_step.dt, "iterations", &state->last_step.iterations) &&
           fr_params_change(&state->params, params, &problem->constants, &(fr_change_effect){0}, &refused) == FR_OK &&
           fr_forest_unpack(record, &state->mesh.forest);
}
