/* The commands that only read. */
#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"
#include "run/arrays.h"
#include "run/branches.h"
#include "run/queries.h"
#include "run/samples.h"
#include "store/aside.h"

#include <stdlib.h>
#include <string.h>

static fr_status add_whole_mesh(fr_share *share, fr_message *message)
{
    fr_mesh *mesh = NULL;
    FR_TRY(fr_dispatch_mesh(share, FR_WITH_FACES, &mesh, &message->error));
    const fr_status status = fr_add_mesh(message, fr_sim_case(share->sim), mesh);
    fr_mesh_destroy(&mesh);
    return status;
}

fr_status fr_answer_mesh(fr_run *run, fr_message *message)
{
    fr_share *share = &run->session->share;
    FR_TRY(fr_is_reduced(share, message) ? fr_add_reduced_mesh(share, message) : add_whole_mesh(share, message));
    json_object_set_new(message->result, "loads", json_integer(run->loads));
    json_object_set_new(message->result, "mesh_revision", json_integer(fr_sim_mesh_revision(run->sim)));
    return FR_OK;
}

static fr_status add_field(fr_share *share, fr_message *message, const json_t *name)
{
    if (!json_is_string(name))
        return FR_FAIL(&message->error, FR_ERR_INPUT, "name a field, as in {\"name\": \"Bz\"}");
    const fr_sim *sim = share->sim;
    const char *asked = json_string_value(name);
    const bool exact = !strncmp(asked, FR_EXACT_PREFIX, strlen(FR_EXACT_PREFIX));
    const char *plain = exact ? asked + strlen(FR_EXACT_PREFIX) : asked;
    const fr_field *field = NULL;
    FR_TRY(fr_model_find_field(&fr_sim_case(sim)->model, plain, &field, &message->error));
    if (fr_is_reduced(share, message))
        return fr_add_reduced_field(share, message, asked, field, exact);

    fr_leader_data leader = {0};
    json_t *params = json_pack("{ss}", "name", field->name);
    FR_TRY(fr_dispatch(share, exact ? "exact" : "field", params, &leader, &message->error));
    return fr_add_values(message, asked, fr_sim_cells(sim), field->components, leader.values);
}

fr_status fr_answer_field(fr_run *run, fr_message *message)
{
    const fr_clock *clock = fr_sim_clock(run->sim);
    json_t *name = json_object_get(message->params, "name");
    message->result = json_pack("{sO* sI sf}", "name", name, "step", (json_int_t)clock->step, "time", clock->time);
    json_object_set_new(message->result, "mesh_revision", json_integer(fr_sim_mesh_revision(run->sim)));
    return add_field(&run->session->share, message, name);
}

static fr_status measure_walls(fr_share *share, const fr_surface_table **walls, fr_error *err)
{
    fr_leader_data leader = {0};
    FR_TRY(fr_dispatch(share, "walls", NULL, &leader, err));
    *walls = leader.walls;
    if (!leader.walls->rows)
        return FR_FAIL(err, FR_ERR_INPUT, "only a gas with slip or no_slip boundaries has values on walls");
    return FR_OK;
}

/* `only` is NULL, or one column. */
static fr_status add_walls(const fr_surface_table *walls, fr_message *message, const char *prefix, const char *only)
{
    bool found = false;
    for (int i = 0; i < walls->columns; i++) {
        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, "%s%s", prefix, walls->names[i]);
        if (only && strcmp(only, walls->names[i]) != 0)
            continue;
        FR_TRY(fr_add_values(message, name, walls->rows, 1, fr_surface_column(walls, i)));
        found = true;
    }
    if (only && !found)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "the walls have no '%s'; 'walls' gives all that they have", only);
    return FR_OK;
}

fr_status fr_answer_walls(fr_run *run, fr_message *message)
{
    const fr_sim *sim = run->sim;
    const fr_mesh *mesh = fr_sim_domain(sim)->part.mesh;
    message->result = json_pack("{sI sf s[]}", "step", (json_int_t)fr_sim_clock(sim)->step, "time",
                                fr_sim_clock(sim)->time, "boundaries");
    for (int p = 0; p < mesh->patch_count; p++)
        json_array_append_new(json_object_get(message->result, "boundaries"), json_string(mesh->patches[p].name));

    const fr_surface_table *walls = NULL;
    FR_TRY(measure_walls(&run->session->share, &walls, &message->error));
    FR_TRY(add_walls(walls, message, "", NULL));
    int *patches = fr_add_array(message, "boundary", "int32", sizeof(int), walls->rows, 1);
    for (int row = 0; patches && row < walls->rows; row++)
        patches[row] = walls->faces[row].patch;
    return patches ? FR_OK : FR_NO_MEMORY(&message->error);
}

