#include "case/params.h"

#define AT(member) .offset = offsetof(fr_params, member)
#define REAL(member, low, high) AT(member), .type = FR_REAL, .min = (low), .max = (high)
#define INTEGER(member, low, high) AT(member), .type = FR_INTEGER, .min = (low), .max = (high)
#define CHOICE(member, list) AT(member), .type = FR_CHOICE, .choices = (list)

/* A list of choices is in the order of its enumeration. */
const fr_param fr_registry[] = {
    {"mesh.shape", "quad", "Cells of a generated box. In 3D, quad stands for hex and tri for prism.",
     CHOICE(box.shape, "quad|tri|mixed|hex|tet|prism")},
    {"mesh.jitter", "0", "Moves a generated box's inner nodes by up to this share of a cell.",
     REAL(box.jitter, 0, 0.35)},
    {"mesh.scale", "1", "Multiplies the lengths in a mesh.file.", REAL(mesh_scale, 1e-30, 1e30)},

    {"model.type", "plasma", "The equations to solve.", CHOICE(model.type, "plasma")},
    {"model.units", "normalised", "The units of the whole case and of its output. In si, temperatures are in kelvin.",
     CHOICE(model.units, "normalised|si")},
    {"model.reference_field", "auto",
     "In si, the typical B. auto is the initial state's strongest field, or the one that matches its pressure.",
     REAL(model.reference_field, 1e-30, 1e30), .may_be_auto = true},
    {"model.reference_density", "auto", "In si, the ions' typical number density. auto is the largest initial one.",
     REAL(model.reference_density, 1e-30, 1e40), .may_be_auto = true},
    {"model.c", "10",
     "Speed of light, in Alfven speeds; in si, the true one if left out. A live change restores Gauss's law, and logs "
     "the jump in energy.",
     REAL(model.maxwell.c, 1e-6, 1e9), .live = true, .abrupt = true},
    {"model.b_cleaning", "1", "Speed at which errors of div B are carried away, over c.",
     REAL(model.maxwell.b_cleaning, 0, 100), .live = true, .abrupt = true},
    {"model.e_cleaning", "1", "Speed at which errors of Gauss's law are carried away, over c.",
     REAL(model.maxwell.e_cleaning, 0, 100), .live = true, .abrupt = true},
    {"model.kPsi", "0", "Rate at which the potential that cleans div B is damped.",
     REAL(model.maxwell.psi_damping, 0, 1e30), .live = true, .abrupt = true},
    {"model.kPhi", "auto",
     "Rate at which the potential that cleans Gauss's law is damped. Below the plasma frequency it can grow; auto is "
     "twice the largest initial one, and up to 100 times more at mass ratios above 400.",
     REAL(model.maxwell.phi_damping, 0, 1e30), .live = true, .may_be_auto = true, .abrupt = true},
    {"model.gravity_x", "0", "Acceleration of all species along x.", REAL(model.gravity[0], -1e30, 1e30), .live = true,
     .abrupt = true},
    {"model.gravity_y", "0", "Acceleration of all species along y.", REAL(model.gravity[1], -1e30, 1e30), .live = true,
     .abrupt = true},
    {"model.gravity_z", "0", "Acceleration of all species along z.", REAL(model.gravity[2], -1e30, 1e30), .live = true,
     .abrupt = true},

    {"space.flux", "ausm", "Numerical flux of the fluids: AUSM+-up, HLLC, or the more diffusive Rusanov.",
     CHOICE(numerics.space.flux, "ausm|hllc|rusanov"), .live = true, .abrupt = true},
    {"space.limiter", "venkat",
     "Slope limiter: none for smooth problems, Barth-Jespersen for strong shocks, or Venkatakrishnan.",
     CHOICE(numerics.space.limiter, "none|barth|venkat"), .live = true, .abrupt = true},
    {"space.limiter_k", "1", "Venkatakrishnan's K. A larger one limits less.", REAL(numerics.space.limiter_k, 0, 1e6),
     .live = true, .abrupt = true},
    {"space.limiter_length", "1",
     "The length against which that limiter measures a cell; in si, as a multiple of the typical length.",
     REAL(numerics.space.limiter_length, 1e-30, 1e30), .live = true, .abrupt = true},
    {"space.b_dissipation", "auto",
     "Upwinding of B, which acts as a resistivity; 1 is full. auto is 0.1 v_A/c, or 1 with no charges.",
     REAL(model.maxwell.b_dissipation, 0, 10), .live = true, .may_be_auto = true, .abrupt = true},
    {"space.e_dissipation", "1", "Upwinding of E, which damps light and plasma waves.",
     REAL(model.maxwell.e_dissipation, 0, 10), .live = true, .abrupt = true},
    {"space.p_dissipation", "1", "Upwinding of the two cleaning potentials.", REAL(model.maxwell.p_dissipation, 0, 10),
     .live = true, .abrupt = true},

    {"time.scheme", "bdf2",
     "Second-order BDF2, first-order backward Euler, or explicit RK3, which holds the CFL number to what is stable.",
     CHOICE(numerics.time.scheme, "bdf2|euler|rk3"), .live = true},
    {"time.cfl", "16", "Step length as a multiple of light's explicit limit: 4 c dt/dx on squares.",
     REAL(numerics.time.cfl, 1e-3, 1e6), .live = true},
    {"time.dt", "auto", "A fixed step length. Of time.cfl and time.dt, the one set last holds.",
     REAL(numerics.time.dt, 1e-30, 1e30), .live = true, .may_be_auto = true},
    {"time.tolerance", "0",
     "If positive, the implicit schemes choose each step so that its estimated error, as a root mean square over "
     "typical sizes, is this.",
     REAL(numerics.time.tolerance, 0, 1), .live = true},
    {"time.end", "1", "Simulated time at which the run is finished.", REAL(numerics.time.end, 0, 1e30), .live = true},
    {"time.pace", "0", "Most simulated time per second, to keep a fast case watchable; 0 for full speed.",
     REAL(pace, 0, 1e30), .live = true, .passive = true},

    {"solver.method", "auto",
     "How a step is solved: a matrix-free fixed point that turns to Newton if it stalls; Jacobian-free Newton; or "
     "Newton with an assembled matrix, by our GMRES or PETSc's.",
     CHOICE(numerics.solver.method, "auto|newton|assembled|petsc"), .live = true},
    {"solver.tolerance", "auto",
     "A step is solved once the root mean square of a correction, over typical sizes, is below this. auto uses "
     "solver.reduction instead.",
     REAL(numerics.solver.tolerance, 1e-15, 1), .live = true, .may_be_auto = true},
    {"solver.reduction", "0.03", "With no tolerance, a step is solved once a correction is this share of the first.",
     REAL(numerics.solver.reduction, 1e-12, 0.5), .live = true},
    {"solver.max_iterations", "400", "Iterations after which a step is retried smaller.",
     INTEGER(numerics.solver.max_iterations, 1, 100000), .live = true},
    {"solver.sweeps", "4", "Gauss-Seidel sweeps in the preconditioner.", INTEGER(numerics.solver.sweeps, 0, 1000),
     .live = true},
    {"solver.linear_tolerance", "auto",
     "GMRES reduces its residual to this share. auto is 0.01 with no matrix and 1e-4 with one.",
     REAL(numerics.solver.linear_tolerance, 1e-12, 0.5), .live = true, .may_be_auto = true},
    {"solver.restart", "30", "Iterations after which GMRES restarts.", INTEGER(numerics.solver.restart, 2, 1000),
     .live = true},
    {"solver.preconditioner", "block_jacobi", "For an assembled matrix: point Jacobi, block Jacobi or block ILU(0).",
     CHOICE(numerics.solver.preconditioner, "jacobi|block_jacobi|ilu"), .live = true},
    {"solver.freeze_limiter", "stall", "Whether the limiter is held fixed once a step's iteration stalls.",
     CHOICE(numerics.solver.freeze_limiter, "stall|never"), .live = true},

    {"output.every", "1", "Simulated time between field files; 0 for none.", REAL(output_every, 0, 1e30), .live = true,
     .passive = true},
    {"output.ohm", "no", "Whether field files and pipelines get the terms of Ohm's law.",
     CHOICE(model.writes_ohm, "no|yes")},
    {"checkpoint.every", "600", "Wall seconds between checkpoints; 0 for none until the run stops.",
     REAL(checkpoint_every, 0, 1e30), .live = true, .passive = true},
    {"checkpoint.wall_limit", "0", "Wall seconds after which this process saves and stops; 0 for no limit.",
     REAL(wall_limit, 0, 1e30), .live = true, .passive = true},
    {"rewind.memory", "256", "Megabytes of the back end's memory for snapshots. With less, a rewind takes longer.",
     REAL(rewind_memory, 0, 1e9), .live = true, .passive = true},
    {""},
};

