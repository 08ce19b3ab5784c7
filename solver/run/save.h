/* A session into its checkpoint. */
#ifndef FR_RUN_SAVE_H
#define FR_RUN_SAVE_H

#include "run/session.h"

static inline fr_path fr_checkpoint_path(const char *folder)
{
    return fr_path_join(folder, "checkpoint.h5");
}

FR_MUST_CHECK fr_status fr_session_save(fr_session *session, fr_error *err);

#endif
