/* A list of where the window has its parts, for scripts that click and for tests of what covers what. */
#ifndef FR_VIEWER_LAYOUT_H
#define FR_VIEWER_LAYOUT_H

#include "base/error.h"
#include "scene/rect.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Between these two, each part that is drawn is noted. */
void fr_layout_begin(void);
FR_MUST_CHECK fr_status fr_layout_end(const char *path, float width, float height, fr_error *err);
/* `kind` is control, text, picture, plot or mark. */
void fr_layout_note(const char *kind, const char *name, fr_rect box);

#ifdef __cplusplus
}
#endif
#endif
