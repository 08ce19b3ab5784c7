/* The copies that a run keeps of what it has been given, so that its folder holds all that a resume or a replay needs.
 */
#ifndef FR_RUN_INPUTS_H
#define FR_RUN_INPUTS_H

#include "run/mailbox.h"
#include "run/session.h"

/* Refuses to replace a file that is not the copy of an earlier run in the folder. `old` is its problem, or NULL. */
FR_MUST_CHECK fr_status fr_session_check_copies(const fr_session *session, const fr_problem *old, fr_error *err);
FR_MUST_CHECK fr_status fr_session_copy_inputs(const fr_session *session, fr_error *err);

/* Moves the bytes of a client's `set_field` to a file, and makes the message's params name that. */
FR_MUST_CHECK fr_status fr_session_keep_array(const fr_session *session, fr_message *message);
/* After that command has failed: removes the file, unless the journal needs it. */
void fr_session_drop_array(const fr_session *session, const fr_message *message);

#endif
