/* With every step, the run stands still until the pipelines are done, so fields are fetched only if they are pulled.
 * With the newest step, the run moves on, so each frame brings them all. */
#include "control/attached.h"

#include "base/clock.h"
#include "base/text.h"
#include "run/run.h"

#include <assert.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static const double tick_seconds = 0.1;

static void warn(void *context, const char *text)
{
    const fr_attached *a = context;
    a->desc.warn(a->desc.listener, text);
}

static void command(void *context, const char *method, json_t *params)
{
    fr_client_send(((fr_attached *)context)->desc.client, method, params);
}

static fr_status ask(fr_attached *a, const char *method, json_t *params, fr_packet *answer, fr_error *err)
{
    return fr_client_call(a->desc.client, method, params, INFINITY, answer, err);
}

static bool take_fields(fr_attached *a, const fr_packet *frame)
{
    for (int i = 0; i < a->data.field_count; i++) {
        const fr_adaptor_array *field = &a->fields[i];
        fr_array array;
        if (!fr_packet_array_at(frame, (size_t)i, &array) || strcmp(array.dtype, "float64") != 0 ||
            array.rows != (size_t)a->data.cell_count || array.columns != (size_t)field->components)
            return false;
        memcpy(field->values, array.data, array.rows * array.columns * sizeof(double));
    }
    return true;
}

/* If the run has moved on, NaN is better than another step's values under this step's name. */
static void fetch(void *context)
{
    fr_attached *a = context;
    if (a->has_fields)
        return;
    fr_packet frame = {0};
    fr_error err;
    a->has_fields = ask(a, "frame", json_pack("{sO}", "fields", a->asked), &frame, &err) == FR_OK &&
                    json_integer_value(json_object_get(frame.content, "revision")) == a->revision &&
                    take_fields(a, &frame);
    fr_packet_free(&frame);

    if (a->has_fields)
        return;
    for (int i = 0; i < a->data.field_count; i++)
        for (size_t k = 0; k < (size_t)a->data.cell_count * a->fields[i].components; k++)
            a->fields[i].values[k] = NAN;
    fr_error_set(&err, "the run left step %lld before the pipelines pulled its fields, so they get NaN for it",
                 (long long)a->step);
    warn(a, err.message);
}

static fr_adaptor_array new_array(fr_attached *a, const char *prefix, const char *name, int components, int tuples)
{
    char whole[2 * FR_NAME_SIZE];
    fr_format(whole, sizeof whole, "%s%s", prefix, name);
    return (fr_adaptor_array){.name = fr_pool_text(&a->pool, whole),
                              .components = components,
                              .values = FR_NEW(&a->pool, double, (size_t)components *tuples)};
}

/* `list` may be NULL. */
static void add_point(fr_attached *a, const char *name, const json_t *list)
{
    if (!list)
        return;
    assert(a->data.number_count < FR_COUNT(a->numbers));
    const fr_adaptor_array point = new_array(a, "", name, 3, 1);
    a->numbers[a->data.number_count++] = point;
    for (size_t d = 0; point.values && d < 3; d++)
        point.values[d] = json_number_value(json_array_get(list, d));
}

