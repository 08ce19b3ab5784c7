/* A second run, or a branch, that is kept at the time of the first. It is read from its folder, and never steered. */
#ifndef FR_VIEWER_COMPARISON_H
#define FR_VIEWER_COMPARISON_H

#include "client/session.h"

/* Zero is none. It must not move. */
typedef struct {
    bool is_on;
    int branch; /* of the first run; -1 if it is another run */
    fr_path name;
    fr_session session;
    long case_of_first, frame_of_first; /* the one that it has been asked to match */
    double asked_at;
} fr_comparison;

void fr_comparison_open(fr_comparison *comparison, const char *run);
void fr_comparison_open_branch(fr_comparison *comparison, const fr_session *first, int branch);
void fr_comparison_close(fr_comparison *comparison);

/* Call it after the first has been updated. Fails if the two cannot be compared. */
FR_MUST_CHECK fr_status fr_comparison_update(fr_comparison *comparison, const fr_session *first, bool *changed,
                                             fr_error *err);
/* Whether the first run's frame should wait a moment longer for its counterpart. */
bool fr_comparison_lags(const fr_comparison *comparison);
/* Whether the second has answered for the first's newest frame. */
bool fr_comparison_is_ready(const fr_comparison *comparison, const fr_session *first);

#endif
