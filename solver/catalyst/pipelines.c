#include "catalyst/pipelines.h"

#include "base/hash.h"
#include "base/plugin.h"
#include "base/text.h"
#include "store/prisms.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const fr_plugin linked = {
    .file = "paraview-adaptor.so",
    .symbol = "fr_adaptor_v4",
    .title = "ParaView",
    .packages = "the packages paraview-dev, python3-paraview and libpython3-dev (or name a ParaView "
                "with Catalyst 2 by --paraview)"};
static const fr_plugin catalyst2 = {.file = "catalyst2-adaptor.so",
                                    .symbol = "fr_adaptor_v4",
                                    .title = "the Catalyst 2 adaptor",
                                    .packages = "nothing"};
/* ParaView and its Python take these over, and its handler of a crash can hang. */
static const int guarded[FR_GUARDED_SIGNALS] = {SIGINT, SIGTERM, SIGSEGV, SIGABRT, SIGFPE, SIGBUS, SIGILL, SIGPIPE};

bool fr_paraview_is_built(void)
{
    return fr_plugin_is_built(&linked);
}

static bool names_catalyst2(void)
{
    return getenv("CATALYST_IMPLEMENTATION_PATHS") || getenv("CATALYST_IMPLEMENTATION_NAME");
}

bool fr_paraview_is_at_hand(void)
{
    return fr_paraview_is_built() || names_catalyst2() || fr_paraview_installation(&(fr_pipeline_options){0});
}

fr_status fr_pipeline_find(const char *script, fr_path *path, fr_error *err)
{
    fr_path shipped = fr_path_join(fr_path_installed("share/fluxrope/pipelines").text, script);
    for (char *letter = strrchr(shipped.text, '/'); letter && *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    fr_append(shipped.text, sizeof shipped.text, ".py");

    const bool is_file = fr_exists(script) && !fr_is_folder(script);
    const char *chosen = !is_file && !strchr(script, '/') && fr_exists(shipped.text) ? shipped.text : script;
    if (fr_is_folder(chosen) || access(chosen, R_OK) != 0 || !realpath(chosen, path->text))
        return FR_FAIL(err, FR_ERR_INPUT, "cannot read the pipeline %s: %s", script,
                       strerror(fr_is_folder(chosen) ? EISDIR : errno));
    return FR_OK;
}

const char *fr_paraview_installation(const fr_pipeline_options *options)
{
    const char *folder = options->installation ? options->installation : getenv("FLUXROPE_PARAVIEW");
    return folder && folder[0] ? folder : NULL;
}

/* Warns of a text once. Its digits are ignored, since ParaView repeats a complaint on every step with other numbers. */
static void say(fr_pipelines *p, const char *text, bool even_again)
{
    uint64_t hash = 0;
    for (const char *c = text; *c; c++)
        if (!isdigit((unsigned char)*c))
            hash = fr_scramble(hash ^ (unsigned char)*c);
    for (int i = 0; i < FR_REMEMBERED_WARNINGS; i++)
        if (p->said[i] == hash && !even_again)
            return;

    p->said[p->said_count++ % FR_REMEMBERED_WARNINGS] = hash;
    p->listener.warn(p->listener.context, text);
}

static void warn_once(void *context, const char *text)
{
    say(context, text, false);
}

/* The guard, which runs before the user's scripts, writes a line to this pipe for each one that fails. */
static fr_status open_faults(fr_pipelines *p, fr_error *err)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) == 0)
        p->faults = fdopen(ends[0], "r");
    if (!p->faults)
        return FR_FAIL(err, FR_ERR_IO, "cannot make a pipe: %s", strerror(errno));
    setenv("FLUXROPE_FAULTS_DESCRIPTOR", fr_exact_digits(ends[1]).text, 1);
    return FR_OK;
}

/* NULL stands for any script. */
static bool is_fault_of(const char *line, const char *script)
{
    fr_path start = {"the pipeline "};
    if (script)
        fr_append(start.text, sizeof start.text, "%s failed", script);
    return !strncmp(line, start.text, strlen(start.text));
}

