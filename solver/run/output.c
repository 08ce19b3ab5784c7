#include "run/output.h"

#include "sim/dg_sample.h"
#include "sim/walls.h"

#include <math.h>

static fr_status lend_field(void *sim, const char *name, const double **values, fr_error *err)
{
    return fr_sim_field(sim, name, values, err);
}

static fr_status lend_field_at_nodes(void *sim, const char *name, const double **values, fr_error *err)
{
    return fr_sim_field_at_nodes(sim, name, values, err);
}

void fr_output_init(fr_output *output, fr_sim *sim, const char *folder)
{
    *output = (fr_output){.sim = sim,
                          .folder = folder,
                          .history = {.table.columns = sim->columns,
                                      .names = sim->column_names,
                                      .path = fr_path_join(folder, "history.csv")},
                          .series = {folder, {.columns = FR_SERIES_COLUMNS}}};
}

static fr_status write_walls(const fr_output *output, fr_error *err)
{
    const fr_surface_table *walls = NULL;
    FR_TRY(fr_sim_walls(output->sim, &walls, err));
    if (!walls->rows)
        return FR_OK;
    FR_TRY(fr_surface_write_csv(fr_path_join(output->folder, "walls.csv").text, walls, err));
    return fr_surface_write_vtu(fr_path_join(output->folder, "walls.vtu").text, walls, output->sim->stepper.clock.time,
                                err);
}

fr_status fr_output_fields(fr_output *output, fr_error *err)
{
    FR_TRY(write_walls(output, err));
    fr_sim *sim = output->sim;
    const fr_model *model = &sim->c->model;
    const fr_clock *clock = &sim->stepper.clock;
    if (sim->params.output_every == 0 || (fr_series_last_step(&output->series) == clock->step && !output->edited))
        return FR_OK;
    output->edited = false;
    fr_vtu_array arrays[FR_MAX_FIELDS];
    fr_vtu_desc desc = {
        .mesh = sim->c->mesh, .time = clock->time, .arrays = arrays, .fetch = lend_field, .context = sim};
    for (int f = 0; f < model->field_count; f++)
        if (!model->fields[f].on_request)
            arrays[desc.array_count++] = (fr_vtu_array){model->fields[f].name, model->fields[f].components,
                                                        fr_dg_can_sample(sim, &model->fields[f])};
    if (sim->params.output_polynomial && fr_has_slopes(&sim->space))
        desc.fetch_at_nodes = lend_field_at_nodes;
    return fr_series_add(&output->series, clock->step, &desc, err);
}

/* The slack lets a time that rounding has left just short of a multiple count as there. */
static double intervals(double time, double every)
{
    return floor(time / every + 1e-9);
}

fr_status fr_output_step(fr_output *output, fr_error *err)
{
    const double *row = output->sim->row, every = output->sim->params.output_every;
    FR_TRY(fr_history_add(&output->history, row, err));
    const double time = row[FR_TIME_COLUMN];
    const bool due = every > 0 && (row[FR_STEP_COLUMN] == 0 || every <= row[FR_DT_COLUMN] ||
                                   intervals(time, every) > intervals(time - row[FR_DT_COLUMN], every));
    return due ? fr_output_fields(output, err) : FR_OK;
}

static fr_status write_json(const char *path, const json_t *content, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    const bool written = json_dumpf(content, draft.file, JSON_INDENT(2)) == 0 && fputc('\n', draft.file) != EOF;
    return fr_draft_close(&draft, written ? FR_OK : fr_write_failed(path, err), err);
}

fr_status fr_output_summary(fr_output *output, const fr_bulletin *bulletin, const char *failure, fr_error *err)
{
    enum { SUMMARY_VERSION = 1 };
    fr_sim *sim = output->sim;
    const fr_clock *clock = &sim->stepper.clock;
    json_t *errors = NULL;
    /* The summary is written even if this fails, since it is what says that the run failed. */
    const fr_status status = fr_sim_errors(sim, &errors, err);
    failure = failure || !status ? failure : err->message;
    const char *outcome = failure ? "failed" : bulletin->state == FR_FINISHED ? "finished" : "stopped";
    json_t *summary = json_pack(
        "{si ss ss* ss ss si si si sI sI sf sf sI ss so* so}", "version", SUMMARY_VERSION, "status", outcome, "error",
        failure, "backend", sim->backend->name, "device", sim->backend->device, "threads", sim->backend->threads,
        "ranks", sim->backend->ranks.size, "cells", sim->c->mesh->cell_count, "steps", (json_int_t)clock->step,
        "rejected_steps", (json_int_t)clock->rejected, "time", clock->time, "step_seconds", sim->step_seconds,
        "residual_evaluations", (json_int_t)sim->space.residual_evaluations, "state_hash", bulletin->hash.text,
        "errors", errors, "diagnostics", fr_bulletin_row(bulletin));
    const double in_situ = sim->insitu_seconds;
    json_object_update_new(summary, json_pack("{sI sf sf}", "linear_iterations", (json_int_t)sim->linear_iterations,
                                              "insitu_seconds", in_situ, "insitu_share",
                                              in_situ > 0 ? in_situ / (in_situ + sim->step_seconds) : 0));
    json_object_set_new(summary, "warnings", fr_warnings_json(&bulletin->warnings));
    json_object_set_new(summary, "factorisations", json_integer((json_int_t)clock->factors.made));
    if (sim->params.numerics.time.steady)
        json_object_set_new(summary, "converged", json_boolean(fr_stepper_converged(&sim->stepper)));
    const fr_ranks *ranks = &sim->backend->ranks;
    if (ranks->size > 1)
        json_object_set_new(summary, "first_rank",
                            json_pack("{si sI sI sf}", "cells", sim->part.count, "reductions",
                                      (json_int_t)ranks->allreduces, "exchanges", (json_int_t)ranks->exchanges,
                                      "halo_bytes", ranks->halo_bytes));
    fr_error second;
    const fr_status written =
        write_json(fr_path_join(output->folder, "summary.json").text, summary, status ? &second : err);
    json_decref(summary);
    return status ? status : written;
}

void fr_output_close(fr_output *output)
{
    fr_history_close(&output->history);
    fr_table_free(&output->series.entries);
}
