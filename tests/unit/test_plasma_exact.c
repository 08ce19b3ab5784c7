/* Whole runs against exact solutions: the error, and its order. */
#include "support.h"

#define TIGHT "solver.tolerance=1e-10"

/* The run ends between a crest and a zero, where the relative error of Ex is the lag in phase. */
TEST(plasma_oscillation_is_second_order_in_time)
{
    const double coarse =
        final_error(TEST_CASE("oscillation"), SETTINGS("solver.tolerance=1e-13", "time.dt=2*pi/wp/200"), "Ex");
    const double fine =
        final_error(TEST_CASE("oscillation"), SETTINGS("solver.tolerance=1e-13", "time.dt=2*pi/wp/400"), "Ex");
    EXPECT_BELOW(fine, 1.2e-3); /* BDF2 lags by w t (w dt)^2 / 3 = 1.1e-3 radians */
    EXPECT_NEAR(log2(coarse / fine), 2, 0.1);
    const double euler =
        final_error(TEST_CASE("oscillation"), SETTINGS("time.scheme=euler", "time.dt=2*pi/wp/400"), "Ex");
    EXPECT_NEAR(euler, 0.099, 0.005); /* backward Euler damps by 1 - exp(-w t w dt / 2) */
}

/* In a quarter of a period, all of the field's energy goes into motion. As heat it would raise T_e by 8 %. */
TEST(the_electric_field_accelerates_and_does_not_heat)
{
    fr_sim *sim = open_sim(TEST_CASE("oscillation"), SETTINGS("solver.tolerance=1e-13", "constants.E0=0.05",
                                                              "time={dt: pi/wp/400, end: pi/wp/2}"));
    const double given = column_of(sim, "energy_electric");
    EXPECT_OK(fr_sim_finish(sim, &err));
    EXPECT_NEAR(column_of(sim, "energy_kinetic") / given, 1, 1e-3);
    EXPECT_NEAR(field_of(sim, "T_e")[0], 0.01, 1e-6);
    close_sim(sim);
}

TEST(varying_steps_keep_second_order)
{
    double error[2];
    for (int level = 0; level < 2; level++) {
        fr_sim *sim = open_sim(TEST_CASE("oscillation"), SETTINGS("solver.tolerance=1e-13"));
        for (int step = 0; !fr_stepper_finished(fr_sim_stepper(sim)); step++) {
            const char *const steps[2][2] = {{"0.004", "0.007"}, {"0.002", "0.0035"}};
            set_live(sim, "time.dt", steps[level][step % 2]);
            take_steps(sim, 1);
        }
        error[level] = error_of(sim, "Ex");
        close_sim(sim);
    }
    EXPECT_NEAR(log2(error[0] / error[1]), 2, 0.1);
}

/* The errors are those of a Fourier analysis of the published scheme, exact in time; BDF2 moves them by under 3 %. To
 * keep Gauss's law by the density may cost 15 % more. */
TEST(langmuir_wave_has_the_error_of_its_scheme)
{
    const char *const meshes[] = {"mesh.cells=[32]", "mesh.cells=[64]", "mesh.cells=[128]"};
    const double analysed[] = {1.288e-3, 1.726e-4, 2.679e-5};
    for (int i = 0; i < FR_COUNT(meshes); i++) {
        const double published = final_error(TEST_CASE("langmuir"), SETTINGS(meshes[i], "model.gauss=potential"), "Ex");
        EXPECT_NEAR(published / analysed[i], 1, 0.03);
        EXPECT_BELOW(final_error(TEST_CASE("langmuir"), SETTINGS(meshes[i]), "Ex") / published, 1.15);
    }
}

static void expect_second_order(const char *source, const char *field, const char *one, const char *other, double limit)
{
    const double coarse = final_error(source, SETTINGS(TIGHT, one, other, "mesh.cells=[16,16]"), field);
    const double fine = final_error(source, SETTINGS(TIGHT, one, other, "mesh.cells=[32,32]"), field);
    EXPECT_BELOW(fine, limit);
    EXPECT_BETWEEN(log2(coarse / fine), 1.8, 3.2); /* while damping dominates, the error falls at third order */
}

/* At 32 cells a wavelength, a second-order scheme's phase error after a period is about 2 pi (k dx)^2 / 12 = 0.02. */
TEST(light_converges_in_both_polarisations)
{
    expect_second_order(TEST_CASE("light"), "Ez", "constants.across=1", "constants.inplane=0", 0.03);
    expect_second_order(TEST_CASE("light"), "Bz", "constants.across=0", "constants.inplane=1", 0.03);
}

/* Twice the cells a wavelength, so a quarter of that. */
TEST(cavity_converges_between_walls)
{
    expect_second_order(TEST_CASE("cavity"), "Ez", "mesh.shape=quad", "mesh.jitter=0", 0.0075);
    expect_second_order(TEST_CASE("cavity"), "Ez", "mesh.shape=mixed", "mesh.jitter=0.2", 0.0075);
}

