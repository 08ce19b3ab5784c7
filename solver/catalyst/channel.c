#include "catalyst/channel.h"

#include "base/text.h"
#include "sim/fields.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Makes the data's mesh that of the rank's own cells, with the nodes that they use. */
static fr_status keep_own_cells(fr_channel *channel, const fr_part *part, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    fr_adaptor_data *data = &channel->data;
    int *index = FR_NEW(&channel->pool, int, mesh->node_count); /* the new one plus 1 */
    data->nodes = FR_NEW(&channel->pool, double, 3 * (size_t)mesh->node_count);
    data->cell_nodes = FR_NEW(&channel->pool, int, mesh->cell_start[mesh->cell_count]);
    data->cell_start = FR_NEW(&channel->pool, int, part->count + 1);
    data->shapes = FR_NEW(&channel->pool, uint8_t, part->count);
    FR_TRY(fr_pool_check(&channel->pool, err));

    int corners = 0;
    for (int i = 0; i < part->count; i++) {
        const int cell = part->cells[i];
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
    return FR_OK;
}

static fr_status list_cells(fr_channel *channel, const fr_part *part, fr_error *err)
{
    channel->mesh = fr_mesh_retain(part->mesh);
    fr_mesh *mesh = channel->mesh;
    fr_adaptor_data *data = &channel->data;
    data->cell_count = part->count;
    if (part->count < mesh->cell_count)
        return keep_own_cells(channel, part, err);

    data->node_count = mesh->node_count;
    data->nodes = mesh->nodes[0];
    data->cell_start = mesh->cell_start;
    data->cell_nodes = mesh->cell_nodes;
    data->shapes = mesh->shapes;
    return FR_OK;
}

static fr_status list_fields(fr_channel *channel, const fr_domain *domain, bool on_host, fr_error *err)
{
    const fr_model *model = &domain->c->model;
    int count = 0;
    for (const fr_field *field = model->fields; field < model->fields + model->field_count; field++) {
        if (field->on_request)
            continue;
        assert(count < FR_COUNT(channel->field_buffers));
        fr_field_buffer *buffer = &channel->field_buffers[count];
        FR_TRY(fr_field_buffer_init(buffer, domain, field->components, on_host ? &channel->pool : NULL,
                                    &channel->buffers, err));
        channel->fields[count++] = (fr_adaptor_array){.name = field->name,
                                                      .components = field->components,
                                                      .values = on_host ? buffer->on_host : buffer->in_backend};
    }
    channel->derived = count;

    const fr_field_formulas *exact = domain->c->exact;
    for (int i = 0; exact && i < exact->count; i++) {
        assert(count < FR_COUNT(channel->fields));
        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, FR_EXACT_ARRAY "%s", exact->fields[i]->name);
        channel->fields[count++] = (fr_adaptor_array){.name = fr_pool_text(&channel->pool, name),
                                                      .components = 1,
                                                      .values = FR_NEW(&channel->pool, double, domain->part.count)};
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

fr_status fr_channel_create(fr_sim *sim, bool on_host, fr_channel **out, fr_error *err)
{
    fr_channel *channel = calloc(1, sizeof *channel);
    *out = channel;
    if (!channel)
        return FR_NO_MEMORY(err);
    channel->mesh_revision = fr_sim_mesh_revision(sim);
    channel->buffers.backend = fr_sim_backend(sim);

    const fr_domain *domain = fr_sim_domain(sim);
    FR_TRY(list_cells(channel, &domain->part, err));
    list_numbers(channel, sim);
    return list_fields(channel, domain, on_host, err);
}

fr_status fr_channel_fill(fr_channel *channel, fr_sim *sim, fr_error *err)
{
    assert(channel->mesh_revision == fr_sim_mesh_revision(sim));
    fr_domain *domain = fr_sim_domain(sim);
    for (int i = 0; i < channel->derived; i++) {
        const fr_field *field = fr_model_field(&domain->c->model, channel->fields[i].name);
        FR_TRY(fr_domain_derive(domain, field, &channel->field_buffers[i], err));
    }

    FR_TRY(fr_domain_evaluate_exact(domain, err));
    for (int i = channel->derived; i < channel->data.field_count; i++)
        memcpy(channel->fields[i].values, fr_domain_exact_values(domain, i - channel->derived),
               (size_t)domain->part.count * sizeof(double));
    return FR_OK;
}

void fr_channel_destroy(fr_channel **channel)
{
    if (!*channel)
        return;
    fr_buffers_free(&(*channel)->buffers);
    fr_pool_free(&(*channel)->pool);
    fr_mesh_destroy(&(*channel)->mesh);
    free(*channel);
    *channel = NULL;
}
