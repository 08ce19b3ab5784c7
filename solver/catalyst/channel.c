#include "catalyst/channel.h"

#include "base/text.h"
#include "sim/fields.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Cells of the rank's piece. */
typedef struct {
    int *cells, count;
} cell_list;

static bool has_marked_corner(const fr_mesh *mesh, int cell, const bool *is_marked)
{
    for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++)
        if (is_marked[mesh->cell_nodes[k]])
            return true;
    return false;
}

static fr_status choose_cells(const fr_part *part, bool has_ghosts, fr_pool *scratch, cell_list *list, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    bool *is_own_node = FR_NEW(scratch, bool, mesh->node_count);
    *list = (cell_list){.cells = FR_NEW(scratch, int, mesh->cell_count), .count = part->count};
    FR_TRY(fr_pool_check(scratch, err));

    memcpy(list->cells, part->cells, (size_t)part->count * sizeof *part->cells);
    for (int i = 0; i < part->count; i++)
        for (int k = mesh->cell_start[part->cells[i]]; k < mesh->cell_start[part->cells[i] + 1]; k++)
            is_own_node[mesh->cell_nodes[k]] = true;
    for (int cell = 0; has_ghosts && cell < mesh->cell_count; cell++)
        if (!fr_part_owns(part, cell) && has_marked_corner(mesh, cell, is_own_node))
            list->cells[list->count++] = cell;
    return FR_OK;
}

/* With the nodes that they use. */
static fr_status copy_cells(fr_channel *channel, const cell_list *list, fr_pool *scratch, fr_error *err)
{
    const fr_mesh *mesh = channel->mesh;
    fr_adaptor_data *data = &channel->data;
    int *index = FR_NEW(scratch, int, mesh->node_count); /* the new one plus 1 */
    data->nodes = FR_NEW(&channel->pool, double, 3 * (size_t)mesh->node_count);
    data->cell_nodes = FR_NEW(&channel->pool, int, mesh->cell_start[mesh->cell_count]);
    data->cell_start = FR_NEW(&channel->pool, int, list->count + 1);
    data->shapes = FR_NEW(&channel->pool, uint8_t, list->count);
    FR_TRY(fr_pool_check(scratch, err));
    FR_TRY(fr_pool_check(&channel->pool, err));

    int corners = 0;
    for (int i = 0; i < list->count; i++) {
        const int cell = list->cells[i];
        for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
            const int node = mesh->cell_nodes[k];
            if (!index[node]) {
                memcpy(data->nodes + 3 * (size_t)data->node_count, mesh->nodes[node], sizeof mesh->nodes[node]);
                index[node] = ++data->node_count;
            }
            data->cell_nodes[corners++] = index[node] - 1;
        }
        data->shapes[i] = mesh->shapes[cell];
        data->cell_start[i + 1] = corners;
    }
    data->cell_count = list->count;
    return FR_OK;
}

static fr_status connect_ghosts(fr_channel *channel, const fr_part *part, const cell_list *list, fr_pool *scratch,
                                fr_error *err)
{
    const int count = list->count - part->count, *ghosts = list->cells + part->count;
    fr_global *ids = FR_NEW(scratch, fr_global, count);
    int *owners = FR_NEW(scratch, int, count);
    channel->data.ghosts = FR_NEW(&channel->pool, uint8_t, list->count);
    const fr_status status = fr_pool_check(scratch, err);
    FR_TRY(fr_ranks_agree(part->ranks, status == FR_OK ? fr_pool_check(&channel->pool, err) : status, err));

    memset(channel->data.ghosts + part->count, 1, (size_t)count);
    for (int i = 0; i < count; i++) {
        ids[i] = fr_mesh_cell_id(part->mesh, ghosts[i]);
        owners[i] = part->owner[ghosts[i]];
    }
    return fr_row_exchange_init(&channel->of_ghosts, part, ids, owners, count, err);
}

static fr_status list_share(fr_channel *channel, const fr_part *part, bool has_ghosts, fr_pool *scratch, fr_error *err)
{
    cell_list list;
    fr_status status = choose_cells(part, has_ghosts, scratch, &list, err);
    if (status == FR_OK)
        status = copy_cells(channel, &list, scratch, err);
    FR_TRY(fr_ranks_agree(part->ranks, status, err));
    return has_ghosts ? connect_ghosts(channel, part, &list, scratch, err) : FR_OK;
}

static fr_status list_cells(fr_channel *channel, const fr_part *part, bool may_have_ghosts, fr_error *err)
{
    channel->mesh = fr_mesh_retain(part->mesh);
    if (part->ranks->size > 1) {
        fr_pool scratch = {0};
        const fr_status status = list_share(channel, part, may_have_ghosts, &scratch, err);
        fr_pool_free(&scratch);
        return status;
    }

    fr_mesh *mesh = channel->mesh;
    fr_adaptor_data *data = &channel->data;
    data->cell_count = mesh->cell_count;
    data->node_count = mesh->node_count;
    data->nodes = mesh->nodes[0];
    data->cell_start = mesh->cell_start;
    data->cell_nodes = mesh->cell_nodes;
    data->shapes = mesh->shapes;
    return FR_OK;
}

