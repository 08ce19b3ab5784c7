/* Run under mpirun. Each rank solves a case with the others, and by itself, and compares its share. */
#include "support.h"

#include "backend/cpu.h"
#include "backend/cuda.h"
#include "base/text.h"
#include "mesh/box_blocks.h"
#include "mesh/join.h"
#include "mesh/piece.h"
#include "mesh/slabs.h"

static fr_ranks world;

/* The CUDA back end is the stand-in's. */
static fr_sim *open_together(bool on_gpu, const char *source, const char *const *settings)
{
    fr_backend *backend = NULL;
    EXPECT_OK(on_gpu ? fr_cuda_backend(&backend, &err) : fr_cpu_backend(NULL, 1, &backend, &err));
    backend->ranks = world;
    return open_sim_on(backend, source, settings);
}

/* By the rank's own cells; the caller frees it. */
static double *own_values(fr_sim *sim, const double *time_level)
{
    double *values =
        calloc((size_t)fr_sim_domain(sim)->part.count * (size_t)fr_sim_domain(sim)->space.args.vars, sizeof *values);
    EXPECT_OK(fr_layout_read(&fr_sim_domain(sim)->space.layout, values, time_level, fr_sim_domain(sim)->space.args.vars,
                             &err));
    return values;
}

static void expect_same(fr_sim *shared, fr_sim *alone, int age, double margin)
{
    double *part = own_values(shared, fr_sim_domain(shared)->stepper.time_level[age]),
           *whole = own_values(alone, fr_sim_domain(alone)->stepper.time_level[age]);
    const int vars = fr_sim_domain(alone)->space.args.vars;
    double largest = 0;
    for (int i = 0; i < fr_sim_domain(shared)->part.count * vars; i++) {
        const double wanted =
            whole[fr_mesh_cell_id(fr_sim_domain(shared)->part.mesh, fr_sim_domain(shared)->part.cells[i / vars]) *
                      vars +
                  i % vars];
        EXPECT_NEAR(part[i], wanted, margin * fmax(1, fabs(wanted)));
        largest = fmax(largest, fabs(wanted));
    }
    EXPECT(largest > 1e-3);
    free(part);
    free(whole);
}

/* Leaves it in the oldest level. */
static void take_residual(fr_sim *sim)
{
    fr_stepper *stepper = &fr_sim_domain(sim)->stepper;
    const fr_stage_args stage = {
        fr_sim_domain(sim)->space.args, {stepper->time_level[0], stepper->time_level[0]}, stepper->time_level[0]};
    fr_reductions reductions;
    EXPECT_OK(fr_space_reduce(&fr_sim_domain(sim)->space, stage.iterate, &reductions, &err));
    fr_space_set_pace(&fr_sim_domain(sim)->space, (fr_pace){.t = 0.1});
    fr_space_fluxes(&fr_sim_domain(sim)->space, &stage.space);
    fr_launch_defect(fr_sim_backend(sim), stage.space.grid.cells,
                     &(fr_defect_args){stage, NULL, stepper->time_level[2], 0});
}

TEST(residuals_agree_on_irregular_periodic_meshes)
{
    for (int trial = 0; trial < 16; trial++) {
        const bool deep = trial % 2;
        char cells[64], jitter[32];
        const int x = (int)random_between(3, 9), y = (int)random_between(2, 7), z = (int)random_between(1, 4);
        fr_format(cells, sizeof cells, deep ? "mesh.cells=[%d,%d,%d]" : "mesh.cells=[%d,%d]", x, y, z);
        fr_format(jitter, sizeof jitter, "mesh.jitter=%g", random_between(0.05, 0.2));
        const char *const *settings = SETTINGS(cells, jitter, trial % 4 < 2 ? "mesh.shape=mixed" : "mesh.shape=tri",
                                               "initial.Ex=sin(x + 2*y + z)/9", "initial.uy_i=cos(x*y + z)/3");
        const char *source = deep ? "ropes" : "wave";
        fr_sim *shared = open_together(trial % 8 >= 4, source, settings), *alone = open_sim(source, settings);
        EXPECT(fr_sim_domain(shared)->part.count < fr_sim_domain(alone)->part.count);
        take_residual(shared);
        take_residual(alone);
        expect_same(shared, alone, 2, 1e-12);
        close_sim(shared);
        close_sim(alone);
    }
}

