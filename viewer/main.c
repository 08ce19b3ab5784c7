/* fluxrope-view: a window on a run, which it knows only through the control socket. */
#include "base/text.h"
#include "figure.h"
#include "panel.h"
#include "waker.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <getopt.h>
#include <stdio.h>

enum { PANEL_WIDTH = 300, SETTLING_FRAMES = 3 };

typedef struct {
    fr_session session;
    fr_figure figure;
    GLFWwindow *window;
    float scale;
    int frames_owed; /* widgets take a few frames to follow an input */
    bool resume_when_drawn;
} viewer;

static void stir(GLFWwindow *window)
{
    ((viewer *)glfwGetWindowUserPointer(window))->frames_owed = SETTLING_FRAMES;
}

static void on_character(GLFWwindow *window, unsigned character)
{
    stir(window);
    if (fr_ui_is_typing())
        return;
    if (character == 'q' || character == 'Q')
        glfwSetWindowShouldClose(window, GLFW_TRUE);
    else
        fr_panel_key(&((viewer *)glfwGetWindowUserPointer(window))->session, character);
}

static void on_key(GLFWwindow *window, int key, int code, int action, int modifiers)
{
    (void)key, (void)code, (void)action, (void)modifiers;
    stir(window);
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers)
{
    on_key(window, button, 0, action, modifiers);
}

static void on_motion(GLFWwindow *window, double x, double y)
{
    (void)x, (void)y;
    stir(window);
}

static fr_status window_failure(const char *what, const char *remedy, fr_error *err)
{
    const char *cause = NULL;
    glfwGetError(&cause);
    return FR_FAIL(err, FR_ERR_IO, "%s (%s); %s", what, cause ? cause : "no reason given", remedy);
}

static fr_status open_window(viewer *v, fr_error *err)
{
    char title[256];
    fr_format(title, sizeof title, "fluxrope: %s", fr_text_of(v->session.info.content, "title"));
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    v->window = glfwCreateWindow(1280, 720, title, NULL, NULL);
    if (!v->window)
        return window_failure("the viewer needs OpenGL 3.3", "install libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1",
                              err);
    glfwMakeContextCurrent(v->window);
    glfwSwapInterval(1);
    glfwSetWindowUserPointer(v->window, v);
    glfwSetCharCallback(v->window, on_character);
    glfwSetKeyCallback(v->window, on_key);
    glfwSetMouseButtonCallback(v->window, on_button);
    glfwSetCursorPosCallback(v->window, on_motion);
    glfwSetScrollCallback(v->window, on_motion);
    glfwSetWindowRefreshCallback(v->window, stir);
    int width = 0, pixels = 0;
    glfwGetWindowSize(v->window, &width, NULL);
    glfwGetFramebufferSize(v->window, &pixels, NULL);
    glfwGetWindowContentScale(v->window, &v->scale, NULL);
    v->scale *= (float)width / (float)pixels;
    return fr_picture_init(&v->figure.picture, &v->session.mesh, err);
}

static void draw(viewer *v)
{
    int width = 0, height = 0, pixels = 0;
    glfwGetWindowSize(v->window, &width, &height);
    glfwGetFramebufferSize(v->window, &pixels, NULL);
    if (width < 1 || height < 1)
        return;
    const fr_rect panel = {0, 0, PANEL_WIDTH * v->scale, (float)height};
    glClearColor(0.07F, 0.08F, 0.105F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    fr_ui_begin_frame();
    fr_panel_draw(&v->session, panel);
    fr_figure_draw(&v->figure, &v->session, (fr_rect){panel.width, 0, (float)width - panel.width, panel.height},
                   panel.height, (float)pixels / (float)width);
    fr_ui_end_frame();
    glfwSwapBuffers(v->window);
}

static fr_status show(viewer *v, fr_error *err)
{
    fr_waker waker;
    FR_TRY(open_window(v, err));
    FR_TRY(fr_waker_start(&waker, fr_client_descriptor(v->session.client), err));
    fr_ui_start(v->window, v->scale);
    v->frames_owed = SETTLING_FRAMES;
    while (!glfwWindowShouldClose(v->window)) {
        if (fr_session_update(&v->session) || v->frames_owed) {
            v->frames_owed -= v->frames_owed > 0;
            draw(v);
        }
        if (v->resume_when_drawn && v->figure.frame) {
            v->resume_when_drawn = false;
            glFinish();
            fr_session_command(&v->session, "resume");
        }
        if (!v->session.gone)
            fr_waker_arm(&waker);
        (v->frames_owed ? glfwPollEvents : glfwWaitEvents)();
    }
    fr_ui_stop();
    fr_waker_stop(&waker);
    return FR_OK;
}

static fr_status view(viewer *v, const char *run, const char *field, fr_error *err)
{
    if (!glfwInit())
        return window_failure("cannot open a window", "set DISPLAY, or log in with ssh -X", err);
    fr_status status = fr_session_open(&v->session, run, field, err);
    if (status == FR_OK)
        status = show(v, err);
    fr_session_close(&v->session);
    glfwTerminate();
    return status;
}

int main(int argc, char **argv)
{
    static const char usage[] = "Usage: fluxrope view [RUN] [--field NAME] [--resume-when-drawn]\n";
    static const struct option options[] = {{"field", required_argument, NULL, 'f'},
                                            {"resume-when-drawn", no_argument, NULL, 'r'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    viewer v = {0};
    const char *field = NULL;
    int option = 0;
    while ((option = getopt_long(argc, argv, "h", options, NULL)) == 'f' || option == 'r') {
        field = option == 'f' ? optarg : field;
        v.resume_when_drawn |= option == 'r';
    }
    if (option != -1 || argc - optind > 1) {
        fputs(usage, option == 'h' ? stdout : stderr);
        return option == 'h' ? 0 : 2;
    }
    fr_error err;
    const fr_status status = view(&v, argv[optind], field, &err);
    if (status != FR_OK)
        fprintf(stderr, "fluxrope view: %s\n", err.message);
    return status == FR_OK ? 0 : status == FR_ERR_INPUT ? 2 : 1;
}
