/* The units of a run's numbers: those that its case names, or else SI's if it is in those. */
#ifndef FR_VIEWER_UNITS_H
#define FR_VIEWER_UNITS_H

#include "client/session.h"

typedef struct {
    char text[200];
} fr_label;

/* Of a field, or of "length" or "time". It is empty if there is none. Powers such as ^-3 come as superscripts. */
fr_label fr_unit_of(const fr_session *session, const char *quantity);
/* As in "x (m)". */
fr_label fr_with_unit(const fr_session *session, const char *name, const char *quantity);
/* As in "t = 12.5 s", or "step 40" in a steady run. */
fr_label fr_time_label(const fr_session *session, const char *relation, double time);

#endif
