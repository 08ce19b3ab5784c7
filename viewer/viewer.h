/* The viewer's state, and its parts. */
#ifndef FR_VIEWER_VIEWER_H
#define FR_VIEWER_VIEWER_H

#include "base/files.h"
#include "scene/scene.h"

typedef struct {
    const char *run, *fields, *overlays, *slice, *body, *camera, *screenshot, *record;
    int width, height;
    double scale, every, until, idle; /* 0 where the viewer chooses */
    bool fullscreen, bare, kiosk, benchmark, resume_when_drawn, help;
} fr_options;

typedef enum { FR_LOOK, FR_CUT, FR_HEAT, FR_KICK, FR_LOOP, FR_TOOLS } fr_tool;
extern const char *const fr_tool_names[FR_TOOLS];
typedef enum { FR_NO_SHEET, FR_KEYS, FR_GALLERY } fr_sheet;

typedef struct {
    double x, y, pressed_at[2], last[2]; /* the last is a point of the mesh */
    int button, view;                    /* while one is held on a view; otherwise view is -1 */
    bool dragged, by_gamepad;
} fr_pointer;

typedef struct {
    bool on, paused, was_running;
    long case_seen;
    fr_path folder;
    double start, every, until;
    int saved;
    fr_packet before; /* a copy of the last frame that was used */
} fr_recorder;

typedef struct {
    long loading_after, paced_case; /* counts of cases seen: when a load was asked for, and when one was set going */
    bool touched;
    double began_at, last_touch, ended_at;
} fr_tour;

typedef struct fr_sound fr_sound;

typedef struct {
    fr_options options;
    fr_session session;
    fr_scene scene;
    struct GLFWwindow *window;
    float width, height, scale, pixels; /* pixels of the framebuffer per unit of the window */
    int windowed[4];                    /* position and size to go back to */
    int frames_owed;                    /* widgets take a few frames to follow an input */
    bool bare, wants_snapshot, probe_untold;
    bool covered; /* a sheet lies over the pictures, and takes the pointer */
    fr_sheet sheet;
    fr_tool tool;
    double strength; /* of a poke */
    fr_pointer pointer;
    fr_recorder recorder;
    fr_tour tour;
    fr_sound *sound; /* NULL while silent */
    double gamepad_polled;
} fr_viewer;

/* options.c */
FR_MUST_CHECK fr_status fr_options_parse(int argc, char **argv, fr_options *options, fr_error *err);
FR_MUST_CHECK fr_status fr_options_apply(fr_viewer *v, fr_error *err);
/* Once the run's fields are known. */
FR_MUST_CHECK fr_status fr_options_check_fields(const fr_viewer *v, fr_error *err);

/* window.c */
FR_MUST_CHECK fr_status fr_window_open(fr_viewer *v, fr_error *err);
void fr_window_toggle_fullscreen(fr_viewer *v);
/* Into the back buffer. Returns false if the window has no size. */
bool fr_window_draw(fr_viewer *v);
/* Notes that someone has done something. */
void fr_window_stir(fr_viewer *v);

/* actions.c: what keys, buttons and a controller can do. */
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
    FR_ACTIONS
} fr_action;
typedef struct {
    char key;
    const char *label, *help;
} fr_binding;
extern const fr_binding fr_bindings[FR_ACTIONS];
enum { FR_MOST_ANGLE = 10, FR_MOST_MACH = 2 };
/* Where the controls end; typed values may go further. */
double fr_most_cfl(const fr_session *session);
void fr_act(fr_viewer *v, fr_action action);
double fr_present_cfl(const fr_session *session);
bool fr_is_playing(const fr_viewer *v);

/* pointer.c */
void fr_pointer_move(fr_viewer *v, double x, double y);
void fr_pointer_button(fr_viewer *v, int button, bool pressed);
void fr_pointer_scroll(fr_viewer *v, double amount);
/* The view under the pointer, or -1, and the point of the mesh there. */
int fr_pointer_view(const fr_viewer *v, double point[2]);
double fr_poke_radius(const fr_viewer *v);

/* The parts of the window. */
void fr_figure_draw(fr_viewer *v, fr_rect area);
void fr_panel_draw(fr_viewer *v, fr_rect area);
void fr_dashboard_draw(fr_viewer *v, fr_rect area);
/* Over the figure: the keys, the gallery, notices and a blow-up. */
void fr_sheets_draw(fr_viewer *v, fr_rect area);
void fr_gallery_draw(fr_viewer *v);

/* kiosk.c: loading shipped cases, and touring them. */
void fr_tour_load(fr_viewer *v, const char *name);
void fr_tour_step(fr_viewer *v, int by);
void fr_tour_update(fr_viewer *v);

/* capture.c */
FR_MUST_CHECK fr_status fr_capture_png(fr_viewer *v, const char *path, fr_error *err);
/* The first of fluxrope-1SUFFIX, fluxrope-2SUFFIX, ... that is not in the working folder. */
fr_path fr_capture_name(const char *suffix);
/* From a folder's frames. *made is false where there is no ffmpeg. */
FR_MUST_CHECK fr_status fr_capture_video(const char *folder, bool *made, fr_error *err);

/* recorder.c */
FR_MUST_CHECK fr_status fr_recorder_start(fr_viewer *v, const char *folder, fr_error *err);
FR_MUST_CHECK fr_status fr_recorder_update(fr_viewer *v, fr_error *err);
FR_MUST_CHECK fr_status fr_recorder_stop(fr_viewer *v, fr_error *err);

/* gamepad.c. Returns the seconds after which to call it again. */
double fr_gamepad_poll(fr_viewer *v);

/* sound.c */
FR_MUST_CHECK fr_status fr_sound_open(fr_sound **out, fr_error *err);
void fr_sound_close(fr_sound **sound);
/* A sample of the signal, at a simulated time. */
void fr_sound_feed(fr_sound *sound, double time, double value);
void fr_sound_mute(fr_sound *sound, bool muted);

/* measure.c: prints the figures of --benchmark. `turn` is one turn of the main loop, which waits at most so long. */
FR_MUST_CHECK fr_status fr_measure(fr_viewer *v, double started, fr_status (*turn)(fr_viewer *, double, fr_error *),
                                   fr_error *err);

#endif
