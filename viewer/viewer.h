/* Owns the viewer's parts, lays them out, and turns the window's loop. */
#ifndef FR_VIEWER_VIEWER_H
#define FR_VIEWER_VIEWER_H

#include "input.h"
#include "options.h"
#include "ui/gamepad.h"
#include "waker.h"
#include "window.h"

/* Its parts point at one another, so it must not move. */
typedef struct {
    fr_options options;
    fr_session session;
    fr_scene scene;

    fr_recorder recorder;
    fr_tour tour;
    fr_sound *sound; /* NULL while silent */

    fr_controls controls;
    fr_targets targets;
    fr_pointer pointer;
    fr_gamepad gamepad;
    fr_input input;

    fr_window window;
    fr_waker waker;
    bool is_open;
} fr_viewer;

/* Takes a viewer that is all zeros. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_viewer_open(fr_viewer *v, const fr_options *options, fr_error *err);
void fr_viewer_close(fr_viewer *v);

/* Takes what the run has sent, draws if need be, and waits at most so many seconds for more, or for input. */
FR_MUST_CHECK fr_status fr_viewer_turn(fr_viewer *v, double most_wait, fr_error *err);
bool fr_viewer_should_close(const fr_viewer *v);
/* Into the back buffer. Returns false if the window has no size. */
bool fr_viewer_draw(fr_viewer *v);
/* Draws the window without what follows the pointer, and saves it as a PNG. */
FR_MUST_CHECK fr_status fr_viewer_save(fr_viewer *v, const char *path, fr_error *err);

#endif
