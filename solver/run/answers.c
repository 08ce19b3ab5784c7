/* The commands that only read. A result lists its arrays under "arrays"; their raw bytes follow it. */
#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"
#include "case/change.h"
#include "mesh/locate.h"
#include "mesh/skin.h"
#include "store/aside.h"
#include "store/prisms.h"

#include <stdlib.h>
#include <string.h>

/* Makes room for an array at the end of the answer's bytes. NULL if there is no memory. */
static void *add_array(fr_message *message, const char *name, const char *dtype, size_t item_size, int rows,
                       int columns)
{
    const size_t offset = (message->size + 7) / 8 * 8;
    const size_t size = offset + item_size * rows * columns;
    char *larger = realloc(message->bytes, size + 1);
    if (!larger)
        return NULL;
    memset(larger + message->size, 0, offset - message->size);
    message->bytes = larger;
    message->size = size;

    json_t *shape = columns > 1 ? json_pack("[ii]", rows, columns) : json_pack("[i]", rows);
    json_t *array =
        json_pack("{ss ss so sI}", "name", name, "dtype", dtype, "shape", shape, "offset", (json_int_t)offset);
    if (!json_object_get(message->result, "arrays"))
        json_object_set_new(message->result, "arrays", json_array());
    json_array_append_new(json_object_get(message->result, "arrays"), array);
    json_object_set_new(message->result, "bytes", json_integer((json_int_t)size));
    return larger + offset;
}

static fr_status copy_array(fr_message *message, const char *name, const char *dtype, size_t item_size, int rows,
                            int columns, const void *values)
{
    void *room = add_array(message, name, dtype, item_size, rows, columns);
    if (!room)
        return FR_NO_MEMORY(&message->error);
    memcpy(room, values, item_size * rows * columns);
    return FR_OK;
}

static json_t *triple(const double values[3])
{
    return json_pack("[fff]", values[0], values[1], values[2]);
}

static json_t *describe_mesh(const fr_run *run, const fr_mesh *mesh)
{
    json_t *about = json_pack("{si si si}", "dim", mesh->dim, "nodes", mesh->node_count, "cells", mesh->cell_count);
    json_object_set_new(about, "min", triple(mesh->min));
    json_object_set_new(about, "max", triple(mesh->max));
    json_object_set_new(about, "line", json_boolean(fr_sim_params(run->sim)->box.dim == 1));
    json_object_set_new(about, "periods", triple(mesh->period));
    json_object_set_new(about, "loads", json_integer(run->loads));
    json_object_set_new(about, "mesh_revision", json_integer(fr_sim_mesh_revision(run->sim)));

    double min[3], max[3];
    if (fr_sim_body(run->sim, min, max))
        json_object_set_new(about, "body", json_pack("{so so}", "min", triple(min), "max", triple(max)));
    return about;
}

static fr_status add_cells(fr_message *message, const fr_mesh *mesh)
{
    const int cells = mesh->cell_count, corners = mesh->cell_start[cells];
    FR_TRY(copy_array(message, "connectivity", "int32", sizeof(int), corners, 1, mesh->cell_nodes));
    const size_t corners_at = message->size - (size_t)corners * sizeof(int);
    FR_TRY(copy_array(message, "types", "uint8", 1, cells, 1, mesh->shapes));
    const size_t types_at = message->size - (size_t)cells;

    fr_prisms_to_lagrange(&(fr_vtk_cells){.count = cells,
                                          .start = mesh->cell_start,
                                          .corners = (int *)(message->bytes + corners_at),
                                          .types = (uint8_t *)message->bytes + types_at});
    return FR_OK;
}

static fr_status add_outlines(fr_message *message, const fr_mesh *mesh)
{
    const int cells = mesh->cell_count, nodes = mesh->cell_start[cells] + mesh->hanging_start[cells];
    if (!add_array(message, "outline_offsets", "int32", sizeof(int), cells + 1, 1))
        return FR_NO_MEMORY(&message->error);
    const size_t start_at = message->size - (size_t)(cells + 1) * sizeof(int);
    int *outlines = add_array(message, "outlines", "int32", sizeof(int), nodes, 1);
    if (!outlines)
        return FR_NO_MEMORY(&message->error);

    fr_mesh_outlines(mesh, (int *)(message->bytes + start_at), outlines);
    return FR_OK;
}

fr_status fr_answer_mesh(fr_run *run, fr_message *message)
{
    const fr_mesh *mesh = fr_sim_whole_mesh(run->sim);
    const int cells = mesh->cell_count;
    message->result = describe_mesh(run, mesh);

    FR_TRY(copy_array(message, "points", "float64", sizeof(double), mesh->node_count, 3, mesh->nodes));
    FR_TRY(copy_array(message, "centres", "float64", sizeof(double), cells, 3, mesh->centres));
    FR_TRY(copy_array(message, "volumes", "float64", sizeof(double), cells, 1, mesh->volumes));
    FR_TRY(copy_array(message, "offsets", "int32", sizeof(int), cells + 1, 1, mesh->cell_start));
    FR_TRY(add_cells(message, mesh));
    if (mesh->dim < 3)
        return mesh->levels ? add_outlines(message, mesh) : FR_OK;

    void *skin = add_array(message, "skin", "int32", sizeof(int), fr_mesh_skin(mesh, NULL), FR_SKIN_COLUMNS);
    return skin && fr_mesh_skin(mesh, skin) ? FR_OK : FR_NO_MEMORY(&message->error);
}

