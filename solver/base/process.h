/* Other programs, and threads. No shell is involved, so arguments stay as they are. */
#ifndef FR_BASE_PROCESS_H
#define FR_BASE_PROCESS_H

#include "base/error.h"

#include <sys/types.h>

/* `arguments` ends with NULL; the first is looked for on the PATH. `input` becomes its standard input, unless it is
 * negative. The child has no signal blocked, and is no rank of this process's MPI job. */
FR_MUST_CHECK fr_status fr_process_start(const char *const *arguments, int input, pid_t *process, fr_error *err);
/* Waits for it, with its output going to a file. A failure's message holds the start of that. */
FR_MUST_CHECK fr_status fr_process_run(const char *const *arguments, const char *log, fr_error *err);
/* Likewise, with another working folder. */
FR_MUST_CHECK fr_status fr_process_run_in(const char *folder, const char *const *arguments, const char *log,
                                          fr_error *err);
/* As fr_process_run. It also gives the most memory that it had, or any one of the processes that it waited for. */
FR_MUST_CHECK fr_status fr_process_measure(const char *const *arguments, const char *log, double *peak_bytes,
                                           fr_error *err);

/* Describes what pthread_create has returned. */
FR_MUST_CHECK fr_status fr_thread_failed(int cause, fr_error *err);

#endif
