/* The programs that fluxrope starts: the viewer, and a virtual display for ParaView's pictures. */
#ifndef FR_CLI_CHILDREN_H
#define FR_CLI_CHILDREN_H

#include "base/files.h"

#include <sys/types.h>

fr_path fr_viewer_path(void);
/* Says which packages bring the viewer, if it was not built. */
FR_MUST_CHECK fr_status fr_viewer_check(fr_error *err);
FR_MUST_CHECK fr_status fr_viewer_start(const char *socket, bool resume_when_drawn, pid_t *pid, fr_error *err);

bool fr_has_display(void);
/* If there is no DISPLAY, starts Xvfb and points DISPLAY at it. Gives its process, or 0. Call it before any thread. */
pid_t fr_display_provide(void);
void fr_display_stop(pid_t display);

#endif
