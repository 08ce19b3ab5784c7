/* A session into its checkpoint, and out of it. */
#include "run/session.h"

#include "base/text.h"
#include "case/change.h"
#include "store/checkpoint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* One format for packing and unpacking, so that the two cannot drift apart. */
#define RECORD "{ss sI sI sI sf s[ff] sf sf sf si sf sI sI sI sO sO sO}"
#define MEMBERS(at, r)                                                                                                 \
    "name", at r.name, "step", at r.step, "rejected_steps", at r.rejected, "newton_until", at r.newton_until, "time",  \
        at r.m.clock.time, "previous_dt", at r.m.clock.dt[0], at r.m.clock.dt[1], "ceiling", at r.m.clock.ceiling,     \
        "gauge", at r.m.clock.gauge, "dt", at r.m.last_step.dt, "iterations", at r.m.last_step.iterations,             \
        "step_seconds", at r.seconds, "residual_evaluations", at r.residuals, "linear_iterations", at r.linear,        \
        "scheduled", at r.scheduled, "params", at r.params, "journal", at r.journal, "columns", at r.columns

typedef struct {
    fr_step_state m;
    const char *name;
    json_int_t step, rejected, newton_until, residuals, linear, scheduled;
    double seconds;
    json_t *params, *journal, *columns;
} record;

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

static fr_path checkpoint_path(const fr_session *session)
{
    return fr_path_join(session->folder.path.text, "checkpoint.h5");
}

static json_t *pack_record(const fr_session *session)
{
    const fr_sim *sim = session->sim;
    const fr_clock *clock = &sim->stepper.clock;
    record r = {fr_sim_step_state(sim),
                sim->c->name,
                clock->step,
                clock->rejected,
                clock->fallback_until,
                sim->space.residual_evaluations,
                sim->linear_iterations,
                (json_int_t)session->scheduled,
                sim->step_seconds,
                fr_params_difference(&sim->params, NULL),
                session->journal.entries,
                json_array()};
    for (int i = 0; i < sim->columns; i++)
        json_array_append_new(r.columns, json_string(sim->column_names[i]));
    json_t *packed = json_pack(RECORD, MEMBERS(, r));
    json_object_set_new(packed, "cells", json_integer(sim->c->mesh->cell_count));
    json_object_set_new(packed, "insitu_seconds", json_real(sim->insitu_seconds));
    json_object_set_new(packed, "warnings", fr_warnings_json(&session->warnings));
    for (int i = 0; i < FR_COUNT(optional); i++)
        json_object_set_new(packed, optional[i].name, json_real(*optional_number(&r.m, i)));
    json_decref(r.params);
    json_decref(r.columns);
    return packed;
}

typedef struct {
    fr_checkpoint *checkpoint;
    size_t first_row;
} stored_slice;

static fr_status put_rows(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    const stored_slice *slice = context;
    return fr_checkpoint_put(slice->checkpoint, slice->first_row + (size_t)first, count, rows, err);
}

static fr_status get_rows(void *context, fr_global first, int count, double *rows, fr_error *err)
{
    const stored_slice *slice = context;
    return fr_checkpoint_get(slice->checkpoint, slice->first_row + (size_t)first, count, rows, err);
}

static fr_status put_time_levels(void *context, fr_checkpoint *checkpoint, fr_error *err)
{
    fr_sim *sim = context;
    const size_t cells = (size_t)sim->c->mesh->cell_count;
    for (int slice = 0; slice < fr_sim_slices(sim, &sim->stepper.clock); slice++)
        FR_TRY(
            fr_sim_read_slice(sim, slice, (fr_row_visitor){put_rows, &(stored_slice){checkpoint, cells * slice}}, err));
    return FR_OK;
}

fr_status fr_session_save(fr_session *session, fr_error *err)
{
    fr_sim *sim = session->sim;
    const int slices = fr_sim_slices(sim, &sim->stepper.clock);
    fr_checkpoint checkpoint = {session->case_text,
                                pack_record(session),
                                session->output.history.table,
                                session->output.series.entries,
                                slices * (size_t)sim->c->mesh->cell_count,
                                sim->c->model.vars,
                                slices > FR_TIME_LEVELS ? 2 : 1};
    const fr_path path = checkpoint_path(session);
    const fr_status status = fr_checkpoint_write(path.text, &checkpoint, put_time_levels, sim, err);
    json_decref(checkpoint.record);
    return status;
}

int fr_session_stored_cells(const char *folder)
{
    const fr_path path = fr_path_join(folder, "checkpoint.h5");
    fr_checkpoint checkpoint = {0};
    fr_error unreadable; /* the resume will report it */
    int cells = 0;
    if (fr_checkpoint_read(path.text, &checkpoint, &unreadable) == FR_OK)
        json_unpack(checkpoint.record, "{si}", "cells", &cells);
    fr_checkpoint_free(&checkpoint);
    return cells;
}

