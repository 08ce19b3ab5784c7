/* What clients cost a run, and what a long life does. The run has a thread of its own, and this one is its client. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "base/clock.h"
#include "base/memory.h"
#include "control/client.h"
#include "control/server.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    fr_path folder;
    fr_run_desc desc;
    fr_run *run;
    fr_server *server;
    fr_client *client;
    fr_status outcome;
    fr_error failure;
} served_run;

typedef fr_status measurement(const fr_bench *bench, served_run *s, fr_error *err);

static void *live(void *context)
{
    served_run *s = context;
    s->outcome = fr_run_loop(s->run, &s->failure);
    return NULL;
}

static fr_status ask(served_run *s, const char *method, json_t *params, double *seconds, fr_error *err)
{
    fr_packet answer = {0};
    const double start = fr_now();
    const fr_status status = fr_client_call(s->client, method, params, INFINITY, &answer, err);
    if (seconds)
        *seconds = fr_now() - start;
    fr_packet_free(&answer);
    return status;
}

static fr_status measure_subscriber(const fr_bench *bench, served_run *s, fr_error *err)
{
    enum { REPEATS = 9, STEPS = 48 };
    double times[2][REPEATS];
    /* The same steps again and again, in turn without and with frames. */
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (int is_watched = 0; is_watched < 2; is_watched++) {
            const char *method = is_watched ? "subscribe" : "unsubscribe";
            FR_TRY(ask(s, "rewind", json_pack("{si}", "step", 0), NULL, err));
            FR_TRY(ask(s, "step", NULL, NULL, err));
            json_t *params = is_watched ? json_pack("{s[s] si}", "fields", "Jz", "rate", 30) : NULL;
            FR_TRY(ask(s, method, params, NULL, err));
            FR_TRY(ask(s, "step", json_pack("{si}", "count", STEPS), &times[is_watched][repeat], err));
        }

    const fr_figure alone = fr_best_of(times[0], REPEATS, "s");
    const fr_figure watched = fr_best_of(times[1], REPEATS, "s");
    const fr_figure cost = {
        .value = 100 * (watched.value / alone.value - 1), .unit = "%", .note = "gem, one field at 30 frames a second"};
    fr_bench_report(bench, cost, "control.subscriber_cost");
    return ask(s, "unsubscribe", NULL, NULL, err);
}

static fr_status measure_round_trip(const fr_bench *bench, served_run *s, fr_error *err)
{
    enum { CALLS = 1001 };
    double trips[CALLS];
    FR_TRY(ask(s, "resume", NULL, NULL, err));
    for (int i = 0; i < CALLS; i++)
        FR_TRY(ask(s, "status", NULL, &trips[i], err));

    const fr_figure best = fr_best_of(trips, CALLS, "ms");
    const fr_figure median = {
        .value = 1e3 * best.value * (1 + best.spread), .unit = "ms", .note = "median of status, while gem runs"};
    fr_bench_report(bench, median, "control.round_trip");
    return FR_OK;
}

static fr_status measure_clients(const fr_bench *bench, served_run *s, fr_error *err)
{
    FR_TRY(measure_subscriber(bench, s, err));
    return measure_round_trip(bench, s, err);
}

static fr_status come_and_go(served_run *s, int visits, fr_error *err)
{
    for (int i = 0; i < visits; i++) {
        fr_client *visitor = NULL;
        FR_TRY(fr_client_open(fr_server_path(s->server), &visitor, err));
        fr_client_send(visitor, "subscribe", json_pack("{s[ss]}", "fields", "B", "E"));
        fr_client_send(visitor, "mesh", NULL);
        const fr_status status = ask(s, "mesh", NULL, NULL, err);
        fr_client_close(&visitor);
        FR_TRY(status);
    }
    return FR_OK;
}

static fr_status measure_growth(const fr_bench *bench, served_run *s, fr_error *err)
{
    enum { WARM_STEPS = 10000, STEPS = 100000, VISITS = 500 };
    FR_TRY(ask(s, "step", json_pack("{si}", "count", WARM_STEPS), NULL, err));
    FR_TRY(come_and_go(s, VISITS / 10, err));

    const double before = fr_memory_resident();
    FR_TRY(come_and_go(s, VISITS, err));
    const double visited = fr_memory_resident();
    FR_TRY(ask(s, "step", json_pack("{si}", "count", STEPS), NULL, err));

    const fr_figure by_clients = {
        .value = (visited - before) / 1e3, .unit = "kB", .note = "after 500 clients have come and gone"};
    fr_bench_report(bench, by_clients, "control.growth_by_clients");
    const fr_figure by_steps = {.value = (fr_memory_resident() - visited) / STEPS,
                                .unit = "B/step",
                                .note = "over 100000 steps; the history's row takes 96"};
    fr_bench_report(bench, by_steps, "control.growth_by_steps");
    return FR_OK;
}

static fr_status serve_and_measure(const fr_bench *bench, served_run *s, measurement *measure, fr_error *err)
{
    FR_TRY(fr_cpu_backend(NULL, 1, &s->desc.backend, err));
    FR_TRY(fr_server_create(NULL, &s->server, err));
    FR_TRY(fr_run_create(&s->desc, &s->run, err));
    FR_TRY(fr_server_start(s->server, s->run, err));
    FR_TRY(fr_client_open(fr_server_path(s->server), &s->client, err));

    pthread_t thread;
    if (pthread_create(&thread, NULL, live, s) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot start a thread");
    const fr_status status = measure(bench, s, err);
    fr_mailbox_submit(fr_run_mailbox(s->run), fr_message_create(FR_NOBODY, "quit", NULL));
    pthread_join(thread, NULL);
    return s->outcome ? FR_FAIL(err, s->outcome, "%s", s->failure.message) : status;
}

static fr_status with_run(const fr_bench *bench, const char *name, const char *cells, measurement *measure,
                          fr_error *err)
{
    const char *const settings[] = {cells, "output.every=0", "time.end=1e9"};
    const fr_path source = fr_shipped_case(name);
    served_run s = {0};
    FR_TRY(fr_make_scratch_folder(&s.folder, err));

    const fr_case_desc case_desc = {
        .source = source.text, .assignments = settings, .assignment_count = FR_COUNT(settings)};
    s.desc = (fr_run_desc){
        .session = {.case_desc = case_desc, .out = s.folder.text}, .paused = true, .hold = true, .last_step = -1};
    const fr_status status = serve_and_measure(bench, &s, measure, err);

    fr_client_close(&s.client);
    fr_server_destroy(&s.server);
    fr_run_destroy(&s.run);
    fr_backend_destroy(&s.desc.backend);
    fr_remove_scratch_folder(&s.folder);
    return status;
}

fr_status fr_bench_control(const fr_bench *bench, fr_error *err)
{
    FR_TRY(with_run(bench, "gem", "mesh.cells=[128,64]", measure_clients, err));
    return with_run(bench, "wave", "mesh.cells=[8,4]", measure_growth, err);
}
