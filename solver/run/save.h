/* A session into its checkpoint. */
#ifndef FR_RUN_SAVE_H
#define FR_RUN_SAVE_H

#include "run/session.h"

FR_MUST_CHECK fr_status fr_session_save(fr_session *session, fr_error *err);

#endif
