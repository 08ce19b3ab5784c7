/* Collisions, diffusion, drives, units, schemes and diagnostics, against exact solutions. */
#include "support.h"

#include "base/text.h"

#define TIGHT "solver.tolerance=1e-12"
#define SMALL_GEM "mesh.cells=[32,16]", "time.dt=0.1"

static void expect_order(const char *source, const char *const *coarse, const char *const *fine, const char *field,
                         double order, double most)
{
    const double errors[2] = {final_error(source, coarse, field), final_error(source, fine, field)};
    print_message("%s: %.3g, order %.2f\n", field, errors[1], log2(errors[0] / errors[1]));
    EXPECT_BETWEEN(log2(errors[0] / errors[1]), order - 0.25, order + 1.1);
    EXPECT_BELOW(errors[1], most);
}

TEST(drift_and_temperatures_relax_as_they_should)
{
    for (const char *const *field = SETTINGS("drift", "excess"); *field; field++)
        expect_order(TEST_CASE("relaxation"), SETTINGS(TIGHT), SETTINGS(TIGHT, "time.dt=0.005"), *field, 2, 1e-4);
    fr_sim *sim = open_sim(TEST_CASE("relaxation"), SETTINGS(TIGHT, "time.dt=0.001"));
    const double energy = column_of(sim, "energy");
    EXPECT_OK(fr_sim_finish(sim, &err));
    EXPECT_NEAR(field_of(sim, "drift")[0], 0.2231301601, 1e-6);
    EXPECT_NEAR(field_of(sim, "excess")[0], 0.3384397147, 1e-6);
    EXPECT_NEAR(column_of(sim, "momentum"), 1, 1e-11);
    EXPECT_NEAR(column_of(sim, "energy"), energy, 1e-10);
    close_sim(sim);
}

TEST(a_live_change_to_any_rate_of_collisions_takes_few_iterations)
{
    fr_sim *sim = open_sim("partly-ionised", SETTINGS(SMALL_GEM));
    for (const char *const *rate = SETTINGS("1", "1e3", "1e6"); *rate; rate++) {
        set_live(sim, "model.collisions.n.i", *rate);
        take_steps(sim, 4);
        EXPECT_BELOW(fr_sim_last_step(sim)->iterations, 8);
    }
    EXPECT(fr_sim_clock(sim)->rejected == 0);
    const double ions = field_of(sim, "uz_i")[7 * 32];
    EXPECT(fabs(ions) > 0.01);
    EXPECT_NEAR(field_of(sim, "uz_n")[7 * 32], ions, 1e-5);
    close_sim(sim);
}

#define RESISTIVE                                                                                                      \
    TIGHT, "model.collisions.e.i=0.04", "constants.la=0.04*26", "constants.damped=sqrt(26 - la^2/4)",                  \
        "exact={Ex: E0*exp(-la*t/2)*(cos(damped*t) + la*sin(damped*t)/(2*damped))}"

TEST(friction_damps_the_plasma_oscillation)
{
    expect_order(TEST_CASE("oscillation"), SETTINGS(RESISTIVE, "time.dt=0.004"), SETTINGS(RESISTIVE, "time.dt=0.002"),
                 "Ex", 2, 1e-3);
}

TEST(couette_flow_has_its_profile_and_its_heat)
{
    EXPECT_BELOW(final_error(TEST_CASE("couette"), SETTINGS(TIGHT), "ux_g"), 1e-6);
    expect_order(TEST_CASE("couette"), SETTINGS(TIGHT), SETTINGS(TIGHT, "mesh.cells=[4,16]"), "warming", 2, 0.01);
    expect_order(TEST_CASE("couette"), SETTINGS("mesh.cells=[8,8]", "mesh.shape=tri", "mesh.jitter=0.15"),
                 SETTINGS("mesh.cells=[16,16]", "mesh.shape=tri", "mesh.jitter=0.15"), "warming", 2, 0.01);
    EXPECT_BELOW(final_error(TEST_CASE("couette"),
                             SETTINGS("mesh.cells=[2,12,2]", "mesh.periodic=[x,z]", "mesh.shape=prism"), "warming"),
                 0.02);
}

