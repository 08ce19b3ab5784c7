/* What the nonlinear solvers share: the task of one stage, and the rules for when to stop. */
#ifndef FR_ALGEBRA_SOLVE_H
#define FR_ALGEBRA_SOLVE_H

#include "algebra/preconditioner.h"

typedef struct {
    fr_stage_args stage; /* its iterate, and the primitive variables, hold the first guess and then the answer */
    fr_pace pace;
    const fr_solver_settings *settings;
    const fr_ranks *ranks;                    /* which may interrupt it */
    fr_pc pc;                                 /* for the methods with no matrix */
    bool has_fluxes, has_matrix, has_factors; /* the next correction can use what is there */
    bool is_starting;                         /* the first guess has no smooth past to go by */
    bool is_checked;                          /* it uses multigrid, and no estimate of the error watches over it */
    bool keeps_residual;                      /* the last one must be that of the answer */
    int iterations, linear_iterations, factorisations;
    int hardest; /* the most iterations that one linear solve, or the fixed point, took */
    fr_verdict verdict;
    fr_fault fault;
} fr_solve;

/* The course of a solve that is yet to start. After `patience` iterations without progress it has stalled. */
fr_course fr_solve_course(const fr_solve *solve, int patience);
/* Takes over what the course has come to. If that is to go on, the ranks may interrupt it. */
void fr_solve_follow(fr_solve *solve, const fr_course *course);
/* Limits the iterate's slopes, if any, and takes its reductions. A fault in it changes the verdict. */
FR_MUST_CHECK fr_status fr_solve_reduce(fr_solve *solve, fr_space *space, fr_reductions *reductions, fr_error *err);

#endif
