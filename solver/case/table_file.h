/* Columns of numbers in a text file, as spreadsheets, NumPy and editors save them. */
#ifndef FR_CASE_TABLE_FILE_H
#define FR_CASE_TABLE_FILE_H

#include "base/list.h"
#include "base/pool.h"

typedef struct {
    double x, y;
    int line;
} fr_table_point;
typedef FR_LIST_OF(fr_table_point) fr_table_points;

/* `columns` has two headings, or two numbers from 1. If it is NULL, the file must have just two columns. The caller
 * frees the points, after a failure too. */
FR_MUST_CHECK fr_status fr_table_file_read(const char *path, const char *const *columns, fr_table_points *points,
                                           fr_error *err);

#endif
