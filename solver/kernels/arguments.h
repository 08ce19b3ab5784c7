/* What the host passes to kernels. Every pointer is the back end's memory.
 *
 * Cells, faces and ghosts are numbered by place, in blocks of the back end's size. An array of width W holds, for each
 * block, W rows of one value per lane. A state is such an array, with a row per variable (and per coefficient, for a
 * scheme with several). Per-neighbour tables have as many entries for a block as its busiest cell needs. */
#ifndef FR_KERNELS_ARGUMENTS_H
#define FR_KERNELS_ARGUMENTS_H

#include "physics/constants.h"

#include <stddef.h>

/* Rows of fr_grid.cell_shape. The volume is 0 in the copies that fill up a block. */
enum { FR_VOLUME, FR_SURFACE_PER_VOLUME, FR_SPACING_CUBED, FR_CELL_SHAPE_ROWS };

typedef struct {
    int dim;
    int cells, faces, ghosts;     /* places. Boundary face `faces + g` has the ghost `cells + g` */
    int halo;                     /* places after the ghosts, for cells of other ranks and for rotated ones */
    int inner_cells, inner_faces; /* so many places of `inner_first`, and of the faces, need nothing of the halo */
    const int *cell_number;       /* in the rank's local order; -1 in a copy that fills up a block */
    const int *mesh_cell;         /* likewise, in the whole mesh */
    const double *cell_shape;

    const int *stencil_start; /* per block */
    const int *stencil_cell;
    const double *stencil_weight; /* dim rows an entry */

    const int *side_start; /* per block */
    const int *side_face, *side_cell;
    const double *side_gain;   /* area over volume; negative where the face's normal points in; 0 if unused */
    const double *side_offset; /* dim rows an entry: from the cell's centre to the face's */
    const float *side_normal;  /* dim + 1 rows an entry: the outward normal, and 1, times area over twice the volume */

    const int *face_left, *face_right;
    const double *face_shape; /* 3 dim rows: the unit normal, then the offsets from the left and the right centre */
    const int *ghost_kind;    /* per block of ghosts: fr_boundary_kind */
    const int *by_colour, *inner_first; /* blocks */
} fr_grid;

typedef enum { FR_PHI_FRESH, FR_PHI_RECORD, FR_PHI_FROZEN, FR_PHI_ZERO } fr_phi_mode;

/* The discretisation in space. */
typedef struct {
    fr_grid grid;
    fr_plasma model;
    int vars;
    int flux, limiter, phi_mode;
    int first;                      /* place of a launch of slopes or fluxes */
    double threshold2[FR_MAX_VARS]; /* Venkatakrishnan's, per spacing cubed */
    double *primitive;              /* cells, ghosts and the halo */
    double *slope;                  /* dim rows a variable, limited */
    double *phi;                    /* the limiter's factors, when recorded */
    double *face_flux;
    double *gradient;    /* dim sets of FR_DIFFUSED rows a species; NULL if nothing diffuses */
    double *source;      /* from antennas, collisions and body forces; NULL if there are none */
    const double *given; /* per ghost: the boundary's values at the ghost, then those at its face */
} fr_space_args;

/* One implicit stage: iterate - t R(iterate) / V = level[0] + lag (level[0] - level[1]). */
typedef struct {
    fr_space_args space;
    double t, lag;
    const double *level[2];
    double *iterate;
} fr_stage_args;

typedef struct {
    fr_space_args space;
    double weight[2]; /* of the last change and of the one before */
    const double *level[3];
    double *iterate;
} fr_predict_args;

typedef struct {
    fr_predict_args guess;
    double weight[FR_MAX_VARS];
} fr_surprise_args;

/* to = old + share (from + change - old). */
typedef struct {
    int vars;
    double share;
    const double *old, *from, *change;
    double *to;
} fr_explicit_args;

/* The defect is the stage's right side less its left. Corrections need few digits, so they are stored as floats. */
typedef struct {
    fr_stage_args stage;
    float *defect;
    double *base;        /* if not NULL, receives the defect with all its digits; or, with a step, gives it */
    double inverse_step; /* if not 0, `defect` is instead (base - defect) times this: a product with the Jacobian */
} fr_defect_args;

