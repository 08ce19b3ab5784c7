/* All that passes between a run's thread and the others: commands in; answers, events and a status out. */
#ifndef FR_RUN_MAILBOX_H
#define FR_RUN_MAILBOX_H

#include "run/warnings.h"
#include "sim/snapshot.h"

#include <pthread.h>
#include <stdatomic.h>

enum { FR_NOBODY = 0, FR_EVERYBODY = -1 };

typedef enum { FR_FROM_OUTSIDE, FR_FROM_SCHEDULE, FR_FROM_SCRIPT } fr_source;

/* A command, and then its answer. It belongs to one thread at a time. */
typedef struct fr_message {
    struct fr_message *next;
    long client;
    fr_source source;
    char method[32];
    json_t *id, *params;
    bool subscribed; /* the server asked, on the client's behalf */
    int max_cells;   /* that the client wants in a mesh or a field; 0 for all */
    fr_status status;
    fr_error error;
    json_t *result;
    char *bytes; /* follow the result */
    size_t size;
} fr_message;

/* Takes over `params`. NULL if there is no memory. */
fr_message *fr_message_create(long client, const char *method, json_t *params);
void fr_message_destroy(fr_message **message);

typedef enum { FR_RUNNING, FR_PAUSED, FR_FINISHED, FR_FAILED } fr_run_state;

typedef struct {
    long revision; /* grows whenever the fields may have changed */
    long mesh_revision;
    int cells;
    fr_run_state state;
    double cfl, steps_per_second, time_per_second;
    double row[FR_MAX_COLUMNS];
    fr_state_hash hash; /* empty while running */
    fr_error failure;
    fr_fault fault; /* where a step failed; its cell is -1 if the run failed otherwise */
    double fault_at[3];
    char fault_in[FR_NAME_SIZE];
    int branch;
    long last_step; /* of the branch, which lies ahead after a rewind */
    double last_time, rewind_bytes;
    fr_params params;
    fr_warnings warnings;
    json_t *about;   /* the case, its fields and its columns; never changed once published */
    char folder[32]; /* the path through its anchor */
    bool converged;
} fr_bulletin;

json_t *fr_bulletin_status(const fr_bulletin *bulletin);
/* Count the copies of a bulletin that share its `about`, from any thread. */
void fr_bulletin_retain(const fr_bulletin *bulletin);
void fr_bulletin_release(const fr_bulletin *bulletin);
/* The history's row as an object. */
json_t *fr_bulletin_row(const fr_bulletin *bulletin);

typedef struct {
    fr_message *first, *last;
    int bell; /* an eventfd, readable after a post */
} fr_queue;

typedef struct {
    pthread_mutex_t lock;
    fr_queue commands, answers;
    fr_bulletin bulletin;
    atomic_int interrupts; /* queued commands that may cut a step short */
    atomic_int clients;
    atomic_bool ring_on_bulletin;
    atomic_long taken;         /* the last revision that all clients who want every step are done with */
    _Atomic double held_since; /* the moment from which the run has waited for them, or 0 */
    struct {
        _Atomic double began; /* a moment of fr_now(), or 0 between steps */
        atomic_long iterations;
        atomic_int retries;
    } attempt; /* the step under way */
} fr_mailbox;

/* Free the mailbox after a failure too. */
FR_MUST_CHECK fr_status fr_mailbox_init(fr_mailbox *box, fr_error *err);
void fr_mailbox_free(fr_mailbox *box);

/* These take over the message, which may be NULL. */
void fr_mailbox_submit(fr_mailbox *box, fr_message *command);
void fr_mailbox_answer(fr_mailbox *box, fr_message *answer);
/* These hand over all that is waiting, as a list, oldest first. */
fr_message *fr_mailbox_take_commands(fr_mailbox *box);
fr_message *fr_mailbox_take_answers(fr_mailbox *box);
/* Returns when a command is waiting, or at a moment of fr_now(), or sooner. */
void fr_mailbox_wait(fr_mailbox *box, double until);
void fr_queue_ring(const fr_queue *queue);

void fr_mailbox_publish(fr_mailbox *box, const fr_bulletin *bulletin);
long fr_mailbox_revision(fr_mailbox *box);
/* The caller must release the bulletin. */
void fr_mailbox_read(fr_mailbox *box, fr_bulletin *bulletin);

#endif