TEST(hartmann_flow_is_second_order)
{
    for (const char *const *field = SETTINGS("uz_i", "uy_i"); *field; field++)
        expect_order("hartmann", SETTINGS("mesh.cells=[32]"), NULL, *field, 2, 0.005);
}

TEST(an_antenna_drives_a_cavity_and_the_background_stays)
{
    expect_order(TEST_CASE("antenna"), SETTINGS(TIGHT), SETTINGS(TIGHT, "mesh.cells=[32,32]"), "Ez", 2, 0.001);
    /* On coarser meshes, this one's errors in space and in time cancel. */
    expect_order(TEST_CASE("antenna"), SETTINGS(TIGHT, "mesh.cells=[64,64]"), SETTINGS(TIGHT, "mesh.cells=[128,128]"),
                 "wave_x", 2, 5e-5);
}

TEST(gravity_accelerates_a_gas_without_heating_it)
{
    fr_sim *sim = open_sim(TEST_CASE("relaxation"), SETTINGS("initial.ux_a=0", "initial.T_a=1", "time.scheme=rk3",
                                                             "model.gravity_y=-3", "model.collisions.b.a=0"));
    EXPECT_OK(fr_sim_finish(sim, &err));
    EXPECT_NEAR(field_of(sim, "uy_b")[0], -3, 1e-12);
    EXPECT_NEAR(field_of(sim, "T_b")[0], 1, 1e-10);
    close_sim(sim);
}

TEST(every_method_takes_the_new_terms_implicitly)
{
    const char *const *settings =
        SETTINGS(EXACTLY, "mesh.cells=[6,5]", "mesh.shape=mixed", "time.dt=0.05", "model.collisions.i.n=200",
                 "model.species.n.viscosity=300", "model.species.i.conductivity=300", "boundaries.ymin=no_slip");
    fr_sim *reference = open_sim("partly-ionised", settings);
    take_steps(reference, 2);
    for (const char *const *method = SETTINGS("newton", "assembled"); *method; method++) {
        fr_sim *sim = open_sim("partly-ionised", settings);
        set_live(sim, "solver.method", *method);
        take_steps(sim, 2);
        EXPECT_BELOW(fr_sim_last_step(sim)->iterations, 30);
        EXPECT_BELOW(state_difference(sim, reference), 1e-9);
        close_sim(sim);
    }
    close_sim(reference);
}

TEST(rk3_is_third_order_and_keeps_to_its_limit)
{
    expect_order(TEST_CASE("oscillation"), SETTINGS("time.scheme=rk3", "time.dt=0.02"),
                 SETTINGS("time.scheme=rk3", "time.dt=0.01"), "Ex", 3, 1e-4);
    EXPECT_BELOW(final_error("wave", SETTINGS("time.scheme=rk3", "time.cfl=100", "mesh.cells=[32,16]"), "Bz"), 0.11);
}

TEST(steps_follow_the_tolerance)
{
    double errors[2], steps[2];
    for (int i = 0; i < 2; i++) {
        fr_sim *sim = open_sim(TEST_CASE("relaxation"),
                               SETTINGS(i ? "time.tolerance=1e-9" : "time.tolerance=1e-6", "time.end=3"));
        EXPECT_OK(fr_sim_finish(sim, &err));
        errors[i] = error_of(sim, "drift");
        steps[i] = column_of(sim, "step");
        EXPECT(fr_sim_clock(sim)->dt[1] > 1.5 * 3 / steps[i]); /* they lengthen as the drift dies away */
        close_sim(sim);
    }
    EXPECT_BETWEEN(steps[1] / steps[0], 7, 12);
    EXPECT_BETWEEN(errors[0] / errors[1], 70, 140);
}

