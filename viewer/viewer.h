/* Owns the viewer's parts, and turns the window's loop. */
#ifndef FR_VIEWER_VIEWER_H
#define FR_VIEWER_VIEWER_H

#include "viewer_state.h"

/* Takes a viewer that is all zeros but for its options. Close it after a failure too. */
FR_MUST_CHECK fr_status fr_viewer_open(fr_viewer *v, fr_error *err);
void fr_viewer_close(fr_viewer *v);

/* Takes what the run has sent, draws if need be, and waits at most so many seconds for more, or for input. */
FR_MUST_CHECK fr_status fr_viewer_turn(fr_viewer *v, double most_wait, fr_error *err);
bool fr_viewer_should_close(const fr_viewer *v);

#endif
