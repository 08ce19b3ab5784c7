/* The viewer's parts. */
#ifndef FR_VIEWER_VIEWER_STATE_H
#define FR_VIEWER_VIEWER_STATE_H

#include "input.h"
#include "options.h"
#include "outreach/keeper.h"
#include "scene/painter.h"
#include "ui/gallery.h"
#include "ui/gamepad.h"
#include "waker.h"
#include "window.h"

/* Its parts point at one another, so it must not move. */
typedef struct {
    fr_options options;
    fr_session session;
    fr_comparison comparison;
    fr_scene scene;
    fr_painter painter;

    fr_recorder recorder;
    fr_tour tour;
    fr_keeper keeper;
    fr_sound *sound; /* NULL while silent */

    fr_controls controls;
    fr_targets targets;
    fr_pointer pointer;
    fr_gamepad gamepad;
    fr_gallery gallery;
    fr_input input;

    fr_window window;
    fr_waker waker;
    bool is_open, has_checked_playlist;
    bool has_news;                 /* of the run, which has not been drawn */
    long probed_frame;             /* the one that the probe's table has been asked for */
    double probed_at, next_motion; /* moments of fr_now(); the second is when a moving picture may be drawn again */
} fr_viewer;

#endif
