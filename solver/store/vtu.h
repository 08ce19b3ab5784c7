/* VTK's XML format for unstructured grids. */
#ifndef FR_STORE_VTU_H
#define FR_STORE_VTU_H

#include "store/frame.h"

#include <stdio.h>

/* The caller checks the stream for errors. */
FR_MUST_CHECK fr_status fr_vtu_print(FILE *file, const fr_frame *frame, fr_error *err);
FR_MUST_CHECK fr_status fr_vtu_write(const char *path, const fr_frame *frame, fr_error *err);

#endif
