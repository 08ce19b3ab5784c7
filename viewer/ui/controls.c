#include "ui/controls.h"

const fr_binding fr_bindings[FR_ACTIONS] = {
    [FR_DO_PLAY] = {' ', "Space", "run or pause"},
    [FR_DO_STEP] = {'s', "S", "one step"},
    [FR_DO_BACK] = {'b', "B", "back a little"},
    [FR_DO_RESTART] = {'0', "0", "back to the start"},
    [FR_DO_MORE_CFL] = {'+', "+", "double the CFL number"},
    [FR_DO_LESS_CFL] = {'-', "-", "halve it"},
    [FR_DO_FASTER] = {']', "]", "faster"},
    [FR_DO_SLOWER] = {'[', "[", "slower"},
    [FR_DO_NOSE_UP] = {'u', "U", "gas: tilt the nose up"},
    [FR_DO_NOSE_DOWN] = {'j', "J", "gas: tilt it down"},
    [FR_DO_MORE_MACH] = {'i', "I", "gas: raise the Mach number"},
    [FR_DO_LESS_MACH] = {'k', "K", "gas: lower it"},
    [FR_DO_LIMITER] = {'l', "L", "next limiter"},
    [FR_DO_NEXT_FIELD] = {'f', "F", "next field"},
    [FR_DO_LAST_FIELD] = {'d', "D", "previous field"},
    [FR_DO_VIEWS] = {'v', "V", "one to four fields"},
    [FR_DO_RANGE] = {'c', "C", "automatic, locked or log range"},
    [FR_DO_LINES] = {'1', "1", "field lines, or a gas's contours"},
    [FR_DO_TRACERS] = {'2', "2", "flow tracers"},
    [FR_DO_MESH] = {'3', "3", "the mesh"},
    [FR_DO_TINT] = {'4', "4", "where the limiter acts"},
    [FR_DO_FIT] = {'z', "Z", "fit the picture"},
    [FR_DO_SLICE_AXIS] = {'x', "X", "3D: turn the slice"},
    [FR_DO_SLICE_UP] = {'.', ".", "3D: move it on"},
    [FR_DO_SLICE_DOWN] = {',', ",", "3D: move it back"},
    [FR_DO_BODY] = {'o', "O", "3D: walls, solid or slice alone"},
    [FR_DO_TOOL] = {'t', "T", "next tool for the pointer"},
    [FR_DO_SOUND] = {'m', "M", "hear the probe"},
    [FR_DO_NEXT_CASE] = {'>', ">", "next shipped case"},
    [FR_DO_LAST_CASE] = {'<', "<", "previous one"},
    [FR_DO_GALLERY] = {'g', "G", "gallery"},
    [FR_DO_KEYS] = {'?', "?", "these keys"},
    [FR_DO_BARE] = {'h', "H", "hide the panels"},
    [FR_DO_FULLSCREEN] = {0, "F11", "full screen"},
    [FR_DO_SNAPSHOT] = {'p', "P", "save a PNG"},
    [FR_DO_RECORD] = {'r', "R", "start or stop recording"},
    [FR_DO_CLOSE] = {'q', "Q", "close; the run goes on"},
};

const char *const fr_tool_names[FR_TOOLS] = {[FR_LOOK] = "look", [FR_CUT] = "cut",   [FR_HEAT] = "heat",
                                             [FR_KICK] = "kick", [FR_LOOP] = "loop", [FR_REFINE] = "fine"};

fr_controls fr_first_controls(bool kiosk, bool bare)
{
    return (fr_controls){.kiosk = kiosk,
                         .bare = bare,
                         .tool = kiosk ? FR_LOOP : FR_LOOK,
                         .strength = 0.3,
                         .clicked = FR_DO_NOTHING,
                         .clicked_case = -1};
}
