#include "run/output.h"

#include "run/frames.h"

#include <math.h>

void fr_output_init(fr_output *output, fr_share *share, const char *folder)
{
    const fr_sim *sim = share->sim;
    *output = (fr_output){
        .share = share,
        .folder = folder,
        .history = {.table.columns = fr_sim_row(sim)->columns,
                    .names = fr_sim_row(sim)->names,
                    .path = fr_path_join(folder, "history.csv")},
        .series = {.folder = folder, .format = fr_sim_params(sim)->files.format, .entries.columns = FR_SERIES_COLUMNS}};
}

static fr_status write_walls(const fr_output *output, fr_error *err)
{
    fr_leader_data leader = {0};
    FR_TRY(fr_dispatch(output->share, "walls", NULL, &leader, err));
    const fr_surface_table *walls = leader.walls;
    if (!walls->rows)
        return FR_OK;
    FR_TRY(fr_surface_write_csv(fr_path_join(output->folder, "walls.csv").text, walls, err));
    return fr_surface_write_vtu(fr_path_join(output->folder, "walls.vtu").text, walls,
                                fr_sim_clock(output->share->sim)->time, err);
}

void fr_output_await(fr_output *output)
{
    if (output->series.job)
        output->late_status = fr_series_finish(&output->series, &output->late_error);
}

fr_status fr_output_finish(fr_output *output, fr_error *err)
{
    fr_output_await(output);
    const fr_status status = output->late_status;
    if (status != FR_OK)
        *err = output->late_error;
    output->late_status = FR_OK;
    return status;
}

static fr_status write_fields(fr_output *output, bool may_lag, fr_error *err)
{
    FR_PHASE(output->share->backend, "field files");
    FR_TRY(fr_output_finish(output, err));
    FR_TRY(write_walls(output, err));

    const fr_sim *sim = output->share->sim;
    const bool is_written = fr_series_last_step(&output->series) == fr_sim_clock(sim)->step && !output->edited;
    if (fr_sim_params(sim)->output_every == 0 || is_written)
        return FR_OK;
    output->edited = false;
    return fr_write_frame(output->share, &output->series, may_lag, err);
}

fr_status fr_output_fields(fr_output *output, fr_error *err)
{
    return write_fields(output, false, err);
}

/* The slack lets a time that rounding has left just short of a multiple count as there. */
static double intervals(double time, double every)
{
    return floor(time / every + 1e-9);
}

fr_status fr_output_step(fr_output *output, fr_error *err)
{
    FR_PHASE(output->share->backend, "output");
    const double *row = fr_sim_row(output->share->sim)->values, every = fr_sim_params(output->share->sim)->output_every;
    FR_TRY(fr_history_add(&output->history, row, err));
    const double time = row[FR_TIME_COLUMN];
    const bool due = every > 0 && (row[FR_STEP_COLUMN] == 0 || every <= row[FR_DT_COLUMN] ||
                                   intervals(time, every) > intervals(time - row[FR_DT_COLUMN], every));
    if (due)
        return write_fields(output, row[FR_STEP_COLUMN] > 0, err);

    const bool is_busy = output->series.job && !fr_vtu_job_is_done(output->series.job);
    return is_busy ? FR_OK : fr_output_finish(output, err);
}

static fr_status write_json(const char *path, const json_t *content, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    const bool written = json_dumpf(content, draft.file, JSON_INDENT(2)) == 0 && fputc('\n', draft.file) != EOF;
    return fr_draft_close(&draft, written ? FR_OK : fr_write_failed(path, err), err);
}

static void add_machine(json_t *summary, const fr_sim *sim)
{
    const fr_backend *backend = fr_sim_backend(sim);
    json_object_set_new(summary, "backend", json_string(backend->name));
    json_object_set_new(summary, "device", json_string(backend->device));
    json_object_set_new(summary, "threads", json_integer(backend->threads));
    json_object_set_new(summary, "ranks", json_integer(backend->ranks.size));
}

