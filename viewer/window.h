/* The GLFW window, its context and its scale. */
#ifndef FR_VIEWER_WINDOW_H
#define FR_VIEWER_WINDOW_H

#include "base/error.h"
#include "ui/ui.h"

typedef struct {
    int width, height; /* these and the scale are 0 where the window chooses */
    double scale;
    bool fullscreen;
} fr_window_settings;

typedef struct {
    struct GLFWwindow *handle;
    double fixed_scale; /* 0 if it follows the display */
    fr_display display; /* as last measured */
    struct {
        int x, y, width, height;
    } windowed; /* to go back to from the full screen */
} fr_window;

/* Makes its context current. glfwTerminate closes it. */
FR_MUST_CHECK fr_status fr_window_open(fr_window *window, const fr_window_settings *settings, fr_error *err);
void fr_window_toggle_fullscreen(fr_window *window);
/* Before a frame; it rescales the widgets if need be. Returns false if the window has no size. */
bool fr_window_measure(fr_window *window);

#endif
