#include "run/inputs.h"

#include "base/text.h"
#include "case/initial_data.h"
#include "store/array_file.h"
#include "store/vtkhdf.h"

#include <assert.h>
#include <unistd.h>

/* The files that are copied as they are. */
typedef struct {
    fr_path mesh_copy;
    fr_input_file files[FR_MAX_TABLES + 1];
    int count;
} plain_copies;

static void list_copies(const fr_problem *problem, plain_copies *list)
{
    list->count = problem->table_file_count;
    memcpy(list->files, problem->table_files, sizeof problem->table_files);
    if (!problem->mesh_file.text[0])
        return;
    list->mesh_copy = fr_problem_mesh_copy(problem);
    list->files[list->count++] = (fr_input_file){.path = problem->mesh_file.text, .copy = list->mesh_copy.text};
}

static bool has_copy(const fr_problem *problem, const char *name)
{
    plain_copies list;
    list_copies(problem, &list);
    for (int i = 0; i < list.count; i++)
        if (!strcmp(list.files[i].copy, name))
            return true;
    return problem->from.node && !strcmp(name, FR_INITIAL_COPY);
}

static bool have_same_bytes(const char *a, const char *b)
{
    return fr_file_begins_with(a, b) && fr_file_begins_with(b, a);
}

/* The original is NULL if the copy does not have its bytes. */
static fr_status check_copy(const fr_session *session, const fr_problem *old, fr_input_file file, const char *what,
                            fr_error *err)
{
    const fr_path copy = fr_folder_file(&session->folder, file.copy);
    if (!fr_exists(copy.text) || (old && has_copy(old, file.copy)) ||
        (file.path && have_same_bytes(copy.text, file.path)))
        return FR_OK;
    return FR_FAIL(err, FR_ERR_INPUT,
                   "%s/%s is not from a run, and this run's copy of its %s would replace it; choose another --out",
                   session->folder.name.text, file.copy, what);
}

fr_status fr_session_check_copies(const fr_session *session, const fr_problem *old, fr_error *err)
{
    const fr_problem *problem = fr_sim_problem(session->share.sim);
    plain_copies list;
    list_copies(problem, &list);
    for (int i = 0; i < list.count; i++)
        FR_TRY(check_copy(session, old, list.files[i], i < problem->table_file_count ? "table" : "mesh", err));
    return problem->from.node ? check_copy(session, old, (fr_input_file){.copy = FR_INITIAL_COPY}, "data", err) : FR_OK;
}

static fr_status lend_array(void *dataset, const char *name, const double **values, fr_error *err)
{
    (void)err;
    *values = fr_dataset_find(dataset, name)->values;
    return FR_OK;
}

/* Only the arrays that it uses, with every bit of them. */
static fr_status copy_data(const fr_session *session, const fr_dataset *data, fr_pool *scratch, fr_error *err)
{
    fr_frame_array *arrays = FR_NEW(scratch, fr_frame_array, data->arrays.count);
    FR_TRY(fr_pool_check(scratch, err));
    fr_frame frame = {.mesh = data->mesh,
                      .cells = data->mesh->cell_count,
                      .arrays = arrays,
                      .is_compressed = true,
                      .fetch = lend_array,
                      .context = (void *)data};
    for (const fr_named_array *array = data->arrays.items; array < data->arrays.items + data->arrays.count; array++)
        if (array->values)
            arrays[frame.array_count++] = (fr_frame_array){.name = array->name, .components = array->components};

    FR_TRY(fr_make_folders(fr_folder_file(&session->folder, FR_INPUTS).text, err));
    return fr_vtkhdf_write(fr_folder_file(&session->folder, FR_INITIAL_COPY).text, &frame, NULL, err);
}

static fr_status copy_replayed_arrays(const fr_session *session, fr_error *err)
{
    for (size_t i = 0; session->replayed.text[0] && i < json_array_size(session->journal.script); i++) {
        const json_t *entry = json_array_get(session->journal.script, i);
        if (!fr_entry_is(entry, "set_field"))
            continue;
        fr_array_file file;
        FR_TRY(fr_array_file_of(json_object_get(entry, "params"), &file, err));
        FR_TRY(fr_copy_file(fr_path_join(session->replayed.text, file.name).text,
                            fr_folder_file(&session->folder, file.name).text, err));
    }
    return FR_OK;
}

