/* Named timers that nest. A name has a timer of its own under each of the timers in which it has run. */
#ifndef FR_BASE_TIMERS_H
#define FR_BASE_TIMERS_H

#ifdef __cplusplus
extern "C" {
#endif

enum { FR_MAX_TIMERS = 2048 };

typedef struct {
    const char *name;
    int parent, first_child, next; /* 0 for none; the first timer is the root */
    long calls;
    double seconds, since;
} fr_timer;

/* Use them from one thread at a time. */
typedef struct {
    fr_timer items[FR_MAX_TIMERS];
    int count, running;
    int unrecorded; /* timers that run inside `running`, and for which there was no room */
} fr_timers;

/* Starts the root. */
void fr_timers_init(fr_timers *timers);
/* A name must outlive the timers. */
void fr_timer_start(fr_timers *timers, const char *name);
void fr_timer_stop(fr_timers *timers);
/* One call that was timed elsewhere. */
void fr_timer_add(fr_timers *timers, const char *name, double seconds);
/* So far, if it is running. */
double fr_timer_seconds(const fr_timers *timers, int index);

#ifdef __cplusplus
}
#endif
#endif
