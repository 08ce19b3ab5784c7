/* fluxrope insitu and fluxrope paraview */
#include "cli/cli.h"

#include "base/process.h"
#include "base/text.h"
#include "cli/children.h"
#include "cli/watcher.h"
#include "control/attached.h"
#include "control/feed.h"
#include "control/remote.h"

#include <errno.h>
#include <limits.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    fr_attached_desc desc;
    const char *run;
    bool live, no_gui, child, has_rate;
    long port;
    fr_path live_script;
    atomic_bool leaving;
} attachment;

fr_status fr_pipeline_option(fr_pipeline_options *options, int option, fr_error *err)
{
    switch (option) {
    case FR_OPTION_CATALYST:
        if (options->script_count == FR_MAX_SCRIPTS)
            return FR_FAIL(err, FR_ERR_INPUT, "a process takes %d pipelines; attach another for the rest",
                           FR_MAX_SCRIPTS);
        options->scripts[options->script_count++] = optarg;
        return FR_OK;
    case FR_OPTION_PARAVIEW:
        if (!fr_is_folder(optarg))
            return FR_FAIL(err, FR_ERR_INPUT, "--paraview takes the folder that holds ParaView's bin and lib, not '%s'",
                           optarg);
        options->installation = optarg;
        return FR_OK;
    case FR_OPTION_DEVICE_POINTERS:
        options->device_pointers = true;
        return FR_OK;
    case FR_OPTION_STRIDE:
        return fr_whole_number("--catalyst-every", optarg, 1, INT_MAX, &options->stride, err);
    default:
        return FR_OK;
    }
}

static fr_status positive_number(const char *flag, double *value, fr_error *err)
{
    char *end = NULL;
    *value = strtod(optarg, &end);
    if (*end || !(*value > 0 && *value <= 86400))
        return FR_FAIL(err, FR_ERR_INPUT, "%s takes a number above 0 and up to 86400, not '%s'", flag, optarg);
    return FR_OK;
}

static fr_status take_option(attachment *o, int option, fr_error *err)
{
    switch (option) {
    case 't':
        return positive_number("--timeout", &o->desc.timeout, err);
    case 'r':
        o->has_rate = true;
        return positive_number("--rate", &o->desc.rate, err);
    case 'p':
        return fr_whole_number("--port", optarg, 1, 65535, &o->port, err);
    case 'e':
        o->desc.every_step = true;
        return FR_OK;
    case 'o':
        o->desc.folder = optarg;
        return FR_OK;
    case 'n':
        o->no_gui = true;
        return FR_OK;
    default:
        return fr_pipeline_option(&o->desc.options, option, err);
    }
}

static fr_status parse(int argc, char **argv, attachment *o, fr_error *err)
{
    static const struct option for_insitu[] = {{"catalyst", required_argument, NULL, FR_OPTION_CATALYST},
                                               {"paraview", required_argument, NULL, FR_OPTION_PARAVIEW},
                                               {"catalyst-every", required_argument, NULL, FR_OPTION_STRIDE},
                                               {"every-step", no_argument, NULL, 'e'},
                                               {"timeout", required_argument, NULL, 't'},
                                               {"rate", required_argument, NULL, 'r'},
                                               {"out", required_argument, NULL, 'o'},
                                               {0}};
    static const struct option for_live[] = {{"paraview", required_argument, NULL, FR_OPTION_PARAVIEW},
                                             {"rate", required_argument, NULL, 'r'},
                                             {"port", required_argument, NULL, 'p'},
                                             {"no-gui", no_argument, NULL, 'n'},
                                             {0}};

    for (int found = 0; found != -1;) {
        FR_TRY(fr_next_option(argc, argv, o->live ? for_live : for_insitu, &found, err));
        FR_TRY(take_option(o, found, err));
    }

    FR_TRY(fr_expect_arguments(argc, argv, 0, 1, "", err));
    o->run = argv[optind];
    o->child = o->run && !strcmp(o->run, "-");
    if (!o->desc.folder && fr_is_remote(o->run))
        o->desc.folder = "catalyst";
    if (!o->live && !o->desc.options.script_count)
        return FR_FAIL(err, FR_ERR_INPUT, "insitu needs a pipeline, as in --catalyst reconnection");

    if (o->desc.options.stride > 1 && !o->desc.every_step)
        fputs("--catalyst-every has no effect without --every-step; --rate thins the newest steps.\n", stderr);
    if (o->has_rate && o->desc.every_step)
        fputs("With --every-step, --rate has no effect unless the pipelines outlast --timeout.\n", stderr);
    return FR_OK;
}

/* The kernel names a free port. Nothing listens on it until ParaView does. */
static fr_status choose_port(long *port, fr_error *err)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const bool found = probe >= 0 && bind(probe, (struct sockaddr *)&address, size) == 0 &&
                       getsockname(probe, (struct sockaddr *)&address, &size) == 0;
    if (probe >= 0)
        close(probe);
    *port = ntohs(address.sin_port);
    return found ? FR_OK : FR_FAIL(err, FR_ERR_IO, "cannot find a free port: %s; give --port", strerror(errno));
}

