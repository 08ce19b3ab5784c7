#include "run/insitu.h"

#include "base/plugin.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const fr_plugin paraview = {"paraview-adaptor.so", "fr_adaptor_v1", "ParaView",
                                   "the packages paraview-dev, python3-paraview and libpython3-dev"};

bool fr_insitu_is_built(void)
{
    return fr_plugin_is_built(&paraview);
}

fr_status fr_insitu_load(fr_insitu *insitu, const char *const *scripts, int count, fr_error *err)
{
    if (!count)
        return FR_OK;
    for (int i = 0; i < count; i++)
        if (access(scripts[i], R_OK) != 0 || fr_is_folder(scripts[i]))
            return FR_FAIL(err, FR_ERR_INPUT, "cannot read the pipeline %s: %s", scripts[i],
                           strerror(fr_is_folder(scripts[i]) ? EISDIR : errno));
    const void *adaptor = NULL;
    FR_TRY(fr_plugin_load(&paraview, &adaptor, err));
    insitu->adaptor = adaptor;
    insitu->desc.scripts = scripts;
    insitu->desc.script_count = count;
    return FR_OK;
}

static void warn(void *context, const char *text)
{
    const fr_insitu *insitu = context;
    insitu->warn(insitu->listener, text);
}

static void fetch(void *context)
{
    fr_insitu *insitu = context;
    fr_error err;
    for (int i = 0; i < insitu->desc.field_count; i++) {
        const fr_field *field = fr_model_field(&insitu->sim->c->model, insitu->fields[i].name);
        if (fr_sim_derive(insitu->sim, field, &insitu->buffers[i], &err) != FR_OK)
            warn(insitu, err.message);
    }
}

static fr_status describe(fr_insitu *insitu, fr_sim *sim, const char *output_folder, fr_error *err)
{
    const fr_mesh *mesh = sim->c->mesh;
    const fr_model *model = &sim->c->model;
    insitu->folder = fr_path_join(output_folder, "catalyst");
    FR_TRY(fr_make_folders(insitu->folder.text, err));
    int count = 0;
    for (const fr_field *field = model->fields; field < model->fields + model->field_count; field++) {
        if (field->on_request)
            continue;
        FR_TRY(fr_sim_field_buffer(sim, field->components, &insitu->buffers[count], err));
        insitu->fields[count] = (fr_adaptor_field){field->name, field->components, insitu->buffers[count].on_host};
        count++;
    }
    insitu->desc = (fr_adaptor_desc){.node_count = mesh->node_count,
                                     .cell_count = mesh->cell_count,
                                     .nodes = mesh->nodes[0],
                                     .cell_start = mesh->cell_start,
                                     .cell_nodes = mesh->cell_nodes,
                                     .shapes = mesh->shapes,

                                     .field_count = count,
                                     .number_names = sim->column_names,
                                     .numbers = sim->row,
                                     .number_count = sim->columns,
                                     .scripts = insitu->desc.scripts,
                                     .script_count = insitu->desc.script_count,

                                     .fetch = fetch,
                                     .warn = warn};
    return FR_OK;
}

fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *output_folder, fr_error *err)
{
    if (!insitu->adaptor)
        return FR_OK;
    fr_insitu next = *insitu;
    const fr_status status = describe(&next, sim, output_folder, err);
    if (status != FR_OK) { /* the simulation that the pipelines know is about to go */
        fr_insitu_stop(insitu);
        insitu->adaptor = NULL;
        return status;
    }
    *insitu = next;
    insitu->desc.fields = insitu->fields;
    insitu->desc.folder = insitu->folder.text;
    insitu->desc.context = insitu;
    insitu->sim = sim;
    insitu->adaptor->start(&insitu->desc);
    fr_insitu_offer(insitu);
    return FR_OK;
}

void fr_insitu_offer(fr_insitu *insitu)
{
    if (insitu->sim)
        insitu->adaptor->execute(insitu->sim->stepper.clock.step, insitu->sim->stepper.clock.time);
}

void fr_insitu_stop(fr_insitu *insitu)
{
    if (insitu->sim)
        insitu->adaptor->stop();
    insitu->sim = NULL;
}