/* In the type that the params ask for. */
static fr_status add_values(fr_message *message, const char *name, int rows, int columns, const double *values)
{
    const json_t *given = json_object_get(message->params, "dtype");
    const char *dtype = json_is_string(given) ? json_string_value(given) : "";
    if (!given || json_is_null(given) || !strcmp(dtype, "float64"))
        return copy_array(message, name, "float64", sizeof(double), rows, columns, values);
    if (strcmp(dtype, "float32") != 0)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "dtype must be float32 or float64");

    float *narrow = add_array(message, name, "float32", sizeof(float), rows, columns);
    if (!narrow)
        return FR_NO_MEMORY(&message->error);
    for (size_t i = 0; i < (size_t)rows * columns; i++)
        narrow[i] = (float)values[i];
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

    fr_leader_data leader = {0};
    json_t *params = json_pack("{ss}", "name", field->name);
    FR_TRY(fr_dispatch(share, exact ? "exact" : "field", params, &leader, &message->error));
    return add_values(message, asked, fr_sim_whole_mesh(sim)->cell_count, field->components, leader.values);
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
        FR_TRY(add_values(message, name, walls->rows, 1, fr_surface_column(walls, i)));
        found = true;
    }
    if (only && !found)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "the walls have no '%s'; 'walls' gives all that they have", only);
    return FR_OK;
}

fr_status fr_answer_walls(fr_run *run, fr_message *message)
{
    const fr_sim *sim = run->sim;
    const fr_mesh *mesh = fr_sim_whole_mesh(sim);
    message->result = json_pack("{sI sf s[]}", "step", (json_int_t)fr_sim_clock(sim)->step, "time",
                                fr_sim_clock(sim)->time, "boundaries");
    for (int p = 0; p < mesh->patch_count; p++)
        json_array_append_new(json_object_get(message->result, "boundaries"), json_string(mesh->patches[p].name));

    const fr_surface_table *walls = NULL;
    FR_TRY(measure_walls(&run->session->share, &walls, &message->error));
    FR_TRY(add_walls(walls, message, "", NULL));
    int *patches = add_array(message, "boundary", "int32", sizeof(int), walls->rows, 1);
    for (int row = 0; patches && row < walls->rows; row++)
        patches[row] = mesh->faces[walls->faces[row]].patch;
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
    if (!json_is_array(names) || json_array_size(names) > FR_MAX_FIELDS)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "fields must be a list of up to %d names", FR_MAX_FIELDS);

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

static fr_status add_probed(fr_run *run, fr_message *message, const fr_field *field, int cell)
{
    fr_leader_data leader = {0};
    json_t *params = json_pack("{ss si}", "name", field->name, "cell", cell);
    FR_TRY(fr_dispatch(&run->session->share, "probe", params, &leader, &message->error));

    json_t *value = field->components > 1 ? triple(leader.probed) : json_real(leader.probed[0]);
    json_object_set_new(json_object_get(message->result, "values"), field->name, value);
    return FR_OK;
}

fr_status fr_answer_probe(fr_run *run, fr_message *message)
{
    const fr_mesh *mesh = fr_sim_whole_mesh(run->sim);
    const fr_symbols *constants = &fr_sim_problem(run->sim)->constants;
    const json_t *names = json_object_get(message->params, "fields");
    double at[3];
    int cell = 0;
    FR_TRY(fr_point_parse(json_object_get(message->params, "at"), "at", constants, at, &message->error));
    FR_TRY(fr_mesh_locate(mesh, at, &cell, &message->error));
    if (names && (!json_is_array(names) || json_array_size(names) > FR_MAX_FIELDS))
        return FR_FAIL(&message->error, FR_ERR_INPUT, "fields must be a list of up to %d names", FR_MAX_FIELDS);

    const fr_clock *clock = fr_sim_clock(run->sim);
    message->result = json_pack("{si so sI sf s{}}", "cell", cell, "centre", triple(mesh->centres[cell]), "step",
                                (json_int_t)clock->step, "time", clock->time, "values");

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

static fr_status add_columns(const fr_sim *sim, const fr_table *table, size_t from, fr_message *message)
{
    const size_t rows = from < table->rows ? table->rows - from : 0;
    for (int i = 0; i < fr_sim_row(sim)->columns && i < table->columns; i++) {
        double *column = add_array(message, fr_sim_row(sim)->names[i], "float64", sizeof(double), (int)rows, 1);
        if (!column)
            return FR_NO_MEMORY(&message->error);
        for (size_t row = 0; row < rows; row++)
            column[row] = fr_table_row(table, from + row)[i];
    }
    return FR_OK;
}

fr_status fr_answer_history(fr_run *run, fr_message *message)
{
    const fr_session *session = run->session;
    json_int_t from = 0, branch = session->branch;
    if ((message->params && json_unpack(message->params, "{s?I s?I !}", "from", &from, "branch", &branch)) ||
        from < 0 || branch < 0 || branch > session->branch)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "history may take from (a step) and a branch from 0 to %d",
                       session->branch);

    message->result = json_pack("{sI sI}", "branch", branch, "from", from);
    if (branch == session->branch) {
        json_t *edits = fr_journal_edits(&session->journal);
        json_t *changes = json_array();
        for (size_t i = 0; i < json_array_size(edits); i++)
            if (fr_entry_step(json_array_get(edits, i)) >= from)
                json_array_append_new(changes, json_deep_copy(json_array_get(edits, i)));
        json_object_set_new(message->result, "changes", changes);
        json_decref(edits);
        return add_columns(run->sim, &session->output.history.table, (size_t)from, message);
    }

    fr_table table;
    const fr_path path =
        fr_path_join(fr_branch_folder(session->folder.anchor.path.text, (int)branch).text, "history.csv");
    fr_status status = fr_history_read(path.text, &table, &message->error);
    if (status == FR_OK)
        status = add_columns(run->sim, &table, (size_t)from, message);
    fr_table_free(&table);
    return status;
}
