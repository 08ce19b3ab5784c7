#include "ui/tabs.h"

#include "ui/ui.h"

#include <stdarg.h>

void fr_action_button(const fr_panel *panel, const char *label, int index, int count, bool lit, fr_action action)
{
    if (fr_ui_button(label, index, count, lit))
        panel->controls->clicked = action;

    char help[96];
    fr_format(help, sizeof help, "%s: %s", fr_bindings[action].label, fr_bindings[action].help);
    fr_ui_help(help);
}

void fr_slider_words(const char *name, const char *format, ...)
{
    char value[64];
    va_list values;
    va_start(values, format);
    vsnprintf(value, sizeof value, format, values);
    va_end(values);
    fr_ui_pair(name, value);
}