/* The last cell before an outflow has half its slope, which limits the L2 order to 1.5. */
TEST(waves_enter_by_an_inflow_and_leave_by_an_outflow)
{
    for (int i = 0; i < 2; i++) {
        const char *field = i ? "Ey" : "rho_g";
        const double coarse = final_error(TEST_CASE("stream"), SETTINGS("mesh.cells=[32]"), field);
        const double fine = final_error(TEST_CASE("stream"), SETTINGS("mesh.cells=[64]"), field);
        EXPECT_BELOW(fine, 3e-3);
        EXPECT_BETWEEN(log2(coarse / fine), 1.4, 2.5);
    }
}

/* The plateaus of the exact Riemann solution lie on either side of the contact at x = 0.685. */
TEST(shock_tube_has_the_exact_plateaus)
{
    static const char *const fluxes[] = {"space.flux=ausm", "space.flux=hllc", "space.flux=rusanov"};
    for (int i = 0; i < FR_COUNT(fluxes); i++) {
        fr_sim *sim = open_sim(TEST_CASE("sod"), SETTINGS(fluxes[i]));
        EXPECT_OK(fr_sim_finish(sim, &err));
        const double *rho = field_of(sim, "rho_g");
        EXPECT_NEAR(rho[235], 0.426319, 0.004);
        EXPECT_NEAR(rho[308], 0.265574, 0.003);
        EXPECT(rho[338] > 0.195 && rho[342] < 0.195); /* the shock is in cell 340 */
        EXPECT_NEAR(field_of(sim, "ux_g")[270], 0.927453, 0.009);
        close_sim(sim);
    }
}

/* B = curl of A = sin(x) cos(y) + 0.3 y - 0.2 x, whose mean field no periodic potential gives. */
TEST(derived_fields_match_their_formulas)
{
    fr_sim *sim = open_sim(
        "wave",
        SETTINGS("mesh={cells: [48, 48], max: [2*pi, 2*pi], periodic: [x, y], shape: mixed, jitter: 0.2}",
                 "initial={n_e: 2, n_i: 3, p_e: 4, T_i: 5, uz_e: 7, ux_i: 1, Bx: 0.3 - sin(x)*sin(y), By: 0.2 - "
                 "cos(x)*cos(y), Ex: 100*sin(x)}",
                 "exact={Jz: -14, Jx: 3, T_e: 2, p_i: 15, rho_e: 2*me, n_e: 2, divB: 0, gauss_error: cos(x) - 1}",
                 "diagnostics={psi: {flux_across: [[0, 0], [2*pi, 0]]}}"));
    for (const char *const *name = SETTINGS("Jz", "Jx", "T_e", "p_i", "rho_e", "n_e"); *name; name++)
        EXPECT_BELOW(error_of(sim, *name), 1e-12);
    EXPECT_BELOW(error_of(sim, "divB"), 0.02);
    EXPECT_BELOW(error_of(sim, "gauss_error"), 0.02);
    const double turn = acos(0.2); /* the integral of By, 0.2 x - sin(x), is least there and most at 2 pi less that */
    EXPECT_NEAR(column_of(sim, "psi"), 0.2 * (2 * M_PI - 2 * turn) + 2 * sin(turn), 0.015);
    const double *potential = field_of(sim, "Az");
    double(*centres)[3] = fr_sim_whole_mesh(sim)->centres, first = 0;
    for (int cell = 0; cell < fr_sim_whole_mesh(sim)->cell_count; cell++) {
        const double x = centres[cell][0], y = centres[cell][1], exact = sin(x) * cos(y) + 0.3 * y - 0.2 * x;
        first = cell ? first : exact;
        EXPECT_NEAR(potential[cell], exact - first, 0.01);
    }
    close_sim(sim);
}

/* For the light wave, A = sin(k.x - w t)/w up to a constant, which must not drift as the wave passes. */
TEST(the_potential_moves_only_with_the_field)
{
    fr_sim *sim = open_sim(TEST_CASE("light"), SETTINGS("mesh.cells=[32,32]", "time.end=pi/2/w"));
    EXPECT_OK(fr_sim_finish(sim, &err));
    const double w = 2 * M_PI * sqrt(2), phase = 2 * M_PI / 32; /* at the first cell's centre */
    EXPECT_NEAR(field_of(sim, "Az")[0], (sin(phase - M_PI / 2) - sin(phase)) / w, 0.002);
    close_sim(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plasma_oscillation_is_second_order_in_time),
        cmocka_unit_test(the_electric_field_accelerates_and_does_not_heat),
        cmocka_unit_test(varying_steps_keep_second_order),
        cmocka_unit_test(langmuir_wave_has_the_error_of_its_scheme),
        cmocka_unit_test(light_converges_in_both_polarisations),
        cmocka_unit_test(cavity_converges_between_walls),
        cmocka_unit_test(waves_enter_by_an_inflow_and_leave_by_an_outflow),
        cmocka_unit_test(shock_tube_has_the_exact_plateaus),
        cmocka_unit_test(derived_fields_match_their_formulas),
        cmocka_unit_test(the_potential_moves_only_with_the_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
