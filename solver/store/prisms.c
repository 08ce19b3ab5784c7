#include "store/prisms.h"

#include "mesh/shapes.h"

#include <string.h>

enum { CORNERS = 6 };

bool fr_has_prisms(const fr_vtk_cells *cells)
{
    return memchr(cells->types, FR_PRISM, (size_t)cells->count) != NULL;
}

static void mirror(int corners[CORNERS])
{
    int before[CORNERS];
    memcpy(before, corners, sizeof before);
    for (int k = 0; k < CORNERS; k++)
        corners[k] = before[fr_shapes[FR_PRISM].mirrored[k]];
}

static void convert(const fr_vtk_cells *cells, uint8_t from, uint8_t to)
{
    for (int cell = 0; cell < cells->count; cell++) {
        if (cells->types[cell] != from || cells->start[cell + 1] - cells->start[cell] != CORNERS)
            continue;
        mirror(cells->corners + cells->start[cell]);
        if (to != from)
            cells->types[cell] = to;
    }
}

void fr_prisms_mirror(const fr_vtk_cells *cells)
{
    convert(cells, FR_PRISM, FR_PRISM);
}

void fr_prisms_to_lagrange(const fr_vtk_cells *cells)
{
    convert(cells, FR_PRISM, FR_LAGRANGE_WEDGE);
}

void fr_prisms_from_lagrange(const fr_vtk_cells *cells)
{
    convert(cells, FR_LAGRANGE_WEDGE, FR_PRISM);
}