static bool fits(const fr_checkpoint *checkpoint, const record *r, const fr_sim *sim)
{
    const fr_clock *clock = &r->m.clock;
    bool good = checkpoint->rows == (size_t)fr_sim_slices(sim, clock) * sim->c->mesh->cell_count &&
                checkpoint->columns == sim->c->model.vars && r->step >= 0 &&
                checkpoint->history.rows == (size_t)r->step + 1 && checkpoint->history.columns > FR_TIME_COLUMN &&
                (size_t)checkpoint->history.columns == json_array_size(r->columns) &&
                checkpoint->series.columns == FR_SERIES_COLUMNS && r->scheduled >= 0 && json_is_array(r->journal) &&
                clock->time >= 0 && clock->dt[0] >= 0 && clock->dt[1] >= 0;
    for (size_t i = 0; good && i < json_array_size(r->journal); i++)
        good = fr_entry_is_valid(json_array_get(r->journal, i));
    return good && fr_table_row(&checkpoint->history, 0)[FR_TIME_COLUMN] == 0;
}

static fr_status adopt_state(fr_session *session, fr_checkpoint *checkpoint, record *r, fr_error *err)
{
    fr_sim *sim = session->sim;
    for (int i = 0; i < FR_COUNT(optional); i++)
        *optional_number(&r->m, i) = json_number_value(json_object_get(checkpoint->record, optional[i].name));
    if (json_unpack(checkpoint->record, RECORD, MEMBERS(&, (*r))) || !fits(checkpoint, r, sim))
        return FR_FAIL(err, FR_ERR_INPUT, "%s does not agree with the case that it holds",
                       checkpoint_path(session).text);
    r->m.clock.step = (long)r->step;
    r->m.clock.rejected = (long)r->rejected;
    r->m.clock.fallback_until = (long)r->newton_until;
    r->m.params = sim->params;
    FR_TRY(fr_params_change(&r->m.params, r->params, &sim->c->constants, &(fr_change_effect){0}, err));
    const size_t cells = (size_t)sim->c->mesh->cell_count;
    for (int slice = 0; slice < fr_sim_slices(sim, &r->m.clock); slice++)
        FR_TRY(fr_sim_write_slice(sim, slice, (fr_row_visitor){get_rows, &(stored_slice){checkpoint, cells * slice}},
                                  err));
    fr_format(sim->c->name, sizeof sim->c->name, "%s", r->name);
    sim->step_seconds = r->seconds;
    sim->insitu_seconds = json_number_value(json_object_get(checkpoint->record, "insitu_seconds"));
    sim->space.residual_evaluations = (long)r->residuals;
    sim->linear_iterations = (long)r->linear;
    session->scheduled = (size_t)r->scheduled;
    fr_warnings_read(&session->warnings, json_object_get(checkpoint->record, "warnings"));
    json_array_extend(session->journal.entries, r->journal);
    session->branch = fr_journal_branch(&session->journal);
    return fr_sim_adopt(sim, &r->m, err);
}

/* Whether a case is the stored one, but perhaps for its live parameters. */
static fr_status compare_case(const fr_session *session, const fr_case *other, bool *same, fr_error *err)
{
    fr_params params = other->params;
    fr_params_copy(&params, &session->sim->c->params, true);
    char *texts[2] = {NULL};
    fr_status status = fr_case_text(other, &params, &texts[0], err);
    if (status == FR_OK)
        status = fr_case_text(session->sim->c, &session->sim->c->params, &texts[1], err);
    *same = status == FR_OK && !strcmp(texts[0], texts[1]);
    free(texts[0]);
    free(texts[1]);
    return status;
}

/* A --set that repeats the first command line changes nothing, so steering survives; any other must be live. */
static fr_status find_changes(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                              json_t **changes, fr_error *err)
{
    const fr_case *own = session->sim->c;
    fr_case_desc desc = *stored;
    desc.assignments = given->assignments;
    desc.assignment_count = given->assignment_count;
    fr_case *other = NULL;
    bool same = false;
    FR_TRY(fr_case_load(&desc, &other, err));
    fr_status status = compare_case(session, other, &same, err);
    *changes = fr_params_difference(&other->params, &own->params);
    fr_params named = other->params;
    fr_case_destroy(&other);
    FR_TRY(status);
    if (!same)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "a resumed run can change only live parameters, and a --set changes more; see 'fluxrope params'");

    fr_error unreadable; /* the checkpoint does not need it */
    if (fr_case_load(given, &other, &unreadable) != FR_OK)
        return FR_OK;
    const bool foreign = strcmp(other->title, own->title) != 0;
    json_t *ignored = fr_params_difference(&other->params, &named);
    status = compare_case(session, other, &same, err);
    if (!same || json_object_size(ignored))
        fr_append(session->notice.message, sizeof session->notice.message,
                  "; it keeps the checkpoint's case, which differs from %s", given->source);
    json_decref(ignored);
    fr_case_destroy(&other);
    if (status == FR_OK && foreign)
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds another case, '%s'; name that one, or choose another --out",
                       session->folder.path.text, own->title);
    return status;
}

