/* The gas's pointwise formulas, against identities and against the published ones written out plainly. */
#include "support.h"

#include "models/gas/physics/boundary.h"
#include "models/plasma/physics/transport.h"

static const fr_gas air = {
    .fluid = {.mass = 0.5, .inverse_mass = 2, .gamma = 1.4, .heat_capacity = 2.5, .mach_cutoff = 1}, .sound_fix = 0.1};
static const double n[2] = {0.6, -0.8};
enum { TRIALS = 200 };

static void random_state(double normal_speed, double w[FR_GAS_VARS])
{
    w[FR_RHO] = random_between(0.7, 1.4);
    for (int d = 0; d < 3; d++)
        w[FR_U + d] = random_between(-0.1, 0.1);
    fr_add_along(n, normal_speed, w + FR_U);
    w[FR_P] = random_between(0.6, 1);
    w[FR_NU] = random_between(0, 1);
}

static void expect_physical_flux(const double w[FR_GAS_VARS], const double flux[FR_GAS_VARS])
{
    const double un = fr_along(n, w + FR_U), energy = 2.5 * w[FR_P] + w[FR_RHO] * fr_dot(w + FR_U, w + FR_U) / 2;
    EXPECT_NEAR(flux[FR_RHO], w[FR_RHO] * un, 1e-12);
    for (int d = 0; d < 3; d++)
        EXPECT_NEAR(flux[FR_MOMENTUM + d], w[FR_RHO] * un * w[FR_U + d] + (d < 2 ? w[FR_P] * n[d] : 0), 1e-12);
    EXPECT_NEAR(flux[FR_ENERGY], (energy + w[FR_P]) * un, 1e-12);
    EXPECT_NEAR(flux[FR_NU], w[FR_RHO] * un * w[FR_NU], 1e-12);
}

/* This holds only if the waves add up to the jump of the flux. */
TEST(roes_flux_is_the_upwind_one_in_supersonic_flow)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        double left[FR_GAS_VARS], right[FR_GAS_VARS], flux[FR_GAS_VARS];
        random_state(trial % 2 ? 3 : -3, left);
        random_state(trial % 2 ? 2.9 : -3.1, right);
        fr_gas_flux(FR_FLUX_ROE, &air, 0, left, right, n, flux);
        expect_physical_flux(trial % 2 ? left : right, flux);
    }
}

TEST(roes_flux_holds_a_shear_layer_unless_it_is_fixed)
{
    const double left[FR_GAS_VARS] = {1, 0.8, 0.6, 0.2, 1}, right[FR_GAS_VARS] = {3, -0.4, -0.3, 0, 1};
    double flux[FR_GAS_VARS];
    fr_gas_flux(FR_FLUX_ROE, &air, 0, left, right, n, flux);
    expect_physical_flux(left, flux);
    fr_gas fixed = air;
    fixed.shear_fix = 0.1;
    fr_gas_flux(FR_FLUX_ROE, &fixed, 0, left, right, n, flux);
    EXPECT_BELOW(flux[FR_RHO], -0.01);
}

/* With signal speeds of plus and minus c, HLL's flux is the mean one less c/2 times the jump. */
TEST(at_a_shock_each_sharp_flux_damps_a_shear_layer_as_hll_does)
{
    const double left[FR_GAS_VARS] = {1, 0, 0, 0.1, 1}, right[FR_GAS_VARS] = {1, 0, 0, -0.1, 1};
    const double roe_sound = sqrt(1.4 + 0.4 * 0.1 * 0.1 / 2);
    const int kinds[] = {FR_FLUX_ROE, FR_FLUX_HLLC, FR_FLUX_AUSM};
    for (int i = 0; i < 3; i++) {
        double flux[FR_GAS_VARS];
        fr_gas_flux(kinds[i], &air, fr_shock_sensor(10, 1), left, right, n, flux);
        EXPECT_NEAR(flux[FR_MOMENTUM + 2], 0.1 * roe_sound, 1e-14);
        fr_gas_flux(kinds[i], &air, fr_shock_sensor(1.9, 1), left, right, n, flux);
        EXPECT_NEAR(flux[FR_MOMENTUM + 2], 0, 1e-14);
    }
}

