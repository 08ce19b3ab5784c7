/* Shared by the loop and its commands. */
#ifndef FR_RUN_RUN_PRIVATE_H
#define FR_RUN_RUN_PRIVATE_H

#include "run/insitu.h"
#include "run/output.h"
#include "run/run.h"

typedef struct {
    double wall, time;
    long step;
} fr_mark;

struct fr_run {
    fr_run_desc desc;
    fr_sim *sim;
    fr_output output;
    fr_insitu insitu;
    fr_mailbox mailbox;
    fr_bulletin bulletin;
    fr_status failure;
    bool quitting, over;
    long pause_at;       /* a step, or negative */
    fr_message *waiting; /* commands to answer when the run next stands still */
    fr_mark paced_from, measured_from;
};

void fr_run_set_state(fr_run *run, fr_run_state state);
/* Publishes the simulation's present numbers and parameters. */
void fr_run_publish(fr_run *run);
/* Tells clients of an event, and takes over `details`, which may be NULL. With a text, tells the listener too. */
void fr_run_announce(fr_run *run, const char *type, const char *text, json_t *details);
/* Pacing and rates start afresh. */
void fr_run_mark_time(fr_run *run);

/* Answers that carry arrays. */
FR_MUST_CHECK fr_status fr_answer_mesh(fr_run *run, fr_message *message);
FR_MUST_CHECK fr_status fr_answer_field(fr_run *run, fr_message *message);
FR_MUST_CHECK fr_status fr_answer_frame(fr_run *run, fr_message *message);

#endif
