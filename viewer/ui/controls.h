/* What keys, buttons and a controller can ask for, and the state of the controls themselves. */
#ifndef FR_VIEWER_CONTROLS_H
#define FR_VIEWER_CONTROLS_H

#include "base/view.h"

typedef enum {
    FR_DO_PLAY,
    FR_DO_STEP,
    FR_DO_BACK,
    FR_DO_RESTART,
    FR_DO_NOSE_UP,
    FR_DO_NOSE_DOWN,
    FR_DO_MORE_MACH,
    FR_DO_LESS_MACH,
    FR_DO_NEXT_FIELD,
    FR_DO_LAST_FIELD,
    FR_DO_SPLIT,
    FR_DO_RANGE,
    FR_DO_MAP,
    FR_DO_OVERLAY, /* the first of FR_OVERLAYS, in their order */
    FR_DO_FIT = FR_DO_OVERLAY + FR_OVERLAYS,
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
    FR_DO_MORE_CFL = FR_VISITORS_ACTIONS,
    FR_DO_LESS_CFL,
    FR_DO_FASTER,
    FR_DO_SLOWER,
    FR_DO_LIMITER,
    FR_DO_COMPARE,
    FR_DO_LOOK,
    FR_DO_LECTURE,
    FR_DO_BARE,
    FR_DO_FULLSCREEN,
    FR_DO_SNAPSHOT,
    FR_DO_FIGURE,
    FR_DO_SAVE_VIEW,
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
typedef enum { FR_STEER_TAB, FR_PICTURE_TAB, FR_BRANCHES_TAB, FR_PROBE_TAB, FR_PARAMETERS_TAB, FR_TABS } fr_tab;

typedef enum {
    FR_NO_CHART,
    FR_CHART_DIAGNOSTICS,
    FR_CHART_COEFFICIENTS,
    FR_CHART_RESIDUALS,
    FR_CHART_ENERGIES,
    FR_CHART_WALL,
    FR_CHART_CUT,
    FR_CHART_PROBE,
    FR_CHART_STEP, /* these two are of the solver's work, and give way to the others */
    FR_CHART_ITERATIONS,
    FR_CHARTS
} fr_chart_kind;

typedef struct {
    bool kiosk, bare, lecture;
    fr_sheet sheet; /* it takes the whole window */
    fr_tab tab;
    fr_tool tool;
    double strength; /* of a poke */
    bool coarsens;   /* the brush takes its refinement back */

    fr_chart_kind enlarged;
    double chart_span[2]; /* to which that one is zoomed; both are 0 for the whole */

    /* Widgets only note a click, and it takes effect after the frame, so that no action runs inside a drawing. */
    fr_action clicked;
    int clicked_case;   /* an index of the shipped cases, or -1 */
    int clicked_branch; /* to compare with, or -1 */
    bool as_difference;

    bool wants_snapshot, wants_figure, wants_table, wants_fullscreen_toggled,
        wants_to_close; /* for the window's loop */
} fr_controls;

fr_controls fr_first_controls(bool kiosk, bool bare, bool lecture);

#endif
