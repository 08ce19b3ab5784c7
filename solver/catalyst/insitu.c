#include "catalyst/insitu.h"

#include "base/clock.h"
#include "base/text.h"
#include "sim/crew.h"
#include "sim/walls.h"

#include <string.h>

static fr_insitu *standing_by; /* on a rank other than the first */

fr_status fr_insitu_open(fr_insitu *insitu, const fr_pipeline_options *options, const fr_pipeline_listener *listener,
                         const fr_ranks *ranks, fr_error *err)
{
    *insitu = (fr_insitu){.stride = options->stride ? options->stride : 1};
    return fr_pipelines_open(&insitu->pipelines, options, listener, ranks, err);
}

static void keep_remark(void *context, const char *text)
{
    fr_insitu *insitu = context;
    if (!insitu->remark.message[0])
        fr_error_set(&insitu->remark, "%s", text);
}

static void ignore_command(void *context, const char *method, json_t *params)
{
    (void)context, (void)method;
    json_decref(params);
}

void fr_insitu_stand_by(fr_insitu *insitu, const fr_pipeline_options *options, const fr_ranks *ranks)
{
    fr_error err;
    const fr_status status =
        fr_insitu_open(insitu, options, &(fr_pipeline_listener){keep_remark, ignore_command, insitu}, ranks, &err);
    insitu->opened = status;
    insitu->remark = status == FR_OK ? (fr_error){""} : err;
    standing_by = insitu;
}

static fr_status derive_all(fr_insitu *insitu, fr_error *err)
{
    fr_sim *sim = insitu->sim;
    for (int i = 0; i < insitu->derived; i++)
        FR_TRY(fr_sim_derive(sim, fr_model_field(&sim->c->model, insitu->fields[i].name), &insitu->buffers[i], err));
    return fr_sim_evaluate_exact(sim, err);
}

static void fetch(void *context)
{
    fr_insitu *insitu = context;
    const fr_adaptor_setup *setup = &insitu->pipelines.setup;
    fr_error err;
    insitu->pulls++;
    if (derive_all(insitu, &err) != FR_OK)
        setup->warn(setup->context, err.message);
}

static fr_status list_fields(fr_insitu *insitu, fr_sim *sim, fr_error *err)
{
    const fr_model *model = &sim->c->model;
    const bool on_host = !insitu->pipelines.setup.device_pointers;
    int count = 0;
    for (const fr_field *field = model->fields; field < model->fields + model->field_count; field++) {
        if (field->on_request)
            continue;
        fr_field_buffer *buffer = &insitu->buffers[count];
        FR_TRY(fr_sim_field_buffer(sim, field->components, on_host, buffer, err));
        insitu->fields[count++] =
            (fr_adaptor_array){field->name, field->components, on_host ? buffer->on_host : buffer->in_backend};
    }
    insitu->derived = count;
    FR_TRY(fr_sim_evaluate_exact(sim, err));
    for (int i = 0; sim->c->exact && i < sim->c->exact->count; i++) {
        char name[2 * FR_NAME_SIZE];
        fr_format(name, sizeof name, FR_EXACT_ARRAY "%s", sim->c->exact->fields[i]->name);
        insitu->fields[count++] = (fr_adaptor_array){fr_pool_text(&sim->pool, name), 1, fr_sim_exact_values(sim, i)};
    }
    insitu->data.field_count = count;
    return fr_pool_check(&sim->pool, err);
}

/* Makes the data's mesh that of the rank's own cells, with the nodes that they use. */
static fr_status keep_own_cells(fr_sim *sim, fr_adaptor_data *data, fr_error *err)
{
    const fr_mesh *mesh = sim->part.mesh;
    const size_t most = (size_t)sim->part.count * FR_MAX_CORNERS; /* what is not used of it is never touched */
    int *index = FR_NEW(&sim->pool, int, mesh->node_count);
    data->nodes = FR_NEW(&sim->pool, double, 3 * most);
    data->cell_nodes = FR_NEW(&sim->pool, int, most);
    data->cell_start = FR_NEW(&sim->pool, int, sim->part.count + 1);
    data->shapes = FR_NEW(&sim->pool, uint8_t, sim->part.count);
    FR_TRY(fr_pool_check(&sim->pool, err));
    data->node_count = 0;
    data->cell_count = sim->part.count;
    for (int i = 0, used = 0; i < sim->part.count; data->cell_start[++i] = used) {
        const int cell = sim->part.cells[i];
        data->shapes[i] = mesh->shapes[cell];
        for (int k = mesh->cell_start[cell]; k < mesh->cell_start[cell + 1]; k++) {
            const int node = mesh->cell_nodes[k];
            if (!index[node]) {
                memcpy(data->nodes + 3 * (size_t)data->node_count, mesh->nodes[node], sizeof mesh->nodes[node]);
                index[node] = ++data->node_count;
            }
            data->cell_nodes[used++] = index[node] - 1;
        }
    }
    return FR_OK;
}

