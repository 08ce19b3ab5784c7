/* fluxrope-view: a window on a run, which it knows only through the control socket. */
#include "base/clock.h"
#include "measure.h"
#include "viewer.h"

#include <math.h>

/* A benchmark times the first picture; a screenshot and a recording wait for the plots too. */
static bool is_ready(const fr_viewer *v)
{
    const bool has_plots = v->session.history.rows && !fr_session_awaits(&v->session, FR_ASK_OLD_HISTORY);
    return v->scene.bytes && (v->options.benchmark || has_plots);
}

/* With nobody at the window, it waits only briefly for a run. */
static fr_status work_unattended(fr_viewer *v, double started, fr_error *err)
{
    enum { PATIENCE_SECONDS = 5 };
    while (!is_ready(v)) {
        FR_TRY(fr_viewer_turn(v, v->session.frames ? 0 : 0.1, err));
        if (!v->session.client && fr_now() > started + PATIENCE_SECONDS)
            return FR_FAIL(err, FR_ERR_INPUT, "%s", v->session.absence.message);
    }

    const fr_options *options = &v->options;
    if (options->benchmark)
        FR_TRY(fr_measure(v, started, err));
    if (options->screenshot && fr_viewer_draw(v))
        FR_TRY(fr_viewer_save(v, options->screenshot, err));
    if (options->record && !v->recorder.on)
        FR_TRY(fr_recorder_start(&v->recorder, &v->session, options->record, err));
    while (v->recorder.on && !fr_viewer_should_close(v))
        FR_TRY(fr_viewer_turn(v, 0.05, err));
    return FR_OK;
}

static fr_status view(fr_viewer *v, int argc, char **argv, fr_error *err)
{
    const double started = fr_now();
    fr_options options;
    FR_TRY(fr_options_parse(argc, argv, &options, err));
    FR_TRY(fr_viewer_open(v, &options, err));

    if (options.screenshot || options.record || options.benchmark)
        FR_TRY(work_unattended(v, started, err));
    else
        while (!fr_viewer_should_close(v))
            FR_TRY(fr_viewer_turn(v, INFINITY, err));
    return v->recorder.on ? fr_recorder_stop(&v->recorder, &v->session, err) : FR_OK;
}

int main(int argc, char **argv)
{
    static fr_viewer viewer;
    fr_error err;
    setvbuf(stdout, NULL, _IOLBF, 0);
    const fr_status status = view(&viewer, argc, argv, &err);
    fr_viewer_close(&viewer);
    if (status == FR_OK)
        return 0;

    fprintf(stderr, "fluxrope view: %s\n", err.message);
    return status == FR_ERR_INPUT ? 2 : 1;
}
