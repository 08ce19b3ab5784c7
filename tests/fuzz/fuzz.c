#include "fuzz.h"

#include "backend/cpu.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

const char small_case[] = "mesh: {cells: [4, 3], periodic: [x]}\n"
                          "model: {c: 2, species: {e: {mass: 0.1, charge: -1}, i: {mass: 1, charge: 1}}}\n"
                          "initial: {n_e: 1, n_i: 1, T_e: 1, T_i: 1, Bx: y}\n"
                          "exact: {Bx: y}\n"
                          "boundaries: {default: wall}\n"
                          "time: {dt: 0.01}\n"
                          "output: {every: 0}\n";

static fr_path scratch;
static fr_backend *backend, *spare;

static void clear_up(void)
{
    fr_backend_destroy(&backend);
    fr_backend_destroy(&spare);
    fr_remove_scratch_folder(&scratch);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) // NOLINT(readability-non-const-parameter): libFuzzer sets the type
{
    (void)argc, (void)argv;
    fr_error err;
    setenv("FLUXROPE_MEMORY", "0.002", 1);
    if (fr_make_scratch_folder(&scratch, &err) != FR_OK || fr_cpu_backend(NULL, 1, &backend, &err) != FR_OK ||
        fr_cpu_backend(NULL, 1, &spare, &err) != FR_OK)
        abort();
    return atexit(clear_up);
}

fr_backend *spare_backend(void)
{
    return spare;
}

fr_path scratch_path(const char *name)
{
    return fr_path_join(scratch.text, name);
}

fr_path put_file(const char *name, const void *data, size_t size)
{
    const fr_path path = scratch_path(name);
    FILE *file = fopen(path.text, "wbe");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    return path;
}

bool names_a_device(const uint8_t *data, size_t size)
{
    return memmem(data, size, "dev/", 4) || memmem(data, size, "proc/", 5);
}

void judge(fr_status status, const fr_error *err)
{
    if (status != FR_OK && (!err->message[0] || !fr_is_utf8(err->message)))
        abort();
}

fr_run *open_run(fr_session_desc session, bool paused, long last_step)
{
    static fr_path out;
    out = scratch_path("out");
    session.out = out.text;
    fr_run *run = NULL;
    fr_error err = {""};
    const fr_run_desc desc = {.session = session, .backend = backend, .paused = paused, .last_step = last_step};
    judge(fr_run_create(&desc, &run, &err), &err);
    return run;
}

/* A schedule may have paused it, or a pace slowed it down. */
static void hurry(void *run, const fr_bulletin *bulletin, const char *event)
{
    (void)event;
    if (bulletin->state == FR_PAUSED || bulletin->params.pace > 0)
        fr_mailbox_submit(fr_run_mailbox(run), fr_message_create(FR_NOBODY, "quit", NULL));
}

void finish_run(fr_run *run)
{
    fr_error err = {""};
    if (!run)
        return;
    fr_run_desc *desc = (fr_run_desc *)fr_run_description(run);
    desc->tell = hurry;
    desc->listener = run;
    judge(fr_run_loop(run, &err), &err);
    fr_run_destroy(&run);
    if (backend->bytes_held)
        abort();
}
