/* What a client sends to a small run. Each line that comes back must be JSON. */
#include "fuzz.h"

#include "control/connection.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Plays the server's part. `load` would write wherever its params say, so it goes unanswered. Returns whether
 * the run has announced any change. */
static bool converse(fr_connection *connection, fr_run *run)
{
    bool has_events = false;
    fr_mailbox *box = connection->mailbox;
    fr_connection_serve(connection);
    fr_connection_feed(connection, true);
    fr_message *commands = fr_mailbox_take_commands(box);
    const bool has_commands = commands;
    for (fr_message *command = commands, *next = NULL; command; command = next) {
        next = command->next;
        if (!strcmp(command->method, "load"))
            fr_message_destroy(&command);
        fr_mailbox_submit(box, command);
    }
    if (has_commands)
        fr_mailbox_submit(box, fr_message_create(FR_NOBODY, "pause", NULL)); /* which answers any `step` */
    fr_run_serve(run);
    for (fr_message *answer = fr_mailbox_take_answers(box), *next = NULL; answer; answer = next) {
        next = answer->next;
        has_events |= answer->client == FR_EVERYBODY;
        (answer->client == FR_EVERYBODY ? fr_connection_notify : fr_connection_answer)(connection, answer);
        fr_message_destroy(&answer);
    }
    while (fr_bytes_size(&connection->wire.out)) {
        fr_bytes *out = &connection->wire.out;
        const size_t line = fr_wire_line(&(fr_wire){.in = *out});
        json_t *message = json_loadb(out->data + out->start, line, 0, NULL);
        const json_t *content = json_object_get(message, json_object_get(message, "method") ? "params" : "result");
        out->start += line + (size_t)json_integer_value(json_object_get(content, "bytes"));
        if (!message || out->start > out->end || connection->wire.broken)
            abort();
        json_decref(message);
    }
    return has_events;
}

/* Starting a run takes far longer than most inputs do. So one serves until an input has changed it, and each input
 * still meets a run as new. */
static fr_run *kept;

static void end_run(void)
{
    fr_run_destroy(&kept);
}

static void begin_run(void)
{
    static bool ends_at_exit;
    kept = open_run((fr_session_desc){{.source = "small", .text = small_case}, .old_run = FR_REPLACE_OLD}, true, -1);
    if (!kept || (!ends_at_exit && atexit(end_run) != 0))
        abort();
    ends_at_exit = true;

    fr_mailbox *box = fr_run_mailbox(kept);
    for (fr_message *event = fr_mailbox_take_answers(box), *next = NULL; event; event = next) {
        next = event->next;
        fr_message_destroy(&event);
    }
}

/* Inputs would otherwise grow into long lists of costly requests, which a mutation leaves as they were. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    enum { MOST_LINES = 3 };
    (void)seed;
    const size_t mutated = LLVMFuzzerMutate(data, size, most);
    size_t kept_bytes = 0;
    for (int lines = 0; lines < MOST_LINES && kept_bytes < mutated; kept_bytes++)
        lines += data[kept_bytes] == '\n';
    return kept_bytes;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { TURNS = 4 };
    static fr_pipeline_procs procs = {.count = FR_MAX_SCRIPTS}; /* so that no process is started */
    if (!kept)
        begin_run();
    char *sent = malloc(size + 1);
    if (!sent)
        abort();
    fr_connection connection = {.wire = {-1, {memcpy(sent, data, size), 0, size, size}},
                                .number = 1,
                                .mailbox = fr_run_mailbox(kept),
                                .procs = &procs};
    for (int i = 0; i < FR_MAX_SCRIPTS; i++)
        procs.list[i].dropped = true;

    bool is_changed = false;
    for (int turn = 0; turn < TURNS; turn++)
        is_changed |= converse(&connection, kept);
    fr_connection_close(&connection);
    fr_run_mailbox(kept)->taken = LONG_MAX; /* as the server has it with no subscriber */
    if (is_changed || fr_run_description(kept)->hold)
        end_run();
    return 0;
}
