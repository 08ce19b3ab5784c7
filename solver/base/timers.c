#include "base/timers.h"

#include "base/clock.h"

#include <assert.h>
#include <string.h>

void fr_timers_init(fr_timers *timers)
{
    timers->items[0] = (fr_timer){.name = "run", .calls = 1, .since = fr_now()};
    timers->count = 1;
    timers->running = 0;
    timers->unrecorded = 0;
}

/* Under the running timer. 0 if it is new, and there is no room. */
static int find_or_add(fr_timers *timers, const char *name)
{
    int *link = &timers->items[timers->running].first_child;
    while (*link && timers->items[*link].name != name && strcmp(timers->items[*link].name, name) != 0)
        link = &timers->items[*link].next;

    if (!*link && timers->count < FR_MAX_TIMERS) {
        *link = timers->count++;
        timers->items[*link] = (fr_timer){.name = name, .parent = timers->running};
    }
    return *link;
}

void fr_timer_start(fr_timers *timers, const char *name)
{
    const int index = timers->unrecorded ? 0 : find_or_add(timers, name);
    if (!index) {
        timers->unrecorded++;
        return;
    }
    timers->running = index;
    timers->items[index].calls++;
    timers->items[index].since = fr_now();
}

void fr_timer_stop(fr_timers *timers)
{
    if (timers->unrecorded) {
        timers->unrecorded--;
        return;
    }
    assert(timers->running);
    fr_timer *timer = &timers->items[timers->running];
    timer->seconds += fr_now() - timer->since;
    timers->running = timer->parent;
}

void fr_timer_add(fr_timers *timers, const char *name, double seconds)
{
    const int index = timers->unrecorded ? 0 : find_or_add(timers, name);
    if (!index)
        return;
    timers->items[index].calls++;
    timers->items[index].seconds += seconds;
}

double fr_timer_seconds(const fr_timers *timers, int index)
{
    const fr_timer *timer = &timers->items[index];
    int running = timers->running;
    while (running && running != index)
        running = timers->items[running].parent;
    return running == index ? timer->seconds + fr_now() - timer->since : timer->seconds;
}
