/* A session from its case's first step. */
#ifndef FR_RUN_BEGIN_H
#define FR_RUN_BEGIN_H

#include "run/session.h"

/* For a session that has its simulation and its folder. Changes no file, and refuses if it would replace a user's. */
FR_MUST_CHECK fr_status fr_session_begin(fr_session *session, const fr_session_desc *desc, fr_error *err);
/* Writes its first files, in the place of the old run's. */
FR_MUST_CHECK fr_status fr_session_write_beginning(fr_session *session, fr_error *err);

#endif
