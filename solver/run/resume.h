/* A session out of its checkpoint. */
#ifndef FR_RUN_RESUME_H
#define FR_RUN_RESUME_H

#include "run/session.h"
#include "store/checkpoint.h"

/* Makes the simulation from the claimed folder's checkpoint, and changes no file. */
FR_MUST_CHECK fr_status fr_session_resume(fr_session *session, const fr_case_desc *given, fr_error *err);
/* The part of that which checks a checkpoint's content, and gives it to a session that has the simulation of its case.
 * It takes over the series. */
FR_MUST_CHECK fr_status fr_session_adopt(fr_session *session, fr_checkpoint *checkpoint, fr_error *err);
/* Makes the folder's other files agree with the checkpoint. */
FR_MUST_CHECK fr_status fr_session_write_resumed(fr_session *session, fr_error *err);
/* Of the mesh of a folder's checkpoint; 0 if that cannot be read, or is too old to say. */
int fr_session_stored_cells(const char *folder);

#endif
