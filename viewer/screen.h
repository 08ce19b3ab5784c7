/* Lays the viewer's parts out in the window, and keeps pictures of them. */
#ifndef FR_VIEWER_SCREEN_H
#define FR_VIEWER_SCREEN_H

#include "viewer_state.h"

/* Draws the window, and shows it. */
FR_MUST_CHECK fr_status fr_screen_show(fr_viewer *v, fr_error *err);
/* Draws it without what follows the pointer, and saves that as a PNG. */
FR_MUST_CHECK fr_status fr_screen_save(fr_viewer *v, const char *path, fr_error *err);
/* These two are of the plot that is enlarged. With none, a figure has the pictures. */
FR_MUST_CHECK fr_status fr_screen_save_figure(fr_viewer *v, const char *path, fr_error *err);
FR_MUST_CHECK fr_status fr_screen_save_table(const fr_viewer *v, const char *path, fr_error *err);

#endif
