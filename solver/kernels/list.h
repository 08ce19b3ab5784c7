/* Every kernel. LANES run over the slots of a block at once and ITEMS one by one; a REDUCTION is like LANES and also
 * gives so many sums and then so many maxima (of values that are not negative). The matrix's kernels run over
 * shares of its rows, or over its chains: see team.h.
 *
 * There is a build for each model and dimension. The first holds the common kernels too, and a model's build for 2D
 * those that know no dimension. The arguments of all but the common ones start with the grid, which names the build. */
#ifndef FR_KERNELS_LIST_H
#define FR_KERNELS_LIST_H

#include "kernels/arguments.h"

#define FR_COMMON_KERNELS(LANES, ITEMS, REDUCTION)                                                                     \
    LANES(explicit_stage, fr_explicit_args)                                                                            \
    LANES(predict_slopes, fr_predict_args)                                                                             \
    LANES(advance_slopes, fr_advance_args)                                                                             \
    REDUCTION(error_estimate, fr_error_estimate_args, 1, 0)                                                            \
    REDUCTION(mass_gap, fr_conserve_args, 2, 0)                                                                        \
    LANES(conserve, fr_conserve_args)                                                                                  \
    REDUCTION(imbalance, fr_imbalance_args, FR_IMBALANCES, 0)                                                          \
    ITEMS(halo_pack, fr_halo_args)                                                                                     \
    ITEMS(halo_unpack, fr_halo_args)                                                                                   \
    REDUCTION(dots, fr_dots_args, FR_DOTS, 0)                                                                          \
    REDUCTION(mix_dots, fr_mix_dots_args, FR_DOTS, 0)                                                                  \
    ITEMS(mix, fr_mix_args)                                                                                            \
    ITEMS(judge, fr_mix_args)                                                                                          \
    REDUCTION(blend, fr_blend_args, 1, 0)                                                                              \
    ITEMS(krylov_rotate, fr_krylov_args)                                                                               \
    ITEMS(krylov_solve, fr_krylov_args)                                                                                \
    ITEMS(krylov_remainder, fr_krylov_args)                                                                            \
    ITEMS(to_matrix_order, fr_reorder_args)                                                                            \
    ITEMS(from_matrix_order, fr_reorder_args)                                                                          \
    ITEMS(matrix_unpack, fr_unpack_args)                                                                               \
    REDUCTION(roofline, fr_roofline_args, 1, 0)                                                                        \
    ITEMS(potential_judge, fr_potential_goal_args)                                                                     \
    ITEMS(sample, fr_sample_args)                                                                                      \
    ITEMS(sample_range, fr_sample_args)

/* What each model supplies. */
#define FR_MODEL_KERNELS(LANES, ITEMS, REDUCTION)                                                                      \
    LANES(defect, fr_defect_args)                                                                                      \
    REDUCTION(stiffness, fr_space_args, 0, 1)                                                                          \
    LANES(matrix_assemble, fr_jacobian_args)                                                                           \
    LANES(matrix_multiply, fr_factor_args)                                                                             \
    LANES(matrix_jacobi, fr_factor_args)                                                                               \
    LANES(matrix_factor, fr_factor_args)                                                                               \
    LANES(matrix_forward, fr_factor_args)                                                                              \
    LANES(matrix_backward, fr_factor_args)
#define FR_SPATIAL_KERNELS(LANES, ITEMS, REDUCTION)                                                                    \
    LANES(boundary_ghosts, fr_space_args)                                                                              \
    ITEMS(images, fr_space_args)                                                                                       \
    LANES(predict, fr_predict_args)                                                                                    \
    REDUCTION(advance, fr_advance_args, 0, 1)                                                                          \
    LANES(slopes, fr_space_args)                                                                                       \
    LANES(fluxes, fr_space_args)                                                                                       \
    LANES(diffusion, fr_space_args)                                                                                    \
    LANES(sources, fr_space_args)                                                                                      \
    LANES(dg_linear, fr_space_args)                                                                                    \
    LANES(dg_fit, fr_space_args)                                                                                       \
    LANES(dg_hessian, fr_space_args)                                                                                   \
    LANES(dg_bound, fr_space_args)                                                                                     \
    LANES(dg_shrink, fr_slopes_args)                                                                                   \
    LANES(dg_faces, fr_space_args)                                                                                     \
    LANES(dg_diffusion, fr_space_args)                                                                                 \
    LANES(dg_cells, fr_space_args)                                                                                     \
    LANES(dg_limit, fr_slopes_args)                                                                                    \
    LANES(dg_sample, fr_slopes_args)                                                                                   \
    REDUCTION(reduce_state, fr_reduce_state_args, FR_INTEGRALS, 2)                                                     \
    LANES(jacobian_faces, fr_jacobian_args)                                                                            \
    LANES(jacobian_cells, fr_jacobian_args)                                                                            \
    LANES(derive, fr_derive_args)

