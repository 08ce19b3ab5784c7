/* The tables of the Galerkin methods, in a layout's order. Their rows are in kernels/arguments.h. */
#ifndef FR_LAYOUT_BASIS_H
#define FR_LAYOUT_BASIS_H

#include "layout/layout.h"

/* Sets the three tables of `galerkin`. The layout owns them. */
FR_MUST_CHECK fr_status fr_basis_upload(fr_layout *layout, fr_galerkin *galerkin, fr_error *err);

#endif
