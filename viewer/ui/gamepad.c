#include "ui/gamepad.h"

#include "base/clock.h"

#include <SDL.h>
#include <math.h>

static fr_action action_of(SDL_GameControllerButton button, bool has_body)
{
    switch (button) {
    case SDL_CONTROLLER_BUTTON_START:
        return FR_DO_PLAY;
    case SDL_CONTROLLER_BUTTON_BACK:
        return FR_DO_RESTART;
    case SDL_CONTROLLER_BUTTON_B:
        return FR_DO_TOOL;
    case SDL_CONTROLLER_BUTTON_X:
        return FR_DO_LIMITER;
    case SDL_CONTROLLER_BUTTON_Y:
        return FR_DO_NEXT_FIELD;
    case SDL_CONTROLLER_BUTTON_DPAD_UP:
        return has_body ? FR_DO_NOSE_UP : FR_DO_MORE_CFL;
    case SDL_CONTROLLER_BUTTON_DPAD_DOWN:
        return has_body ? FR_DO_NOSE_DOWN : FR_DO_LESS_CFL;
    case SDL_CONTROLLER_BUTTON_DPAD_RIGHT:
        return has_body ? FR_DO_MORE_MACH : FR_DO_FASTER;
    case SDL_CONTROLLER_BUTTON_DPAD_LEFT:
        return has_body ? FR_DO_LESS_MACH : FR_DO_SLOWER;
    case SDL_CONTROLLER_BUTTON_RIGHTSHOULDER:
        return FR_DO_NEXT_CASE;
    case SDL_CONTROLLER_BUTTON_LEFTSHOULDER:
        return FR_DO_LAST_CASE;
    case SDL_CONTROLLER_BUTTON_RIGHTSTICK:
        return FR_DO_FIT;
    case SDL_CONTROLLER_BUTTON_LEFTSTICK:
        return FR_DO_SOUND;
    default:
        return FR_DO_NOTHING;
    }
}

static void press(const fr_gamepad *gamepad, SDL_GameControllerButton button, bool down)
{
    const fr_action action = action_of(button, fr_session_has_body(gamepad->targets->session));
    if (button == SDL_CONTROLLER_BUTTON_A)
        fr_pointer_button(gamepad->pointer, FR_LEFT_BUTTON, down);
    else if (down && action != FR_DO_NOTHING)
        fr_act(gamepad->targets, action);
}

/* The cursor starts in the middle of the first picture, and stays in it. */
static void take_pointer(fr_gamepad *gamepad, double dx, double dy)
{
    fr_pointer *pointer = gamepad->pointer;
    const fr_scene *scene = gamepad->targets->scene;
    const fr_rect box = scene->panes[0].box;
    const bool inside = fr_rect_holds(box, pointer->x, pointer->y);
    const double x = (inside ? pointer->x : box.x + box.width / 2) + dx * box.width;
    const double y = (inside ? pointer->y : box.y + box.height / 2) + dy * box.width;

    fr_pointer_move(pointer, fmin(box.x + box.width - 1, fmax(box.x, x)), fmin(box.y + box.height - 1, fmax(box.y, y)));
    pointer->by_gamepad = true;
    gamepad->touched = true;
}

static double tilt(SDL_GameController *pad, SDL_GameControllerAxis axis)
{
    const double share = SDL_GameControllerGetAxis(pad, axis) / 32768.0, dead_zone = 0.2;
    return fabs(share) < dead_zone ? 0 : share * fabs(share);
}

static bool follow_sticks(fr_gamepad *gamepad, double seconds)
{
    bool any = false;
    for (int i = 0; i < SDL_NumJoysticks(); i++) {
        SDL_GameController *pad = SDL_GameControllerFromInstanceID(SDL_JoystickGetDeviceInstanceID(i));
        if (!pad)
            continue;

        any = true;
        const double x = tilt(pad, SDL_CONTROLLER_AXIS_LEFTX), y = tilt(pad, SDL_CONTROLLER_AXIS_LEFTY),
                     zoom = tilt(pad, SDL_CONTROLLER_AXIS_RIGHTY);
        if (x != 0 || y != 0 || zoom != 0) {
            take_pointer(gamepad, 0.6 * seconds * x, 0.6 * seconds * y);
            fr_pointer_scroll(gamepad->pointer, -8 * seconds * zoom);
        }
    }
    return any;
}

double fr_gamepad_poll(fr_gamepad *gamepad)
{
    if (gamepad->polled_at == 0) {
        SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
        SDL_SetHint(SDL_HINT_JOYSTICK_ALLOW_BACKGROUND_EVENTS, "1"); /* SDL does not own the window */
        SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER);
    }

    const double now = fr_now(), seconds = fmin(0.1, now - gamepad->polled_at);
    gamepad->polled_at = now;
    gamepad->touched = false;
    if (!SDL_WasInit(SDL_INIT_GAMECONTROLLER))
        return INFINITY;

    for (SDL_Event event; SDL_PollEvent(&event);) {
        if (event.type == SDL_CONTROLLERDEVICEADDED) {
            SDL_GameControllerOpen(event.cdevice.which);
        } else if (event.type == SDL_CONTROLLERDEVICEREMOVED) {
            SDL_GameControllerClose(SDL_GameControllerFromInstanceID(event.cdevice.which));
        } else if (event.type == SDL_CONTROLLERBUTTONDOWN || event.type == SDL_CONTROLLERBUTTONUP) {
            take_pointer(gamepad, 0, 0);
            press(gamepad, (SDL_GameControllerButton)event.cbutton.button, event.type == SDL_CONTROLLERBUTTONDOWN);
        }
    }
    return follow_sticks(gamepad, seconds) ? 0.02 : 1;
}
