/* Where the entries of a stage's matrix lie, on the host: see fr_matrix. Rows follow the part's chains, a lane each.
 * After them come a block of rows that stays zero, and then the halo cells across the part's faces. */
#ifndef FR_ALGEBRA_PATTERN_H
#define FR_ALGEBRA_PATTERN_H

#include "layout/layout.h"

/* Lists of one length for each block of entries, laid out as the grid's tables of neighbours are. */
typedef struct {
    int *start;
    int *length; /* per entry, while it is filled */
    size_t size; /* of a table */
} fr_lists;

typedef struct {
    int lanes; /* the slots in a block of rows or entries */
    int chain_length;
    bool eliminates; /* the fills and the chains' neighbours are wanted */
} fr_pattern_desc;

typedef struct {
    const fr_layout *layout;
    int lanes;
    int rows, entries;                                 /* slots */
    int colours, *colour_start, *bundle_start, widest; /* the last counts the bundles of a colour */
    int *cell_of_row, *row_of_cell;                    /* slots; those that only fill up a block stand for others */
    bool *is_real;                                     /* per row */
    int *sections, *column;
    fr_lists terms, fills;
    int *term_slot, *fill_lower, *fill_upper;
    double *term_gain;
    int *neighbour_start, *neighbours; /* with one lane: the chains that each shares an entry with */
} fr_pattern;

FR_MUST_CHECK fr_status fr_pattern_init(fr_pattern *pattern, const fr_layout *layout, const fr_pattern_desc *desc,
                                        fr_pool *pool, fr_error *err);

/* Runs over the slots of a row's entries, from one kind of slot up to another. */
#define FR_ROW_ENTRIES(entry, pattern, row, from, to)                                                                  \
    for (int entry = fr_pattern_section(pattern, row, from); (entry) < fr_pattern_section(pattern, row, to);           \
         (entry) += (pattern)->lanes)

static inline int fr_pattern_section(const fr_pattern *pattern, int row, int kind)
{
    const int size = pattern->lanes;
    return pattern->sections[FR_ROW_SECTIONS * (row / size) + kind] * size + row % size;
}

/* The column of the first halo cell. */
static inline int fr_pattern_halo(const fr_pattern *pattern)
{
    return pattern->rows + pattern->lanes;
}

#endif
