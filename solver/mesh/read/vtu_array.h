/* Decodes a DataArray of a VTK XML file. */
#ifndef FR_MESH_READ_VTU_ARRAY_H
#define FR_MESH_READ_VTU_ARRAY_H

#include "mesh/read/scanner.h"

typedef enum { FR_VTU_PLAIN, FR_VTU_ZLIB, FR_VTU_LZ4, FR_VTU_LZMA } fr_vtu_compressor;

typedef struct {
    int header_bytes;
    fr_vtu_compressor compressor;
    bool big_endian;
    const char *appended; /* NULL if the file has no such data */
    bool appended_raw;
} fr_vtu_encoding;

typedef struct {
    char type[16], format[16];
    int components, line;
    size_t offset;
    const char *text; /* the content, for one that is not appended */
} fr_vtu_source;

/* Gives `count` values for the caller to free, or NULL after telling the scanner. Doubles hold every index exactly. */
double *fr_vtu_decode(fr_scanner *s, const fr_vtu_encoding *encoding, const fr_vtu_source *source, size_t count);

#endif
