/* Pictures and videos of the window. */
#ifndef FR_VIEWER_CAPTURE_H
#define FR_VIEWER_CAPTURE_H

#include "base/files.h"

/* Saves what has been drawn into the back buffer, whose size is in pixels. */
FR_MUST_CHECK fr_status fr_capture_png(int width, int height, const char *path, fr_error *err);
/* The first of fluxrope-1SUFFIX, fluxrope-2SUFFIX, ... that is not in the working folder. */
fr_path fr_capture_name(const char *suffix);
/* From a folder's frames. *made is false where there is no ffmpeg. */
FR_MUST_CHECK fr_status fr_capture_video(const char *folder, double fps, bool *made, fr_error *err);

#endif
