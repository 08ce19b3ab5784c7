#include "window.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <math.h>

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

void fr_window_toggle_fullscreen(fr_window *window)
{
    GLFWwindow *handle = window->handle;
    if (glfwGetWindowMonitor(handle)) {
        glfwSetWindowMonitor(handle, NULL, window->windowed.x, window->windowed.y, window->windowed.width,
                             window->windowed.height, 0);
        return;
    }

    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    if (!mode)
        return;
    glfwGetWindowPos(handle, &window->windowed.x, &window->windowed.y);
    glfwGetWindowSize(handle, &window->windowed.width, &window->windowed.height);
    glfwSetWindowMonitor(handle, monitor, 0, 0, mode->width, mode->height, mode->refreshRate);
}

fr_status fr_window_open(fr_window *window, const fr_window_settings *settings, fr_error *err)
{
    *window = (fr_window){.fixed_scale = settings->scale};
    if (!glfwInit())
        return window_failure(
            "cannot open a window",
            "set DISPLAY, or view from another machine with HOST:RUN; --screenshot and --record need only xvfb", err);

    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, !settings->width && settings->scale == 0);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
    glfwWindowHint(GLFW_DEPTH_BITS, 24);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);

    const double scale = settings->scale > 0 ? settings->scale : 1;
    const int width = settings->width ? settings->width : (int)(1280 * scale);
    const int height = settings->width ? settings->height : (int)(720 * scale);
    window->handle = glfwCreateWindow(width, height, "fluxrope", NULL, NULL);
    if (!window->handle)
        return explain_opengl(err);

    glfwMakeContextCurrent(window->handle);
    glfwSwapInterval(1);
    if (settings->fullscreen)
        fr_window_toggle_fullscreen(window);
    return FR_OK;
}

bool fr_window_measure(fr_window *window)
{
    int width = 0, height = 0, pixels_wide = 0;
    float content_scale = 1;
    glfwGetWindowSize(window->handle, &width, &height);
    glfwGetFramebufferSize(window->handle, &pixels_wide, NULL);
    glfwGetWindowContentScale(window->handle, &content_scale, NULL);
    if (width < 1 || height < 1 || pixels_wide < 1)
        return false;

    /* The display's own scale, or more in a very large window, which is usually seen from afar. */
    fr_display now = {.width = (float)width, .height = (float)height, .pixels = (float)pixels_wide / (float)width};
    const float roomy = floorf(4 * fminf(now.width / 1500, now.height / 850)) / 4;
    now.scale = window->fixed_scale > 0 ? (float)window->fixed_scale : fmaxf(content_scale / now.pixels, roomy);

    if (now.scale != window->display.scale || now.pixels != window->display.pixels)
        fr_ui_set_scale(now.scale, now.pixels);
    window->display = now;
    return true;
}