typedef struct {
    fr_stage_args stage;
    int species;
    double *gap; /* the net mass that is missing, and the sum of its parts' sizes */
} fr_conserve_args;

/* A fault is reported through a maximum, as FR_MAX_GROUPS (cell + 1) + group; 0 means none. */

/* Results of the survey of one group: three integrals that the model names, then two maxima. */
enum { FR_INTEGRALS = 3, FR_FASTEST_RATE = FR_INTEGRALS, FR_FAULT, FR_SURVEY_SIZE };
typedef struct {
    fr_space_args space;
    const double *state;
    int group;
} fr_survey_args;

enum { FR_RELAX_LOCAL_ROWS = 17, FR_RELAX_FLUID_ROWS = FR_FLUID_VARS + 2 };
typedef struct {
    fr_space_args space;
    double t;
    double upwind_b, upwind_e, upwind_psi, upwind_phi; /* speeds of the first-order dissipation */
    float *vector;                                     /* a defect going in, its correction coming out */
    float *local;
    double *field;  /* the correction of the fields, for cells and then ghosts */
    double *fluid;  /* likewise that of the fluids, when they are swept too */
    unsigned swept; /* a bit for each species whose fluxes are in the sweeps */
    int first;      /* in grid.by_colour */
} fr_relax_args;

/* Vectors that lie one after another. */
typedef struct {
    float *data;
    size_t stride;
} fr_vectors;

enum { FR_DOTS = 4 };
typedef struct {
    fr_grid grid;
    int vars, count;
    double weight[FR_MAX_VARS];
    const float *vector;
    fr_vectors others;
} fr_dots_args;

/* Anderson mixing keeps the last corrections in a ring of FR_MIX_DEPTH + 1 vectors, and after them the last moves
 * of the iterate in a ring of FR_MIX_DEPTH. */
enum { FR_MIX_DEPTH = FR_DOTS - 1, FR_MIX_VECTORS = 2 * FR_MIX_DEPTH + 1 };
typedef struct {
    double size2; /* of the newest correction */
    double held;  /* a fault code, if a move was cut short to keep a fluid positive */
} fr_progress;
typedef struct {
    fr_progress progress;
    double dots[FR_DOTS], gram[FR_DOTS][FR_DOTS], coefficient[FR_MIX_VECTORS];
} fr_mixing;
typedef struct {
    fr_mixing *mixing;
    int iteration;
} fr_mix_args;

/* vector = keep vector + sign sum of coefficient other; the sum that it gives is the square of the result's norm. */
typedef struct {
    fr_dots_args dots;                /* its `vector` is not used */
    const double *keep, *coefficient; /* a NULL `keep` stands for 0 */
    double sign;
    float *vector;
} fr_blend_args;

/* The small problem of GMRES, kept in the back end. */
typedef struct {
    double residual, length2, per_length, one;
} fr_krylov_scalars;
typedef struct {
    fr_krylov_scalars *scalars;
    double *triangle; /* by column, `rows` apart */
    double *cosine, *sine, *right_side, *coefficient;
    int rows, column; /* column -1 starts a cycle */
} fr_krylov_args;

/* iterate = from + sum of coefficient vector. */
typedef struct {
    fr_space_args space;
    fr_vectors vectors;
    const double *coefficient;
    int count;
    const double *from;
    double *iterate;
    float *move; /* receives what was added; it may be one of the vectors */
} fr_advance_args;

/* Block CSR by the mesh's own cells, with sorted columns. A block is stored by columns. */
typedef struct {
    int rows, entries, size; /* rows and entries count blocks, which are size x size */
    const int *row_start, *column, *diagonal_entry;
    double *values;
} fr_matrix;