TEST(si_gives_the_normalised_answer)
{
    const double B0 = 6e-9, n0 = 1e7, mp = 1.67262192595e-27, qe = 1.602176634e-19, vA = B0 / sqrt(FR_MU0 * n0 * mp),
                 di = vA * mp / (qe * B0);
    const struct {
        const char *name;
        double unit;
    } fields[] = {{"Bz", B0},
                  {"Ez", B0 * vA},
                  {"n_e", n0},
                  {"rho_i", n0 * mp},
                  {"ux_e", vA},
                  {"T_i", mp * vA * vA / FR_BOLTZMANN},
                  {"p_e", B0 * B0 / FR_MU0},
                  {"Jz", qe * n0 * vA},
                  {"gauss_error", qe * n0},
                  {"Ez_inertia", B0 * vA},
                  {"divB", B0 / di}};
    fr_sim *si = open_sim(TEST_CASE("gem-si"), SETTINGS(EXACTLY));
    fr_sim *plain =
        open_sim("gem", SETTINGS(EXACTLY, SMALL_GEM, "model.collisions.e.i=0.04", "model.species.i.viscosity=0.02",
                                 "model.species.i.conductivity=0.03", "model.species.i.force_x=0.01"));
    take_steps(si, 30);
    take_steps(plain, 30);
    for (int f = 0; f < FR_COUNT(fields); f++) {
        const double *scaled = field_of(si, fields[f].name), *wanted = field_of(plain, fields[f].name);
        for (int cell = 0; cell < 32 * 16; cell++)
            EXPECT_NEAR(scaled[cell] / fields[f].unit, wanted[cell], 1e-8);
    }
    EXPECT_NEAR(column_of(si, "reconnected_flux") / (B0 * di), column_of(plain, "reconnected_flux"), 1e-8);
    EXPECT_NEAR(column_of(si, "energy") / (B0 * B0 / FR_MU0 * di * di), column_of(plain, "energy"), 1e-8);
    EXPECT_NEAR(field_of(si, "Az")[99] / (B0 * di), field_of(plain, "Az")[99], 1e-5);

    fr_sim *unaided =
        open_sim(TEST_CASE("gem-si"), SETTINGS("model.reference_field=auto", "model.reference_density=auto"));
    take_steps(unaided, 30);
    EXPECT_NEAR(column_of(unaided, "reconnected_flux") / column_of(si, "reconnected_flux"), 1, 0.01);
    close_sim(unaided);
    close_sim(si);
    close_sim(plain);
}

TEST(ions_split_in_two_or_four_move_as_one)
{
    fr_sim *whole = open_sim("gem", SETTINGS(EXACTLY, SMALL_GEM));
    take_steps(whole, 10);
    for (int parts = 2; parts <= 4; parts += 2) {
        char texts[16][80];
        const char *settings[24] = {EXACTLY, SMALL_GEM, parts == 2 ? "initial.n_i=n_e/2" : "initial.n_i=n_e/4",
                                    "initial.uz_i=-5*uz_e"};
        static const char *const forms[] = {"model.species.%c={mass: 1, charge: 1}", "initial.n_%c=n_i",
                                            "initial.T_%c=T_i", "initial.uz_%c=uz_i"};
        for (int i = 0; i < 4 * (parts - 1); i++) {
            fr_format(texts[i], sizeof texts[i], forms[i % 4], 'a' + i / 4);
            settings[6 + i] = texts[i];
        }
        fr_sim *split = open_sim("gem", settings);
        take_steps(split, 10);
        for (const char *const *name = SETTINGS("Bz", "Ez", "n_e", "ux_i", "T_i"); *name; name++) {
            const double *ours = field_of(split, *name), *wanted = field_of(whole, *name);
            for (int cell = 0; cell < 32 * 16; cell++)
                EXPECT_NEAR(ours[cell], wanted[cell], 1e-9);
        }
        close_sim(split);
    }
    close_sim(whole);
}

TEST(the_terms_of_ohms_law_sum_to_the_field)
{
    double rest[2];
    for (int fine = 0; fine < 2; fine++) {
        fr_sim *sim =
            open_sim("wave", SETTINGS(fine ? "mesh.cells=[64,32]" : "mesh.cells=[32,16]", "space.limiter=none",
                                      "time.end=0.3", "initial.T_e=0.025*(1 + cos(x)/2)", "constants.me=1/25",
                                      "model.collisions.e.i=0.2", "time.dt=0.002",
                                      "fields={left: Ex - Ex_ideal - Ex_hall - Ex_pressure - Ex_inertia - Ex_friction}",
                                      "diagnostics={rest: {rms: left}, a: {rms: Ex_ideal}, b: {rms: Ex_hall}, c: {rms: "
                                      "Ex_pressure}, d: {rms: Ex_inertia}, e: {rms: Ex_friction}}"));
        EXPECT_OK(fr_sim_finish(sim, &err));
        rest[fine] = column_of(sim, "rest");
        for (const char *const *term = SETTINGS("a", "b", "c", "d", "e"); *term && fine; term++)
            EXPECT_BELOW(rest[1], column_of(sim, *term) / 10);
        close_sim(sim);
    }
    EXPECT_BELOW(rest[1], rest[0] / 3);
}

