/* The GLFW window: its input, its scale, and the layout of its parts. */
#include "base/clock.h"
#include "viewer.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <ctype.h>
#include <math.h>

enum { PANEL_WIDTH = 280, DASHBOARD_HEIGHT = 190, SETTLING_FRAMES = 3 };

void fr_window_stir(fr_viewer *v)
{
    v->frames_owed = SETTLING_FRAMES;
    v->tour.touched = true;
    v->tour.last_touch = fr_now();
}

static fr_viewer *stirred(GLFWwindow *window)
{
    fr_viewer *v = glfwGetWindowUserPointer(window);
    fr_window_stir(v);
    return v;
}

static void on_character(GLFWwindow *window, unsigned character)
{
    fr_viewer *v = stirred(window);
    const int key = character == '=' ? '+' : character < 128 ? tolower((int)character) : -1;
    for (int action = 0; action < FR_ACTIONS && !fr_ui_is_typing(); action++)
        if (fr_bindings[action].key == key)
            fr_act(v, (fr_action)action);
}

static void on_key(GLFWwindow *window, int key, int code, int action, int modifiers)
{
    (void)code, (void)modifiers;
    fr_viewer *v = stirred(window);
    if (action == GLFW_PRESS)
        fr_ui_note_key(key);
    if (action == GLFW_PRESS && key == GLFW_KEY_ESCAPE)
        v->sheet = FR_NO_SHEET;
    if (action == GLFW_PRESS && key == GLFW_KEY_F11)
        fr_act(v, FR_DO_FULLSCREEN);
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers)
{
    (void)modifiers;
    fr_pointer_button(stirred(window), button, action == GLFW_PRESS);
}

static void on_motion(GLFWwindow *window, double x, double y)
{
    fr_viewer *v = stirred(window);
    v->pointer.by_gamepad = false;
    fr_pointer_move(v, x, y);
}

static void on_scroll(GLFWwindow *window, double x, double y)
{
    (void)x;
    fr_pointer_scroll(stirred(window), y);
}

static void on_refresh(GLFWwindow *window)
{
    ((fr_viewer *)glfwGetWindowUserPointer(window))->frames_owed = SETTLING_FRAMES;
}

static void on_enter(GLFWwindow *window, int entered)
{
    fr_viewer *v = glfwGetWindowUserPointer(window);
    if (!entered)
        v->pointer.x = v->pointer.y = -1;
    on_refresh(window);
}

static void on_close(GLFWwindow *window)
{
    glfwSetWindowShouldClose(window, !((fr_viewer *)glfwGetWindowUserPointer(window))->options.kiosk);
}

static fr_status window_failure(const char *what, const char *remedy, fr_error *err)
{
    const char *cause = NULL;
    glfwGetError(&cause);
    return FR_FAIL(err, FR_ERR_IO, "%s (%s); %s", what, cause ? cause : "no reason given", remedy);
}

/* Asks for any context at all, to be able to say what there is. */
static fr_status explain_opengl(fr_error *err)
{
    static const char remedy[] =
        "install libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1, or view from another machine with HOST:RUN";
    glfwDefaultWindowHints();
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    GLFWwindow *any = glfwCreateWindow(16, 16, "", NULL, NULL);
    if (!any)
        return window_failure("the viewer needs OpenGL 3.3, and this display has no OpenGL", remedy, err);
    glfwMakeContextCurrent(any);
    return FR_FAIL(err, FR_ERR_IO, "the viewer needs OpenGL 3.3, and found %s on %s; %s", glGetString(GL_VERSION),
                   glGetString(GL_RENDERER), remedy);
}

void fr_window_toggle_fullscreen(fr_viewer *v)
{
    int *was = v->windowed;
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    if (glfwGetWindowMonitor(v->window)) {
        glfwSetWindowMonitor(v->window, NULL, was[0], was[1], was[2], was[3], 0);
    } else if (mode) {
        glfwGetWindowPos(v->window, &was[0], &was[1]);
        glfwGetWindowSize(v->window, &was[2], &was[3]);
        glfwSetWindowMonitor(v->window, monitor, 0, 0, mode->width, mode->height, mode->refreshRate);
    }
}

fr_status fr_window_open(fr_viewer *v, fr_error *err)
{
    const fr_options *o = &v->options;
    if (!glfwInit())
        return window_failure(
            "cannot open a window",
            "set DISPLAY, or view from another machine with HOST:RUN; --screenshot and --record need only xvfb", err);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, !o->width && o->scale == 0);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    const double scale = o->scale > 0 ? o->scale : 1;
    v->window = glfwCreateWindow(o->width ? o->width : (int)(1280 * scale), o->width ? o->height : (int)(720 * scale),
                                 "fluxrope", NULL, NULL);
    if (!v->window)
        return explain_opengl(err);
    glfwMakeContextCurrent(v->window);
    glfwSwapInterval(1);
    glfwSetWindowUserPointer(v->window, v);
    glfwSetCharCallback(v->window, on_character);
    glfwSetKeyCallback(v->window, on_key);
    glfwSetMouseButtonCallback(v->window, on_button);
    glfwSetCursorPosCallback(v->window, on_motion);
    glfwSetCursorEnterCallback(v->window, on_enter);
    glfwSetScrollCallback(v->window, on_scroll);
    glfwSetWindowRefreshCallback(v->window, on_refresh);
    glfwSetWindowCloseCallback(v->window, on_close);
    if (o->fullscreen || (o->kiosk && !o->width))
        fr_window_toggle_fullscreen(v);
    FR_TRY(fr_picture_init(&v->scene.picture, err));
    fr_ui_start(v->window);
    v->frames_owed = SETTLING_FRAMES;
    return FR_OK;
}

/* The display's own scale, or more in a very large window, which is usually seen from afar. */
static bool measure(fr_viewer *v)
{
    int width = 0, height = 0, pixels_wide = 0;
    float content = 1;
    glfwGetWindowSize(v->window, &width, &height);
    glfwGetFramebufferSize(v->window, &pixels_wide, NULL);
    glfwGetWindowContentScale(v->window, &content, NULL);
    if (width < 1 || height < 1 || pixels_wide < 1)
        return false;
    v->width = (float)width;
    v->height = (float)height;
    const float pixels = (float)pixels_wide / v->width, roomy = floorf(4 * fminf(v->width / 1500, v->height / 850)) / 4;
    const float scale = v->options.scale > 0 ? (float)v->options.scale : fmaxf(content / pixels, roomy);
    if (scale != v->scale || pixels != v->pixels)
        fr_ui_set_scale(scale, pixels);
    v->scale = scale;
    v->pixels = pixels;
    return true;
}

bool fr_window_draw(fr_viewer *v)
{
    if (!measure(v))
        return false;
    const bool framed = !v->bare && v->scene.bytes;
    const float left = framed ? roundf(PANEL_WIDTH * v->scale) : 0,
                below = framed ? roundf(DASHBOARD_HEIGHT * v->scale) : 0;
    glClearColor(0.07F, 0.08F, 0.105F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    fr_ui_begin_frame();
    if (framed) {
        fr_panel_draw(v, (fr_rect){0, 0, left, v->height});
        fr_dashboard_draw(v, (fr_rect){left, v->height - below, v->width - left, below});
    }
    fr_figure_draw(v, (fr_rect){left, 0, v->width - left, v->height - below});
    fr_sheets_draw(v, (fr_rect){left, 0, v->width - left, v->height});
    fr_ui_end_frame();
    return true;
}
