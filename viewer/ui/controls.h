/* What keys, buttons and a controller can ask for, and the state of the controls themselves. */
#ifndef FR_VIEWER_CONTROLS_H
#define FR_VIEWER_CONTROLS_H

#include <stdbool.h>

typedef enum {
    FR_DO_PLAY,
    FR_DO_STEP,
    FR_DO_BACK,
    FR_DO_RESTART,
    FR_DO_MORE_CFL,
    FR_DO_LESS_CFL,
    FR_DO_FASTER,
    FR_DO_SLOWER,
    FR_DO_NOSE_UP,
    FR_DO_NOSE_DOWN,
    FR_DO_MORE_MACH,
    FR_DO_LESS_MACH,
    FR_DO_LIMITER,
    FR_DO_NEXT_FIELD,
    FR_DO_LAST_FIELD,
    FR_DO_VIEWS,
    FR_DO_RANGE,
    FR_DO_LINES,
    FR_DO_TRACERS,
    FR_DO_MESH,
    FR_DO_TINT,
    FR_DO_FIT,
    FR_DO_SLICE_AXIS,
    FR_DO_SLICE_UP,
    FR_DO_SLICE_DOWN,
    FR_DO_BODY,
    FR_DO_TOOL,
    FR_DO_SOUND,
    FR_DO_NEXT_CASE,
    FR_DO_LAST_CASE,
    FR_DO_GALLERY,
    FR_DO_KEYS,
    FR_VISITORS_ACTIONS, /* a kiosk allows only those above */
    FR_DO_BARE = FR_VISITORS_ACTIONS,
    FR_DO_FULLSCREEN,
    FR_DO_SNAPSHOT,
    FR_DO_RECORD,
    FR_DO_CLOSE,
    FR_ACTIONS,
    FR_DO_NOTHING = FR_ACTIONS
} fr_action;

typedef struct {
    char key;
    const char *label, *help;
} fr_binding;
extern const fr_binding fr_bindings[FR_ACTIONS];

typedef enum { FR_LOOK, FR_CUT, FR_HEAT, FR_KICK, FR_LOOP, FR_REFINE, FR_TOOLS } fr_tool;
extern const char *const fr_tool_names[FR_TOOLS];

typedef enum { FR_NO_SHEET, FR_KEYS, FR_GALLERY } fr_sheet;

typedef struct {
    bool kiosk, bare;
    fr_sheet sheet;
    bool covered; /* a sheet lies over the pictures, and takes the pointer */
    fr_tool tool;
    double strength; /* of a poke */
    bool coarsens;   /* the brush takes its refinement back */

    /* Widgets only note a click, and it takes effect after the frame, so that no action runs inside a drawing. */
    fr_action clicked;
    int clicked_case; /* an index of the shipped cases, or -1 */

    bool wants_snapshot, wants_fullscreen_toggled, wants_to_close; /* for the window's loop to do */
} fr_controls;

fr_controls fr_first_controls(bool kiosk, bool bare);

#endif