#define FR_PLASMA_KERNELS(LANES, ITEMS, REDUCTION)                                                                     \
    LANES(collide_end, fr_relax_args)                                                                                  \
    LANES(relax_begin, fr_relax_args)                                                                                  \
    LANES(relax_end, fr_relax_args)                                                                                    \
    LANES(couple_end, fr_relax_args)                                                                                   \
    REDUCTION(faraday, fr_defect_args, 2, 0)                                                                           \
    REDUCTION(work, fr_stage_args, 1, 0)                                                                               \
    REDUCTION(sponge, fr_sponge_args, FR_SPONGE_SUMS, 0)                                                               \
    REDUCTION(potential_mean, fr_potential_args, 2, 0)                                                                 \
    LANES(potential_faces, fr_potential_args)                                                                          \
    REDUCTION(potential_product, fr_potential_args, 1, 0)                                                              \
    REDUCTION(potential_descend, fr_potential_args, 1, 0)                                                              \
    LANES(potential_direction, fr_potential_args)                                                                      \
    LANES(potential_show, fr_potential_args)
#define FR_PLASMA_SPATIAL_KERNELS(LANES, ITEMS, REDUCTION)                                                             \
    LANES(gradients, fr_space_args)                                                                                    \
    LANES(balance, fr_space_args)                                                                                      \
    REDUCTION(crossings, fr_space_args, FR_CROSSINGS, 0)                                                               \
    REDUCTION(audit, fr_space_args, FR_AUDIT_SUMS, 0)                                                                  \
    LANES(relax_plan, fr_relax_args)                                                                                   \
    LANES(relax_ghosts, fr_relax_args)                                                                                 \
    LANES(relax_fields, fr_relax_args)                                                                                 \
    LANES(couple_begin, fr_relax_args)                                                                                 \
    LANES(couple_sweep, fr_relax_args)                                                                                 \
    LANES(collide_begin, fr_relax_args)                                                                                \
    LANES(collide_sweep, fr_relax_args)                                                                                \
    LANES(dg_sources, fr_space_args)                                                                                   \
    LANES(dg_relax, fr_relax_args)                                                                                     \
    LANES(ohm, fr_derive_args)

#define FR_GAS_KERNELS(LANES, ITEMS, REDUCTION) REDUCTION(damp, fr_damp_args, 1, 1)
#define FR_GAS_SPATIAL_KERNELS(LANES, ITEMS, REDUCTION)                                                                \
    REDUCTION(loads, fr_loads_args, FR_LOADS, 0)                                                                       \
    LANES(dg_factor, fr_slope_block_args)                                                                              \
    LANES(dg_correct, fr_slope_block_args)                                                                             \
    LANES(walls, fr_wall_args)

/* clang-format off */
#define FR_KERNELS(...) \
    FR_COMMON_KERNELS(__VA_ARGS__) \
    FR_MODEL_KERNELS(__VA_ARGS__) FR_PLASMA_KERNELS(__VA_ARGS__) FR_GAS_KERNELS(__VA_ARGS__) \
    FR_SPATIAL_KERNELS(__VA_ARGS__) FR_PLASMA_SPATIAL_KERNELS(__VA_ARGS__) FR_GAS_SPATIAL_KERNELS(__VA_ARGS__)
/* clang-format on */

/* Kernels that a single item's work follows, and that work. A GPU does it in the same launch. */
#define FR_SEQUELS(PAIR)                                                                                               \
    PAIR(mix_dots, mix, fr_mix_args)                                                                                   \
    PAIR(advance, judge, fr_mix_args)                                                                                  \
    PAIR(blend, krylov_rotate, fr_krylov_args)                                                                         \
    PAIR(potential_descend, potential_judge, fr_potential_goal_args)                                                   \
    PAIR(sample, sample_range, fr_sample_args)

#define FR_KERNEL_ID(name, ...) FR_KERNEL_##name,
typedef enum { FR_KERNELS(FR_KERNEL_ID, FR_KERNEL_ID, FR_KERNEL_ID) FR_KERNEL_COUNT } fr_kernel;
enum { FR_FIRST_OF_A_MODEL = FR_KERNEL_defect, FR_FIRST_SPATIAL = FR_KERNEL_boundary_ghosts };
enum { FR_BUILDS = 2 * FR_MODELS, FR_MAX_TALLIES = FR_LOADS };

static inline int fr_build_of(int kernel, const void *args)
{
    const fr_grid *grid = (const fr_grid *)args;
    return kernel < FR_FIRST_OF_A_MODEL ? 0 : 2 * grid->model + (kernel >= FR_FIRST_SPATIAL && grid->dim == 3);
}

/* Their items are chains of rows, which are few and long. */
#define FR_WALKS_CHAINS(kernel) ((kernel) >= FR_KERNEL_matrix_factor && (kernel) <= FR_KERNEL_matrix_backward)

/* The room that a cell of `collide_begin` or `collide_sweep` needs for its systems, in threes of numbers. It is odd, so
 * that the threads of a warp use different banks of a GPU's shared memory. */
#define FR_MIXTURE_ROOM(species) ((species) * ((species) + 2) | 1)

#endif