typedef struct {
    fr_path folder;
    bool paused;
} start_order;

static fr_status describe(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    const start_order *how = order;
    fr_insitu *insitu = own ? own : standing_by;
    if (insitu->opened != FR_OK || !insitu->pipelines.adaptor)
        return FR_FAIL(err, FR_ERR_INPUT, "rank %d cannot run the pipelines, whose files every rank must see: %s",
                       sim->backend->ranks.rank, insitu->remark.message);
    fr_mesh *mesh = sim->c->mesh;
    insitu->data = (fr_adaptor_data){.node_count = mesh->node_count,
                                     .cell_count = mesh->cell_count,
                                     .nodes = mesh->nodes[0],
                                     .cell_start = mesh->cell_start,
                                     .cell_nodes = mesh->cell_nodes,
                                     .shapes = mesh->shapes,
                                     .fields = insitu->fields,
                                     .numbers = insitu->numbers,
                                     .number_count = sim->columns + 1,
                                     .fetch = fetch,
                                     .context = insitu};
    if (sim->part.count < mesh->cell_count)
        FR_TRY(keep_own_cells(sim, &insitu->data, err));
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, list_fields(insitu, sim, err), err));
    insitu->sim = sim;
    for (int i = 0; i < sim->columns; i++)
        insitu->numbers[i] = (fr_adaptor_array){sim->column_names[i], 1, &sim->row[i]};
    insitu->numbers[sim->columns] = (fr_adaptor_array){"periods", 3, mesh->period};
    if (fr_sim_body(sim, insitu->body[0], insitu->body[1]))
        for (int high = 0; high < 2; high++)
            insitu->numbers[insitu->data.number_count++] =
                (fr_adaptor_array){high ? "body_max" : "body_min", 3, insitu->body[high]};
    json_t *params = fr_params_describe(&sim->params);
    const fr_status status =
        fr_pipelines_describe(&insitu->pipelines, &insitu->data, how->folder.text, params, how->paused, err);
    json_decref(params);
    return status;
}

fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *output_folder, bool paused, fr_error *err)
{
    if (!insitu->pipelines.adaptor)
        return FR_OK;
    const double start = fr_now();
    const start_order order = {fr_path_join(output_folder, "catalyst"), paused};
    const fr_status status = fr_crew_do(sim, describe, &order, sizeof order, insitu, err);
    if (status != FR_OK) { /* the simulation that the pipelines know is about to go */
        insitu->sim = sim;
        fr_insitu_close(insitu);
        return status;
    }
    sim->insitu_seconds += fr_now() - start;
    fr_insitu_offer(insitu);
    return FR_OK;
}

/* Another rank's warning comes back as the failure. */
static fr_status execute(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)order;
    fr_insitu *insitu = own ? own : standing_by;
    insitu->remark.message[0] = 0;
    fr_pipelines_execute(&insitu->pipelines, sim->stepper.clock.step, sim->stepper.clock.time);
    *err = insitu->remark;
    return insitu->remark.message[0] ? FR_ERR_INPUT : FR_OK;
}

void fr_insitu_offer(fr_insitu *insitu)
{
    fr_sim *sim = insitu->sim;
    if (!sim || (sim->stepper.clock.step % insitu->stride && !fr_stepper_finished(&sim->stepper)))
        return;
    const double start = fr_now();
    const fr_adaptor_setup *setup = &insitu->pipelines.setup;
    fr_error remark;
    if (fr_crew_do(sim, execute, NULL, 0, insitu, &remark) != FR_OK)
        setup->warn(setup->context, remark.message);
    sim->insitu_seconds += fr_now() - start;
}

static fr_status close_pipelines(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)sim, (void)order, (void)err;
    fr_pipelines_close(&(own ? (fr_insitu *)own : standing_by)->pipelines);
    return FR_OK;
}

void fr_insitu_close(fr_insitu *insitu)
{
    fr_error never;
    if (!insitu->sim || fr_crew_do(insitu->sim, close_pipelines, NULL, 0, insitu, &never) != FR_OK)
        fr_pipelines_close(&insitu->pipelines);
    insitu->sim = NULL;
}
