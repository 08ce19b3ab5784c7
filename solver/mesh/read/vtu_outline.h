/* Where the arrays lie in a file of VTK's XML format for unstructured grids, through expat. Failures go to the scanner.
 */
#ifndef FR_MESH_READ_VTU_OUTLINE_H
#define FR_MESH_READ_VTU_OUTLINE_H

#include "base/list.h"
#include "mesh/read/vtu_array.h"

enum { FR_VTU_POINTS, FR_VTU_CONNECTIVITY, FR_VTU_OFFSETS, FR_VTU_TYPES, FR_VTU_LISTS };

typedef struct {
    size_t points, cells;
    fr_vtu_source lists[FR_VTU_LISTS];
} fr_vtu_piece;

typedef struct {
    char name[96];
    size_t piece;
    bool at_points;
    fr_vtu_source source;
} fr_vtu_data;

typedef struct {
    fr_vtu_encoding encoding;
    FR_LIST_OF(fr_vtu_piece) pieces;
    FR_LIST_OF(fr_vtu_data) data;
} fr_vtu_outline;

/* Free it after a failure too. */
void fr_vtu_outline_read(fr_scanner *s, fr_vtu_outline *outline);
void fr_vtu_outline_free(fr_vtu_outline *outline);

/* What makes a piece's cells. */
typedef struct {
    double *values[FR_VTU_LISTS];
    size_t axes, corners; /* the coordinates of a point; the length of the connectivity */
} fr_vtu_lists;

/* Likewise. */
void fr_vtu_lists_decode(fr_scanner *s, const fr_vtu_outline *outline, const fr_vtu_piece *piece, fr_vtu_lists *lists);
void fr_vtu_lists_free(fr_vtu_lists *lists);

#endif
