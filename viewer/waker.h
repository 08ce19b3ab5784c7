/* GLFW cannot wait on a socket, so a thread does, and wakes the window's loop. */
#ifndef FR_VIEWER_WAKER_H
#define FR_VIEWER_WAKER_H

#include "base/error.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    atomic_int sockets[2];
    int bell;
    atomic_bool stopping;
    pthread_t thread;
} fr_waker;

FR_MUST_CHECK fr_status fr_waker_start(fr_waker *waker, fr_error *err);
/* Asks for one wake-up, when either socket is next readable; -1 for none. */
void fr_waker_arm(fr_waker *waker, int first, int second);
void fr_waker_stop(fr_waker *waker);

#endif
