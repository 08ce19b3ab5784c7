/* Answers that hold samples of the fields in the place of every cell. */
#ifndef FR_RUN_SAMPLES_H
#define FR_RUN_SAMPLES_H

#include "run/handlers.h"
#include "run/mailbox.h"

enum { FR_FEWEST_SAMPLES = 64, FR_MOST_SAMPLES = 1 << 24 };

/* Whether the message's client has asked for fewer cells than the run has. */
bool fr_is_reduced(const fr_share *share, const fr_message *message);
/* For such a message: the result of `mesh`, and an array on that mesh. */
FR_MUST_CHECK fr_status fr_add_reduced_mesh(fr_share *share, fr_message *message);
FR_MUST_CHECK fr_status fr_add_reduced_field(fr_share *share, fr_message *message, const char *name,
                                             const fr_field *field, bool is_exact);

/* Adds to the result of `picture` all but its status. */
FR_MUST_CHECK fr_status fr_add_picture(fr_share *share, fr_message *message);

#endif
