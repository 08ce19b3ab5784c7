/* The levels of multigrid on random boxes, and what they are for. */
#include "support.h"

#include "mesh/subcells.h"

enum { BOXES = 120 };

static fr_mesh *random_mesh(void)
{
    const int dim = random_between(0, 1) < 0.5 ? 2 : 3;
    fr_box box = {.dim = dim,
                  .shape = (int)random_between(0, 3) + (dim == 3 ? FR_BOX_HEX : FR_BOX_QUAD),
                  .jitter = fmax(0, random_between(-0.2, 0.2))};
    for (int d = 0; d < dim; d++) {
        box.cells[d] = (int)random_between(1, dim == 3 ? 6 : 14);
        box.max[d] = random_between(0.5, 4);
        box.periodic[d] = random_between(0, 1) < 0.5;
    }
    fr_mesh *mesh = NULL;
    EXPECT_OK(fr_mesh_box(&box, &mesh, &err));
    return mesh;
}

static const fr_link *link_between(const fr_aggregates *aggregates, int from, int to)
{
    for (int k = aggregates->start[from]; k < aggregates->start[from + 1]; k++)
        if (aggregates->links[k].other == to)
            return &aggregates->links[k];
    return NULL;
}

/* A uniform state then has no flux, and what one aggregate loses another gains. */
static void expect_closed_and_conservative(const fr_aggregates *aggregates, const fr_mesh *mesh)
{
    int *colour_of = calloc((size_t)aggregates->count, sizeof *colour_of);
    EXPECT(colour_of);
    fr_aggregates_colour(aggregates, colour_of);

    double volume = 0;
    for (int i = 0; i < aggregates->count; i++) {
        double sum[3] = {0};
        for (int k = aggregates->start[i]; k < aggregates->start[i + 1]; k++) {
            const fr_link *link = &aggregates->links[k];
            const fr_link *back = link->other < 0 ? NULL : link_between(aggregates, link->other, i);
            EXPECT(link->other < 0 || (back && colour_of[link->other] != colour_of[i]));
            for (int d = 0; d < 3; d++) {
                sum[d] += link->area[d];
                if (back)
                    EXPECT_NEAR(link->area[d], -back->area[d], 1e-11);
            }
        }
        EXPECT_BELOW(fr_norm3(sum), 1e-11);
        volume += aggregates->volumes[i];
    }
    EXPECT_NEAR(volume, mesh->volume, 1e-10);
    free(colour_of);
}

TEST(aggregates_are_closed_and_each_level_has_at_most_half_as_many)
{
    for (int trial = 0; trial < BOXES; trial++) {
        fr_mesh *mesh = random_mesh();
        fr_ranks ranks = FR_ONE_RANK;
        fr_part part;
        fr_aggregates fine, coarse;
        EXPECT_OK(fr_part_init(&part, mesh, 0, &ranks, &err));
        EXPECT_OK(fr_aggregates_of_cells(&part, &fine, &err));
        while (fine.count > 1) {
            EXPECT_OK(fr_aggregates_coarsen(&part, &fine, &coarse, &err));
            EXPECT(2 * coarse.count <= fine.count);
            expect_closed_and_conservative(&coarse, mesh);
            fr_pool_free(&fine.pool);
            fine = coarse;
        }
        fr_pool_free(&fine.pool);
        fr_part_free(&part);
        fr_mesh_destroy(&mesh);
    }
}

TEST(subcells_are_closed_and_face_outwards)
{
    for (int trial = 0; trial < BOXES; trial++) {
        fr_mesh *mesh = random_mesh();
        fr_ranks ranks = FR_ONE_RANK;
        fr_part part;
        fr_aggregates subcells;
        EXPECT_OK(fr_part_init(&part, mesh, 0, &ranks, &err));
        EXPECT_OK(fr_subcells_of_cells(&part, &subcells, &err));
        EXPECT(subcells.count == mesh->cell_start[mesh->cell_count]);
        expect_closed_and_conservative(&subcells, mesh);
        for (const fr_link *link = subcells.links; link < subcells.links + subcells.start[subcells.count]; link++)
            EXPECT(link->other >= 0 || fr_dot3(link->area, mesh->faces[link->side / 2].normal) > 0);

        fr_pool_free(&subcells.pool);
        fr_part_free(&part);
        fr_mesh_destroy(&mesh);
    }
}

TEST(squares_are_joined_in_fours)
{
    fr_sim *sim = open_sim("gem", SETTINGS("mesh.cells=[64,32]"));
    const fr_hierarchy *hierarchy = &fr_sim_domain(sim)->space.hierarchy;
    EXPECT(hierarchy->count == 5);
    for (int level = 0; level < hierarchy->count; level++) {
        EXPECT_NEAR(hierarchy->levels[level].fineness, 4 / (0.4 * (1 << level)), 1e-9);
        EXPECT(hierarchy->levels[level].colours == 2);
    }
    close_sim(sim);
}

/* With no safeguards, so that each step asks for the same reduction. */
static double iterations_a_step(const char *cells, const char *setting)
{
    enum { STEPS = 3 };
    fr_sim *sim =
        open_sim("gem", SETTINGS(cells, "time.dt=0.5", "solver.safeguards=no", "solver.reduction=0.01", setting));
    take_steps(sim, STEPS);
    const fr_effort effort = fr_sim_effort(sim);
    EXPECT(effort.linear_iterations == 0);
    close_sim(sim);
    return (double)effort.residual_evaluations / STEPS;
}

TEST(iterations_do_not_grow_with_the_mesh)
{
    const double coarse = iterations_a_step("mesh.cells=[32,16]", "mesh.shape=quad");
    EXPECT_BELOW(iterations_a_step("mesh.cells=[128,64]", "mesh.shape=quad"), 1.2 * coarse);
    EXPECT_BELOW(coarse, 10);
}

TEST(flat_cells_take_about_as_few)
{
    EXPECT_BELOW(iterations_a_step("mesh.cells=[4,256]", "mesh.shape=quad"), 12);
    EXPECT_BELOW(iterations_a_step("mesh.cells=[8,128]", "mesh.shape=tri"), 20);
}

static double iterations_of_potential(const char *cells, const char *shape)
{
    fr_sim *sim = open_sim("gem", SETTINGS(cells, shape));
    fr_timers timers;
    fr_timers_init(&timers);
    fr_sim_backend(sim)->timers = &timers;
    field_of(sim, "Az");
    fr_sim_backend(sim)->timers = NULL;

    double count = 0;
    for (int i = 0; i < timers.count; i++)
        count += strcmp(timers.items[i].name, "potential_direction") ? 0 : (double)timers.items[i].calls;
    close_sim(sim);
    return count;
}

TEST(the_potential_takes_few_iterations_on_any_mesh)
{
    EXPECT_BETWEEN(iterations_of_potential("mesh.cells=[256,128]", "mesh.shape=quad"), 1, 8);
    EXPECT_BETWEEN(iterations_of_potential("mesh.cells=[101,47]", "mesh.shape=mixed"), 1, 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aggregates_are_closed_and_each_level_has_at_most_half_as_many),
        cmocka_unit_test(subcells_are_closed_and_face_outwards),
        cmocka_unit_test(squares_are_joined_in_fours),
        cmocka_unit_test(iterations_do_not_grow_with_the_mesh),
        cmocka_unit_test(flat_cells_take_about_as_few),
        cmocka_unit_test(the_potential_takes_few_iterations_on_any_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