/* With ghosts, an array is longer than a field's buffer, and gets a copy of the domain's. */
static fr_status add_field(fr_channel *channel, const fr_domain *domain, const fr_field *field, bool on_host,
                           fr_error *err)
{
    assert(channel->derived < FR_COUNT(channel->field_buffers));
    fr_field_buffer *buffer = &channel->field_buffers[channel->derived];
    fr_adaptor_array *array = &channel->fields[channel->derived++];
    *array = (fr_adaptor_array){.name = field->name, .components = field->components};
    if (channel->data.ghosts) {
        array->values = FR_NEW(&channel->pool, double, (size_t)channel->data.cell_count * field->components);
        return FR_OK;
    }

    fr_pool *pool = on_host ? &channel->pool : NULL;
    FR_TRY(fr_field_buffer_init(buffer, domain, field->components, pool, &channel->buffers, err));
    array->values = on_host ? buffer->on_host : buffer->in_backend;
    return FR_OK;
}

static fr_status list_fields(fr_channel *channel, const fr_domain *domain, const fr_wanted_fields *wanted, bool on_host,
                             fr_error *err)
{
    const fr_model *model = &domain->c->model;
    for (const fr_field *field = model->fields; field < model->fields + model->field_count; field++)
        if (fr_is_wanted(wanted, field->name, !field->on_request))
            FR_TRY(add_field(channel, domain, field, on_host, err));

    int count = channel->derived;
    const fr_field_formulas *exact = domain->c->exact;
    for (int i = 0; exact && i < exact->count; i++) {
        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, FR_EXACT_ARRAY "%s", exact->fields[i]->name);
        if (!fr_is_wanted(wanted, name, true))
            continue;
        assert(count < FR_COUNT(channel->fields));
        channel->exact_formulas[count - channel->derived] = i;
        channel->fields[count++] =
            (fr_adaptor_array){.name = fr_pool_text(&channel->pool, name),
                               .components = 1,
                               .values = FR_NEW(&channel->pool, double, channel->data.cell_count)};
    }
    channel->data.fields = channel->fields;
    channel->data.field_count = count;
    return fr_pool_check(&channel->pool, err);
}

static void add_number(fr_channel *channel, const char *name, int components, const double *values)
{
    assert(channel->data.number_count < FR_COUNT(channel->numbers));
    channel->numbers[channel->data.number_count++] =
        (fr_adaptor_array){.name = name, .components = components, .values = (double *)values};
}

static void list_numbers(fr_channel *channel, const fr_sim *sim)
{
    const fr_history_row *row = fr_sim_row(sim);
    channel->data.numbers = channel->numbers;
    for (int i = 0; i < row->columns; i++)
        add_number(channel, row->names[i], 1, &row->values[i]);

    add_number(channel, "periods", 3, channel->mesh->period);
    if (fr_sim_body(sim, channel->body[0], channel->body[1])) {
        add_number(channel, "body_min", 3, channel->body[0]);
        add_number(channel, "body_max", 3, channel->body[1]);
    }
}

fr_status fr_channel_create(fr_sim *sim, const fr_wanted_fields *wanted, bool on_host, fr_channel **out, fr_error *err)
{
    const fr_domain *domain = fr_sim_domain(sim);
    fr_channel *channel = calloc(1, sizeof *channel);
    *out = channel;
    const fr_status status = fr_ranks_agree(domain->part.ranks, channel ? FR_OK : FR_NO_MEMORY(err), err);
    if (!channel || status != FR_OK)
        return status;
    channel->mesh_revision = fr_sim_mesh_revision(sim);
    channel->buffers.backend = fr_sim_backend(sim);

    FR_TRY(list_cells(channel, &domain->part, on_host, err));
    list_numbers(channel, sim);
    return list_fields(channel, domain, wanted, on_host, err);
}

static fr_status copy_values(const fr_channel *channel, const fr_part *part, const double *own,
                             const fr_adaptor_array *array, fr_error *err)
{
    const size_t count = (size_t)part->count * array->components;
    memcpy(array->values, own, count * sizeof *own);
    if (!channel->data.ghosts)
        return FR_OK;
    return fr_row_exchange_fetch(&channel->of_ghosts, own, array->components, array->values + count, err);
}

fr_status fr_channel_fill(fr_channel *channel, fr_sim *sim, fr_error *err)
{
    assert(channel->mesh_revision == fr_sim_mesh_revision(sim));
    fr_domain *domain = fr_sim_domain(sim);
    const fr_part *part = &domain->part;
    for (int i = 0; i < channel->derived; i++) {
        const fr_field *field = fr_model_field(&domain->c->model, channel->fields[i].name);
        const fr_field_buffer *buffer = channel->data.ghosts ? &domain->scratch : &channel->field_buffers[i];
        FR_TRY(fr_ranks_agree(part->ranks, fr_domain_derive(domain, field, buffer, err), err));
        if (channel->data.ghosts)
            FR_TRY(copy_values(channel, part, buffer->on_host, &channel->fields[i], err));
    }

    for (int i = channel->derived; i < channel->data.field_count; i++) {
        FR_TRY(fr_ranks_agree(part->ranks, fr_domain_evaluate_exact(domain, err), err));
        const double *exact = fr_domain_exact_values(domain, channel->exact_formulas[i - channel->derived]);
        FR_TRY(copy_values(channel, part, exact, &channel->fields[i], err));
    }
    return FR_OK;
}

void fr_channel_destroy(fr_channel **channel)
{
    if (!*channel)
        return;
    fr_row_exchange_free(&(*channel)->of_ghosts);
    fr_buffers_free(&(*channel)->buffers);
    fr_pool_free(&(*channel)->pool);
    fr_mesh_destroy(&(*channel)->mesh);
    free(*channel);
    *channel = NULL;
}