static fr_box random_box(void)
{
    const int dim = (int)random_between(1, 4);
    fr_box box = {.dim = dim,
                  .shape = (int)random_between(0, 3) + (dim == 3 ? FR_BOX_HEX : FR_BOX_QUAD),
                  .jitter = dim > 1 ? fmax(0, random_between(-0.2, 0.2)) : 0};
    box.refinements = dim > 1 && box.jitter == 0 && random_between(0, 1) < 0.5;
    if (random_between(0, 1) < 0.3)
        box.shape = FR_BOX_MIXED;
    for (int d = 0; d < dim; d++) {
        box.cells[d] = (int)random_between(1, dim == 3 ? 9 : 25);
        box.max[d] = random_between(0.5, 4);
        box.periodic[d] = random_between(0, 1) < 0.5;
    }
    return box;
}

static fr_status shear(void *context, double point[3], fr_error *unused)
{
    (void)context, (void)unused;
    point[0] += point[1] / 4;
    return FR_OK;
}

#define EXPECT_SAME_ARRAY(a, b, member, count) EXPECT(!memcmp((a)->member, (b)->member, (count) * sizeof *(a)->member))

static void expect_same_cells(const fr_mesh *a, const fr_mesh *b)
{
    EXPECT(a->cell_count == b->cell_count && a->node_count == b->node_count && a->face_count == b->face_count);
    EXPECT_SAME_ARRAY(a, b, cell_start, a->cell_count + 1);
    EXPECT_SAME_ARRAY(a, b, cell_nodes, a->cell_start[a->cell_count]);
    EXPECT_SAME_ARRAY(a, b, side_start, a->cell_count + 1);
    EXPECT_SAME_ARRAY(a, b, sides, a->side_start[a->cell_count]);
    EXPECT_SAME_ARRAY(a, b, shapes, a->cell_count);
    EXPECT_SAME_ARRAY(a, b, node_twin, a->node_count);
    for (int i = 0; i < 3 * a->node_count; i++)
        EXPECT_NEAR(a->nodes[i / 3][i % 3], b->nodes[i / 3][i % 3], 1e-13);
    for (int f = 0; f < a->face_count; f++) {
        const fr_face *one = &a->faces[f], *other = &b->faces[f];
        EXPECT(one->left == other->left && one->right == other->right && one->patch == other->patch);
        for (int d = 0; d < 3; d++)
            EXPECT_NEAR(one->shift[d], other->shift[d], 1e-13);
    }
}

static void expect_same_outline(const fr_mesh *piece, const fr_mesh *whole)
{
    EXPECT(piece->global_cells == whole->cell_count && piece->patch_count == whole->patch_count);
    EXPECT_NEAR(piece->volume / whole->volume, 1, 1e-12);
    for (int p = 0; p < whole->patch_count; p++)
        EXPECT(piece->patches[p].faces == whole->patches[p].faces);
    for (int d = 0; d < 3; d++) {
        EXPECT_NEAR(piece->min[d], whole->min[d], 1e-13);
        EXPECT_NEAR(piece->max[d], whole->max[d], 1e-13);
        EXPECT_NEAR(piece->period[d], whole->period[d], 1e-13);
    }
}

static void expect_piece_of(const fr_part *part, const fr_mesh *whole)
{
    fr_pool pool = {0};
    fr_global *ids = FR_NEW(&pool, fr_global, whole->cell_count);
    int *owner = FR_NEW(&pool, int, whole->cell_count);
    for (int cell = 0; cell < whole->cell_count; cell++)
        ids[cell] = cell;
    EXPECT_OK(fr_part_find_owners(part, ids, whole->cell_count, owner, &err));

    fr_mesh *wanted = NULL;
    EXPECT_OK(fr_mesh_cut_piece(whole, owner, world.rank, &wanted, &err));
    expect_same_cells(part->mesh, wanted);
    expect_same_outline(part->mesh, whole);
    EXPECT_SAME_ARRAY(part->mesh, wanted, cell_id, wanted->cell_count);
    EXPECT_SAME_ARRAY(part->mesh, wanted, node_id, wanted->node_count);
    for (int f = 1; f < wanted->face_count; f++)
        EXPECT(part->mesh->face_id[f] > part->mesh->face_id[f - 1]);
    for (int cell = 0; cell < wanted->cell_count; cell++)
        EXPECT(part->owner[cell] == owner[wanted->cell_id[cell]]);
    fr_mesh_destroy(&wanted);
    fr_pool_free(&pool);
}

