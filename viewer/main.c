/* fluxrope-view: a window on a run, which it knows only through the control socket. */
#include "base/clock.h"
#include "measure.h"
#include "outreach/saved_view.h"
#include "scene/panes.h"
#include "screen.h"

#include <math.h>

/* A benchmark times the first picture; what is kept waits for the plots too, and for any other run. */
static bool is_ready(const fr_viewer *v)
{
    const fr_session *session = &v->session;
    const fr_layer *other = &v->scene.layers[1];
    if (!fr_scene_has_picture(&v->scene))
        return false;
    const bool has_other =
        !other->session || (fr_comparison_is_ready(&v->comparison, session) &&
                            other->frame_seen == other->session->frames && fr_session_has_histories(other->session));
    return v->options.benchmark || (fr_session_has_histories(session) && !fr_session_awaits(session, FR_ASK_PARAMS) &&
                                    !fr_session_awaits(session, FR_ASK_CASES) && has_other);
}

/* With nobody at the window, it waits only briefly for a run. */
static fr_status await_picture(fr_viewer *v, double started, fr_error *err)
{
    enum { PATIENCE_SECONDS = 5 };
    while (!is_ready(v)) {
        FR_TRY(fr_viewer_turn(v, v->session.frames ? 0.01 : 0.1, err));
        if (!v->session.client && fr_now() > started + PATIENCE_SECONDS)
            return FR_FAIL(err, FR_ERR_INPUT, "%s", v->session.absence.message);
        for (const fr_layer *layer = v->scene.layers; layer < v->scene.layers + 2; layer++)
            if (layer->session && fr_session_is_stored(layer->session) && layer->session->notice.message[0])
                return FR_FAIL(err, FR_ERR_INPUT, "%s", layer->session->notice.message); /* of a file that is damaged */
    }
    fr_scene_drive(&v->scene, INFINITY, INFINITY);
    FR_TRY(fr_scene_settle(&v->scene, err));
    for (int i = 0; i < v->scene.pane_count; i++)
        FR_TRY(fr_pane_check(&v->scene, &v->scene.panes[i], err));
    return FR_OK;
}

static fr_status work_unattended(fr_viewer *v, double started, fr_error *err)
{
    const fr_options *options = &v->options;
    FR_TRY(await_picture(v, started, err));
    if (options->benchmark)
        FR_TRY(fr_measure(v, started, err));
    if (options->layout)
        FR_TRY(fr_screen_show(v, err));
    if (options->screenshot)
        FR_TRY(fr_screen_save(v, options->screenshot, err));
    if (options->save_view)
        FR_TRY(fr_view_save(&v->scene, options->save_view, err));
    if (options->figure)
        FR_TRY(fr_screen_save_figure(v, options->figure, err));
    if (options->record && !v->recorder.on)
        FR_TRY(fr_recorder_start(&v->recorder, &v->scene, options->record, err));
    while (v->recorder.on && !fr_viewer_should_close(v))
        FR_TRY(fr_viewer_turn(v, 0.05, err));
    return FR_OK;
}

static fr_status view(fr_viewer *v, int argc, char **argv, fr_error *err)
{
    const double started = fr_now();
    FR_TRY(fr_options_parse(argc, argv, &v->options, err));
    FR_TRY(fr_viewer_open(v, err));

    if (fr_is_unattended(&v->options))
        FR_TRY(work_unattended(v, started, err));
    else
        while (!fr_viewer_should_close(v))
            FR_TRY(fr_viewer_turn(v, INFINITY, err));
    return v->recorder.on ? fr_recorder_stop(&v->recorder, &v->scene, err) : FR_OK;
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
