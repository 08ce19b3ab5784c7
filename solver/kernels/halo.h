/* Halo cells: those that lie on other ranks, or beyond a rotated periodic boundary. An item is one cell. */
#ifndef FR_KERNELS_HALO_H
#define FR_KERNELS_HALO_H

#include "kernels/access.h"

FR_POINTWISE double *fr_first_value(const fr_halo_array *of, int slot)
{
    return of->values +
           ((size_t)(slot / of->block) * (size_t)of->width * (size_t)of->block + (size_t)(slot % of->block));
}

FR_POINTWISE void fr_kernel_halo_pack(const fr_halo_args *a, int item)
{
    const double *from = fr_first_value(&a->array, a->array.sent_from[item]);
    for (int v = 0; v < a->array.width; v++)
        a->buffer[(size_t)item * (size_t)a->array.width + (size_t)v] = from[(size_t)v * (size_t)a->array.block];
}

FR_POINTWISE void fr_rotate_in_place(const fr_halo_args *a, int rotations, int count, double *first, size_t stride)
{
    double old[3];
    FR_EACH(j, 3)
        old[j] = j < count ? first[(size_t)j * stride] : 0;
    for (int i = 0; i < count; i++) {
        double sum = 0;
        FR_EACH(j, 3)
            sum += (rotations > 0 ? a->rotation[i][j] : a->rotation[j][i]) * old[j];
        first[(size_t)i * stride] = sum;
    }
}

FR_POINTWISE void fr_kernel_halo_unpack(const fr_halo_args *a, int item)
{
    const fr_halo_array *array = &a->array;
    const size_t block = (size_t)array->block;
    double *to = fr_first_value(array, array->first + item);
    for (int v = 0; v < array->width; v++)
        to[(size_t)v * block] = a->buffer[(size_t)item * (size_t)array->width + (size_t)v];
    const int rotations = a->rotations[item], vars = array->width / array->directions;
    for (int v = 0; rotations && v < array->width; v++)
        if (array->vectors >> v % vars & 1U)
            fr_rotate_in_place(a, rotations, 3, to + (size_t)v * block, block);
    for (int v = 0; rotations && array->directions > 1 && v < vars; v++)
        fr_rotate_in_place(a, rotations, array->directions, to + (size_t)v * block, (size_t)vars * block);
}

#endif
