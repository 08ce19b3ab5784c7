#include "input.h"

#include "base/clock.h"
#include "ui/ui.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <ctype.h>
#include <math.h>

enum { SETTLING_FRAMES = 3 };
static const double help_delay = 0.8; /* seconds; a little more than the widgets wait */

void fr_input_stir(fr_input *input)
{
    input->frames_owed = SETTLING_FRAMES;
    fr_tour_touch(input->targets->tour);
}

double fr_input_patience(const fr_input *input)
{
    if (input->frames_owed)
        return 0;
    return input->help_due > 0 ? input->help_due - fr_now() : INFINITY;
}

void fr_input_note_frame(fr_input *input)
{
    if (input->help_due > 0 && fr_now() >= input->help_due) {
        input->help_due = 0;
        input->frames_owed = SETTLING_FRAMES;
    }
    if (input->frames_owed)
        input->frames_owed--;
}

static fr_input *stirred(GLFWwindow *window)
{
    fr_input *input = glfwGetWindowUserPointer(window);
    fr_input_stir(input);
    return input;
}

static void on_character(GLFWwindow *window, unsigned character)
{
    const fr_input *input = stirred(window);
    if (character >= 128 || fr_ui_is_typing())
        return;

    const int key = character == '=' ? '+' : tolower((int)character);
    for (fr_action action = 0; action < FR_ACTIONS; action++)
        if (fr_bindings[action].key == key)
            fr_act(input->targets, action);
}

static void on_key(GLFWwindow *window, int key, int code, int action, int modifiers)
{
    (void)code, (void)modifiers;
    const fr_input *input = stirred(window);
    if (action != GLFW_PRESS)
        return;

    fr_ui_note_key(key);
    fr_controls *controls = input->targets->controls;
    if (key == GLFW_KEY_ESCAPE && controls->sheet == FR_NO_SHEET)
        controls->enlarged = FR_NO_CHART;
    if (key == GLFW_KEY_ESCAPE)
        controls->sheet = FR_NO_SHEET;
    if (key == GLFW_KEY_F11)
        fr_act(input->targets, FR_DO_FULLSCREEN);
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers)
{
    (void)modifiers;
    fr_pointer_button(stirred(window)->pointer, (fr_button)button, action == GLFW_PRESS);
}

static void on_motion(GLFWwindow *window, double x, double y)
{
    fr_input *input = stirred(window);
    input->help_due = fr_now() + help_delay;
    input->pointer->by_gamepad = false;
    fr_pointer_move(input->pointer, x, y);
}

static void on_scroll(GLFWwindow *window, double x, double y)
{
    (void)x;
    fr_pointer_scroll(stirred(window)->pointer, y);
}

static void on_refresh(GLFWwindow *window)
{
    fr_input *input = glfwGetWindowUserPointer(window);
    input->frames_owed = SETTLING_FRAMES;
}

static void on_enter(GLFWwindow *window, int entered)
{
    const fr_input *input = glfwGetWindowUserPointer(window);
    if (!entered)
        input->pointer->x = input->pointer->y = -1;
    on_refresh(window);
}

static void on_close(GLFWwindow *window)
{
    const fr_input *input = glfwGetWindowUserPointer(window);
    glfwSetWindowShouldClose(window, !input->targets->controls->kiosk);
}

void fr_input_attach(fr_input *input, GLFWwindow *window)
{
    input->frames_owed = SETTLING_FRAMES;
    glfwSetWindowUserPointer(window, input);
    glfwSetCharCallback(window, on_character);
    glfwSetKeyCallback(window, on_key);
    glfwSetMouseButtonCallback(window, on_button);
    glfwSetCursorPosCallback(window, on_motion);
    glfwSetCursorEnterCallback(window, on_enter);
    glfwSetScrollCallback(window, on_scroll);
    glfwSetWindowRefreshCallback(window, on_refresh);
    glfwSetWindowCloseCallback(window, on_close);
}
