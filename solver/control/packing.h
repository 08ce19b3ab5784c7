/* Lossless compression of a message's bytes: every eighth byte is gathered, so that the like bytes of neighbouring
 * numbers lie together, and the result goes through zlib. */
#ifndef FR_CONTROL_PACKING_H
#define FR_CONTROL_PACKING_H

#include <stddef.h>

/* Both give memory for the caller to free, or NULL. */
char *fr_pack_bytes(const char *bytes, size_t size, size_t *packed_size);
char *fr_unpack_bytes(const char *packed, size_t packed_size, size_t size);

#endif
