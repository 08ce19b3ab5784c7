/* What pipelines have written in a run's catalyst/, and the record of the step that each file and row is from.
 *
 * The record has a JSON object a line. The first gives its version. pipelines/support/fluxrope_record.py adds
 * {"step", "time", "script", "file", "from"} before it lets a script write a file from that byte on. This file adds
 * {"cut": STEP}, which voids the earlier lines of later steps. A file that has no line is the user's, and stays. */
#ifndef FR_STORE_EXTRACTS_H
#define FR_STORE_EXTRACTS_H

#include "base/files.h"

#define FR_EXTRACTS_FOLDER "catalyst"
/* Starts the name of a folder where extractors write, until a step is done. */
#define FR_EXTRACTS_INCOMING ".incoming"

/* Moves what pipelines wrote in FOLDER/catalyst for steps after `step` to ASIDE/catalyst, under the same names. Tables
 * are copied there whole, and then cut. If the process is killed, the same call finishes the work. It makes no folder
 * if there is nothing to move. */
FR_MUST_CHECK fr_status fr_extracts_set_aside(const char *folder, long step, const char *aside, fr_error *err);
/* Likewise, between two folders of any name that hold the files themselves. */
FR_MUST_CHECK fr_status fr_extracts_move_later(const char *from, long step, const char *to, fr_error *err);
/* In bytes, of the record in a folder that holds the files themselves. Each cut makes it larger. */
long fr_extracts_record_size(const char *folder);
/* Removes what pipelines wrote in FOLDER/catalyst, and that folder if it is then empty. */
void fr_extracts_clear(const char *folder);

#endif
