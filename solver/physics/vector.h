/* Vectors have three components in any dimension; normals have FR_DIM, so 2D code carries no n_z terms. */
#ifndef FR_PHYSICS_VECTOR_H
#define FR_PHYSICS_VECTOR_H

#include "physics/lane.h"

FR_POINTWISE fr_lane fr_dot(const fr_lane a[3], const fr_lane b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

FR_POINTWISE void fr_cross(const fr_lane a[3], const fr_lane b[3], fr_lane out[3])
{
    FR_EACH(i, 3)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

FR_POINTWISE fr_lane fr_along(const fr_lane n[FR_DIM], const fr_lane *v)
{
    fr_lane sum = n[0] * v[0];
    FR_EACH(d, FR_DIM - 1)
        sum += n[d + 1] * v[d + 1];
    return sum;
}

FR_POINTWISE void fr_normal_cross(const fr_lane n[FR_DIM], const fr_lane v[3], fr_lane out[3])
{
#if FR_DIM == 3
    fr_cross(n, v, out);
#else
    out[0] = n[1] * v[2];
    out[1] = -n[0] * v[2];
    out[2] = n[0] * v[1] - n[1] * v[0];
#endif
}

/* v += amount n */
FR_POINTWISE void fr_add_along(const fr_lane n[FR_DIM], fr_lane amount, fr_lane *v)
{
    FR_EACH(d, FR_DIM)
        v[d] += amount * n[d];
}

FR_POINTWISE void fr_reflect(const fr_lane n[FR_DIM], double normal_parity, double tangent_parity, fr_lane v[3])
{
    const fr_lane normal_part = fr_along(n, v);
    FR_EACH(i, 3)
        v[i] *= tangent_parity;
    fr_add_along(n, (normal_parity - tangent_parity) * normal_part, v);
}

/* An index that is known only at run time would move the vector out of the registers. */
FR_POINTWISE fr_lane fr_component(const fr_lane vector[3], int axis)
{
    if (axis == 0)
        return vector[0];
    return axis == 1 ? vector[1] : vector[2];
}

#endif