static double plain_source(double variable, double nu, double vorticity, double distance)
{
    const double cb1 = 0.1355, kappa = 0.41, cw1 = cb1 / (kappa * kappa) + 1.622 * 1.5, chi = variable / nu;
    if (variable < 0)
        return cb1 * (1 - 1.2) * vorticity * variable + cw1 * pow(variable / distance, 2);
    const double fv1 = pow(chi, 3) / (pow(chi, 3) + pow(7.1, 3)), ft2 = 1.2 * exp(-0.5 * chi * chi);
    const double bar = variable * (1 - chi / (1 + chi * fv1)) / pow(kappa * distance, 2);
    const double strain = vorticity + (bar >= -0.7 * vorticity ? bar
                                                               : vorticity * (0.7 * 0.7 * vorticity + 0.9 * bar) /
                                                                     ((0.9 - 2 * 0.7) * vorticity - bar));
    const double r = fmin(variable / (strain * pow(kappa * distance, 2)), 10), g = r + 0.3 * (pow(r, 6) - r);
    const double fw = g * pow((1 + 64) / (pow(g, 6) + 64), 1.0 / 6);
    return cb1 * (1 - ft2) * strain * variable - (cw1 * fw - cb1 * ft2 / (kappa * kappa)) * pow(variable / distance, 2);
}

TEST(the_source_of_turbulence_is_the_published_one)
{
    for (int trial = 0; trial < 10 * TRIALS; trial++) {
        const double variable = (trial % 5 ? 1 : -1) * pow(10, random_between(-2, 3)),
                     distance = pow(10, random_between(-1, 2));
        const double vorticity = trial % 7 ? pow(10, random_between(-3, 3)) : 0;
        const fr_sa_rates rates = fr_sa_source(variable, 1, vorticity, 1 / (distance * distance));
        const double size = fabs(variable) * (vorticity + fabs(variable) / (distance * distance));
        EXPECT_NEAR(variable * (rates.production - rates.destruction), plain_source(variable, 1, vorticity, distance),
                    1e-11 * size);
    }
    EXPECT(fr_eddy_ratio(-3) == 0);
    EXPECT_NEAR(fr_eddy_ratio(7.1), 3.55, 1e-14);
    EXPECT_NEAR(fr_sa_diffusivity(-2), 1.5 * (1 - 2.0 / 3), 1e-14);
}

static double invariant(const double w[FR_GAS_VARS], int way)
{
    return fr_along(n, w + FR_U) + way * 5 * fr_gas_sound_speed(&air, w);
}

static double entropy(const double w[FR_GAS_VARS])
{
    return w[FR_P] / pow(w[FR_RHO], 1.4);
}

TEST(the_far_field_takes_each_wave_from_where_it_comes)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const double speed = (const double[]){-3, -0.4, 0.4, 3}[trial % 4];
        double stream[FR_GAS_VARS], inner[FR_GAS_VARS], w[FR_GAS_VARS];
        random_state(speed, stream);
        for (int v = 0; v < FR_GAS_VARS; v++)
            w[v] = inner[v] = stream[v] * random_between(0.97, 1.03);
        fr_far_field(&air, n, stream, w);
        const double *upstream = speed < 0 ? stream : inner;
        EXPECT_NEAR(invariant(w, 1), invariant(speed < -1 ? stream : inner, 1), 1e-12);
        EXPECT_NEAR(invariant(w, -1), invariant(speed > 1 ? inner : stream, -1), 1e-12);
        EXPECT_NEAR(entropy(w), entropy(upstream), 1e-12);
        EXPECT(w[FR_U + 2] == upstream[FR_U + 2] && w[FR_NU] == upstream[FR_NU]);
    }
}

TEST(an_inlet_has_its_totals_and_its_direction)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const double given[FR_GAS_VARS] = {[FR_TOTAL_T] = 0.42, [FR_U + 1] = trial % 2, [FR_TOTAL_P] = 0.9};
        double w[FR_GAS_VARS] = {1, -0.2, 0.3, 0.1, random_between(0.78, 0.82)};
        const double leaving = invariant(w, 1);
        fr_inlet(&air, n, given, w);
        const double speed = sqrt(fr_dot(w + FR_U, w + FR_U)),
                     stagnation = 1 + 0.2 * pow(speed / fr_gas_sound_speed(&air, w), 2);
        EXPECT_NEAR(fr_gas_temperature(&air, w) * stagnation, 0.42, 1e-12);
        EXPECT_NEAR(w[FR_P] * pow(stagnation, 3.5), 0.9, 1e-12);
        EXPECT_NEAR(invariant(w, 1), leaving, 1e-12);
        EXPECT_NEAR(w[FR_U + 1] / speed, trial % 2 ? 1 : 0.8, 1e-12);
    }
}

