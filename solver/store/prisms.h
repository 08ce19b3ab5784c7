/* Prisms for VTK, which turned its wedge inside out in release 9.7 and has no reader that makes up for it. Ours are in
 * the older order. Its Lagrange wedge has always had the newer, so that is the form to use when the release is unknown.
 */
#ifndef FR_STORE_PRISMS_H
#define FR_STORE_PRISMS_H

#include "mesh/read/vtk_types.h"

#include <stdbool.h>
#include <stdint.h>

enum { FR_VTK_OF_NEW_WEDGE = 907 };

/* Cells as VTK lists them. */
typedef struct {
    int count;
    const int *start;
    int *corners;
    uint8_t *types;
} fr_vtk_cells;

bool fr_has_prisms(const fr_vtk_cells *cells);
/* These three work in place. The first leaves the types alone. */
void fr_prisms_mirror(const fr_vtk_cells *cells);
void fr_prisms_to_lagrange(const fr_vtk_cells *cells);
void fr_prisms_from_lagrange(const fr_vtk_cells *cells);

#endif
