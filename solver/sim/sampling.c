#include "sim/sampling.h"

#include <math.h>

fr_lattice_desc fr_reduced_lattice(const fr_domain *domain, int most_cells)
{
    const fr_problem *problem = domain->c->problem;
    const fr_mesh *mesh = domain->part.mesh;
    const bool is_file = problem->mesh_file.text[0];
    const bool is_mapped = !fr_node_is_empty(fr_node_child(fr_node_child(problem->root, "mesh"), "map"));
    fr_lattice_desc desc = {.most_cells = most_cells, .is_graded = is_file || is_mapped || domain->record.forest};
    for (int d = 0; d < mesh->dim; d++) {
        desc.min[d] = mesh->min[d];
        desc.max[d] = mesh->max[d];
        desc.weights[d] = is_file || is_mapped ? mesh->max[d] - mesh->min[d] : problem->params.box.cells[d];
    }
    if (problem->params.box.dim == 1)
        desc.weights[1] = 0;
    return desc;
}

static fr_status prepare(fr_sampling *s, const fr_part *part, fr_error *err)
{
    FR_TRY(fr_lattice_init(&s->lattice, &s->desc, part, &s->pool, err));
    const size_t size = part->ranks->rank == 0 ? (size_t)fr_lattice_size(&s->lattice) : 0;
    fr_status status = fr_lattice_find_hits(&s->lattice, part, &s->own, err);
    s->own_values = FR_NEW(&s->pool, double, 3 * s->own.count);
    s->is_hit = FR_NEW(&s->pool, bool, size);
    s->values = FR_NEW(&s->pool, double, 3 * size);
    if (status == FR_OK)
        status = fr_pool_check(&s->pool, err);
    FR_TRY(fr_ranks_agree(part->ranks, status, err));

    const fr_items own = {.items = s->own.items, .count = (int)s->own.count, .item_size = sizeof *s->own.items};
    FR_TRY(fr_ranks_collect(part->ranks, own, FR_TO_FIRST_RANK, &s->pool, &s->hits, err));
    for (int i = 0; size && i < s->hits.count; i++)
        s->is_hit[((const fr_lattice_hit *)s->hits.items)[i].place] = true;
    return FR_OK;
}

static bool are_alike(const fr_lattice_desc *a, const fr_lattice_desc *b)
{
    bool alike = a->most_cells == b->most_cells && a->is_graded == b->is_graded;
    for (int d = 0; d < 3; d++)
        alike &= a->min[d] == b->min[d] && a->max[d] == b->max[d] && a->weights[d] == b->weights[d];
    return alike;
}

fr_status fr_domain_sampling(fr_domain *domain, const fr_lattice_desc *desc, fr_sampling **out, fr_error *err)
{
    fr_sampling **kept = domain->samplings;
    for (int i = 0; i < FR_COUNT(domain->samplings); i++)
        if (kept[i] && are_alike(&kept[i]->desc, desc)) {
            *out = kept[i];
            return FR_OK;
        }

    fr_sampling **fresh = &kept[domain->samplings_made++ % FR_COUNT(domain->samplings)];
    fr_sampling_destroy(fresh);
    *fresh = calloc(1, sizeof **fresh);
    fr_status status = fr_ranks_agree(domain->part.ranks, *fresh ? FR_OK : FR_NO_MEMORY(err), err);
    if (*fresh && status == FR_OK) {
        (*fresh)->desc = *desc;
        status = fr_ranks_agree(domain->part.ranks, prepare(*fresh, &domain->part, err), err);
    }
    if (status != FR_OK)
        fr_sampling_destroy(fresh);
    *out = *fresh;
    return status;
}

static void put_in_places(fr_sampling *s, const double *listed, size_t components)
{
    const fr_lattice_hit *hits = s->hits.items;
    for (size_t i = 0; i < (size_t)fr_lattice_size(&s->lattice) * components; i++)
        s->values[i] = NAN;
    for (int i = 0; i < s->hits.count; i++)
        memcpy(s->values + hits[i].place * components, listed + i * components, components * sizeof *listed);
}

fr_status fr_sampling_take(fr_sampling *s, const fr_ranks *ranks, const double *own, int components, fr_error *err)
{
    const size_t width = (size_t)components;
    for (size_t i = 0; i < s->own.count; i++)
        memcpy(s->own_values + i * width, own + s->own.items[i].cell * width, width * sizeof *own);

    fr_pool scratch = {0};
    fr_items all;
    const fr_items items = {.items = s->own_values, .count = (int)s->own.count, .item_size = width * sizeof *own};
    const fr_status status = fr_ranks_collect(ranks, items, FR_TO_FIRST_RANK, &scratch, &all, err);
    if (status == FR_OK && ranks->rank == 0)
        put_in_places(s, all.items, width);
    fr_pool_free(&scratch);
    return status;
}

void fr_sampling_destroy(fr_sampling **sampling)
{
    if (!*sampling)
        return;
    free((*sampling)->own.items);
    fr_pool_free(&(*sampling)->pool);
    free(*sampling);
    *sampling = NULL;
}

json_t *fr_lattice_desc_pack(const fr_lattice_desc *d)
{
    return json_pack("[fff fff fff ib]", d->min[0], d->min[1], d->min[2], d->max[0], d->max[1], d->max[2],
                     d->weights[0], d->weights[1], d->weights[2], d->most_cells, d->is_graded);
}

fr_lattice_desc fr_lattice_desc_unpack(json_t *packed)
{
    fr_lattice_desc d = {0};
    int is_graded = false;
    json_unpack(packed, "[fff fff fff ib]", d.min, d.min + 1, d.min + 2, d.max, d.max + 1, d.max + 2, d.weights,
                d.weights + 1, d.weights + 2, &d.most_cells, &is_graded);
    d.is_graded = is_graded;
    return d;
}
