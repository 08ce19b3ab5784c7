/* Preloaded into the viewer, it plugs in SDL's virtual game controller, and works it as the lines of the file
 * $VIRTUAL_CONTROLLER say: "b BUTTON 0|1" or "a AXIS VALUE". One line is taken at each poll. */
#include <SDL.h>
#include <dlfcn.h>

int SDL_NumJoysticks(void)
{
    static SDL_Joystick *joystick;
    static FILE *orders;
    static Uint32 next;
    int (*count)(void) = NULL;
    *(void **)&count = dlsym(RTLD_NEXT, "SDL_NumJoysticks");
    if (!orders) {
        orders = fopen(getenv("VIRTUAL_CONTROLLER"), "re");
        joystick = SDL_JoystickOpen(SDL_JoystickAttachVirtual(SDL_JOYSTICK_TYPE_GAMECONTROLLER, SDL_CONTROLLER_AXIS_MAX,
                                                              SDL_CONTROLLER_BUTTON_MAX, 0));
        next = SDL_GetTicks() + 1200;
    }
    char line[64], *rest = NULL;
    if (orders && SDL_GetTicks() > next) {
        clearerr(orders);
        next = SDL_GetTicks() + 60;
        if (!fgets(line, sizeof line, orders))
            return count();
        const int which = (int)strtol(line + 1, &rest, 10), value = (int)strtol(rest, NULL, 10);
        if (line[0] == 'b')
            SDL_JoystickSetVirtualButton(joystick, which, (Uint8)value);
        else
            SDL_JoystickSetVirtualAxis(joystick, which, (Sint16)value);
    }
    return count();
}
