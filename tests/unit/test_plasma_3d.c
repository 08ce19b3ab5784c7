/* Three dimensions, and periodic corners, against exact solutions and symmetries. */
#include "support.h"

#include "mesh/locate.h"

static void expect_second_order(const char *source, const char *shape, const char *coarse, const char *fine)
{
    double errors[2];
    for (int level = 0; level < 2; level++) {
        fr_sim *sim = open_sim(source, SETTINGS(shape, level ? fine : coarse, "solver.tolerance=1e-7"));
        EXPECT_OK(fr_sim_finish(sim, &err));
        errors[level] = hypot(error_of(sim, "Ey"), error_of(sim, "Bz"));
        close_sim(sim);
    }
    print_message("%s: %.3g, order %.2f\n", shape, errors[1], log2(errors[0] / errors[1]));
    EXPECT_BETWEEN(log2(errors[0] / errors[1]), 1.7, 4);
}

TEST(light_converges)
{
    expect_second_order(TEST_CASE("light-3d"), "mesh.shape=hex", "mesh.cells=[12,12,12]", "mesh.cells=[24,24,24]");
    expect_second_order(TEST_CASE("light-3d"), "mesh.shape=tet", "mesh.cells=[8,8,8]", "mesh.cells=[16,16,16]");
}

TEST(the_cavity_converges)
{
    expect_second_order(TEST_CASE("cavity-3d"), "mesh.shape=hex", "mesh.cells=[12,12,12]", "mesh.cells=[24,24,24]");
    expect_second_order(TEST_CASE("cavity-3d"), "mesh.shape=tet", "mesh.cells=[6,6,6]", "mesh.cells=[12,12,12]");
}

static double value_at(fr_sim *sim, const double *values, const double at[3])
{
    int cell = 0;
    EXPECT_OK(fr_mesh_locate(fr_sim_whole_mesh(sim), at, &cell, &err));
    return values[cell];
}

/* The stencils differ, so the two agree only as far as each is accurate. */
static double extruded_less_flat(const char *flat_cells, const char *deep_cells, const char *top, const char *dt)
{
    fr_sim *flat = open_sim("wave", SETTINGS(EXACTLY, flat_cells, dt, "time.end=period/10", "space.limiter=none"));
    fr_sim *deep = open_sim("wave", SETTINGS(EXACTLY, deep_cells, dt, "time.end=period/10", "space.limiter=none",
                                             "mesh.min=[-pi,-pi/2,0]", top, "mesh.periodic=[x,y,z]"));
    EXPECT_OK(fr_sim_finish(flat, &err));
    EXPECT_OK(fr_sim_finish(deep, &err));
    const fr_mesh *mesh = fr_sim_whole_mesh(deep);
    const double *in_2d = field_of(flat, "Bz"), *in_3d = field_of(deep, "Bz");
    double square = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const double *at = mesh->centres[cell];
        EXPECT_NEAR(in_3d[cell], value_at(deep, in_3d, (const double[]){at[0], at[1], 1e-3}), 1e-12);
        square += pow(in_3d[cell] - value_at(flat, in_2d, (const double[]){at[0], at[1], 0}), 2) / mesh->cell_count;
    }
    close_sim(flat);
    close_sim(deep);
    return sqrt(square);
}

TEST(the_extruded_wave_is_uniform_in_z_and_nears_the_flat_one)
{
    const double coarse = extruded_less_flat("mesh.cells=[16,8]", "mesh.cells=[16,8,3]", "mesh.max=[pi,pi/2,3*pi/8]",
                                             "time.dt=period/200");
    const double fine = extruded_less_flat("mesh.cells=[32,16]", "mesh.cells=[32,16,3]", "mesh.max=[pi,pi/2,3*pi/16]",
                                           "time.dt=period/400");
    print_message("%.3g, order %.2f\n", fine, log2(coarse / fine));
    EXPECT_BETWEEN(log2(coarse / fine), 1.8, 4);
}

TEST(a_blob_passes_a_periodic_corner_as_it_does_the_middle)
{
    for (const char *const *shape = SETTINGS("mesh.shape=quad", "mesh.shape=tri"); *shape; shape++) {
        fr_sim *middle =
            open_sim(TEST_CASE("blob"), SETTINGS(EXACTLY, *shape, "constants.x0=0.375", "constants.y0=0.375"));
        fr_sim *corner =
            open_sim(TEST_CASE("blob"), SETTINGS(EXACTLY, *shape, "constants.x0=0.875", "constants.y0=0.875"));
        EXPECT_OK(fr_sim_finish(middle, &err));
        EXPECT_OK(fr_sim_finish(corner, &err));
        EXPECT(value_at(corner, field_of(corner, "n_i"), (const double[]){0.17, 0.11, 0}) > 1.2);
        for (const char *const *name = SETTINGS("n_i", "T_e", "ux_e", "Bz", "Ey"); *name; name++) {
            const double *plain = field_of(middle, *name), *shifted = field_of(corner, *name);
            for (int cell = 0; cell < fr_sim_whole_mesh(middle)->cell_count; cell++) {
                const double *at = fr_sim_whole_mesh(middle)->centres[cell];
                EXPECT_NEAR(value_at(corner, shifted, (const double[]){fmod(at[0] + 0.5, 1), fmod(at[1] + 0.5, 1), 0}),
                            plain[cell], 1e-10);
            }
        }
        close_sim(middle);
        close_sim(corner);
    }
}

TEST(every_shape_of_box_conserves_mass_and_every_method_agrees_on_it)
{
    for (int i = 0; i < count_methods(); i++) {
        const char *shape = SETTINGS("mesh.shape=hex", "mesh.shape=tet", "mesh.shape=prism", "mesh.shape=mixed")[i % 4];
        fr_sim *sims[2];
        for (int k = 0; k < 2; k++) {
            sims[k] = open_sim("ropes", SETTINGS(EXACTLY, "mesh.cells=[4,3,2]", shape, "mesh.jitter=0.15",
                                                 "time.dt=0.05", k ? methods[i][0] : NULL, methods[i][1]));
            const double mass = column_of(sims[k], "mass_i");
            take_steps(sims[k], 2);
            EXPECT(fr_mesh_is_valid(fr_sim_whole_mesh(sims[k])));
            EXPECT_NEAR(column_of(sims[k], "mass_i") / mass, 1, 1e-11);
        }
        EXPECT_BELOW(state_difference(sims[0], sims[1]), 1e-9);
        close_sim(sims[0]);
        close_sim(sims[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(light_converges),
        cmocka_unit_test(the_cavity_converges),
        cmocka_unit_test(the_extruded_wave_is_uniform_in_z_and_nears_the_flat_one),
        cmocka_unit_test(a_blob_passes_a_periodic_corner_as_it_does_the_middle),
        cmocka_unit_test(every_shape_of_box_conserves_mass_and_every_method_agrees_on_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
