/* Game controllers, through SDL. They may come and go, and none is no error. */
#include "base/clock.h"
#include "viewer.h"

#include <SDL.h>
#include <math.h>

static void press(fr_viewer *v, int button, bool down)
{
    static const struct {
        int button;
        fr_action action;
    } actions[] = {{SDL_CONTROLLER_BUTTON_START, FR_DO_PLAY},
                   {SDL_CONTROLLER_BUTTON_BACK, FR_DO_RESTART},
                   {SDL_CONTROLLER_BUTTON_B, FR_DO_TOOL},
                   {SDL_CONTROLLER_BUTTON_X, FR_DO_LIMITER},
                   {SDL_CONTROLLER_BUTTON_Y, FR_DO_NEXT_FIELD},
                   {SDL_CONTROLLER_BUTTON_DPAD_UP, FR_DO_MORE_CFL},
                   {SDL_CONTROLLER_BUTTON_DPAD_DOWN, FR_DO_LESS_CFL},
                   {SDL_CONTROLLER_BUTTON_DPAD_RIGHT, FR_DO_FASTER},
                   {SDL_CONTROLLER_BUTTON_DPAD_LEFT, FR_DO_SLOWER},
                   {SDL_CONTROLLER_BUTTON_RIGHTSHOULDER, FR_DO_NEXT_CASE},
                   {SDL_CONTROLLER_BUTTON_LEFTSHOULDER, FR_DO_LAST_CASE},
                   {SDL_CONTROLLER_BUTTON_RIGHTSTICK, FR_DO_FIT},
                   {SDL_CONTROLLER_BUTTON_LEFTSTICK, FR_DO_SOUND}};
    if (button == SDL_CONTROLLER_BUTTON_A)
        fr_pointer_button(v, 0, down);
    static const fr_action with_a_body[] = {FR_DO_NOSE_UP, FR_DO_NOSE_DOWN, FR_DO_LESS_MACH, FR_DO_MORE_MACH};
    if (down && fr_session_has_body(&v->session) && button >= SDL_CONTROLLER_BUTTON_DPAD_UP &&
        button <= SDL_CONTROLLER_BUTTON_DPAD_RIGHT) {
        fr_act(v, with_a_body[button - SDL_CONTROLLER_BUTTON_DPAD_UP]);
        return;
    }
    for (int i = 0; down && i < FR_COUNT(actions); i++)
        if (actions[i].button == button)
            fr_act(v, actions[i].action);
}

/* The cursor starts in the middle of the chosen picture, and stays in it. */
static void take_pointer(fr_viewer *v, double dx, double dy)
{
    const fr_rect box = v->scene.views[v->scene.chosen].box;
    const bool inside = fr_rect_holds(box, v->pointer.x, v->pointer.y);
    const double x = inside ? v->pointer.x : box.x + box.width / 2, y = inside ? v->pointer.y : box.y + box.height / 2;
    fr_pointer_move(v, fmin(box.x + box.width - 1, fmax(box.x, x + dx * box.width)),
                    fmin(box.y + box.height - 1, fmax(box.y, y + dy * box.width)));
    v->pointer.by_gamepad = true;
    fr_window_stir(v);
}

static double tilt(SDL_GameController *pad, SDL_GameControllerAxis axis)
{
    const double share = SDL_GameControllerGetAxis(pad, axis) / 32768.0, dead_zone = 0.2;
    return fabs(share) < dead_zone ? 0 : share * fabs(share);
}

static bool follow_sticks(fr_viewer *v, double seconds)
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
            take_pointer(v, 0.6 * seconds * x, 0.6 * seconds * y);
            fr_pointer_scroll(v, -8 * seconds * zoom);
        }
    }
    return any;
}

double fr_gamepad_poll(fr_viewer *v)
{
    if (v->gamepad_polled == 0) {
        SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
        SDL_SetHint(SDL_HINT_JOYSTICK_ALLOW_BACKGROUND_EVENTS, "1"); /* SDL does not own the window */
        SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER);
    }
    const double now = fr_now(), seconds = fmin(0.1, now - v->gamepad_polled);
    v->gamepad_polled = now;
    if (!SDL_WasInit(SDL_INIT_GAMECONTROLLER))
        return INFINITY;
    for (SDL_Event event; SDL_PollEvent(&event);) {
        if (event.type == SDL_CONTROLLERDEVICEADDED) {
            SDL_GameControllerOpen(event.cdevice.which);
        } else if (event.type == SDL_CONTROLLERDEVICEREMOVED) {
            SDL_GameControllerClose(SDL_GameControllerFromInstanceID(event.cdevice.which));
        } else if (event.type == SDL_CONTROLLERBUTTONDOWN || event.type == SDL_CONTROLLERBUTTONUP) {
            take_pointer(v, 0, 0);
            press(v, event.cbutton.button, event.type == SDL_CONTROLLERBUTTONDOWN);
        }
    }
    return follow_sticks(v, seconds) ? 0.02 : 1;
}