static fr_status add_to_frame(fr_share *share, fr_message *message, const json_t *name)
{
    static const char of_walls[] = FR_WALLS_PREFIX;
    const char *text = json_string_value(name);
    if (!text || strncmp(text, of_walls, strlen(of_walls)) != 0)
        return add_field(share, message, name);

    const fr_surface_table *walls = NULL;
    FR_TRY(measure_walls(share, &walls, &message->error));
    return add_walls(walls, message, of_walls, text + strlen(of_walls));
}

fr_status fr_answer_frame(fr_run *run, fr_message *message)
{
    const json_t *names = json_object_get(message->params, "fields");
    FR_TRY(fr_check_field_list(names, &message->error));

    message->result = fr_bulletin_status(&run->bulletin);
    json_object_set_new(message->result, "revision", json_integer(run->bulletin.revision));
    json_object_set_new(message->result, "loads", json_integer(run->loads));

    const double start = fr_now();
    for (size_t i = 0; i < json_array_size(names); i++)
        FR_TRY(add_to_frame(&run->session->share, message, json_array_get(names, i)));
    if (json_is_true(json_object_get(message->params, "ack")) && run->mailbox.held_since == 0)
        run->session->insitu_seconds += fr_now() - start; /* an attached process has asked */
    return FR_OK;
}

fr_status fr_answer_picture(fr_run *run, fr_message *message)
{
    message->result = fr_bulletin_status(&run->bulletin);
    return fr_add_picture(&run->session->share, message);
}

static fr_status add_probed(fr_run *run, fr_message *message, const fr_field *field, int cell)
{
    fr_leader_data leader = {0};
    json_t *params = json_pack("{ss si}", "name", field->name, "cell", cell);
    FR_TRY(fr_dispatch(&run->session->share, "probe", params, &leader, &message->error));

    json_t *value = field->components > 1 ? fr_triple(leader.probed) : json_real(leader.probed[0]);
    json_object_set_new(json_object_get(message->result, "values"), field->name, value);
    return FR_OK;
}

fr_status fr_answer_probe(fr_run *run, fr_message *message)
{
    const fr_clock *clock = fr_sim_clock(run->sim);
    const json_t *names = json_object_get(message->params, "fields");
    double at[3];
    fr_leader_data found = {0};
    FR_TRY(fr_read_probe_point(message, fr_sim_problem(run->sim), at));
    FR_TRY(fr_dispatch_locate(&run->session->share, at, &found, &message->error));
    const int cell = (int)found.cell;
    fr_begin_probe(message, cell, found.centre, clock->step, clock->time);
    if (names)
        FR_TRY(fr_check_field_list(names, &message->error));

    const fr_model *model = &fr_sim_case(run->sim)->model;
    for (int i = 0; !names && i < model->field_count; i++)
        if (model->fields[i].components == 1)
            FR_TRY(add_probed(run, message, &model->fields[i], cell));
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        const fr_field *field = NULL;
        FR_TRY(fr_model_find_field(model, name ? name : "", &field, &message->error));
        FR_TRY(add_probed(run, message, field, cell));
    }
    return FR_OK;
}

fr_status fr_answer_history(fr_run *run, fr_message *message)
{
    const fr_session *session = run->session;
    const fr_history_row *row = fr_sim_row(run->sim);
    fr_history_query query;
    FR_TRY(fr_begin_history(message, session->branch, session->branch, &query));
    if (query.branch == session->branch) {
        fr_add_changes(message, fr_journal_edits(&session->journal), query.from);
        return fr_add_columns(message, &session->output.history.table, row->names, row->columns, (size_t)query.from);
    }

    fr_table table;
    const fr_path path =
        fr_path_join(fr_branch_folder(session->folder.anchor.path.text, (int)query.branch).text, "history.csv");
    fr_status status = fr_history_read(path.text, &table, &message->error);
    if (status == FR_OK)
        status = fr_add_columns(message, &table, row->names, row->columns, (size_t)query.from);
    fr_table_free(&table);
    return status;
}

fr_status fr_answer_branches(fr_run *run, fr_message *message)
{
    const fr_session *session = run->session;
    const long tip = fr_session_tip(session);
    message->result =
        fr_branches_describe(session->journal.entries, fr_sim_problem(run->sim), tip, fr_session_time_at(session, tip));
    return message->result ? FR_OK : FR_NO_MEMORY(&message->error);
}
