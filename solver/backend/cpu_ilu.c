#include "backend/cpu_ilu.h"

#include "base/pool.h"
#include "kernels/dense.h"

#include <stdlib.h>
#include <string.h>

static double *block_at(const fr_matrix *m, int entry)
{
    return m->values + (size_t)entry * m->size * m->size;
}

/* out += sign block vector. Most of a neighbour's block is zero, and so are many of its columns' factors. */
static void add_product(int size, double sign, const double *restrict block, const double *restrict vector,
                        double *restrict out)
{
    for (int j = 0; j < size; j++) {
        const double factor = sign * vector[j];
        if (factor != 0)
            for (int i = 0; i < size; i++)
                out[i] += factor * block[j * size + i];
    }
}

static void add_block_product(int size, double sign, const double *left, const double *right, double *out)
{
    for (int j = 0; j < size; j++)
        add_product(size, sign, left, right + j * size, out + j * size);
}

static void eliminate(const fr_matrix *m, int row, int entry)
{
    const int pivot_row = m->column[entry];
    const size_t bytes = (size_t)m->size * m->size * sizeof(double);
    double original[FR_MAX_VARS * FR_MAX_VARS], *lower = block_at(m, entry);
    memcpy(original, lower, bytes);
    memset(lower, 0, bytes);
    add_block_product(m->size, 1, original, block_at(m, m->diagonal_entry[pivot_row]), lower);
    for (int upper = m->diagonal_entry[pivot_row] + 1; upper < m->row_start[pivot_row + 1]; upper++)
        for (int target = entry + 1; target < m->row_start[row + 1]; target++)
            if (m->column[target] == m->column[upper])
                add_block_product(m->size, -1, lower, block_at(m, upper), block_at(m, target));
}

void fr_ilu_factor(const fr_matrix *factors)
{
    for (int row = 0; row < factors->rows; row++) {
        for (int entry = factors->row_start[row]; entry < factors->diagonal_entry[row]; entry++)
            eliminate(factors, row, entry);
        fr_block_invert(block_at(factors, factors->diagonal_entry[row]), factors->size);
    }
}

void fr_ilu_solve(const fr_matrix *factors, const double *in, double *out)
{
    const fr_matrix *m = factors;
    const size_t size = (size_t)m->size;
    memcpy(out, in, m->rows * size * sizeof *out);
    for (int row = 0; row < m->rows; row++)
        for (int entry = m->row_start[row]; entry < m->diagonal_entry[row]; entry++)
            add_product(m->size, -1, block_at(m, entry), out + m->column[entry] * size, out + row * size);
    for (int row = m->rows - 1; row >= 0; row--) {
        double rest[FR_MAX_VARS];
        memcpy(rest, out + row * size, size * sizeof *out);
        for (int entry = m->diagonal_entry[row] + 1; entry < m->row_start[row + 1]; entry++)
            add_product(m->size, -1, block_at(m, entry), out + m->column[entry] * size, rest);
        memset(out + row * size, 0, size * sizeof *out);
        add_product(m->size, 1, block_at(m, m->diagonal_entry[row]), rest, out + row * size);
    }
}

static fr_status create(fr_backend *backend, const fr_matrix *factors, void **ilu, fr_error *err)
{
    (void)backend;
    *ilu = malloc(sizeof *factors);
    if (!*ilu)
        return FR_NO_MEMORY(err);
    memcpy(*ilu, factors, sizeof *factors);
    return FR_OK;
}

static void factor(void *ilu)
{
    fr_ilu_factor(ilu);
}

static void solve(void *ilu, const double *in, double *out)
{
    fr_ilu_solve(ilu, in, out);
}

const fr_ilu_ops fr_cpu_ilu = {create, factor, solve, free};