TEST(a_block_made_alone_is_the_piece_cut_from_the_whole_box)
{
    enum { BOXES = 80 };
    int tried = 0;
    for (int trial = 0; trial < BOXES; trial++) {
        const fr_box box = random_box();
        const fr_box_map *map = trial % 3 || box.dim == 1 ? NULL : &(fr_box_map){.move = shear};
        if (!fr_box_has_blocks(&box, &world))
            continue;
        tried++;

        const fr_box_block block = fr_box_own_block(&box, trial, &world);
        fr_mesh *whole = NULL, *window = NULL;
        fr_part part;
        EXPECT_OK(fr_mesh_mapped_box(&box, map, NULL, &whole, &err));
        EXPECT_OK(fr_mesh_mapped_box(&box, map, &block, &window, &err));
        EXPECT_OK(fr_part_init_from_block(&part, &box, trial, window, &world, &err));
        EXPECT(fr_box_count_cells(&box) == whole->cell_count);
        expect_piece_of(&part, whole);
        fr_part_free(&part);
        fr_mesh_destroy(&window);
        fr_mesh_destroy(&whole);
    }
    EXPECT(tried > BOXES / 2);
}

TEST(pieces_that_are_handed_out_join_to_the_whole_mesh)
{
    for (int trial = 0; trial < 20; trial++) {
        fr_box box = random_box();
        box.cells[0] += world.size;
        fr_mesh *whole = NULL, *joined = NULL;
        fr_part part;
        EXPECT_OK(fr_mesh_box(&box, &whole, &err));
        EXPECT_OK(fr_part_init(&part, world.rank ? NULL : whole, trial, &world, &err));
        expect_piece_of(&part, whole);

        EXPECT_OK(fr_part_join(&part, FR_WITH_FACES, &joined, &err));
        EXPECT((joined != NULL) == (world.rank == 0));
        if (joined) {
            expect_same_cells(joined, whole);
            EXPECT(fr_mesh_is_valid(joined));
        }
        fr_part_free(&part);
        fr_mesh_destroy(&joined);
        fr_mesh_destroy(&whole);
    }
}

static void expect_same_solution(bool on_gpu, const char *source, const char *const *settings)
{
    fr_sim *shared = open_together(on_gpu, source, settings), *alone = open_sim(source, settings);
    take_steps(shared, 2);
    take_steps(alone, 2);
    expect_same(shared, alone, 0, 1e-9);
    for (int i = FR_TOTALS_COLUMN; i < fr_sim_row(alone)->columns; i++)
        EXPECT_NEAR(fr_sim_row(shared)->values[i], fr_sim_row(alone)->values[i],
                    1e-9 * (1 + fabs(fr_sim_row(alone)->values[i])));
    close_sim(shared);
    close_sim(alone);
}

TEST(every_method_finds_the_same_solution)
{
    for (int on_gpu = 0; on_gpu < 2; on_gpu++) {
        expect_same_solution(on_gpu, "ropes",
                             SETTINGS(EXACTLY, "mesh.cells=[5,4,3]", "mesh.shape=mixed", "time.dt=0.1"));
        expect_same_solution(on_gpu, "gem", SETTINGS(EXACTLY, "mesh.cells=[12,8]", "time.dt=0.5"));
        expect_same_solution(on_gpu, TEST_CASE("corner"), SETTINGS(EXACTLY));
        expect_same_solution(on_gpu, TEST_CASE("corner"),
                             SETTINGS(EXACTLY, "mesh.cells=[4,3,6]", "mesh.max=[2,2,3]", "boundaries.zmin=mirror"));
        expect_same_solution(on_gpu, "partly-ionised",
                             SETTINGS(EXACTLY, "mesh.cells=[9,7]", "time.dt=0.1", "model.species.i.viscosity=0.1",
                                      "background.By=0.1*t",
                                      "diagnostics={a: {probe: Ez, at: [9, 3]}, b: {min: Ez_hall}, c: {rms: divB}}"));
        for (int i = 0; i < count_methods(); i++)
            expect_same_solution(on_gpu, "gem",
                                 SETTINGS(EXACTLY, "time.dt=0.02", "mesh.cells=[7,6]", "mesh.shape=mixed",
                                          methods[i][0], methods[i][1]));
    }
}

/* Their second derivatives make the widest rows that a halo carries. */
TEST(the_most_species_pass_through_a_halo_at_third_order)
{
    expect_same_solution(false, TEST_CASE("eight-species"),
                         SETTINGS(EXACTLY, "mesh.cells=[4,3,2]", "mesh.min=[0,0,0]", "mesh.max=[4,3,2]",
                                  "mesh.periodic=[x,y,z]", "space.method=rdg", "time.dt=0.01"));
}

