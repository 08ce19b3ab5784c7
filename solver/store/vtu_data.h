/* The content of a DataArray in a VTK XML file, in base64. Appended raw bytes would take a quarter less room, but
 * meshio cannot read those under Debian 13's Python. */
#ifndef FR_STORE_VTU_DATA_H
#define FR_STORE_VTU_DATA_H

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

/* Both have headers of 64 bits. The caller checks the stream for errors. A field's doubles `may_be_noise` to zlib. */
void fr_vtu_print_plain(FILE *file, const void *data, uint64_t size);
FR_MUST_CHECK fr_status fr_vtu_print_compressed(FILE *file, const void *data, uint64_t size, bool may_be_noise,
                                                fr_error *err);

#endif