fr_status fr_session_copy_inputs(const fr_session *session, fr_error *err)
{
    const fr_case *c = fr_sim_case(session->share.sim);
    plain_copies list;
    list_copies(c->problem, &list);
    for (int i = 0; i < list.count; i++) {
        const fr_path copy = fr_folder_file(&session->folder, list.files[i].copy);
        if (!have_same_bytes(copy.text, list.files[i].path))
            FR_TRY(fr_copy_file(list.files[i].path, copy.text, err));
    }
    FR_TRY(copy_replayed_arrays(session, err));

    fr_pool scratch = {0};
    const fr_status status = c->data ? copy_data(session, fr_initial_dataset(c->data), &scratch, err) : FR_OK;
    fr_pool_free(&scratch);
    return status;
}

static fr_status check_array(const fr_sim *sim, const fr_field *field, fr_message *message, size_t *value_size)
{
    const json_t *dtype = json_object_get(message->params, "dtype");
    const json_t *revision = json_object_get(message->params, "mesh_revision");
    int is_single = false;
    if (dtype)
        FR_TRY(fr_choose("dtype", "float64|float32", json_is_string(dtype) ? json_string_value(dtype) : "", &is_single,
                         &message->error));
    if (revision && json_integer_value(revision) != fr_sim_mesh_revision(sim))
        return FR_FAIL(&message->error, FR_ERR_INPUT,
                       "the array is for another mesh than the run has now; pause the run, and fetch the field again");

    *value_size = is_single ? sizeof(float) : sizeof(double);
    if (message->size != (size_t)fr_sim_cells(sim) * field->components * *value_size)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "%s takes %s for each of %d cells, and the array has %g values",
                       field->name, field->components > 1 ? "three values" : "one value", fr_sim_cells(sim),
                       (double)message->size / (double)*value_size);
    return FR_OK;
}

static fr_status widen(fr_message *message)
{
    const size_t count = message->size / sizeof(float);
    double *wide = malloc(count * sizeof *wide);
    if (!wide)
        return FR_NO_MEMORY(&message->error);
    for (size_t i = 0; i < count; i++)
        wide[i] = ((const float *)(void *)message->bytes)[i];
    free(message->bytes);
    message->bytes = (char *)wide;
    message->size = count * sizeof *wide;
    return FR_OK;
}

fr_status fr_session_keep_array(const fr_session *session, fr_message *message)
{
    const fr_sim *sim = session->share.sim;
    fr_error *err = &message->error;
    const fr_field *field = NULL;
    size_t value_size = 0;
    FR_TRY(fr_sim_find_settable(sim, json_string_value(json_object_get(message->params, "name")), &field, err));
    FR_TRY(check_array(sim, field, message, &value_size));
    if (value_size == sizeof(float))
        FR_TRY(widen(message));

    fr_array_file file;
    FR_TRY(fr_array_file_write(session->folder.anchor.path.text, (const double *)(void *)message->bytes,
                               (size_t)fr_sim_cells(sim), field->components, &file, err));
    free(message->bytes);
    message->bytes = NULL;
    message->size = 0;
    json_decref(message->params);
    message->params =
        json_pack("{ss ss sI}", "name", field->name, "file", file.name, "crc32", (json_int_t)file.checksum);
    return message->params ? FR_OK : FR_NO_MEMORY(err);
}

static bool names_file(const json_t *entries, const json_t *file)
{
    for (size_t i = 0; i < json_array_size(entries); i++)
        if (json_equal(json_object_get(json_object_get(json_array_get(entries, i), "params"), "file"), file))
            return true;
    return false;
}

void fr_session_drop_array(const fr_session *session, const fr_message *message)
{
    const json_t *file = json_object_get(message->params, "file");
    if (!file || names_file(session->journal.entries, file) || names_file(session->journal.script, file))
        return;
    unlink(fr_folder_file(&session->folder, json_string_value(file)).text);
    rmdir(fr_folder_file(&session->folder, FR_INPUTS).text); /* if that was all it had */
}
