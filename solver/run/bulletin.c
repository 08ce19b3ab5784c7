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

json_t *fr_bulletin_status(const fr_bulletin *bulletin)
{
    static const char *const states[] = {
        [FR_RUNNING] = "running", [FR_PAUSED] = "paused", [FR_FINISHED] = "finished", [FR_FAILED] = "failed"};
    const bool running = bulletin->state == FR_RUNNING;
    json_t *status = json_pack(
        "{ss sI sf sf sf sf sf sf ss* ss* so}", "state", states[bulletin->state], "step",
        (json_int_t)bulletin->row[FR_STEP_COLUMN], "time", bulletin->row[FR_TIME_COLUMN], "dt",
        bulletin->row[FR_DT_COLUMN], "cfl", bulletin->cfl, "end", bulletin->params.numerics.time.end, "rate",
        running ? bulletin->steps_per_second : 0, "time_rate", running ? bulletin->time_per_second : 0, "state_hash",
        running ? NULL : bulletin->hash.text, "error", bulletin->state == FR_FAILED ? bulletin->failure.message : NULL,
        "diagnostics", fr_bulletin_row(bulletin));
    json_object_update_new(status, json_pack("{si sI sf sf}", "branch", bulletin->branch, "last_step",
                                             (json_int_t)bulletin->last_step, "last_time", bulletin->last_time,
                                             "rewind_megabytes", bulletin->rewind_bytes / 1e6));
    json_object_set_new(status, "mesh_revision", json_integer(bulletin->mesh_revision));
    json_object_set_new(status, "cells", json_integer(bulletin->cells));
    json_object_set_new(status, "warnings", fr_warnings_json(&bulletin->warnings));
    if (bulletin->params.numerics.time.steady)
        json_object_set_new(status, "converged", json_boolean(bulletin->converged));
    if (bulletin->state == FR_FAILED && bulletin->fault.cell >= 0)
        json_object_set_new(status, "fault",
                            json_pack("{sI ss s[fff]}", "cell", (json_int_t)bulletin->fault.cell, "in",
                                      bulletin->fault_in, "at", bulletin->fault_at[0], bulletin->fault_at[1],
                                      bulletin->fault_at[2]));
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
