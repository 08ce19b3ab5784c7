/* fluxrope run and fluxrope replay */
#include "cli/cli.h"

#include "base/memory.h"
#include "base/text.h"
#include "case/params.h"
#include "cli/children.h"
#include "cli/machine.h"
#include "cli/profile.h"
#include "cli/progress.h"
#include "cli/watcher.h"
#include "control/server.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    fr_run_desc run;
    const char **assignments, *socket;
    const char **attached; /* pipelines that get processes of their own */
    int attached_count;
    fr_machine machine;
    bool view, overwrite, resume, profile;
    fr_path replayed_case, replay_stem;
} run_options;

static fr_status choose_backend(const char *name, fr_machine *machine, fr_error *err)
{
    int choice = 0;
    FR_TRY(fr_choose("--backend", FR_BACKEND_CHOICES, name, &choice, err));
    machine->backend = (fr_backend_choice)choice;
    return FR_OK;
}

static fr_status take_option(run_options *o, int option, fr_error *err)
{
    switch (option) {
    case 's':
        o->assignments[o->run.session.case_desc.assignment_count++] = optarg;
        break;
    case 'o':
        o->run.session.out = optarg;
        break;
    case 'S':
        o->socket = optarg;
        break;
    case 'a':
        o->attached[o->attached_count++] = optarg;
        break;
    case 'n':
        return fr_whole_number("--steps", optarg, 0, LONG_MAX, &o->run.last_step, err);
    case 't':
        return fr_whole_number("--threads", optarg, 1, 1024, &o->machine.threads, err);
    case 'b':
        return choose_backend(optarg, &o->machine, err);
    default:
        o->overwrite |= option == 'w';
        o->resume |= option == 'r';
        o->run.paused |= option == 'p';
        o->run.hold |= option == 'H';
        o->view |= option == 'v';
        o->profile |= option == 'P';
        return fr_pipeline_option(&o->run.pipelines, option, err);
    }
    return FR_OK;
}

static fr_status aim_at_replay(run_options *o, const char *folder, fr_error *err)
{
    fr_session_desc *session = &o->run.session;
    fr_path from, to;
    if (!fr_exists(fr_path_join(folder, "journal.jsonl").text) || !realpath(folder, from.text))
        return FR_FAIL(err, FR_ERR_INPUT, "%s has no journal.jsonl; name a run's output folder", folder);
    if (o->resume || (session->out && realpath(session->out, to.text) && !strcmp(from.text, to.text)))
        return FR_FAIL(err, FR_ERR_INPUT, "a replay starts afresh in a folder of its own; choose another --out");

    o->replayed_case = fr_path_join(folder, "case.yaml");
    const fr_path trimmed = fr_path_trimmed(folder);
    o->replay_stem = fr_path_name(trimmed.text)[0] == '.' ? from : trimmed;
    fr_append(o->replay_stem.text, sizeof o->replay_stem.text, "-replay");

    session->replay = folder;
    session->stem = o->replay_stem.text;
    session->case_desc.source = o->replayed_case.text;
    return FR_OK;
}

/* What follows "--" is PETSc's. Returns how many arguments come before it. */
static int take_petsc_options(int argc, char **argv, fr_case_desc *desc)
{
    for (int i = argc - 1; i > 0; i--)
        if (!strcmp(argv[i], "--")) {
            desc->petsc_options = (const char *const *)argv + i + 1;
            desc->petsc_option_count = argc - i - 1;
            argc = i;
        }
    return argc;
}

static fr_status choose_old_run(run_options *o, fr_error *err)
{
    if (o->resume && o->overwrite)
        return FR_FAIL(err, FR_ERR_INPUT, "--resume keeps the old run and --overwrite removes it; choose one");

    fr_session_desc *session = &o->run.session;
    if (o->resume)
        session->old_run = FR_RESUME_OLD;
    else if (o->overwrite)
        session->old_run = FR_REPLACE_OLD;
    else
        session->old_run = FR_REFUSE_OLD;
    return FR_OK;
}

/* Only the first rank opens a window. */
static fr_status check_can_view(fr_error *err)
{
    int rank = 0, ranks = 1;
    fr_ranks_launched(&rank, &ranks);
    if (rank > 0)
        return FR_OK;

    FR_TRY(fr_viewer_check(err));
    if (!fr_has_display())
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--view needs a display, and DISPLAY is not set; leave --view out, or use ssh -X");
    return FR_OK;
}

