/* Loading the shipped cases, and touring them in a kiosk. */
#ifndef FR_VIEWER_KIOSK_H
#define FR_VIEWER_KIOSK_H

#include "client/session.h"

typedef struct {
    bool kiosk;
    double idle; /* seconds after which a visitor has left; 0 for the default. The owner sets these two */

    long loading_after, paced_case; /* counts of cases seen: when a load was asked for, and when one was set going */
    bool touched;
    double began_at, last_touch, ended_at;
} fr_tour;

void fr_tour_load(fr_tour *tour, fr_session *session, const char *name);
/* Loads the case so many places on. Returns false if there is none, or if one is being loaded. */
bool fr_tour_step(fr_tour *tour, fr_session *session, int by);
/* Notes that someone has done something. */
void fr_tour_touch(fr_tour *tour);
/* Call it while there is a picture. It sets a loaded case going, and returns true when a kiosk moves on by itself. */
bool fr_tour_update(fr_tour *tour, fr_session *session);

#endif
