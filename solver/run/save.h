/* A session into its checkpoint. */
#ifndef FR_RUN_SAVE_H
#define FR_RUN_SAVE_H

#include "run/session.h"
#include "store/checkpoint.h"

/* The share's ranks, which need no simulation for a checksum. */
fr_checkpoint_workers fr_share_workers(fr_share *share);
FR_MUST_CHECK fr_status fr_session_save(fr_session *session, fr_error *err);

#endif
