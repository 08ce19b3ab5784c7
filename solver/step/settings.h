/* The numerical choices. NaN stands for `auto`. */
#ifndef FR_STEP_SETTINGS_H
#define FR_STEP_SETTINGS_H

typedef struct {
    int flux, limiter;
    double limiter_k, limiter_length;
} fr_space_settings;

typedef enum { FR_BDF2, FR_BACKWARD_EULER, FR_RK3 } fr_scheme;
typedef struct {
    int scheme;
    double cfl, dt, end; /* a dt that is not `auto` overrides the CFL number */
    double tolerance;    /* if positive, it overrides both */
} fr_time_settings;

typedef enum { FR_METHOD_AUTO, FR_METHOD_NEWTON, FR_METHOD_ASSEMBLED, FR_METHOD_PETSC } fr_method;
typedef enum { FR_JACOBI, FR_BLOCK_JACOBI, FR_ILU } fr_preconditioner;
typedef enum { FR_FREEZE_ON_STALL, FR_FREEZE_NEVER } fr_freeze;
typedef struct {
    int method;
    double tolerance, reduction;
    int max_iterations, sweeps, freeze_limiter;
    double linear_tolerance;
    int restart, preconditioner;
} fr_solver_settings;

typedef struct {
    fr_space_settings space;
    fr_time_settings time;
    fr_solver_settings solver;
} fr_numerics;

#endif
