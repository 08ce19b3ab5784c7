/* Starts a solver for a kiosk that has none, at first or after one has ended. */
#ifndef FR_VIEWER_KEEPER_H
#define FR_VIEWER_KEEPER_H

#include "outreach/tour.h"

#include <sys/types.h>

/* Zero has started none. It must outlive its session's use. */
typedef struct {
    pid_t solver; /* it ends with the viewer */
    double last_seen;
    int failures; /* in a row */
    fr_path folder;
} fr_keeper;

/* Call it in every turn. It points the session at the solver that it starts. */
void fr_keeper_update(fr_keeper *keeper, const fr_tour *tour, fr_session *session);

#endif