static void report_faults(fr_pipelines *p)
{
    char line[4096];
    clearerr(p->faults);
    while (fgets(line, sizeof line, p->faults)) {
        line[strcspn(line, "\n")] = 0;
        const bool ends_a_script = is_fault_of(line, NULL);
        say(p, line, ends_a_script);
        p->alive -= ends_a_script;
        for (int i = 1; i < p->setup.script_count; i++)
            p->failed[i] |= is_fault_of(line, p->scripts[i]);
    }
}

fr_status fr_pipelines_open(fr_pipelines *p, const fr_pipeline_options *options, const fr_pipeline_listener *listener,
                            const fr_ranks *ranks, fr_error *err)
{
    assert(options->script_count <= FR_MAX_SCRIPTS);
    *p =
        (fr_pipelines){.listener = *listener, .offer.record_size = LONG_MAX, .destination.is_keeper = ranks->rank == 0};
    for (int i = 0; i < options->script_count; i++) {
        fr_path path;
        if (fr_pipeline_find(options->scripts[i], &path, err) == FR_OK) {
            p->alive++; /* the guard is script 0 */
            p->scripts[p->alive] = fr_pool_text(&p->pool, path.text);
        } else {
            fr_append(err->message, sizeof err->message, "; the run goes on without it");
            listener->warn(listener->context, err->message);
        }
    }
    if (!p->alive)
        return FR_OK;

    p->scripts[0] = fr_pool_text(&p->pool, fr_path_installed("share/fluxrope/pipelines/support/guard.py").text);
    FR_TRY(fr_pool_check(&p->pool, err));
    for (int i = 1; i <= p->alive; i++)
        FR_TRY(fr_wanted_fields_add(&p->wanted, p->scripts[i], &p->pool, err));
    p->setup = (fr_adaptor_setup){.scripts = p->scripts,
                                  .script_count = p->alive + 1,
                                  .failed = p->failed,
                                  .steering_file = p->steering_file.text,
                                  .installation = fr_paraview_installation(options),
                                  .device_pointers = options->device_pointers,
                                  .ranks = ranks->size,
                                  .communicator = ranks->communicator,
                                  .warn = warn_once,
                                  .context = p};

    const bool by_api = p->setup.installation || names_catalyst2();
    if (options->device_pointers && !by_api)
        return FR_FAIL(err, FR_ERR_INPUT, "--device-pointers needs a ParaView with Catalyst 2; name it by --paraview");
    FR_TRY(open_faults(p, err));
    char address[32];
    fr_format(address, sizeof address, "%p", (void *)&p->offer);
    setenv("FLUXROPE_OFFER_ADDRESS", address, 1);
    /* With cached bytecode, a script that is edited within a second would be taken for the old one. */
    setenv("PYTHONDONTWRITEBYTECODE", "1", 0);
    for (int i = 0; i < FR_GUARDED_SIGNALS; i++)
        sigaction(guarded[i], NULL, &p->handlers[i]);

    const void *adaptor = NULL;
    FR_TRY(fr_plugin_load(by_api ? &catalyst2 : &linked, &adaptor, err));
    p->adaptor = adaptor;
    return FR_OK;
}

static void restore_handlers(const fr_pipelines *p)
{
    for (int i = 0; i < FR_GUARDED_SIGNALS; i++)
        sigaction(guarded[i], &p->handlers[i], NULL);
}

static fr_status start(fr_pipelines *p, const json_t *params, bool paused, fr_error *err)
{
    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    p->steering_file = fr_path_join(folder.text, "steering.xml");
    p->window_file = fr_path_join(folder.text, "fluxrope_steering.xml");

    FR_TRY(fr_steering_init(&p->steering, params, paused, err));
    FR_TRY(fr_steering_write(&p->steering, p->steering_file.text, false, err));
    FR_TRY(fr_steering_write(&p->steering, p->window_file.text, true, err));
    p->setup.properties = p->offer.properties = p->steering.properties;
    p->setup.property_count = p->offer.property_count = p->steering.count;

    const fr_status status = p->adaptor->start(&p->setup, err);
    restore_handlers(p);
    p->started = status == FR_OK;
    return status;
}

