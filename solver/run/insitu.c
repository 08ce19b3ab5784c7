#include "run/insitu.h"

#include "base/clock.h"
#include "base/text.h"

fr_status fr_insitu_open(fr_insitu *insitu, const fr_pipeline_options *options, const fr_pipeline_listener *listener,
                         fr_error *err)
{
    *insitu = (fr_insitu){.stride = options->stride ? options->stride : 1};
    return fr_pipelines_open(&insitu->pipelines, options, listener, err);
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

static fr_status describe(fr_insitu *insitu, fr_sim *sim, const char *output_folder, bool paused, fr_error *err)
{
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
    FR_TRY(list_fields(insitu, sim, err));
    for (int i = 0; i < sim->columns; i++)
        insitu->numbers[i] = (fr_adaptor_array){sim->column_names[i], 1, &sim->row[i]};
    insitu->numbers[sim->columns] = (fr_adaptor_array){"periods", 3, mesh->period};
    json_t *params = fr_params_describe(&sim->params);
    const fr_status status = fr_pipelines_describe(&insitu->pipelines, &insitu->data,
                                                   fr_path_join(output_folder, "catalyst").text, params, paused, err);
    json_decref(params);
    return status;
}

fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *output_folder, bool paused, fr_error *err)
{
    if (!insitu->pipelines.adaptor)
        return FR_OK;
    const double start = fr_now();
    const fr_status status = describe(insitu, sim, output_folder, paused, err);
    if (status != FR_OK) { /* the simulation that the pipelines know is about to go */
        fr_insitu_close(insitu);
        return status;
    }
    insitu->sim = sim;
    sim->insitu_seconds += fr_now() - start;
    fr_insitu_offer(insitu);
    return FR_OK;
}

void fr_insitu_offer(fr_insitu *insitu)
{
    fr_sim *sim = insitu->sim;
    if (!sim || (sim->stepper.clock.step % insitu->stride && !fr_stepper_finished(&sim->stepper)))
        return;
    const double start = fr_now();
    fr_pipelines_execute(&insitu->pipelines, sim->stepper.clock.step, sim->stepper.clock.time);
    sim->insitu_seconds += fr_now() - start;
}

void fr_insitu_close(fr_insitu *insitu)
{
    fr_pipelines_close(&insitu->pipelines);
    insitu->sim = NULL;
}
