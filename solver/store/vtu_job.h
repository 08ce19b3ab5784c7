/* A VTU file that another thread encodes from copies of its arrays, while the run goes on. That thread only fills a
 * draft: the file gets its name on the caller's. */
#ifndef FR_STORE_VTU_JOB_H
#define FR_STORE_VTU_JOB_H

#include "store/vtu.h"

typedef struct fr_vtu_job fr_vtu_job;

/* Whether the file has values by cell alone, and copies of them would be of a modest size. */
bool fr_vtu_job_suits(const fr_frame *frame);
/* Fetches all arrays before it returns. *job is NULL after a failure. */
FR_MUST_CHECK fr_status fr_vtu_job_start(const char *path, const fr_frame *frame, fr_vtu_job **job, fr_error *err);
bool fr_vtu_job_is_done(const fr_vtu_job *job);
/* Waits for it, puts the file in its place, and frees the job. */
FR_MUST_CHECK fr_status fr_vtu_job_finish(fr_vtu_job **job, fr_error *err);

#endif