static fr_status parse(int argc, char **argv, run_options *o, fr_error *err)
{
    static const struct option options[] = {{"set", required_argument, NULL, 's'},
                                            {"out", required_argument, NULL, 'o'},
                                            {"overwrite", no_argument, NULL, 'w'},
                                            {"steps", required_argument, NULL, 'n'},
                                            {"backend", required_argument, NULL, 'b'},
                                            {"threads", required_argument, NULL, 't'},
                                            {"resume", no_argument, NULL, 'r'},
                                            {"view", no_argument, NULL, 'v'},
                                            {"paused", no_argument, NULL, 'p'},
                                            {"hold", no_argument, NULL, 'H'},
                                            {"profile", no_argument, NULL, 'P'},
                                            {"socket", required_argument, NULL, 'S'},
                                            {"attach", required_argument, NULL, 'a'},
                                            {"catalyst", required_argument, NULL, FR_OPTION_CATALYST},
                                            {"paraview", required_argument, NULL, FR_OPTION_PARAVIEW},
                                            {"catalyst-every", required_argument, NULL, FR_OPTION_STRIDE},
                                            {"device-pointers", no_argument, NULL, FR_OPTION_DEVICE_POINTERS},
                                            {0}};
    fr_session_desc *session = &o->run.session;
    argc = take_petsc_options(argc, argv, &session->case_desc);
    for (int found = 0; found != -1;) {
        FR_TRY(fr_next_option(argc, argv, options, &found, err));
        FR_TRY(take_option(o, found, err));
    }

    const bool replays = !strcmp(argv[0], "replay");
    const char *wanted = replays ? "a run's output folder" : "a case file, or a name from 'fluxrope cases'";
    FR_TRY(fr_expect_arguments(argc, argv, 1, 1, wanted, err));
    FR_TRY(choose_old_run(o, err));

    const char *source = argv[optind];
    session->case_desc.source = source;
    session->case_desc.assignments = o->assignments;
    if (o->resume && !session->out && fr_is_folder(source))
        session->out = source;
    if (replays)
        FR_TRY(aim_at_replay(o, source, err));
    return o->view ? check_can_view(err) : FR_OK;
}

static void print_opening(const run_options *o, fr_run *run, const fr_server *server)
{
    fr_bulletin bulletin;
    fr_mailbox_read(fr_run_mailbox(run), &bulletin);
    if (o->machine.no_gpu.message[0])
        fprintf(stderr, "Using the CPU: %s.\n", o->machine.no_gpu.message);
    if (o->run.session.case_desc.petsc_option_count && bulletin.params.numerics.solver.method != FR_METHOD_PETSC)
        fputs("The options after -- are PETSc's, and apply only while solver.method is petsc.\n", stderr);

    const fr_backend *backend = o->run.backend;
    const char *title = "";
    int cells = 0;
    json_unpack(bulletin.about, "{ss si}", "title", &title, "cells", &cells);
    printf("%s: %d cells on %s", title, cells, backend->device);
    if (backend->ranks.size > 1)
        printf(", %d ranks", backend->ranks.size);
    if (backend->shares_host_memory)
        printf(", %d thread%s", backend->threads, backend->threads == 1 ? "" : "s");
    printf(". Writing to %s; the run is named %s.\n", fr_path_in_message(fr_run_folder(run)).text,
           fr_server_name(server));
    fflush(stdout);
    fr_bulletin_release(&bulletin);
}

/* A steady run's summary says whether it converged. */
static void print_outcome(const json_t *summary, const char *status, double time)
{
    const json_t *converged = json_object_get(summary, "converged");
    if (!converged)
        printf("The run %s at t = %.6g", status, time);
    else if (json_is_true(converged))
        printf("The run converged");
    else if (!strcmp(status, "finished"))
        printf("The run reached time.end without converging");
    else
        printf("The run %s", status);
}

static void print_results(json_t *diagnostics, json_t *errors)
{
    const char *name = NULL;
    json_t *value = NULL;
    int column = 0;
    json_object_foreach(diagnostics, name, value)
        if (column++ >= FR_TOTALS_COLUMN)
            printf("  %-24s %.10g\n", name, json_number_value(value));
    json_object_foreach(errors, name, value)
        printf("  error of %-15s %.3e\n", name, json_number_value(value));
}

static void print_summary(json_t *summary, const char *folder)
{
    const char *status = "";
    json_int_t steps = 0, rejected = 0;
    double time = 0, seconds = 0;
    json_t *errors = NULL, *diagnostics = NULL;
    if (json_unpack(summary, "{ss sI sI}", "status", &status, "steps", &steps, "rejected_steps", &rejected) ||
        json_unpack(summary, "{sf sf}", "time", &time, "step_seconds", &seconds) ||
        json_unpack(summary, "{so so}", "errors", &errors, "diagnostics", &diagnostics))
        return;

    print_outcome(summary, status, time);
    printf(" after %lld steps (%lld rejected), which took %.3g s.\n", (long long)steps, (long long)rejected, seconds);
    print_results(diagnostics, errors);

    const double share = json_number_value(json_object_get(summary, "insitu_share"));
    if (share > 0)
        printf("Pipelines took %.3g %% of the time. What they wrote is in %s/catalyst.\n", 100 * share, folder);
}