TEST(an_outlet_holds_its_pressure_only_below_the_speed_of_sound)
{
    double w[FR_GAS_VARS], old[FR_GAS_VARS];
    for (int fast = 0; fast < 2; fast++) {
        random_state(fast ? 3 : 0.3, old);
        memcpy(w, old, sizeof w);
        const double given[FR_GAS_VARS] = {[FR_TOTAL_T] = 1, [FR_P] = old[FR_P] + 1e-4};
        fr_outlet(&air, true, n, given, w);
        EXPECT_NEAR(w[FR_P], old[FR_P] + (fast ? 0 : 1e-4), 1e-15);
        EXPECT_NEAR(invariant(w, 1), invariant(old, 1), 1e-7);
        EXPECT_NEAR(entropy(w), entropy(old), 1e-7);
    }
}

/* A shock that stands in a Mach 2 stream raises the pressure 4.5 times and the density 8/3 times. */
TEST(an_outlet_sends_in_a_shock_only_if_the_stream_cannot_sweep_it_out)
{
    for (int stronger = 0; stronger < 2; stronger++) {
        double w[FR_GAS_VARS] = {1.4, 2 * n[0], 2 * n[1], 0, 1};
        const double given[FR_GAS_VARS] = {[FR_TOTAL_T] = 1, [FR_P] = 4.5 + (stronger ? 1e-12 : -1e-12)};
        fr_outlet(&air, true, n, given, w);
        EXPECT_NEAR(w[FR_P], stronger ? 4.5 : 1, 1e-11);
        EXPECT_NEAR(w[FR_RHO], stronger ? 1.4 * 8 / 3 : 1.4, 1e-11);
        EXPECT_NEAR(w[FR_RHO] * fr_along(n, w + FR_U), 2.8, 1e-11);
    }
}

TEST(an_outlet_chokes_at_a_low_pressure)
{
    const double given[FR_GAS_VARS] = {[FR_TOTAL_T] = 1, [FR_P] = 1e-3};
    double w[FR_GAS_VARS], old[FR_GAS_VARS];
    random_state(0.3, old);
    memcpy(w, old, sizeof w);
    fr_outlet(&air, true, n, given, w);
    EXPECT_NEAR(fr_along(n, w + FR_U), fr_gas_sound_speed(&air, w), 1e-12);
    EXPECT_NEAR(invariant(w, 1), invariant(old, 1), 1e-12);
    EXPECT_NEAR(entropy(w), entropy(old), 1e-12);
}

/* A rotation has no stress. A swelling in the plane has a third of it, since Stokes takes the mean of three axes off.
 */
TEST(the_viscous_stress_is_that_of_stokes)
{
    const double viscosity = 3, swelling = 0.5, spin = 7, shear = 0.25;
    const double gradient[] = {swelling, shear + spin, shear - spin, swelling, 1, 2};
    double traction[3];
    fr_traction(viscosity, gradient, n, traction);
    for (int d = 0; d < 2; d++)
        EXPECT_NEAR(traction[d], 2 * viscosity * (swelling / 3 * n[d] + shear * n[1 - d]), 1e-13);
    EXPECT_NEAR(traction[2], viscosity * (n[0] + 2 * n[1]), 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(roes_flux_is_the_upwind_one_in_supersonic_flow),
        cmocka_unit_test(roes_flux_holds_a_shear_layer_unless_it_is_fixed),
        cmocka_unit_test(at_a_shock_each_sharp_flux_damps_a_shear_layer_as_hll_does),
        cmocka_unit_test(the_source_of_turbulence_is_the_published_one),
        cmocka_unit_test(the_far_field_takes_each_wave_from_where_it_comes),
        cmocka_unit_test(an_inlet_has_its_totals_and_its_direction),
        cmocka_unit_test(an_outlet_holds_its_pressure_only_below_the_speed_of_sound),
        cmocka_unit_test(an_outlet_sends_in_a_shock_only_if_the_stream_cannot_sweep_it_out),
        cmocka_unit_test(an_outlet_chokes_at_a_low_pressure),
        cmocka_unit_test(the_viscous_stress_is_that_of_stokes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
