/* The folder `fields` of a run, or of what it has set aside: a file for each step and, in HDF, one for each mesh. */
#ifndef FR_STORE_FIELD_FOLDER_H
#define FR_STORE_FIELD_FOLDER_H

#include "case/params.h"
#include "store/history.h"

/* From the output folder, which all the others take as `folder`. */
fr_path fr_field_file_name(fr_output_format format, long step);
fr_path fr_field_file_path(const char *folder, fr_output_format format, long step);

/* Adds the steps of all its field files to a table of one column, in no order. */
FR_MUST_CHECK fr_status fr_field_files_find(const char *folder, fr_output_format format, fr_table *steps,
                                            fr_error *err);
/* Moves those that are not to stay to another output folder, which is made only if there are any. Meshes go with the
 * files that link to them, and drafts are removed. */
FR_MUST_CHECK fr_status fr_field_files_move(const char *folder, bool (*stays)(const void *context, long step),
                                            const void *context, const char *aside, fr_error *err);
/* Whether it has any file that is named as a field file is, of either format. */
bool fr_field_files_exist(const char *folder);
/* Removes those, and their meshes. */
void fr_field_files_remove(const char *folder);

#endif
