#include "cli/profile.h"

#include <stdbool.h>
#include <stdio.h>

enum { NAME_WIDTH = 40, INDENT = 2 };

/* Of the whole run. Smaller timers are counted in their parent's rest. */
static const double least_share = 0.001;

static double seconds_of(const json_t *timer)
{
    return json_number_value(json_object_get(timer, "seconds"));
}

/* `calls` is 0 for a rest. */
static void print_line(const char *name, int depth, long long calls, double seconds, double total)
{
    printf("%*s%-*s %9.4f %6.1f", INDENT * depth, "", NAME_WIDTH - INDENT * depth, name, seconds,
           100 * seconds / total);
    if (calls)
        printf(" %10lld %12.1f", calls, 1e6 * seconds / (double)calls);
    putchar('\n');
}

/* The part that follows `last` in order of falling time, where equal ones go by their index. -1 stands for none. */
static int next_longest(const json_t *parts, int last)
{
    const double ceiling = seconds_of(json_array_get(parts, (size_t)last));
    int next = -1;
    for (int i = 0; i < (int)json_array_size(parts); i++) {
        const double seconds = seconds_of(json_array_get(parts, (size_t)i));
        const bool follows = last < 0 || seconds < ceiling || (seconds == ceiling && i > last);
        if (follows && (next < 0 || seconds > seconds_of(json_array_get(parts, (size_t)next))))
            next = i;
    }
    return next;
}

static void print_timer(const json_t *timer, int depth, double total)
{
    const char *name = json_string_value(json_object_get(timer, "name"));
    print_line(name, depth, json_integer_value(json_object_get(timer, "calls")), seconds_of(timer), total);

    const json_t *parts = json_object_get(timer, "parts");
    double shown = 0;
    for (int i = next_longest(parts, -1); i >= 0; i = next_longest(parts, i)) {
        const json_t *part = json_array_get(parts, (size_t)i);
        if (seconds_of(part) < least_share * total)
            break;
        print_timer(part, depth + 1, total);
        shown += seconds_of(part);
    }

    const double rest = seconds_of(timer) - shown;
    if (shown > 0 && rest >= least_share * total)
        print_line("(the rest)", depth + 1, 0, rest, total);
}

void fr_profile_print(const json_t *profile)
{
    printf("\n%-*s %9s %6s %10s %12s\n", NAME_WIDTH, "phase or kernel", "seconds", "%", "calls", "us a call");
    print_timer(profile, 0, seconds_of(profile));
}
