/* The correction of models/plasma/physics/gauss.h in a stage's defect, and its answer in the preconditioners. */
#ifndef FR_MODELS_PLASMA_KERNELS_GAUSS_H
#define FR_MODELS_PLASMA_KERNELS_GAUSS_H

#include "kernels/stage.h"
#include "models/plasma/kernels/groups.h"
#include "models/plasma/physics/gauss.h"

FR_POINTWISE double fr_permittivity(const fr_plasma *plasma)
{
    return 1 / (plasma->maxwell.c * plasma->maxwell.c);
}

/* eps0 div E, of a mean or a slope. Phi's flux is the normal part of E, so this is the scheme's own divergence. */
FR_POINTWISE fr_lane fr_sourced_charge(const fr_space_args *s, int slot)
{
    fr_lane divergence;
    fr_transport(s, slot, FR_PHI, 1, &divergence);
    return fr_permittivity(fr_plasma_of(s)) * divergence;
}

FR_POINTWISE fr_charges fr_charges_in(const fr_space_args *s, int cell)
{
    fr_charges charges = {fr_splat(0), fr_splat(0), fr_splat(0)};
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++)
        fr_count_charge(fr_plasma_of(s), k, fr_get(s->primitive, cell, s->vars, fr_species_at(s, k) + FR_RHO),
                        &charges);
    return charges;
}

FR_POINTWISE fr_lane fr_gauss_gain_in(const fr_stage_args *stage, int cell, fr_lane sourced, double t)
{
    const fr_charges charges = fr_charges_in(&stage->space, cell);
    return fr_gauss_gain(&charges, fr_gauss_rate(fr_plasma_of(&stage->space), &charges, sourced), t,
                         stage->is_explicit);
}

/* The share of their mean density that the carriers' mean or slope gains in a stage. An implicit stage takes the error
 * of the densities that the fluxes leave. Its rows are then those of the decay solved exactly, and no larger than the
 * others however fast that is. */
FR_POINTWISE fr_lane fr_carriers_growth(const fr_stage_args *stage, int slot)
{
    const fr_space_args *s = &stage->space;
    const int cell = fr_owner(&s->grid, slot);
    const fr_lane sourced = fr_sourced_charge(s, slot);
    const fr_lane gain = fr_gauss_gain_in(stage, cell, slot == cell ? sourced : fr_sourced_charge(s, cell), s->pace->t);
    if (slot == cell)
        fr_put(FR_PLASMA_ARGS(s)->gauss_removal, cell, 1, 0, -gain * fr_charges_in(s, cell).carriers);

    fr_lane error = -sourced - (slot == cell ? s->pace->own[FR_MEAN_GAUSS_ERROR] : 0);
    for (int k = 0; k < fr_plasma_of(s)->species_count; k++) {
        fr_lane rho;
        if (stage->is_explicit)
            rho = fr_get(stage->iterate, slot, s->vars, fr_species_at(s, k) + FR_RHO);
        else
            fr_transported(stage, slot, fr_species_at(s, k) + FR_RHO, 1, &rho);
        error += fr_plasma_of(s)->species[k].charge_per_mass * rho;
    }
    return gain * error;
}

/* What a preconditioner's fluxes do to the error in a cell. */
typedef struct {
    fr_lane error;
    fr_lane shed; /* the charge that they take out again, for each share that the carriers grow by */
} fr_gauss_change;

/* `moved` is what the fluxes add to a density's correction, and `diagonal` that of its row. */
FR_POINTWISE void fr_count_moved_charge(const fr_plasma *plasma, int k, fr_lane rho, fr_lane moved, fr_lane diagonal,
                                        fr_gauss_change *change)
{
    const double z = plasma->species[k].charge_per_mass;
    change->error += z * moved;
    if (fr_is_carrier(plasma, k))
        change->shed += z * rho * (1.0 - 1.0 / diagonal);
}

/* The growth that answers it. The last defect has left the share that it removes. */
FR_POINTWISE fr_lane fr_answering_growth(const fr_space_args *s, int cell, const fr_gauss_change *change)
{
    const fr_lane removal = fr_get(FR_PLASMA_ARGS(s)->gauss_removal, cell, 1, 0);
    return removal * change->error / (removal * change->shed - fr_charges_in(s, cell).carriers);
}

/* Like fr_add_growth, where the density's row is divided by its diagonal already. */
FR_POINTWISE void fr_add_answering_growth(fr_lane share, const fr_lane w[4], fr_lane diagonal,
                                          fr_lane rows[FR_FLUID_VARS])
{
    const fr_lane density = rows[FR_RHO];
    fr_add_growth(share, w, rows);
    rows[FR_RHO] = density + share * w[FR_RHO] / diagonal;
}

#endif