static fr_status list_arrays(fr_attached *a, const json_t *info, fr_error *err)
{
    const json_t *fields = json_object_get(info, "fields");
    const json_t *columns = json_object_get(info, "columns");
    fr_adaptor_data *data = &a->data;
    json_array_clear(a->asked);
    for (int exact = 0; exact < 2; exact++)
        for (size_t i = 0; i < json_array_size(fields) && i < FR_MAX_FIELDS; i++) {
            json_t *field = json_array_get(fields, i);
            const char *name = "";
            int components = 1;
            json_unpack(field, "{ss si}", "name", &name, "components", &components);
            if (!json_is_true(json_object_get(field, exact ? "exact" : "in_files")))
                continue;
            json_array_append_new(a->asked, json_sprintf("%s%s", exact ? FR_EXACT_PREFIX : "", name));
            a->fields[data->field_count++] =
                new_array(a, exact ? FR_EXACT_ARRAY : "", name, components, data->cell_count);
        }

    for (size_t i = 0; i < json_array_size(columns) && i < FR_MAX_COLUMNS; i++)
        a->numbers[data->number_count++] = new_array(a, "", json_string_value(json_array_get(columns, i)), 1, 1);
    add_point(a, "periods", json_object_get(a->mesh.content, "periods"));
    add_point(a, "body_min", json_object_get(json_object_get(a->mesh.content, "body"), "min"));
    add_point(a, "body_max", json_object_get(json_object_get(a->mesh.content, "body"), "max"));
    return fr_pool_check(&a->pool, err);
}

static fr_status take_mesh(fr_attached *a, fr_error *err)
{
    fr_array points, offsets, corners, types;
    if (!fr_packet_array(&a->mesh, "points", "float64", &points) ||
        !fr_packet_array(&a->mesh, "offsets", "int32", &offsets) ||
        !fr_packet_array(&a->mesh, "connectivity", "int32", &corners) ||
        !fr_packet_array(&a->mesh, "types", "uint8", &types) ||
        json_unpack(a->mesh.content, "{sI s?I}", "loads", &a->loads, "mesh_revision", &a->mesh_revision))
        return FR_FAIL(err, FR_ERR_INPUT, "the run is of an older fluxrope, which cannot feed pipelines");

    a->data = (fr_adaptor_data){.node_count = (int)points.rows,
                                .cell_count = (int)types.rows,
                                .nodes = (double *)points.data,
                                .cell_start = (int *)offsets.data,
                                .cell_nodes = (int *)corners.data,
                                .shapes = (uint8_t *)types.data,
                                .fields = a->fields,
                                .numbers = a->numbers,
                                .fetch = fetch,
                                .context = a};
    return FR_OK;
}

static void subscribe(fr_attached *a)
{
    const fr_attached_desc *desc = &a->desc;
    json_t *params = json_pack("{sO*}", "fields", desc->every_step ? NULL : a->asked);
    json_object_set_new(params, "every_step", json_boolean(desc->every_step));
    json_object_set_new(params, "ack", json_true());
    json_object_set_new(params, "timeout", json_real(desc->timeout));
    json_object_set_new(params, "rate", json_real(desc->rate));
    command(a, "subscribe", params);
}

enum { INFO, PARAMS, STATUS, ANSWERS };

static fr_status describe(fr_attached *a, fr_packet answers[ANSWERS], fr_error *err)
{
    static const char *const methods[ANSWERS] = {[INFO] = "info", [PARAMS] = "params", [STATUS] = "status"};
    FR_TRY(ask(a, "mesh", NULL, &a->mesh, err));
    for (int i = 0; i < FR_COUNT(methods); i++)
        FR_TRY(ask(a, methods[i], NULL, &answers[i], err));
    FR_TRY(take_mesh(a, err));
    FR_TRY(list_arrays(a, answers[INFO].content, err));

    const char *out = ".", *state = "";
    json_unpack(answers[INFO].content, "{ss}", "out", &out);
    json_unpack(answers[STATUS].content, "{ss}", "state", &state);
    a->paused_at_first = !strcmp(state, "paused");
    a->folder = a->desc.folder ? fr_path_trimmed(a->desc.folder) : fr_path_join(out, "catalyst");
    const json_t *params = json_object_get(answers[PARAMS].content, "params");
    FR_TRY(fr_pipelines_describe(&a->pipelines, &a->data, a->folder.text, params, a->paused_at_first, err));

    subscribe(a);
    return FR_OK;
}

