/* Properties of random boxes, down to one cell across. */
#include "support.h"

#include "mesh/locate.h"
#include "mesh/piece.h"
#include "mesh/stencil.h"

enum { BOXES = 150 };

static fr_mesh *random_mesh(fr_box *box)
{
    *box = (fr_box){.dim = 2, .shape = (int)random_between(0, 3), .jitter = fmax(0, random_between(-0.2, 0.35))};
    for (int d = 0; d < 2; d++) {
        box->cells[d] = (int)random_between(1, 9);
        box->min[d] = random_between(-5, 5);
        box->max[d] = box->min[d] + random_between(0.5, 4);
        box->periodic[d] = random_between(0, 1) < 0.5;
    }
    fr_mesh *mesh = NULL;
    EXPECT_OK(fr_mesh_box(box, &mesh, &err));
    return mesh;
}

TEST(boxes_are_closed_and_fill_their_extent)
{
    for (int trial = 0; trial < BOXES; trial++) {
        fr_box box;
        fr_mesh *mesh = random_mesh(&box);
        EXPECT(fr_mesh_is_valid(mesh));
        EXPECT_NEAR(mesh->volume, (box.max[0] - box.min[0]) * (box.max[1] - box.min[1]), 1e-12);
        for (int p = 0; p < 4; p++)
            EXPECT(mesh->patches[p].faces == (box.periodic[p / 2] ? 0 : box.cells[1 - p / 2]));
        mesh->volumes[0] *= 1.001;
        EXPECT(!fr_mesh_is_valid(mesh));
        fr_mesh_destroy(&mesh);
    }
}

TEST(gradients_of_linear_data_are_exact)
{
    const double slope[3] = {0.7, -1.9, 0};
    for (int trial = 0; trial < BOXES; trial++) {
        fr_box box;
        fr_mesh *mesh = random_mesh(&box);
        fr_pool pool = {0};
        fr_stencil_finder finder;
        EXPECT_OK(fr_stencil_finder_init(&finder, mesh, &pool, &err));
        for (int cell = 0; cell < mesh->cell_count; cell++) {
            fr_stencil stencil;
            EXPECT_OK(fr_stencil_find(&finder, cell, &stencil, &err));
            EXPECT(stencil.count <= fr_stencil_bound(&finder, cell));
            if (box.periodic[0] && box.periodic[1] && box.shape != FR_BOX_MIXED)
                EXPECT(stencil.count == (box.shape == FR_BOX_QUAD ? 8 : 12));
            for (int d = 0; d < 2; d++) {
                double gradient = 0;
                for (int m = 0; m < stencil.count; m++)
                    gradient += stencil.members[m].weight[d] * fr_dot3(slope, stencil.members[m].offset);
                EXPECT_NEAR(gradient, slope[d], 1e-11);
            }
        }
        fr_pool_free(&pool);
        fr_mesh_destroy(&mesh);
    }
}

TEST(blocks_hold_each_cell_and_no_two_neighbours)
{
    for (int trial = 0; trial < BOXES; trial++) {
        fr_box box;
        fr_mesh *mesh = random_mesh(&box);
        fr_pool pool = {0};
        fr_blocks blocks;
        fr_part part;
        fr_ranks ranks = FR_ONE_RANK;
        EXPECT_OK(fr_part_init(&part, mesh, 0, &ranks, &err));
        EXPECT_OK(fr_part_blocks(&part, 1 << trial % 6, &pool, &blocks, &err));
        for (int cell = 0; cell < mesh->cell_count; cell++)
            EXPECT(blocks.cell_at[blocks.slot_of[cell]] == cell);
        for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
            EXPECT(face->right < 0 || face->right == face->left ||
                   blocks.colour_of[face->left] != blocks.colour_of[face->right]);
        EXPECT(blocks.colour_start[blocks.colours] == blocks.count);
        for (int colour = 0; colour < blocks.colours; colour++)
            for (int i = blocks.colour_start[colour] * blocks.size; i < blocks.colour_start[colour + 1] * blocks.size;
                 i++)
                EXPECT(
                    blocks
                        .colour_of[blocks.cell_at[blocks.by_colour[i / blocks.size] * blocks.size + i % blocks.size]] ==
                    colour);
        fr_part_free(&part);
        fr_pool_free(&pool);
        fr_mesh_destroy(&mesh);
    }
}