#define OF_SPECIES(member, low, high) .offset = offsetof(fr_species_settings, member), .min = (low), .max = (high)

const fr_param fr_species_registry[] = {
    {"mass", NULL, "Mass of a particle, in ion masses.", OF_SPECIES(mass, 1e-40, 1e12)},
    {"charge", NULL, "Charge of a particle: -1 and 1 when lengths are in ion skin depths.",
     OF_SPECIES(charge, -1e12, 1e12)},
    {"gamma", "5/3", "Adiabatic index.", OF_SPECIES(gamma, 1.0001, 10)},
    {"mach_cutoff", "1", "Cut-off of AUSM+-up's low-Mach scaling; 1 turns the scaling off.",
     OF_SPECIES(mach_cutoff, 1e-6, 1)},
    {"viscosity", "0", "Dynamic viscosity.", OF_SPECIES(viscosity, 0, 1e30), .live = true, .abrupt = true},
    {"conductivity", "0", "Heat flux per gradient of temperature.", OF_SPECIES(conductivity, 0, 1e30), .live = true,
     .abrupt = true},
    {"force_x", "0", "Force per volume along x.", OF_SPECIES(force[0], -1e30, 1e30), .live = true, .abrupt = true},
    {"force_y", "0", "Force per volume along y.", OF_SPECIES(force[1], -1e30, 1e30), .live = true, .abrupt = true},
    {"force_z", "0", "Force per volume along z.", OF_SPECIES(force[2], -1e30, 1e30), .live = true, .abrupt = true},
    {""},
};

const fr_param fr_collision_param = {
    "model.collisions.NAME.OTHER",
    "0",
    "Drag between two species, per volume and velocity, over the product of their number densities.",
    .max = 1e30,
    .live = true,
    .abrupt = true};
