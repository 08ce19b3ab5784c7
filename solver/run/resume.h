/* A session out of its checkpoint. */
#ifndef FR_RUN_RESUME_H
#define FR_RUN_RESUME_H

#include "run/session.h"

/* Makes the simulation from the claimed folder's checkpoint, and changes no file. */
FR_MUST_CHECK fr_status fr_session_resume(fr_session *session, const fr_case_desc *given, fr_error *err);
/* Makes the folder's other files agree with the checkpoint. */
FR_MUST_CHECK fr_status fr_session_write_resumed(fr_session *session, fr_error *err);
/* Of the mesh of a folder's checkpoint; 0 if that cannot be read, or is too old to say. */
int fr_session_stored_cells(const char *folder);

#endif