/* Fetches the run's present mesh and hands it to the pipelines. The old arrays live until ParaView has the new ones. */
static fr_status follow_mesh(fr_attached *a, fr_error *err)
{
    fr_packet answers[ANSWERS] = {{0}};
    fr_packet old_mesh = a->mesh;
    fr_pool old_pool = a->pool;
    a->mesh = (fr_packet){0};
    a->pool = (fr_pool){0};
    a->revision = -1;

    const fr_status status = describe(a, answers, err);
    if (status != FR_OK)
        fr_pipelines_close(&a->pipelines);
    for (int i = 0; i < FR_COUNT(answers); i++)
        fr_packet_free(&answers[i]);
    fr_packet_free(&old_mesh);
    fr_pool_free(&old_pool);
    return status;
}

fr_status fr_attached_open(fr_attached *a, const fr_attached_desc *desc, fr_error *err)
{
    *a = (fr_attached){.desc = *desc, .asked = json_array()};
    const fr_pipeline_listener listener = {.warn = warn, .command = command, .context = a};
    FR_TRY(fr_pipelines_open(&a->pipelines, &desc->options, &listener, &FR_ONE_RANK, err));
    if (!a->pipelines.adaptor)
        return FR_FAIL(err, FR_ERR_INPUT, "there is no pipeline to run");
    return follow_mesh(a, err);
}

static fr_status take_frame(fr_attached *a, const fr_packet *frame, fr_error *err)
{
    json_t *row = NULL;
    json_int_t loads = 0, revision = 0, step = 0;
    const bool is_whole = !json_unpack(frame->content, "{sI sI sI sF so}", "loads", &loads, "revision", &revision,
                                       "step", &step, "time", &a->time, "diagnostics", &row);
    const json_int_t mesh_revision = json_integer_value(json_object_get(frame->content, "mesh_revision"));
    if (!is_whole || loads != a->loads || mesh_revision != a->mesh_revision)
        return follow_mesh(a, err);

    if (a->desc.every_step && json_object_get(frame->content, "lagged")) {
        warn(a, "the pipelines held the run for longer than --timeout, and get the newest step from now on");
        a->desc.every_step = false;
        subscribe(a);
        return FR_OK;
    }

    const bool has_fields = take_fields(a, frame);
    if (revision != a->revision && (has_fields || a->desc.every_step)) {
        a->has_fields = has_fields;
        a->revision = revision;
        a->step = step;
        for (int i = 0; i < a->data.number_count && a->numbers[i].components == 1; i++)
            a->numbers[i].values[0] = json_number_value(json_object_get(row, a->numbers[i].name));
        if (!a->desc.every_step || step % a->desc.options.stride == 0) {
            fr_pipelines_execute(&a->pipelines, (long)step, a->time);
            a->offers++;
        }
    }
    command(a, "ack", NULL);
    return FR_OK;
}

fr_status fr_attached_poll(fr_attached *a, fr_error *err)
{
    fr_packet packet = {0};
    if (a->ended)
        usleep((useconds_t)(1e6 * tick_seconds));
    else
        a->ended = fr_client_receive(a->desc.client, fr_now() + tick_seconds, &packet, err) != FR_OK;
    const char *method = json_string_value(json_object_get(packet.message, "method"));
    const char *type = json_string_value(json_object_get(packet.content, "type"));

    fr_status status = FR_OK;
    if (method && !strcmp(method, "frame"))
        status = take_frame(a, &packet, err);
    else if (method && type && !strcmp(type, "load"))
        status = follow_mesh(a, err);
    else if (fr_packet_check(&packet, err) != FR_OK)
        warn(a, err->message);
    else if (!packet.message && a->desc.ticks && a->revision >= 0)
        fr_pipelines_execute(&a->pipelines, (long)a->step, a->time);
    fr_packet_free(&packet);
    return status;
}

void fr_attached_close(fr_attached *a)
{
    fr_pipelines_close(&a->pipelines);
    fr_packet_free(&a->mesh);
    fr_pool_free(&a->pool);
    json_decref(a->asked);
}