static void warn_of_missing_fields(fr_pipelines *p, const fr_adaptor_data *data)
{
    for (size_t i = 0; i < p->wanted.names.count; i++) {
        const fr_wanted_name *wanted = &p->wanted.names.items[i];
        bool is_there = fr_is_pattern(wanted->name);
        for (int f = 0; f < data->field_count; f++)
            is_there |= !strcmp(data->fields[f].name, wanted->name);
        if (is_there)
            continue;

        fr_error text;
        fr_error_set(&text, "the line '# fields:' of %s names '%s', and this case has no such field", wanted->script,
                     wanted->name);
        fr_text_mend(text.message);
        warn_once(p, text.message);
    }
}

fr_status fr_pipelines_begin_case(fr_pipelines *p, const fr_adaptor_data *data, const char *folder,
                                  const json_t *params, bool paused, fr_error *err)
{
    FR_TRY(fr_destination_choose(&p->destination, folder, err));
    p->offer.loads += p->started;
    p->offer.moment = (fr_moment){.step = -1};
    if (!p->started)
        FR_TRY(start(p, params, paused, err));
    fr_steering_follow(&p->steering, params);
    warn_of_missing_fields(p, data);
    return fr_pipelines_describe(p, data, err);
}

fr_status fr_pipelines_describe(fr_pipelines *p, const fr_adaptor_data *data, fr_error *err)
{
    fr_vtk_cells cells = {.count = data->cell_count, .start = data->cell_start, .types = data->shapes};
    if (p->adaptor->vtk_release() >= FR_VTK_OF_NEW_WEDGE && fr_has_prisms(&cells)) {
        const size_t size = (size_t)data->cell_start[data->cell_count] * sizeof(int);
        cells.corners = malloc(size);
        if (!cells.corners)
            return FR_NO_MEMORY(err);
        memcpy(cells.corners, data->cell_nodes, size);
        fr_prisms_mirror(&cells);
    }

    p->data = *data;
    if (cells.corners)
        p->data.cell_nodes = cells.corners;
    const fr_status status = p->adaptor->describe(&p->data, err);
    free(p->mirrored_corners);
    p->mirrored_corners = cells.corners;
    return status;
}

static bool has_offered(const fr_pipelines *p, long branch, long step)
{
    return p->offer.moment.branch == branch && p->offer.moment.step == step;
}

bool fr_pipelines_await_last(const fr_pipelines *p, long branch, long step)
{
    return !has_offered(p, branch, step) || p->offer.was_declined;
}

void fr_pipelines_settle(fr_pipelines *p)
{
    if (!p->started || !p->offer.settle)
        return;
    p->offer.settle();
    report_faults(p);
}

void fr_pipelines_execute(fr_pipelines *p, const fr_moment *moment)
{
    if (!p->started || (p->alive <= 0 && p->setup.ranks == 1))
        return;
    p->offer.is_repeat = moment->is_last && has_offered(p, moment->branch, moment->step);
    p->offer.moment = *moment;
    p->offer.was_declined = false;

    fr_error err;
    if (p->adaptor->execute(moment->step, moment->time, &err) != FR_OK)
        warn_once(p, err.message);
    if (!p->executed)
        restore_handlers(p);
    p->executed = true;

    report_faults(p);
    fr_steering_forward(&p->steering, p->listener.command, p->listener.context);
}

void fr_pipelines_close(fr_pipelines *p)
{
    if (p->started) {
        p->adaptor->stop();
        report_faults(p);
    }
    if (p->steering_file.text[0]) {
        const fr_path folder = fr_path_folder(p->steering_file.text);
        fr_remove_scratch_folder(&folder);
    }
    fr_destination_close(&p->destination);
    if (p->faults)
        fclose(p->faults);
    free(p->mirrored_corners);
    free(p->wanted.names.items);
    fr_steering_free(&p->steering);
    fr_pool_free(&p->pool);
    *p = (fr_pipelines){0};
}
