/* The numerical choices. NaN stands for `auto`, or in a whole number FR_AUTO_INTEGER. */
#ifndef FR_SPACE_SETTINGS_H
#define FR_SPACE_SETTINGS_H

#include "kernels/arguments.h"
#include "mesh/stencil.h"

#include <math.h>
#include <stdbool.h>

enum { FR_AUTO_INTEGER = -1 };

typedef enum { FR_FINITE_VOLUMES, FR_DG, FR_RDG } fr_space_method;
typedef enum { FR_WENO_AUTO, FR_WENO_OFF, FR_WENO_ON } fr_weno;
typedef struct {
    fr_space_method method;
    fr_weno weno;
    fr_flux_kind flux;
    fr_limiter_kind limiter;
    fr_gradient_kind gradient;
    double limiter_k, limiter_length;
} fr_space_settings;

typedef enum { FR_BDF2, FR_BACKWARD_EULER, FR_RK3, FR_RK2, FR_IMPLICIT_RK2 } fr_scheme;
typedef struct {
    bool steady; /* the time then counts iterations */
    fr_scheme scheme;
    double cfl, dt, end;                   /* a dt that is not `auto` overrides the CFL number */
    double tolerance;                      /* if positive, it overrides both */
    double min_dt;                         /* of the steps that it chooses */
    double first_cfl, cfl_max, cfl_growth; /* of a steady run's ramp */
    double flat_until;                     /* the residual down to which it is of first order */
} fr_time_settings;

static inline bool fr_is_explicit(const fr_time_settings *time)
{
    return time->scheme == FR_RK3 || time->scheme == FR_RK2;
}

static inline bool fr_controls_error(const fr_time_settings *time)
{
    return time->tolerance > 0 && !time->steady && !fr_is_explicit(time);
}

/* The parameter that sets the steps. */
static inline const char *fr_step_rule(const fr_time_settings *time)
{
    if (fr_controls_error(time))
        return "time.tolerance";
    return time->steady || isnan(time->dt) ? "time.cfl" : "time.dt";
}

/* When a steady run has converged; 0 for never. */
typedef struct {
    double residual, forces;
    int window;
} fr_stop_settings;

typedef enum { FR_METHOD_AUTO, FR_METHOD_NEWTON, FR_METHOD_ASSEMBLED, FR_METHOD_PETSC } fr_method;
typedef enum { FR_ON_DEMAND, FR_ALWAYS } fr_refactoring;
typedef enum { FR_FREEZE_ON_STALL, FR_FREEZE_NEVER } fr_freeze;
typedef struct {
    fr_method method;
    bool safeguards;
    double tolerance, reduction;
    int max_iterations, sweeps;
    fr_freeze freeze_limiter;
    double linear_tolerance;
    int restart, chain_length;
    fr_preconditioner preconditioner;
    fr_refactoring refactor;
    double refactor_base, refactor_slope;
} fr_solver_settings;

typedef struct {
    fr_space_settings space;
    fr_time_settings time;
    fr_solver_settings solver;
    fr_stop_settings stop;
} fr_numerics;

#endif
