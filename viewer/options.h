/* The command line. */
#ifndef FR_VIEWER_OPTIONS_H
#define FR_VIEWER_OPTIONS_H

#include "scene/scene.h"

typedef struct {
    const char *run, *screenshot, *record; /* borrowed from the arguments, or NULL */
    fr_first_view first_view;
    int width, height;
    double scale, every, until, idle; /* these and the size are 0 where the viewer chooses */
    bool fullscreen, bare, kiosk, benchmark, resume_when_drawn;
    bool needs_3d; /* some option was given that is for 3D alone */
} fr_options;

FR_MUST_CHECK fr_status fr_options_parse(int argc, char **argv, fr_options *options, fr_error *err);
/* Once the run's fields and mesh are known. */
FR_MUST_CHECK fr_status fr_options_check_run(const fr_options *options, const fr_session *session, fr_error *err);

#endif
