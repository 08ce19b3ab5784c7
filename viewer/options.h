/* The command line. */
#ifndef FR_VIEWER_OPTIONS_H
#define FR_VIEWER_OPTIONS_H

#include "client/session.h"

typedef struct {
    const char *run, *other, *screenshot, *figure, *save_view, *record,
        *layout;      /* borrowed from the arguments, or NULL */
    json_t *wishes;   /* keys of a view: those of --view, and over them the options of the same names */
    json_t *playlist; /* NULL for the usual one */
    int width, height;
    double scale, every, until, idle; /* these and the size are 0 where the viewer chooses */
    double max_cells;                 /* negative if it is not given */
    double time;                      /* NaN if it is not given */
    bool fullscreen, bare, lecture, kiosk, difference, benchmark, resume_when_drawn;
    bool needs_3d; /* some option was given that is for 3D alone */
    bool names_show, names_map;
    bool names_look; /* on the command line, so that it holds for a figure too */
} fr_options;

/* Free the options after a failure too. */
FR_MUST_CHECK fr_status fr_options_parse(int argc, char **argv, fr_options *options, fr_error *err);
void fr_options_free(fr_options *options);
/* Once the run's fields and mesh are known. */
FR_MUST_CHECK fr_status fr_options_check_run(const fr_options *options, const fr_session *session, fr_error *err);

/* Whether the viewer does its work and exits, with nobody at the window. */
static inline bool fr_is_unattended(const fr_options *options)
{
    return options->screenshot || options->figure || options->save_view || options->record || options->benchmark;
}

#endif