static fr_status prepare_live(attachment *o, fr_error *err)
{
    if (!o->no_gui && !fr_has_display())
        return FR_FAIL(err, FR_ERR_INPUT,
                       "ParaView's window needs a display, and DISPLAY is not set; use ssh -X, or "
                       "run 'fluxrope paraview HOST:RUN' where the display is");
    if (!o->port && o->no_gui)
        o->port = 22222; /* what ParaView's Catalyst menu offers */
    if (!o->port)
        FR_TRY(choose_port(&o->port, err));

    setenv("FLUXROPE_LIVE_PORT", fr_exact_digits((double)o->port).text, 1);
    int ends[2];
    if (!o->no_gui && pipe(ends) == 0) {
        setenv("FLUXROPE_WINDOW_READY", fr_exact_digits(ends[0]).text, 1);
        setenv("FLUXROPE_TELL_READY", fr_exact_digits(ends[1]).text, 1);
    }

    o->live_script = fr_path_installed("share/fluxrope/pipelines/support/live.py");
    o->desc.options.scripts[o->desc.options.script_count++] = o->live_script.text;
    o->desc.ticks = true;
    return FR_OK;
}

static fr_status open_gui(const attachment *o, const fr_attached *attached, pid_t *gui, fr_error *err)
{
    if (o->no_gui) {
        printf("In ParaView, load the plugin %s\nand accept Catalyst connections on port %ld.\n",
               attached->pipelines.window_file.text, o->port);
        fflush(stdout);
        return FR_OK;
    }

    const char *installation = fr_paraview_installation(&o->desc.options);
    const fr_path program = fr_path_join(installation ? installation : ".", "bin/paraview");
    fr_path live, script;
    fr_format(live.text, sizeof live.text, "--live=%ld", o->port);
    fr_format(script.text, sizeof script.text, "--script=%s",
              fr_path_installed("share/fluxrope/pipelines/support/live_window.py").text);
    setenv("FLUXROPE_STEERING", attached->pipelines.window_file.text, 1);
    setenv("FLUXROPE_PAUSED", attached->paused_at_first ? "1" : "", 1);

    const char *const arguments[] = {installation ? program.text : "paraview", live.text, script.text, NULL};
    FR_TRY(fr_process_start(arguments, -1, gui, err));
    puts("Opening ParaView. Its Catalyst menu pauses the run, and the source 'steering' holds the parameters.");
    fflush(stdout);
    return FR_OK;
}

/* Prints a warning. A process that the run has started sends it to the run instead, so that its clients hear too. */
static void tell(void *context, const char *text)
{
    const attachment *o = context;
    fr_error mended, ended;
    fr_packet answer = {0};
    fr_error_set(&mended, "%s", text);
    if (!o->child || fr_client_call(o->desc.client, "warn", json_pack("{ss}", "message", mended.message), 1e300,
                                    &answer, &ended) != FR_OK)
        fprintf(stderr, "%s\n", text);
    fr_packet_free(&answer);
}

static fr_status attend(attachment *o, fr_attached *attached, fr_error *err)
{
    pid_t gui = 0;
    FR_TRY(fr_attached_open(attached, &o->desc, err));
    if (o->live)
        FR_TRY(open_gui(o, attached, &gui, err));

    fr_status status = FR_OK;
    /* A window keeps its last picture after the run has gone. */
    while (status == FR_OK && !o->leaving && attached->pipelines.alive > 0 && (gui || !attached->ended)) {
        status = fr_attached_poll(attached, err);
        int how = 0;
        if (gui && waitpid(gui, &how, WNOHANG) == gui)
            return how ? FR_FAIL(err, FR_ERR_IO, "ParaView's window has failed; the run is unharmed") : status;
    }
    if (gui && kill(gui, SIGTERM) == 0)
        waitpid(gui, NULL, 0);

    FR_TRY(status);
    if (attached->pipelines.alive <= 0)
        return FR_FAIL(err, FR_ERR_IO, "no pipeline is left, so this process leaves the run");
    if (!o->live && !o->child)
        printf("The pipelines were offered %ld steps, up to step %ld. What they wrote is in %s.\n", attached->offers,
               attached->moment.step, fr_attached_folder(attached).text);
    return FR_OK;
}

fr_status fr_cli_insitu(int argc, char **argv, fr_error *err)
{
    static attachment o; /* the signals' thread outlives this call */
    o.desc = (fr_attached_desc){.options.stride = 1, .timeout = FR_DEFAULT_PATIENCE, .rate = 5, .warn = tell};
    o.desc.listener = &o;
    o.live = !strcmp(argv[0], "paraview");
    FR_TRY(parse(argc, argv, &o, err));
    if (o.live)
        FR_TRY(prepare_live(&o, err));
    if (o.child)
        FR_TRY(fr_client_adopt(STDIN_FILENO, &o.desc.client, err));
    else
        FR_TRY(fr_client_open(o.run, &o.desc.client, err));

    fr_block_signals();
    const pid_t display = o.live ? 0 : fr_display_provide();
    fr_attached *attached = calloc(1, sizeof *attached);
    fr_status status = attached ? fr_watch_for_leave(&o.leaving, err) : FR_NO_MEMORY(err);
    if (status == FR_OK)
        status = attend(&o, attached, err);

    fr_client_close(&o.desc.client); /* first, so that the run does not wait while ParaView shuts down */
    o.child = false;
    if (attached)
        fr_attached_close(attached);
    free(attached);
    fr_display_stop(display);
    return status;
}