static bool has_same_cells(const fr_part *part, const fr_global *ids, int count)
{
    bool same = part->count == count;
    for (int i = 0; same && i < count; i++)
        same = fr_mesh_cell_id(part->mesh, part->cells[i]) == ids[i];
    return same;
}

static void expect_same_through_remeshes(bool on_gpu, const char *source, const char *const *settings)
{
    fr_sim *shared = open_together(on_gpu, source, settings), *alone = open_sim(source, settings);
    double moves = 0;
    for (const char *const *how = SETTINGS("repartition", "refine", "rebuild", "repartition", "repartition"); *how;
         how++) {
        const fr_part *part = &fr_sim_domain(shared)->part;
        const int count = part->count;
        fr_global *ids = calloc((size_t)count, sizeof *ids);
        for (int i = 0; i < count; i++)
            ids[i] = fr_mesh_cell_id(part->mesh, part->cells[i]);

        take_steps(shared, 1);
        take_steps(alone, 1);
        remesh(shared, *how);
        remesh(alone, *how);
        part = &fr_sim_domain(shared)->part;
        if (!strcmp(*how, "rebuild"))
            EXPECT(has_same_cells(part, ids, count));
        if (!strcmp(*how, "repartition"))
            moves += !has_same_cells(part, ids, count);
        EXPECT(!fr_sim_whole_mesh(shared));
        for (int age = 0; age < FR_TIME_LEVELS; age++)
            expect_same(shared, alone, age, 1e-9);
        free(ids);
    }
    fr_ranks_allreduce(&world, &moves, 1, 0);
    EXPECT(moves > 0);
    close_sim(shared);
    close_sim(alone);
}

TEST(a_remesh_gives_what_it_does_on_one_rank)
{
    expect_same_through_remeshes(true, "gem", SETTINGS(EXACTLY, "mesh.cells=[5,4]", "mesh.shape=mixed", "time.dt=0.1"));
    expect_same_through_remeshes(false, "ropes", SETTINGS(EXACTLY, "mesh.cells=[3,3,2]", "time.dt=0.1"));
    expect_same_through_remeshes(false, "gem",
                                 SETTINGS(EXACTLY, "mesh.cells=[5,4]", "space.method=rdg", "time.dt=0.05"));
}

static void expect_same_gas(bool on_gpu, const char *const *settings, double margin)
{
    fr_sim *shared = open_together(on_gpu, TEST_CASE("gas-duct"), settings),
           *alone = open_sim(TEST_CASE("gas-duct"), settings);
    EXPECT_OK(fr_sim_finish(shared, &err));
    EXPECT_OK(fr_sim_finish(alone, &err));
    expect_same(shared, alone, 0, margin);
    for (const char *const *name = SETTINGS("CL", "CD", "CM", "mass_out"); *name; name++)
        EXPECT_NEAR(column_of(shared, *name), column_of(alone, *name), margin);
    close_sim(shared);
    close_sim(alone);
}

TEST(a_gas_has_the_same_forces)
{
    for (int on_gpu = 0; on_gpu < 2; on_gpu++) {
        expect_same_gas(on_gpu, SETTINGS("time.scheme=rk2", "time.end=10"), 1e-12);
        expect_same_gas(on_gpu, SETTINGS("time.scheme=rk3", "time.end=3", "mesh.cells=[4,3,2]", "mesh.max=[1,1,1]"),
                        1e-12);
    }
    expect_same_gas(false, SETTINGS("stop.residual=1e-11"), 1e-9);
    expect_same_gas(false, SETTINGS("stop.residual=1e-11", "solver.method=petsc"), 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(residuals_agree_on_irregular_periodic_meshes),
        cmocka_unit_test(a_block_made_alone_is_the_piece_cut_from_the_whole_box),
        cmocka_unit_test(pieces_that_are_handed_out_join_to_the_whole_mesh),
        cmocka_unit_test(every_method_finds_the_same_solution),
        cmocka_unit_test(the_most_species_pass_through_a_halo_at_third_order),
        cmocka_unit_test(a_remesh_gives_what_it_does_on_one_rank),
        cmocka_unit_test(a_gas_has_the_same_forces),
    };
    if (fr_ranks_start(&world, NULL, 0, &err) != FR_OK) {
        print_error("%s\n", err.message);
        return 1;
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
