/* Which steps a run offers to the pipelines in its own processes. */
#include "run/run_private.h"

#include "base/clock.h"

static void offer(fr_run *run, bool is_last)
{
    const double start = fr_now();
    const fr_pipeline_listener listener = run->insitu.pipelines.listener;
    json_t *params = json_pack("{si sb}", "branch", run->session->branch, "last", is_last);
    fr_error remark;
    const fr_status status = fr_dispatch(&run->session->share, "offer", params, NULL, &remark);

    const fr_adaptor_setup *setup = &run->insitu.pipelines.setup;
    if (status != FR_OK && run->insitu.sim)
        setup->warn(setup->context, remark.message); /* which says each thing once */
    else if (status != FR_OK)
        listener.warn(listener.context, remark.message); /* the pipelines are closed */
    run->session->insitu_seconds += fr_now() - start;
}

void fr_run_offer(fr_run *run)
{
    if (!run->insitu.sim)
        return;
    const long step = fr_sim_clock(run->sim)->step;
    const bool is_last =
        fr_stepper_finished(fr_sim_stepper(run->sim)) || (step == run->desc.last_step && !run->desc.hold);
    if (is_last || step % run->insitu.stride == 0)
        offer(run, is_last);
}

void fr_run_offer_last(fr_run *run)
{
    const bool has_sound_state = run->bulletin.state != FR_FAILED || run->failure == FR_ERR_DIVERGED;
    if (!run->insitu.sim || run->session->rewound || !has_sound_state)
        return;
    if (fr_pipelines_await_last(&run->insitu.pipelines, run->session->branch, fr_sim_clock(run->sim)->step))
        offer(run, true);
}
