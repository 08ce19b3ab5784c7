/* A checkpoint with a good checksum and any content. The input is its case, a zero, its record, a zero, the shapes of
 * its three tables as 16-bit numbers, and their values, which repeat if they run out.
 *
 * Every input goes through the resume's own reading and checking, from memory. One in 64 of those that pass, chosen
 * by its hash, is also written as a file and resumed for a step. */
#include "fuzz.h"

#include "base/text.h"
#include "run/resume.h"
#include "store/shared_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

enum { HISTORY, SERIES, LEVELS, TABLES };
enum { MAX_VALUES = 1 << 16, CASES = 8, ONE_IN = 64 };

/* Making a simulation takes far longer than reading a record, so one is kept for each case. */
static struct known_case {
    char *text;
    fr_share share;
} known[CASES];

static void forget(struct known_case *c)
{
    if (c->share.sim)
        fr_dispatch_plain(&c->share, "destroy");
    free(c->text);
    c->text = NULL;
}

static void forget_all(void)
{
    for (int i = 0; i < CASES; i++)
        forget(&known[i]);
}

/* Its share has no simulation if the case is refused. */
static struct known_case *find_case(const char *text)
{
    static bool forgets_at_exit;
    for (int i = 0; i < CASES; i++)
        if (known[i].text && !strcmp(known[i].text, text))
            return &known[i];
    if (!forgets_at_exit && atexit(forget_all) != 0)
        abort();
    forgets_at_exit = true;

    struct known_case *c = &known[0];
    while (c->text && c < &known[CASES - 1])
        c++;
    forget(c);
    *c = (struct known_case){.text = strdup(text), .share = fr_share_new(spare_backend(), NULL)};
    const fr_case_desc desc = {.source = "checkpoint.h5", .text = text};
    fr_error err = {""};
    judge(fr_dispatch(&c->share, "create", NULL, &(fr_leader_data){.case_desc = &desc}, &err), &err);
    return c;
}

static fr_status write_rows(void *context, const char *path, int64_t offset, fr_error *err)
{
    const fr_table *levels = context;
    fr_shared_file file;
    fr_status status = fr_shared_file_open(&file, &FR_ONE_RANK, path, FR_TO_WRITE, err);
    if (status == FR_OK)
        status =
            fr_shared_file_write(&file, offset, levels->values, levels->rows * levels->columns * sizeof(double), err);
    return fr_shared_file_close(&file, &FR_ONE_RANK, status, err);
}

static fr_status checksum(void *context, const char *path, int64_t size, unsigned long *sum, fr_error *err)
{
    (void)context;
    return fr_shared_checksum(&FR_ONE_RANK, path, size, sum, err);
}

static bool is_adopted(fr_checkpoint checkpoint, const fr_table *table)
{
    struct known_case *c = find_case(checkpoint.case_text);
    if (!c->share.sim)
        return false;

    fr_session session = {.share = c->share, .journal.entries = json_array()};
    fr_error err = {""};
    char path[32];
    const int in_memory = memfd_create("levels", MFD_CLOEXEC);
    fr_format(path, sizeof path, "/proc/self/fd/%d", in_memory);
    if (write_rows((void *)table, path, 0, &err) != FR_OK)
        abort();
    checkpoint.path = path;
    const fr_status status = fr_session_adopt(&session, &checkpoint, &err);
    close(in_memory);
    judge(status, &err);

    fr_timeline_cut(&session.share.timeline, -1);
    session.output.series.entries = (fr_table){0}; /* which were not allocated */
    fr_output_close(&session.output);
    fr_journal_close(&session.journal);
    json_decref(session.assignments);
    if (status != FR_OK && !strstr(err.message, "does not agree"))
        forget(c); /* a failed load spoils a simulation */
    return status == FR_OK;
}

static void resume_from_file(fr_checkpoint *checkpoint, const fr_table *levels)
{
    fr_error err;
    const fr_checkpoint_workers workers = {.write_rows = write_rows, .checksum = checksum, .context = (void *)levels};
    const fr_path path = scratch_path("out/checkpoint.h5");
    if (fr_make_folders(scratch_path("out").text, &err) != FR_OK ||
        fr_checkpoint_write(path.text, checkpoint, &workers, &err) != FR_OK)
        abort();
    const fr_session_desc desc = {.case_desc = {.source = "stored", .text = checkpoint->case_text},
                                  .old_run = FR_RESUME_OLD};
    finish_run(open_run(desc, false, (long)checkpoint->history.rows));
}

/* Returns false if there are too few bytes, or too many values, or levels that a file's reader would refuse. */
static bool read_tables(const char *bytes, size_t size, fr_table tables[TABLES])
{
    static double values[TABLES][MAX_VALUES];
    uint16_t shapes[TABLES][2];
    if (size < sizeof shapes + sizeof(double))
        return false;
    memcpy(shapes, bytes, sizeof shapes);

    const size_t given = (size - sizeof shapes) / sizeof(double);
    size_t used = 0;
    for (int t = 0; t < TABLES; t++) {
        tables[t] = (fr_table){.values = values[t], .rows = shapes[t][0], .columns = shapes[t][1]};
        const size_t count = tables[t].rows * shapes[t][1];
        if (count > MAX_VALUES || !tables[t].columns)
            return false;
        for (size_t i = 0; i < count; i++) {
            memcpy(&values[t][i], bytes + sizeof shapes + used++ % given * sizeof(double), sizeof(double));
            if (t == LEVELS && !isfinite(values[t][i]))
                return false;
        }
    }
    return true;
}

static void try_input(char *text, size_t size, bool is_chosen)
{
    const size_t record = strlen(text) + 1;
    const size_t numbers = record < size ? record + strlen(text + record) + 1 : size;
    fr_checkpoint checkpoint = {.case_text = text,
                                .record = numbers < size ? json_loads(text + record, 0, NULL) : NULL,
                                .version = FR_CHECKPOINT_VERSION,
                                .path = "checkpoint.h5"};
    fr_table tables[TABLES];
    if (checkpoint.record && read_tables(text + numbers, size - numbers, tables)) {
        checkpoint.history = tables[HISTORY];
        checkpoint.series = tables[SERIES];
        checkpoint.rows = tables[LEVELS].rows;
        checkpoint.columns = tables[LEVELS].columns;
        if (is_adopted(checkpoint, &tables[LEVELS]) && is_chosen)
            resume_from_file(&checkpoint, &tables[LEVELS]);
    }
    json_decref(checkpoint.record);
}

/* The case is left as it is: cases have a fuzzer of their own. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    (void)seed;
    const size_t kept = strnlen((const char *)data, size) + 1;
    return kept < size && kept < most ? kept + LLVMFuzzerMutate(data + kept, size - kept, most - kept) : size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bool is_kept_input = !LLVMFuzzerMutate;
    const bool is_chosen = is_kept_input || crc32_z(0, data, size) % ONE_IN == 0;
    char *text = calloc(size + 1, 1);
    if (text && !names_a_device(data, size))
        try_input(memcpy(text, data, size), size, is_chosen);
    free(text);
    return 0;
}
