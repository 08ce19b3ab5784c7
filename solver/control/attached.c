/* With every step, the run stands still until the pipelines are done, so fields are fetched only if they are pulled.
 * With the newest step, the run moves on, so each frame brings them all. */
#include "control/attached.h"

#include "base/clock.h"
#include "base/text.h"
#include "run/run.h"
#include "store/extracts.h"
#include "store/prisms.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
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

static long whole_number(const json_t *object, const char *key)
{
    return (long)json_integer_value(json_object_get(object, key));
}

static bool has_text(const json_t *object, const char *key, const char *text)
{
    const char *own = json_string_value(json_object_get(object, key));
    return own && !strcmp(own, text);
}

static void note_branch(fr_attached *a, const fr_packet *packet)
{
    if (whole_number(packet->content, "branch") > a->newest_branch)
        a->newest_branch = whole_number(packet->content, "branch");
}

/* Keeps the notifications that come first: one may be the run's last frame. */
static fr_status ask(fr_attached *a, const char *method, json_t *params, fr_packet *answer, fr_error *err)
{
    const long id = fr_client_send(a->desc.client, method, params);
    for (;;) {
        FR_TRY(fr_client_receive(a->desc.client, INFINITY, answer, err));
        note_branch(a, answer);
        const json_t *answered = json_object_get(answer->message, "id");
        if (json_is_null(answered) || json_integer_value(answered) == id)
            return fr_packet_check(answer, err);

        fr_packet *kept = answered ? NULL : FR_LIST_ADD(a->unread);
        if (kept)
            *kept = *answer;
        else
            fr_packet_free(answer);
    }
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
    fr_error_set(&err, "the run left step %ld before the pipelines pulled its fields, so they get NaN for it",
                 a->moment.step);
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

static bool is_for_pipelines(const fr_attached *a, const json_t *field, const char *name, bool is_exact)
{
    if (!is_exact)
        return fr_is_wanted(&a->pipelines.wanted, name, json_is_true(json_object_get(field, "in_files")));
    char whole[2 * FR_NAME_SIZE];
    fr_format(whole, sizeof whole, FR_EXACT_ARRAY "%s", name);
    return json_is_true(json_object_get(field, "exact")) && fr_is_wanted(&a->pipelines.wanted, whole, true);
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
            if (!is_for_pipelines(a, field, name, exact))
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
    fr_prisms_from_lagrange(&(fr_vtk_cells){.count = a->data.cell_count,
                                            .start = a->data.cell_start,
                                            .corners = a->data.cell_nodes,
                                            .types = a->data.shapes});
    return FR_OK;
}

static void forget_frames(fr_attached *a)
{
    size_t kept = 0;
    for (fr_packet *packet = a->unread.items; packet < a->unread.items + a->unread.count; packet++)
        if (has_text(packet->message, "method", "frame"))
            fr_packet_free(packet);
        else
            a->unread.items[kept++] = *packet;
    a->unread.count = kept;
}

/* A new subscription starts with a frame of the present state. */
static void subscribe(fr_attached *a)
{
    const fr_attached_desc *desc = &a->desc;
    json_t *params = json_pack("{sO* sO*}", "fields", desc->every_step ? NULL : a->asked, "last_fields",
                               desc->ticks ? NULL : a->asked);
    json_object_set_new(params, "every_step", json_boolean(desc->every_step));
    json_object_set_new(params, "ack", json_true());
    json_object_set_new(params, "timeout", json_real(desc->timeout));
    json_object_set_new(params, "rate", json_real(desc->rate));

    fr_packet answer = {0};
    fr_error err;
    if (ask(a, "subscribe", params, &answer, &err) == FR_OK)
        forget_frames(a); /* to acknowledge one of the old subscription would let the run go on too soon */
    else if (answer.message)
        warn(a, err.message);
    fr_packet_free(&answer);
}

/* A run looks after its own catalyst/. In any other folder, what is later than `step` is moved from here. */
static fr_status set_aside(fr_attached *a, long step, const char *kind, long first_number, fr_error *err)
{
    if (!a->desc.folder)
        return FR_OK;
    const char *folder = a->pipelines.destination.path.text;
    fr_path aside;
    for (long number = first_number; number == first_number || fr_exists(aside.text); number++)
        fr_format(aside.text, sizeof aside.text, "%s/%s/%ld", folder, kind, number);
    return fr_extracts_move_later(folder, step, aside.text, err);
}

enum { INFO, PARAMS, STATUS, ANSWERS };

static fr_status begin_case(fr_attached *a, const fr_packet answers[ANSWERS], fr_error *err)
{
    json_t *status = answers[STATUS].content;
    const char *out = ".";
    json_unpack(answers[INFO].content, "{ss}", "out", &out);
    const fr_path folder = a->desc.folder ? fr_path_trimmed(a->desc.folder) : fr_path_join(out, FR_EXTRACTS_FOLDER);
    const json_t *params = json_object_get(answers[PARAMS].content, "params");
    const bool is_first_case = !a->pipelines.started;
    a->paused_at_first = has_text(status, "state", "paused");
    FR_TRY(fr_pipelines_begin_case(&a->pipelines, &a->data, folder.text, params, a->paused_at_first, err));

    a->moment = (fr_moment){.branch = whole_number(status, "branch"), .step = -1};
    a->newest_branch = a->moment.branch;
    a->rewound_to = a->record_size = -1;
    return set_aside(a, is_first_case ? whole_number(status, "last_step") - 1 : -1, "earlier", 0, err);
}

static fr_status describe(fr_attached *a, fr_packet answers[ANSWERS], fr_error *err)
{
    static const char *const methods[ANSWERS] = {[INFO] = "info", [PARAMS] = "params", [STATUS] = "status"};
    const json_int_t loads_before = a->loads;
    FR_TRY(ask(a, "mesh", NULL, &a->mesh, err));
    for (int i = 0; i < FR_COUNT(methods); i++)
        FR_TRY(ask(a, methods[i], NULL, &answers[i], err));
    FR_TRY(take_mesh(a, err));
    FR_TRY(list_arrays(a, answers[INFO].content, err));

    if (a->pipelines.started && a->loads == loads_before)
        FR_TRY(fr_pipelines_describe(&a->pipelines, &a->data, err));
    else
        FR_TRY(begin_case(a, answers, err));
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
    a->pipelines.destination.is_shared = true;
    if (!a->pipelines.adaptor)
        return FR_FAIL(err, FR_ERR_INPUT, "there is no pipeline to run");
    return follow_mesh(a, err);
}

/* The run cuts the record when it branches, and cannot wait for this process. So a frame is checked if the record has
 * changed, and the guard watches for cuts from then on. The run's own thread answers `frame`, so never in mid-branch.
 */
static bool is_of_old_branch(fr_attached *a, const fr_moment *moment)
{
    const long size = fr_extracts_record_size(a->pipelines.destination.path.text);
    a->pipelines.offer.record_size = size;
    if (size != a->record_size) {
        fr_packet answer = {0};
        fr_error unused; /* a run that has ended has told of its branches before */
        const fr_status status = ask(a, "frame", json_pack("{s[]}", "fields"), &answer, &unused);
        (void)status;
        fr_packet_free(&answer);
    }
    return moment->branch < a->newest_branch;
}

static void execute(fr_attached *a)
{
    fr_pipelines_execute(&a->pipelines, &a->moment);
    fr_pipelines_settle(&a->pipelines);
}

/* A look back, and the return from it, change no file. Live shows them, and writes none. */
static bool is_wanted(const fr_attached *a, const fr_packet *frame, const fr_moment *moment)
{
    const bool is_new_state = whole_number(frame->content, "revision") != a->revision;
    if (a->desc.ticks)
        return is_new_state;
    if (moment->step < whole_number(frame->content, "last_step"))
        return false;

    const bool is_same_step = moment->branch == a->moment.branch && moment->step == a->moment.step;
    const bool is_news = is_new_state && !(is_same_step && a->rewound_to >= 0);
    if (moment->is_last)
        return is_news || fr_pipelines_await_last(&a->pipelines, moment->branch, moment->step);
    return is_news && (!a->desc.every_step || moment->step % a->desc.options.stride == 0);
}

static fr_status follow_branch(fr_attached *a, const fr_moment *moment, fr_error *err)
{
    if (moment->branch == a->moment.branch)
        return FR_OK;
    const long old_branch = a->moment.branch;
    a->moment = (fr_moment){.branch = moment->branch, .step = -1};
    return set_aside(a, a->rewound_to >= 0 ? a->rewound_to : moment->step, "branches", old_branch, err);
}

static fr_status offer_frame(fr_attached *a, const fr_packet *frame, const fr_moment *moment, fr_error *err)
{
    FR_TRY(follow_branch(a, moment, err));
    if (!is_wanted(a, frame, moment) || (!a->desc.ticks && is_of_old_branch(a, moment)))
        return FR_OK;
    a->has_fields = take_fields(a, frame);
    if (!a->has_fields && !a->desc.every_step)
        return FR_OK;

    const json_t *row = json_object_get(frame->content, "diagnostics");
    for (int i = 0; i < a->data.number_count && a->numbers[i].components == 1; i++)
        a->numbers[i].values[0] = json_number_value(json_object_get(row, a->numbers[i].name));
    a->offers += moment->step != a->moment.step;
    a->revision = whole_number(frame->content, "revision");
    a->moment = *moment;
    execute(a);
    a->record_size = a->pipelines.offer.record_size;
    return FR_OK;
}

static bool has_stopped(const json_t *status)
{
    return has_text(status, "state", "finished") || has_text(status, "state", "failed");
}

static fr_status take_frame(fr_attached *a, const fr_packet *frame, fr_error *err)
{
    json_t *content = frame->content;
    if (whole_number(content, "loads") != a->loads || whole_number(content, "mesh_revision") != a->mesh_revision)
        return follow_mesh(a, err);

    const fr_moment moment = {.branch = whole_number(content, "branch"),
                              .step = whole_number(content, "step"),
                              .time = json_number_value(json_object_get(content, "time")),
                              .is_last = json_object_get(content, "last") || has_stopped(content)};
    if (a->desc.every_step && json_object_get(content, "lagged")) {
        warn(a, "the pipelines held the run for longer than --timeout, and get the newest step from now on");
        a->desc.every_step = false;
        subscribe(a);
        return json_object_get(content, "last") ? offer_frame(a, frame, &moment, err) : FR_OK;
    }

    FR_TRY(offer_frame(a, frame, &moment, err));
    if (moment.step == whole_number(content, "last_step"))
        a->rewound_to = -1;
    command(a, "ack", NULL);
    return FR_OK;
}

static void follow_params(fr_attached *a)
{
    fr_packet answer = {0};
    fr_error ended;
    if (ask(a, "params", NULL, &answer, &ended) == FR_OK)
        fr_steering_follow(&a->pipelines.steering, json_object_get(answer.content, "params"));
    fr_packet_free(&answer);
}

static fr_status take_event(fr_attached *a, const json_t *event, fr_error *err)
{
    if (has_text(event, "type", "load"))
        return follow_mesh(a, err);
    if (has_text(event, "type", "rewind"))
        a->rewound_to = whole_number(event, "step");
    if (has_text(event, "type", "set") || has_text(event, "type", "rewind"))
        follow_params(a);
    if (has_text(event, "type", "state") && has_stopped(event))
        subscribe(a); /* which brings a frame again, from a run that is held at its end */
    return FR_OK;
}

static void receive(fr_attached *a, fr_packet *packet)
{
    fr_error ended;
    if (a->unread.count) {
        *packet = a->unread.items[0];
        a->unread.count--;
        memmove(a->unread.items, a->unread.items + 1, a->unread.count * sizeof *packet);
    } else if (a->ended) {
        usleep((useconds_t)(1e6 * tick_seconds));
    } else {
        a->ended = fr_client_receive(a->desc.client, fr_now() + tick_seconds, packet, &ended) != FR_OK;
    }
}

fr_status fr_attached_poll(fr_attached *a, fr_error *err)
{
    fr_packet packet = {0};
    receive(a, &packet);

    fr_status status = FR_OK;
    if (has_text(packet.message, "method", "frame"))
        status = take_frame(a, &packet, err);
    else if (has_text(packet.message, "method", "event"))
        status = take_event(a, packet.content, err);
    else if (fr_packet_check(&packet, err) != FR_OK)
        warn(a, err->message);
    else if (!packet.message && a->desc.ticks && a->revision >= 0)
        execute(a);
    fr_packet_free(&packet);
    return status;
}

fr_path fr_attached_folder(const fr_attached *a)
{
    const fr_destination *destination = &a->pipelines.destination;
    if (a->desc.folder)
        return fr_path_trimmed(a->desc.folder);
    return fr_path_join(fr_path_shown(destination->parent.path.text).text, FR_EXTRACTS_FOLDER);
}

void fr_attached_close(fr_attached *a)
{
    fr_pipelines_close(&a->pipelines);
    for (size_t i = 0; i < a->unread.count; i++)
        fr_packet_free(&a->unread.items[i]);
    free(a->unread.items);
    fr_packet_free(&a->mesh);
    fr_pool_free(&a->pool);
    json_decref(a->asked);
}