/* The Jacobian of a stage, with rows and unknowns divided by `scale`. */
typedef struct {
    fr_space_args space;
    double t, scale[FR_MAX_VARS];
    int face_rows;         /* for each side of a face: the square of each group's size, summed */
    double *face_jacobian; /* the flux's derivatives by the left cell, then by the right */
    double *cell_jacobian; /* by the mesh's cells: a block with the identity and the sources */
    fr_matrix matrix;
    /* An entry sums terms, each a gain times a side's derivatives; `term_side` is 2 place + side. */
    const int *entry_row, *term_start, *term_side;
    const double *term_gain;
} fr_jacobian_args;

typedef struct {
    fr_matrix matrix;
    double *inverse; /* of each diagonal block; NULL for point Jacobi */
    const double *in;
    double *out;
} fr_matrix_args;

/* Between a vector in the back end's layout and a scaled one in the matrix's. */
typedef struct {
    int vars;
    double scale[FR_MAX_VARS];
    const int *cell_number, *cell_at; /* per place; the second gives copies their original */
    float *vector;
    double *by_cell;
} fr_reorder_args;

typedef enum {
    FR_SHOW_VARIABLE,
    FR_SHOW_NUMBER_DENSITY,
    FR_SHOW_PRESSURE,
    FR_SHOW_CURRENT,
    FR_SHOW_DIV_B,
    FR_SHOW_GAUSS_ERROR,
    FR_SHOW_LIMITER,
    FR_SHOW_POTENTIAL,
    FR_SHOW_FORMULA, /* the user's own, which the host evaluates */
    FR_SHOW_IDEAL,   /* from here on, the terms of Ohm's law */
    FR_SHOW_HALL,
    FR_SHOW_PRESSURE_TERM,
    FR_SHOW_INERTIA,
    FR_SHOW_FRICTION
} fr_quantity;

/* Writes one component of a field, in the mesh's own order of cells. */
typedef struct {
    fr_space_args space;
    int quantity, which; /* a variable, a species or a component */
    double *out;
    int stride;
    double unit;
    const double *level[3];
    double per_time[3]; /* the levels' weights in a rate of change */
} fr_derive_args;

/* Sparse rows over the primitive variables, and the range of their running sum. */
typedef struct {
    const double *primitive, *weight;
    const int *start;
    const size_t *at;
    int count;
    double *samples, *range;
} fr_sample_args;

/* Conjugate gradients for the potential of an in-plane vector. */
typedef struct {
    double mean[2], curvature, residual2, previous2, reference;
} fr_potential_scalars;
typedef struct {
    fr_space_args space;
    int variable, starting;
    double volume, offset, unit;
    const double *centre; /* 2 rows, from the reference cell's */
    double *value, *residual, *direction, *product;
    fr_potential_scalars *scalars;
    double *out;
} fr_potential_args;

typedef struct {
    double *values;
    int width, block;           /* a block of 1 is an array by rows */
    int directions;             /* above 1 for slopes, which have so many sets of rows */
    unsigned long long vectors; /* a bit for the first row of each vector in a set */
    int first;                  /* the place of the first copy */
    const int *sent_from;       /* places */
} fr_halo_array;
typedef struct {
    fr_halo_array array;
    double *buffer;
    const int *turn;
    double rotation[3][3];
} fr_halo_args;

/* The kernels that are built once more for 3D. Their arguments start with the grid. */
#define FR_SPATIAL_KERNELS(LANES)                                                                                      \
    LANES(ghosts, fr_space_args)                                                                                       \
    LANES(slopes, fr_space_args)                                                                                       \
    LANES(fluxes, fr_space_args)                                                                                       \
    LANES(gradients, fr_space_args)                                                                                    \
    LANES(diffusion, fr_space_args)                                                                                    \
    LANES(relax_ghosts, fr_relax_args)                                                                                 \
    LANES(relax_fields, fr_relax_args)                                                                                 \
    LANES(couple_begin, fr_relax_args)                                                                                 \
    LANES(couple_sweep, fr_relax_args)                                                                                 \
    LANES(collide_begin, fr_relax_args)                                                                                \
    LANES(collide_sweep, fr_relax_args)                                                                                \
    LANES(ohm, fr_derive_args)                                                                                         \
    LANES(jacobian_faces, fr_jacobian_args)                                                                            \
    LANES(derive, fr_derive_args)