static void expect_same_stencil(const fr_stencil_finder *in_whole, const fr_stencil_finder *in_piece, int cell)
{
    const fr_mesh *piece = in_piece->mesh;
    static fr_stencil wanted, found;
    EXPECT_OK(fr_stencil_find(in_whole, cell, &wanted, &err));
    EXPECT_OK(fr_stencil_find(in_piece, fr_mesh_find_cell(piece, cell), &found, &err));
    EXPECT(found.count == wanted.count);
    for (int m = 0; m < found.count; m++) {
        const int source = found.members[m].source, face = source - piece->cell_count;
        const fr_global id = face < 0 ? piece->cell_id[source] : piece->global_cells + piece->face_id[face];
        EXPECT(id == wanted.members[m].source);
        for (int d = 0; d < 3; d++)
            EXPECT(found.members[m].weight[d] == wanted.members[m].weight[d]);
    }
}

TEST(a_piece_has_the_stencils_of_the_whole_mesh)
{
    int smaller = 0;
    for (int trial = 0; trial < BOXES; trial++) {
        fr_box box;
        fr_mesh *whole = random_mesh(&box), *piece = NULL;
        fr_pool pool = {0};
        int *owner = FR_NEW(&pool, int, whole->cell_count);
        for (int cell = 1; cell < whole->cell_count; cell++)
            owner[cell] = (int)random_between(0, 20);
        EXPECT_OK(fr_mesh_cut_piece(whole, owner, 0, &piece, &err));
        EXPECT(fr_mesh_is_valid(piece));
        smaller += piece->cell_count < whole->cell_count;

        const int reflects[4] = {1, 2, 1, 0};
        fr_stencil_finder finders[2];
        for (int i = 0; i < 2; i++) {
            EXPECT_OK(fr_stencil_finder_init(&finders[i], i ? piece : whole, &pool, &err));
            finders[i].gradient = trial % 2 ? FR_GREEN_GAUSS : FR_LEAST_SQUARES;
            finders[i].reflects = reflects;
        }
        for (int cell = 0; cell < whole->cell_count; cell++)
            if (owner[cell] == 0)
                expect_same_stencil(&finders[0], &finders[1], cell);
        fr_pool_free(&pool);
        fr_mesh_destroy(&piece);
        fr_mesh_destroy(&whole);
    }
    EXPECT(smaller > BOXES / 5);
}

TEST(a_segment_is_covered_once_even_along_faces)
{
    for (int trial = 0; trial < BOXES; trial++) {
        fr_box box;
        fr_mesh *mesh = random_mesh(&box);
        const double a[3] = {box.min[0], box.min[1]}, b[3] = {box.max[0], trial % 2 ? box.min[1] : box.max[1]};
        fr_pool pool = {0};
        fr_segment_piece *pieces = NULL;
        int count = 0;
        fr_part part;
        fr_ranks ranks = FR_ONE_RANK;
        EXPECT_OK(fr_part_init(&part, mesh, 0, &ranks, &err));
        EXPECT_OK(fr_part_cut_segment(&part, a, b, &pool, &pieces, &count, &err));
        double covered = 0;
        for (int i = 0; i < count; i++)
            covered += pieces[i].to - pieces[i].from;
        EXPECT_NEAR(covered, 1, 1e-9);
        fr_part_free(&part);
        fr_pool_free(&pool);
        fr_mesh_destroy(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_are_closed_and_fill_their_extent),
        cmocka_unit_test(gradients_of_linear_data_are_exact),
        cmocka_unit_test(blocks_hold_each_cell_and_no_two_neighbours),
        cmocka_unit_test(a_piece_has_the_stencils_of_the_whole_mesh),
        cmocka_unit_test(a_segment_is_covered_once_even_along_faces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
