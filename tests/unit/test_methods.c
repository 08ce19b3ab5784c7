/* The nonlinear and linear solvers. */
#include "support.h"

TEST(all_methods_give_one_wave)
{
    for (const char *const *shape = SETTINGS("mesh.shape=quad", "mesh.shape=tri"); *shape; shape++) {
        fr_sim *reference = open_sim("wave", SETTINGS(EXACTLY, "time.dt=period/250", "mesh.cells=[12,6]", *shape));
        take_steps(reference, 5);
        for (int i = 0; i < count_methods(); i++) {
            fr_sim *sim = open_sim("wave", SETTINGS(EXACTLY, "time.dt=period/250", "mesh.cells=[12,6]", *shape,
                                                    methods[i][0], methods[i][1]));
            take_steps(sim, 5);
            EXPECT(sim->linear_iterations > 0);
            EXPECT_BELOW(state_difference(sim, reference), 1e-9);
            close_sim(sim);
        }
        close_sim(reference);
    }
}

/* Of the state in stage->iterate, by cell. */
static void take_defect(fr_sim *sim, const fr_stage_args *stage, float *scratch, double *defect)
{
    fr_survey survey;
    double *blocked = sim->stepper.level[2];
    EXPECT_OK(fr_space_survey(&sim->space, stage->iterate, &survey, &err));
    fr_space_fluxes(&sim->space, &stage->space);
    fr_launch_defect(sim->backend, stage->space.grid.cells, &(fr_defect_args){*stage, scratch, blocked, 0});
    EXPECT_OK(fr_layout_read(&sim->space.layout, defect, blocked, stage->space.vars, &err));
}

/* Two cells across a periodic direction are neighbours twice over. */
TEST(the_matrix_is_the_derivative_of_the_first_order_residual)
{
    enum { SIZE = 2 * 5 * 18 };
    fr_sim *sim = open_sim("gem", SETTINGS("mesh.cells=[2,5]", "boundaries.ymax=outflow", "solver.method=assembled",
                                           "model.kPsi=3", "initial.Ex=y/9", "initial.ux_e=0.3", "initial.uy_e=0.2",
                                           "initial.ux_i=0.1", "initial.uy_i=-0.3"));
    fr_stepper *stepper = &sim->stepper;
    fr_jacobian *jacobian = &stepper->newton->assembled.jacobian;
    fr_stage_args stage = {sim->space.args, 0.3, 0, {stepper->level[1], stepper->level[1]}, stepper->level[0]};
    stage.space.phi_mode = FR_PHI_ZERO;
    double states[SIZE], defects[2][SIZE];
    take_defect(sim, &stage, stepper->anderson.vectors.data, defects[0]);
    fr_jacobian_assemble(jacobian, &stage);
    EXPECT_OK(fr_layout_read(&sim->space.layout, states, stage.iterate, 18, &err));
    for (int i = 0; i < SIZE; i++) {
        jacobian->vectors[0][i] = random_between(-1, 1);
        states[i] += 1e-8 * jacobian->vectors[0][i] * jacobian->args.scale[i % 18];
    }
    EXPECT_OK(fr_layout_write(&sim->space.layout, stage.iterate, states, 18, &err));
    take_defect(sim, &stage, stepper->anderson.vectors.data, defects[1]);
    fr_launch_matrix_product(
        sim->backend, SIZE, &(fr_matrix_args){jacobian->args.matrix, NULL, jacobian->vectors[0], jacobian->vectors[1]});
    for (int i = 0; i < SIZE; i++)
        EXPECT_NEAR(jacobian->vectors[1][i], (defects[0][i] - defects[1][i]) / 1e-8 / jacobian->args.scale[i % 18],
                    1e-4);
    close_sim(sim);
}

static double iterations_per_solve(const char *source, const char *const *settings)
{
    fr_sim *sim = open_sim(source, settings);
    take_steps(sim, 1);
    EXPECT(sim->last_step.rejections == 0);
    const double mean = (double)sim->last_step.linear_iterations / sim->last_step.iterations;
    close_sim(sim);
    return mean;
}

/* On a line of cells ILU(0) drops nothing, and in a single cell neither does block Jacobi. */
TEST(exact_preconditioners_need_one_iteration)
{
    EXPECT(iterations_per_solve(TEST_CASE("stream"),
                                SETTINGS("time.cfl=20", "solver.method=assembled", "solver.preconditioner=ilu")) == 1);
    EXPECT(iterations_per_solve(TEST_CASE("stream"), SETTINGS("time.cfl=20", "solver.method=assembled")) > 10);
    EXPECT(iterations_per_solve(TEST_CASE("oscillation"), SETTINGS("mesh.cells=[1,1]", "solver.method=assembled")) ==
           1);
}

TEST(restarts_lose_nothing)
{
    fr_sim *whole = open_sim("gem", SETTINGS(EXACTLY, "mesh.cells=[16,8]", "time.dt=0.5", "solver.method=newton"));
    fr_sim *restarted = open_sim("gem", SETTINGS(EXACTLY, "mesh.cells=[16,8]", "time.dt=0.5", "solver.method=newton",
                                                 "solver.restart=3", "solver.linear_tolerance=1e-4"));
    take_steps(whole, 1);
    take_steps(restarted, 1);
    EXPECT(restarted->last_step.linear_iterations > 2 * 3 * restarted->last_step.iterations);
    EXPECT(restarted->last_step.iterations <= whole->last_step.iterations);
    EXPECT_BELOW(state_difference(whole, restarted), 1e-10);
    close_sim(whole);
    close_sim(restarted);
}

/* With no sweeps, the fixed point cannot carry light across ten cells. */
TEST(auto_turns_to_newton_rather_than_shorten_the_step)
{
    fr_sim *sim = open_sim(TEST_CASE("cavity"), SETTINGS(EXACTLY, "time.dt=1", "solver.sweeps=0", "initial.Bz=x*y"));
    fr_sim *reference =
        open_sim(TEST_CASE("cavity"), SETTINGS(EXACTLY, "time.dt=1", "solver.sweeps=20", "initial.Bz=x*y"));
    take_steps(sim, 1);
    take_steps(reference, 1);
    EXPECT(sim->last_step.stalled && sim->last_step.rejections == 0);
    EXPECT_BELOW(state_difference(sim, reference), 1e-10);
    close_sim(sim);
    close_sim(reference);
}

int main(void)
{
    if (strcmp(methods[count_methods() - 1][0], "solver.method=petsc") != 0)
        puts("PETSc's method is left out of this build's tests.");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_methods_give_one_wave),
        cmocka_unit_test(the_matrix_is_the_derivative_of_the_first_order_residual),
        cmocka_unit_test(exact_preconditioners_need_one_iteration),
        cmocka_unit_test(restarts_lose_nothing),
        cmocka_unit_test(auto_turns_to_newton_rather_than_shorten_the_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
