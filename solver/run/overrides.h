/* What the command line of a resume changes in the stored run. */
#ifndef FR_RUN_OVERRIDES_H
#define FR_RUN_OVERRIDES_H

#include "run/session.h"

/* A new list of a command line's --set, as a checkpoint keeps them. */
json_t *fr_assignments_list(const fr_case_desc *desc);

/* Puts the live parameters that `given` changes in the script, at the present step, and refuses any other change. The
 * session's notice tells of what is given but does not hold. */
FR_MUST_CHECK fr_status fr_session_override(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                                            fr_error *err);

#endif
