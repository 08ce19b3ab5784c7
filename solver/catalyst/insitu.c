#include "catalyst/insitu.h"

#include <assert.h>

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

void fr_insitu_open_quietly(fr_insitu *insitu, const fr_pipeline_options *options, const fr_ranks *ranks)
{
    const fr_pipeline_listener listener = {.warn = keep_remark, .command = ignore_command, .context = insitu};
    fr_error err;
    if (fr_insitu_open(insitu, options, &listener, ranks, &err) != FR_OK) {
        fr_pipelines_close(&insitu->pipelines);
        insitu->remark = err;
    }
}

static void fetch(void *context)
{
    fr_insitu *insitu = context;
    const fr_adaptor_setup *setup = &insitu->pipelines.setup;
    insitu->pulls++;
    fr_error err;
    if (fr_channel_fill(insitu->channel, insitu->sim, &err) != FR_OK)
        setup->warn(setup->context, err.message);
}

static fr_status check_open(const fr_insitu *insitu, const fr_ranks *ranks, fr_error *err)
{
    if (!insitu->pipelines.adaptor)
        return FR_FAIL(err, FR_ERR_INPUT, "rank %d cannot run the pipelines, whose files every rank must see: %s",
                       ranks->rank, insitu->remark.message);
    return FR_OK;
}

static fr_status create_channel(fr_insitu *insitu, fr_sim *sim, fr_channel **channel, fr_error *err)
{
    const fr_ranks *ranks = &fr_sim_backend(sim)->ranks;
    const fr_pipelines *pipelines = &insitu->pipelines;
    FR_TRY(fr_ranks_agree(ranks, check_open(insitu, ranks, err), err));
    FR_TRY(fr_channel_create(sim, &pipelines->wanted, !pipelines->setup.device_pointers, channel, err));
    assert(*channel);
    (*channel)->data.fetch = fetch;
    (*channel)->data.context = insitu;
    return FR_OK;
}

/* The old channel lives until ParaView has the new one. `folder` is NULL if the case is the same. */
static fr_status change_channel(fr_insitu *insitu, fr_sim *sim, const char *folder, bool paused, fr_error *err)
{
    const fr_ranks *ranks = &fr_sim_backend(sim)->ranks;
    fr_channel *old = insitu->channel;
    insitu->channel = NULL;
    insitu->sim = sim;
    fr_status status = fr_ranks_agree(ranks, create_channel(insitu, sim, &insitu->channel, err), err);

    if (status == FR_OK && folder) {
        json_t *params = fr_params_describe(fr_sim_params(sim));
        status = fr_pipelines_begin_case(&insitu->pipelines, &insitu->channel->data, folder, params, paused, err);
        json_decref(params);
    } else if (status == FR_OK) {
        status = fr_pipelines_describe(&insitu->pipelines, &insitu->channel->data, err);
    }

    status = fr_ranks_agree(ranks, status, err);
    if (status != FR_OK)
        fr_insitu_close(insitu);
    fr_channel_destroy(&old);
    return status;
}

fr_status fr_insitu_start(fr_insitu *insitu, fr_sim *sim, const char *folder, bool paused, fr_error *err)
{
    return change_channel(insitu, sim, folder, paused, err);
}

/* A script that has failed on one rank is dropped on all. After this, every rank has written its pieces. */
static void share_failures(fr_insitu *insitu)
{
    fr_pipelines *pipelines = &insitu->pipelines;
    double failed[FR_COUNT(pipelines->failed)];
    for (int i = 0; i < pipelines->setup.script_count; i++)
        failed[i] = pipelines->failed[i];
    fr_ranks_allreduce(&fr_sim_backend(insitu->sim)->ranks, failed, 0, pipelines->setup.script_count);
    for (int i = 0; i < pipelines->setup.script_count; i++)
        pipelines->failed[i] = failed[i] > 0;
}

static void follow_params(fr_insitu *insitu)
{
    const fr_params *params = fr_sim_params(insitu->sim);
    if (!memcmp((const char *)params, insitu->params_seen, sizeof *params))
        return;
    memcpy(insitu->params_seen, params, sizeof *params);
    json_t *rows = fr_params_describe(params);
    fr_steering_follow(&insitu->pipelines.steering, rows);
    json_decref(rows);
}

fr_status fr_insitu_offer(fr_insitu *insitu, long branch, bool is_last, fr_error *err)
{
    fr_sim *sim = insitu->sim;
    if (insitu->channel->mesh_revision != fr_sim_mesh_revision(sim)) {
        const fr_status status = change_channel(insitu, sim, NULL, false, err);
        if (status != FR_OK) {
            fr_error_prefix(err, "the pipelines cannot follow the new mesh, and the run goes on without them: ");
            return status;
        }
    }

    follow_params(insitu);
    insitu->remark = (fr_error){""};
    const fr_clock *clock = fr_sim_clock(sim);
    const fr_moment moment = {.branch = branch, .step = clock->step, .time = clock->time, .is_last = is_last};
    fr_pipelines_execute(&insitu->pipelines, &moment);
    share_failures(insitu);
    fr_pipelines_settle(&insitu->pipelines);
    *err = insitu->remark;
    return fr_ranks_agree(&fr_sim_backend(sim)->ranks, err->message[0] ? FR_ERR_INPUT : FR_OK, err);
}

void fr_insitu_close(fr_insitu *insitu)
{
    fr_pipelines_close(&insitu->pipelines);
    fr_channel_destroy(&insitu->channel);
    insitu->sim = NULL;
}
