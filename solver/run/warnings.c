#include "run/warnings.h"

#include <string.h>

const char *fr_warning_name(fr_warning_kind kind)
{
    static const char *const names[FR_WARNING_KINDS] = {"initial", "boundary", "energy",   "gauss", "div_b", "step",
                                                        "output",  "command",  "pipeline", "mesh",  "cells", "adapt"};
    return names[kind];
}

bool fr_warnings_have(const fr_warnings *warnings, fr_warning_kind kind)
{
    for (int i = 0; i < warnings->count; i++)
        if (warnings->items[i].kind == kind)
            return true;
    return false;
}

void fr_warnings_add(fr_warnings *warnings, fr_warning_kind kind, long step, const char *text)
{
    if (fr_warnings_have(warnings, kind))
        return;
    struct fr_warning *added = &warnings->items[warnings->count++];
    *added = (struct fr_warning){.kind = kind, .step = step};
    fr_error_set(&added->text, "%s", text);
}

void fr_warnings_cut(fr_warnings *warnings, long step)
{
    while (warnings->count && warnings->items[warnings->count - 1].step > step)
        warnings->count--;
}

json_t *fr_warnings_json(const fr_warnings *warnings)
{
    json_t *list = json_array();
    for (const struct fr_warning *one = warnings->items; one < warnings->items + warnings->count; one++)
        json_array_append_new(list, json_pack("{ss ss sI}", "kind", fr_warning_name(one->kind), "message",
                                              one->text.message, "step", (json_int_t)one->step));
    return list;
}

void fr_warnings_read(fr_warnings *warnings, json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = NULL, *message = NULL;
        json_int_t step = 0;
        if (json_unpack(json_array_get(list, i), "{ss ss sI}", "kind", &name, "message", &message, "step", &step))
            continue;
        for (fr_warning_kind kind = 0; kind < FR_WARNING_KINDS; kind++)
            if (!strcmp(name, fr_warning_name(kind)))
                fr_warnings_add(warnings, kind, (long)step, message);
    }
}