static void print_closing(fr_run *run)
{
    const char *folder = fr_run_folder(run);
    json_t *summary = json_load_file(fr_path_join(folder, "summary.json").text, 0, NULL);
    print_summary(summary, fr_path_in_message(folder).text);

    json_t *profile = json_object_get(summary, "profile");
    if (profile)
        fr_profile_print(profile);
    json_decref(summary);
}

static void compare_with_original(const char *folder, fr_run *run)
{
    fr_bulletin bulletin;
    fr_mailbox_read(fr_run_mailbox(run), &bulletin);
    fr_bulletin_release(&bulletin);

    json_t *entries = NULL;
    fr_error err;
    const char *hash = NULL, *device = NULL;
    const fr_status status = fr_journal_read(fr_path_join(folder, "journal.jsonl").text, &entries, &err);
    size_t given = json_array_size(entries);
    while (given && fr_entry_is_pending(json_array_get(entries, given - 1)))
        given--;
    json_t *last = json_array_get(entries, given - 1);
    const bool has_hash = status == FR_OK && !json_unpack(last, "{ss ss}", "state_hash", &hash, "device", &device);

    if (has_hash && fr_entry_step(last) == (long)bulletin.row[FR_STEP_COLUMN]) {
        if (!strcmp(hash, bulletin.hash.text))
            printf("The replay has the original's bits (%s).\n", hash);
        else
            printf("The replay's bits differ from the original's, which ran on %s. They agree only for the same "
                   "program, machine, back end and PETSc options.\n",
                   device);
    }
    json_decref(entries);
}

static fr_status attend(const run_options *o, fr_run *run, fr_server *server, bool user_paused, fr_error *err)
{
    fr_progress_line *line = o->run.listener;
    fr_watcher watcher = {.mailbox = fr_run_mailbox(run), .viewer_starts_run = !user_paused};
    FR_TRY(fr_server_start(server, run, err));
    print_opening(o, run, server);
    if (o->view)
        FR_TRY(fr_viewer_start(fr_server_path(server), !user_paused, &watcher.viewer, err));
    else if (user_paused)
        fputs("The run is paused; 'fluxrope ctl resume' starts it.\n", stderr);

    FR_TRY(fr_watcher_start(&watcher, err));
    line->started = true;
    const fr_status status = fr_run_loop(run, err);
    line->started = false;
    fr_progress_close(line);
    fr_watcher_stop(&watcher);

    print_closing(run);
    if (o->run.session.replay)
        compare_with_original(o->run.session.replay, run);
    fflush(stdout);
    return status;
}

static fr_status lead(run_options *o, fr_error *err)
{
    fr_progress_line line = {.on_terminal = isatty(STDERR_FILENO), .hold = o->run.hold};
    const bool user_paused = o->run.paused;
    o->run.paused |= o->view;
    o->run.tell = fr_progress_tell;
    o->run.listener = &line;

    fr_server *server = NULL;
    fr_run *run = NULL;
    fr_status status = fr_server_create(o->socket, &server, err);
    for (int i = 0; status == FR_OK && i < o->attached_count; i++)
        status = fr_server_attach(server, o->attached[i], o->run.pipelines.installation, err);
    if (status == FR_OK)
        status = fr_run_create(&o->run, &run, err);
    fr_memory_stay_lean();
    if (status == FR_OK)
        status = attend(o, run, server, user_paused, err);

    fr_server_destroy(&server);
    fr_run_destroy(&run);
    o->run.listener = NULL;
    return status;
}

static fr_status launch(run_options *o, fr_error *err)
{
    fr_block_signals();
    const pid_t display = o->run.pipelines.script_count ? fr_display_provide() : 0;
    o->machine.spare_core = o->view;
    fr_status status = fr_machine_open(&o->machine, &o->run, err);
    if (status == FR_OK && o->profile) {
        static fr_timers timers;
        fr_timers_init(&timers);
        o->run.backend->timers = &timers;
    }

    if (status == FR_OK) {
        const bool is_first_rank = o->run.backend->ranks.rank == 0;
        status = is_first_rank ? lead(o, err) : fr_machine_serve(&o->run, err);
    }

    fr_machine_close(&o->machine, &o->run);
    fr_display_stop(display);
    return status;
}

fr_status fr_cli_run(int argc, char **argv, fr_error *err)
{
    fr_pool pool = {0};
    run_options o = {.run.last_step = -1,
                     .assignments = FR_NEW(&pool, const char *, argc),
                     .attached = FR_NEW(&pool, const char *, argc)};
    fr_status status = fr_pool_check(&pool, err);
    if (status == FR_OK)
        status = parse(argc, argv, &o, err);
    if (status == FR_OK)
        status = launch(&o, err);
    fr_pool_free(&pool);
    return status;
}
