#include "client/units.h"

#include <string.h>

static fr_label with_superscripts(const char *unit)
{
    static const char plain[] = "0123456789-";
    static const char *const raised[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074", "\u2075",
                                         "\u2076", "\u2077", "\u2078", "\u2079", "\u207b"};
    fr_label label = {""};
    while (*unit) {
        const size_t power = *unit == '^' ? strspn(unit + 1, plain) : 0;
        for (size_t i = 1; i <= power; i++)
            fr_append(label.text, sizeof label.text, "%s", raised[strchr(plain, unit[i]) - plain]);

        const size_t length = 1 + (power ? power : strcspn(unit + 1, "^"));
        if (!power)
            fr_append(label.text, sizeof label.text, "%.*s", (int)length, unit);
        unit += length;
    }
    return label;
}

fr_label fr_unit_of(const fr_session *session, const char *quantity)
{
    const json_t *named = json_object_get(json_object_get(session->info, "view"), "units");
    const bool is_si = json_is_true(json_object_get(session->info, "si"));
    if (json_object_get(named, quantity))
        return with_superscripts(fr_text_of(named, quantity));
    if (is_si && !strcmp(quantity, "length"))
        return (fr_label){"m"};
    if (is_si && !strcmp(quantity, "time"))
        return (fr_label){"s"};
    return with_superscripts(fr_text_of(fr_session_field(session, quantity), "unit"));
}

fr_label fr_with_unit(const fr_session *session, const char *name, const char *quantity)
{
    const fr_label unit = fr_unit_of(session, quantity);
    fr_label label;
    fr_format(label.text, sizeof label.text, unit.text[0] ? "%s (%s)" : "%s", name, unit.text);
    return label;
}

fr_label fr_time_label(const fr_session *session, const char *relation, double time)
{
    const fr_label unit = fr_unit_of(session, "time");
    fr_label label;
    if (fr_session_is_steady(session))
        fr_format(label.text, sizeof label.text, "step %.0f", time);
    else
        fr_format(label.text, sizeof label.text, "t %s %.4g%s%s", relation, time, unit.text[0] ? " " : "", unit.text);
    return label;
}