/* Commands that were given after the checkpoint are given again, so that a killed run loses no steering. */
static void follow_later_entries(fr_session *session)
{
    const size_t known = json_array_size(session->journal.entries);
    json_t *entries = NULL;
    fr_error unreadable;
    bool continues = fr_journal_read(session->journal.path.text, &entries, &unreadable) == FR_OK;
    for (size_t i = 0; continues && i < known; i++)
        continues = json_equal(json_array_get(entries, i), json_array_get(session->journal.entries, i));
    if (continues)
        fr_session_follow(session, entries, known);
    json_decref(entries);
}

/* Columns go by name; one that the checkpoint's release did not have is NaN in the old rows. */
static fr_status restore_history(fr_history *history, const fr_table *old, const json_t *names, fr_error *err)
{
    int source[FR_MAX_COLUMNS] = {0};
    for (int i = 0; i < history->table.columns; i++)
        for (source[i] = old->columns - 1; source[i] >= 0; source[i]--) {
            const char *name = json_string_value(json_array_get(names, (size_t)source[i]));
            if (name && !strcmp(name, history->names[i]))
                break;
        }
    for (size_t step = 0; step < old->rows; step++) {
        double row[FR_MAX_COLUMNS] = {(double)step, fr_table_row(old, step)[FR_TIME_COLUMN]};
        for (int i = FR_DT_COLUMN; i < history->table.columns; i++)
            row[i] = source[i] < 0 ? NAN : fr_table_row(old, step)[source[i]];
        FR_TRY(fr_table_add(&history->table, row, err));
    }
    return FR_OK;
}

static fr_status restore_files(fr_session *session, fr_checkpoint *checkpoint, const json_t *columns, fr_error *err)
{
    const char *folder = session->folder.path.text;
    fr_output *output = &session->output;
    fr_output_init(output, session->sim, folder);
    FR_TRY(restore_history(&output->history, &checkpoint->history, columns, err));
    output->series.entries = checkpoint->series;
    checkpoint->series = (fr_table){0};
    unlink(fr_path_join(folder, "summary.json").text);
    FR_TRY(fr_write_file(fr_path_join(folder, "case.yaml").text, session->case_text, err));
    FR_TRY(fr_history_cut(&output->history, output->history.table.rows, err));
    FR_TRY(fr_series_reconcile(&output->series, err));
    return fr_journal_write(&session->journal, err);
}

static fr_status resume_from(fr_session *session, fr_checkpoint *checkpoint, const fr_case_desc *given,
                             fr_backend *backend, record *r, json_t **changes, fr_error *err)
{
    const fr_path path = checkpoint_path(session);
    FR_TRY(fr_checkpoint_read(path.text, checkpoint, err));
    session->case_text = checkpoint->case_text;
    checkpoint->case_text = NULL;
    const fr_case_desc stored = {.source = path.text,
                                 .text = session->case_text,
                                 .petsc_options = given->petsc_options,
                                 .petsc_option_count = given->petsc_option_count};
    FR_TRY(fr_sim_create(&stored, backend, &session->sim, err));
    FR_TRY(adopt_state(session, checkpoint, r, err));
    fr_error_set(&session->notice, "resuming at step %ld, t = %g", r->m.clock.step, r->m.clock.time);
    FR_TRY(find_changes(session, &stored, given, changes, err));
    follow_later_entries(session);
    if (json_object_size(*changes))
        json_array_insert_new(session->script, 0,
                              json_pack("{sI ss sO}", "step", r->step, "method", "set", "params", *changes));
    return restore_files(session, checkpoint, r->columns, err);
}

fr_status fr_session_resume(fr_session *session, const fr_case_desc *given, fr_backend *backend, fr_error *err)
{
    fr_checkpoint checkpoint = {0};
    record r = {0};
    json_t *changes = NULL;
    const fr_status status = resume_from(session, &checkpoint, given, backend, &r, &changes, err);
    json_decref(r.params);
    json_decref(r.journal);
    json_decref(r.columns);
    json_decref(changes);
    fr_checkpoint_free(&checkpoint);
    return status;
}
