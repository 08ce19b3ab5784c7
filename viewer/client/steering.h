/* The changes to a run that a key or a slider makes, and the bounds that they keep to. */
#ifndef FR_VIEWER_STEERING_H
#define FR_VIEWER_STEERING_H

#include "client/session.h"

/* Where the controls end; typed values may go further. */
#define FR_LEAST_CFL 0.5
#define FR_MOST_ANGLE 10.0
#define FR_LEAST_MACH 0.1
#define FR_MOST_MACH 2.0
double fr_most_cfl(const fr_session *session);

/* While a fixed dt or the ramp holds, the CFL number is whatever follows from it. */
double fr_present_cfl(const fr_session *session);

void fr_steer_cfl(fr_session *session, double factor);
/* Whether time.tolerance chooses the steps, and not the CFL number. */
bool fr_step_is_automatic(const fr_session *session);
/* Holds the present CFL number, or hands the steps back to the tolerance that the run last had. */
void fr_toggle_automatic_step(fr_session *session);
void fr_steer_speed(fr_session *session, double factor);
/* These two do nothing if the run has no free stream. */
void fr_steer_angle(fr_session *session, double degrees);
void fr_steer_mach(fr_session *session, double by);
void fr_steer_next_limiter(fr_session *session);
/* Abandons the step under way, and goes on with one that is a quarter as long, and no longer than the last good one. */
void fr_steer_out_of_step(fr_session *session);
void fr_steer_rewind(fr_session *session, double step);
/* By a tenth of the steps so far, and at least by one. */
void fr_steer_back(fr_session *session);

#endif