/* Every kernel. LANES run over the places of a block at once and ITEMS one by one; a REDUCTION is like LANES and
 * also gives so many sums and then so many maxima (of values that are not negative). */
#define FR_KERNELS(LANES, ITEMS, REDUCTION)                                                                            \
    FR_SPATIAL_KERNELS(LANES)                                                                                          \
    LANES(sources, fr_space_args)                                                                                      \
    LANES(balance, fr_space_args)                                                                                      \
    LANES(explicit_stage, fr_explicit_args)                                                                            \
    REDUCTION(stiffness, fr_space_args, 0, 1)                                                                          \
    REDUCTION(surprise, fr_surprise_args, 1, 0)                                                                        \
    ITEMS(halo_pack, fr_halo_args)                                                                                     \
    ITEMS(halo_unpack, fr_halo_args)                                                                                   \
    LANES(defect, fr_defect_args)                                                                                      \
    REDUCTION(mass_gap, fr_conserve_args, 2, 0)                                                                        \
    LANES(conserve, fr_conserve_args)                                                                                  \
    LANES(predict, fr_predict_args)                                                                                    \
    REDUCTION(advance, fr_advance_args, 0, 1)                                                                          \
    REDUCTION(survey, fr_survey_args, FR_INTEGRALS, 2)                                                                 \
    LANES(relax_begin, fr_relax_args)                                                                                  \
    LANES(relax_end, fr_relax_args)                                                                                    \
    LANES(couple_end, fr_relax_args)                                                                                   \
    REDUCTION(dots, fr_dots_args, FR_DOTS, 0)                                                                          \
    ITEMS(mix, fr_mix_args)                                                                                            \
    REDUCTION(blend, fr_blend_args, 1, 0)                                                                              \
    ITEMS(krylov_rotate, fr_krylov_args)                                                                               \
    ITEMS(krylov_solve, fr_krylov_args)                                                                                \
    ITEMS(krylov_remainder, fr_krylov_args)                                                                            \
    LANES(jacobian_cells, fr_jacobian_args)                                                                            \
    ITEMS(jacobian_gather, fr_jacobian_args)                                                                           \
    ITEMS(matrix_product, fr_matrix_args)                                                                              \
    ITEMS(jacobi_prepare, fr_matrix_args)                                                                              \
    ITEMS(jacobi_apply, fr_matrix_args)                                                                                \
    ITEMS(to_matrix_order, fr_reorder_args)                                                                            \
    ITEMS(from_matrix_order, fr_reorder_args)                                                                          \
    ITEMS(sample, fr_sample_args)                                                                                      \
    ITEMS(sample_range, fr_sample_args)                                                                                \
    REDUCTION(potential_mean, fr_potential_args, 2, 0)                                                                 \
    LANES(potential_faces, fr_potential_args)                                                                          \
    REDUCTION(potential_product, fr_potential_args, 1, 0)                                                              \
    REDUCTION(potential_descend, fr_potential_args, 1, 0)                                                              \
    LANES(potential_turn, fr_potential_args)                                                                           \
    LANES(potential_show, fr_potential_args)

#define FR_KERNEL_ID(name, ...) FR_KERNEL_##name,
typedef enum { FR_KERNELS(FR_KERNEL_ID, FR_KERNEL_ID, FR_KERNEL_ID) FR_KERNEL_COUNT } fr_kernel;
#define FR_SPATIAL_ID(name, type) FR_SPATIAL_##name,
enum { FR_SPATIAL_KERNELS(FR_SPATIAL_ID) FR_SPATIAL_COUNT };
/* A spatial kernel's build for 3D has its number plus FR_KERNEL_COUNT. */
enum { FR_KERNEL_BUILDS = FR_KERNEL_COUNT + FR_SPATIAL_COUNT, FR_MAX_TALLIES = 8 };

#endif