TEST(the_reconnection_rate_is_that_of_the_flux)
{
    fr_sim *sim = open_sim("gem-guide",
                           SETTINGS("mesh.cells=[64,64]", "constants.w=1.5", "model.collisions.e.i=0.2", "time.dt=0.05",
                                    "space.b_dissipation=0.001", "diagnostics.middle={probe: 3*x + y, at: [0.1, 0.1]}",
                                    "diagnostics.top={max: y}", "diagnostics.bottom={min: y - t}"));
    const double first = column_of(sim, "reconnected_flux");
    double integral = 0;
    for (int step = 0; step < 100; step++) {
        take_steps(sim, 1);
        integral += 0.05 * column_of(sim, "reconnection_rate");
    }
    EXPECT_NEAR(integral / (column_of(sim, "reconnected_flux") - first), 1, 0.1);
    EXPECT_NEAR(column_of(sim, "middle"), 0.7, 1e-12);
    EXPECT_NEAR(column_of(sim, "top"), 6.3, 1e-12);
    EXPECT_NEAR(column_of(sim, "bottom"), -11.3, 1e-12);
    close_sim(sim);
}

/* Each must keep a positive pressure, or stop with it and name the cell. */
TEST(a_cold_stream_and_a_double_rarefaction_stay_positive)
{
    const char *const streams[] = {"initial={rho_g: 1, p_g: 1/(1.4*2500), ux_g: -sign(x - 0.5)}",
                                   "initial={rho_g: 1, p_g: 0.4, ux_g: 2*sign(x - 0.5)}",
                                   "initial={rho_g: 1, p_g: 0.1, ux_g: 9*sign(x - 0.5)}"};
    for (int i = 0; i < 3 * FR_COUNT(streams); i++) {
        const char *flux = SETTINGS("space.flux=ausm", "space.flux=hllc", "space.flux=rusanov")[i % 3];
        fr_sim *sim = open_sim(TEST_CASE("sod"),
                               SETTINGS(streams[i / 3], flux, "mesh={cells: [100]}", "time={cfl: 1, end: 0.1}"));
        const fr_status status = fr_sim_finish(sim, &err);
        print_message("%d %s: %s\n", i / 3, flux, status == FR_OK ? "finishes" : "stops");
        EXPECT(status == FR_OK || (status == FR_ERR_DIVERGED && strstr(err.message, "in cell ")));
        const double *pressure = field_of(sim, "p_g");
        for (int cell = 0; cell < 100; cell++)
            EXPECT(pressure[cell] > 0);
        close_sim(sim);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drift_and_temperatures_relax_as_they_should),
        cmocka_unit_test(a_live_change_to_any_rate_of_collisions_takes_few_iterations),
        cmocka_unit_test(friction_damps_the_plasma_oscillation),
        cmocka_unit_test(couette_flow_has_its_profile_and_its_heat),
        cmocka_unit_test(hartmann_flow_is_second_order),
        cmocka_unit_test(an_antenna_drives_a_cavity_and_the_background_stays),
        cmocka_unit_test(gravity_accelerates_a_gas_without_heating_it),
        cmocka_unit_test(every_method_takes_the_new_terms_implicitly),
        cmocka_unit_test(rk3_is_third_order_and_keeps_to_its_limit),
        cmocka_unit_test(steps_follow_the_tolerance),
        cmocka_unit_test(si_gives_the_normalised_answer),
        cmocka_unit_test(ions_split_in_two_or_four_move_as_one),
        cmocka_unit_test(the_terms_of_ohms_law_sum_to_the_field),
        cmocka_unit_test(the_reconnection_rate_is_that_of_the_flux),
        cmocka_unit_test(a_cold_stream_and_a_double_rarefaction_stay_positive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
