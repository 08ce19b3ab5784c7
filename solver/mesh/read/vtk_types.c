#include "mesh/read/vtk_types.h"

#include <stdint.h>

/* VTK's types of cell, beside those of fr_shape. */
enum { POLY_VERTEX = 2, POLY_LINE = 4, POLYGON = 7, PIXEL = 8, VOXEL = 11, TYPE_COUNT = 82 };

fr_shape fr_vtk_shape(double type, size_t nodes)
{
    static const uint8_t shapes[TYPE_COUNT] = {
        [FR_POINT] = FR_POINT,
        [POLY_VERTEX] = FR_POINT,
        [FR_LINE] = FR_LINE,
        [POLY_LINE] = FR_LINE,
        [FR_TRIANGLE] = FR_TRIANGLE,
        [PIXEL] = FR_QUAD,
        [FR_QUAD] = FR_QUAD,
        [FR_TETRAHEDRON] = FR_TETRAHEDRON,
        [VOXEL] = FR_HEXAHEDRON,
        [FR_HEXAHEDRON] = FR_HEXAHEDRON,
        [FR_PRISM] = FR_PRISM,
        [FR_PYRAMID] = FR_PYRAMID,
        [21] = FR_LINE,
        [22] = FR_TRIANGLE,
        [23] = FR_QUAD,
        [24] = FR_TETRAHEDRON,
        [25] = FR_HEXAHEDRON,
        [26] = FR_PRISM,
        [27] = FR_PYRAMID,
        [28] = FR_QUAD,
        [29] = FR_HEXAHEDRON,
        [30] = FR_QUAD,
        [31] = FR_PRISM,
        [32] = FR_PRISM,
        [33] = FR_HEXAHEDRON,
        [34] = FR_TRIANGLE,
        [35] = FR_LINE,
        [37] = FR_PYRAMID,
        [68] = FR_LINE,
        [69] = FR_TRIANGLE,
        [70] = FR_QUAD,
        [71] = FR_TETRAHEDRON,
        [72] = FR_HEXAHEDRON,
        [FR_LAGRANGE_WEDGE] = FR_PRISM,
        [74] = FR_PYRAMID,
        [75] = FR_LINE,
        [76] = FR_TRIANGLE,
        [77] = FR_QUAD,
        [78] = FR_TETRAHEDRON,
        [79] = FR_HEXAHEDRON,
        [80] = FR_PRISM,
        [81] = FR_PYRAMID,
    };
    if (type == POLYGON && nodes == 3)
        return FR_TRIANGLE;
    if (type == POLYGON && nodes == 4)
        return FR_QUAD;
    return type >= 0 && type < TYPE_COUNT ? (fr_shape)shapes[(int)type] : FR_NO_SHAPE;
}

int fr_vtk_node(double type, int k)
{
    static const int by_rows[FR_MAX_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
    if (type == PIXEL || type == VOXEL)
        return by_rows[k];
    return type == FR_LAGRANGE_WEDGE ? fr_shapes[FR_PRISM].mirrored[k] : k;
}

bool fr_vtk_has_middles(double type)
{
    /* Types 22 to 37 are of second order, but 30 and 31 only along some of their edges. */
    return type >= 22 && type <= 37 && (type < 30 || type > 31);
}
