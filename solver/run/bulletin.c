/* A run's status as JSON, and the sharing of its description. */
#include "run/mailbox.h"

json_t *fr_bulletin_row(const fr_bulletin *bulletin)
{
    json_t *row = json_object();
    const json_t *columns = json_object_get(bulletin->about, "columns");
    for (size_t i = 0; i < json_array_size(columns); i++) {
        const bool whole = i == FR_STEP_COLUMN || i == FR_ITERATIONS_COLUMN;
        json_object_set_new(row, json_string_value(json_array_get(columns, i)),
                            whole ? json_integer((json_int_t)bulletin->row[i]) : json_real(bulletin->row[i]));
    }
    return row;
}

static void add_progress(json_t *status, const fr_bulletin *bulletin)
{
    const bool is_running = bulletin->state == FR_RUNNING;
    json_object_set_new(status, "step", json_integer((json_int_t)bulletin->row[FR_STEP_COLUMN]));
    json_object_set_new(status, "time", json_real(bulletin->row[FR_TIME_COLUMN]));
    json_object_set_new(status, "dt", json_real(bulletin->row[FR_DT_COLUMN]));
    json_object_set_new(status, "cfl", json_real(bulletin->cfl));
    json_object_set_new(status, "dt_from", json_string(fr_step_rule(&bulletin->params.numerics.time)));
    json_object_set_new(status, "end", json_real(bulletin->params.numerics.time.end));
    json_object_set_new(status, "rate", json_real(is_running ? bulletin->steps_per_second : 0));
    json_object_set_new(status, "time_rate", json_real(is_running ? bulletin->time_per_second : 0));
}

static void add_timeline(json_t *status, const fr_bulletin *bulletin)
{
    json_object_set_new(status, "branch", json_integer(bulletin->branch));
    json_object_set_new(status, "last_step", json_integer(bulletin->last_step));
    json_object_set_new(status, "last_time", json_real(bulletin->last_time));
    json_object_set_new(status, "rewind_megabytes", json_real(bulletin->rewind_bytes / 1e6));
}

static void add_failure(json_t *status, const fr_bulletin *bulletin)
{
    json_object_set_new(status, "error", json_string(bulletin->failure.message));
    if (bulletin->fault.cell < 0)
        return;
    const json_int_t cell = bulletin->fault.cell;
    const double *at = bulletin->fault_at;
    json_t *fault = json_pack("{sI ss s[fff]}", "cell", cell, "in", bulletin->fault_in, "at", at[0], at[1], at[2]);
    json_object_set_new(status, "fault", fault);
}

json_t *fr_bulletin_status(const fr_bulletin *bulletin)
{
    static const char *const states[] = {
        [FR_RUNNING] = "running", [FR_PAUSED] = "paused", [FR_FINISHED] = "finished", [FR_FAILED] = "failed"};
    json_t *status = json_pack("{ss}", "state", states[bulletin->state]);
    add_progress(status, bulletin);
    if (bulletin->state != FR_RUNNING)
        json_object_set_new(status, "state_hash", json_string(bulletin->hash.text));
    if (bulletin->state == FR_FAILED)
        add_failure(status, bulletin);

    json_object_set_new(status, "diagnostics", fr_bulletin_row(bulletin));
    add_timeline(status, bulletin);
    json_object_set_new(status, "mesh_revision", json_integer(bulletin->mesh_revision));
    json_object_set_new(status, "cells", json_integer(bulletin->cells));
    json_object_set_new(status, "warnings", fr_warnings_json(&bulletin->warnings));
    if (bulletin->params.numerics.time.steady)
        json_object_set_new(status, "converged", json_boolean(bulletin->converged));
    return status;
}

/* Jansson changes a count atomically, but first reads it plainly. */
static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER;

void fr_bulletin_retain(const fr_bulletin *bulletin)
{
    pthread_mutex_lock(&counting);
    json_incref(bulletin->about);
    pthread_mutex_unlock(&counting);
}

void fr_bulletin_release(const fr_bulletin *bulletin)
{
    pthread_mutex_lock(&counting);
    json_decref(bulletin->about);
    pthread_mutex_unlock(&counting);
}
