/* Loading the shipped cases, and touring them in a kiosk. */
#ifndef FR_VIEWER_TOUR_H
#define FR_VIEWER_TOUR_H

#include "client/session.h"

typedef struct {
    bool is_kiosk;
    double idle;      /* seconds after which a visitor has left; 0 for the default */
    json_t *playlist; /* names, borrowed; NULL for the cases' own order. The owner sets these three */

    long loading_after, paced_case; /* counts of cases seen: when a load was asked for, and when one was set going */
    bool touched;
    double began_at, last_touch, ended_at;
} fr_tour;

/* The place on the tour of a row of the shipped cases; infinite if it has none. */
double fr_tour_rank(const fr_tour *tour, const json_t *entry);
/* The name of the case after the present one, or with -1 before it; "" if there is none. */
const char *fr_tour_neighbour(const fr_tour *tour, const fr_session *session, int by);
/* Where a kiosk's next case writes. It takes turns in two folders, and writes no fields, so it can run for months. */
fr_path fr_tour_folder(const fr_session *session);
/* Refuses a playlist that names a case which the run does not have. */
FR_MUST_CHECK fr_status fr_tour_check(const fr_tour *tour, const fr_session *session, fr_error *err);

void fr_tour_load(fr_tour *tour, fr_session *session, const char *name);
/* Loads that neighbour. Returns false if there is none, or if one is being loaded. */
bool fr_tour_step(fr_tour *tour, fr_session *session, int by);
/* Notes that someone has done something. */
void fr_tour_touch(fr_tour *tour);
/* Call it while there is a picture. It sets a loaded case going, and returns true when a kiosk moves on by itself. */
bool fr_tour_update(fr_tour *tour, fr_session *session);

#endif