static void add_progress(json_t *summary, const fr_sim *sim)
{
    const fr_clock *clock = fr_sim_clock(sim);
    const fr_effort effort = fr_sim_effort(sim);
    json_object_set_new(summary, "cells", json_integer(fr_sim_cells(sim)));
    json_object_set_new(summary, "steps", json_integer(clock->step));
    json_object_set_new(summary, "rejected_steps", json_integer(clock->rejected));
    json_object_set_new(summary, "time", json_real(clock->time));
    json_object_set_new(summary, "step_seconds", json_real(effort.step_seconds));
    json_object_set_new(summary, "residual_evaluations", json_integer(effort.residual_evaluations));
    json_object_set_new(summary, "linear_iterations", json_integer(effort.linear_iterations));
    json_object_set_new(summary, "factorisations", json_integer(clock->factors.made));
    if (fr_sim_params(sim)->numerics.time.steady)
        json_object_set_new(summary, "converged", json_boolean(fr_stepper_converged(fr_sim_stepper(sim))));
}

static json_t *describe_first_rank(const fr_sim *sim)
{
    const fr_ranks *ranks = &fr_sim_backend(sim)->ranks;
    json_t *first = json_object();
    json_object_set_new(first, "cells", json_integer(fr_sim_domain(sim)->part.count));
    json_object_set_new(first, "reductions", json_integer(ranks->allreduces));
    json_object_set_new(first, "exchanges", json_integer(ranks->exchanges));
    json_object_set_new(first, "halo_bytes", json_real(ranks->halo_bytes));
    return first;
}

/* With the timers that ran inside it, as a tree. */
static json_t *describe_timer(const fr_timers *timers, int index)
{
    const fr_timer *timer = &timers->items[index];
    json_t *described = json_pack("{ss sI sf}", "name", timer->name, "calls", (json_int_t)timer->calls, "seconds",
                                  fr_timer_seconds(timers, index));
    json_t *parts = json_array();
    for (int child = timer->first_child; child; child = timers->items[child].next)
        json_array_append_new(parts, describe_timer(timers, child));
    json_object_set_new(described, "parts", parts);
    return described;
}

static const char *outcome_of(const fr_bulletin *bulletin, const char *failure)
{
    if (failure)
        return "failed";
    return bulletin->state == FR_FINISHED ? "finished" : "stopped";
}

fr_status fr_output_summary(fr_output *output, const fr_bulletin *bulletin, double insitu_seconds, const char *failure,
                            fr_error *err)
{
    enum { SUMMARY_VERSION = 1 };
    const fr_sim *sim = output->share->sim;

    /* The summary is written even if this fails, since it is what says that the run failed. */
    fr_leader_data leader = {0};
    const fr_status status = fr_dispatch(output->share, "errors", NULL, &leader, err);
    if (!failure && status != FR_OK)
        failure = err->message;

    json_t *summary =
        json_pack("{si ss ss*}", "version", SUMMARY_VERSION, "status", outcome_of(bulletin, failure), "error", failure);
    add_machine(summary, sim);
    add_progress(summary, sim);
    json_object_set_new(summary, "state_hash", json_string(bulletin->hash.text));
    json_object_set_new(summary, "errors", leader.errors);
    json_object_set_new(summary, "diagnostics", fr_bulletin_row(bulletin));

    const double share = insitu_seconds > 0 ? insitu_seconds / (insitu_seconds + fr_sim_effort(sim).step_seconds) : 0;
    json_object_set_new(summary, "insitu_seconds", json_real(insitu_seconds));
    json_object_set_new(summary, "insitu_share", json_real(share));
    json_object_set_new(summary, "warnings", fr_warnings_json(&bulletin->warnings));
    if (fr_sim_backend(sim)->ranks.size > 1)
        json_object_set_new(summary, "first_rank", describe_first_rank(sim));
    if (fr_sim_backend(sim)->timers)
        json_object_set_new(summary, "profile", describe_timer(fr_sim_backend(sim)->timers, 0));

    fr_error second;
    const fr_path path = fr_path_join(output->folder, "summary.json");
    const fr_status written = write_json(path.text, summary, status == FR_OK ? err : &second);
    json_decref(summary);
    return status == FR_OK ? written : status;
}

void fr_output_close(fr_output *output)
{
    fr_output_await(output);
    fr_history_close(&output->history);
    fr_table_free(&output->series.entries);
}
