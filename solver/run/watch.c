/* A run has its model watch the answer, and warns once of each way in which that may be wrong. */
#include "run/run_private.h"

#include "base/text.h"
#include "sim/hooks.h"

#include <string.h>

static void warn_once(void *context, fr_warning_kind kind, const char *text)
{
    fr_run *run = context;
    if (!fr_warnings_have(&run->session->warnings, kind))
        fr_run_warn(run, kind, text);
}

/* After a jump, it takes some steps to damp what time.min_dt is meant to step over. */
static void watch_step_length(fr_run *run)
{
    enum { PATIENCE = 50 };
    if (fr_sim_clock(run->sim)->held_steps < PATIENCE)
        return;

    fr_error text;
    fr_error_set(&text,
                 "for %d steps, time.tolerance has asked for under half of time.min_dt = %g, so the answer is less "
                 "accurate than asked; lower time.min_dt",
                 PATIENCE, fr_sim_params(run->sim)->numerics.time.min_dt);
    warn_once(run, FR_WARN_STEP, text.message);
}

static void watch_adaptation(fr_run *run)
{
    const fr_mesh_remarks remarks = fr_sim_take_remarks(run->session->share.sim);
    if (remarks.of_budget.message[0])
        warn_once(run, FR_WARN_CELLS, remarks.of_budget.message);
    if (remarks.of_failure.message[0])
        warn_once(run, FR_WARN_ADAPT, remarks.of_failure.message);
}

void fr_run_watch_step(fr_run *run)
{
    watch_adaptation(run);
    watch_step_length(run);
    const fr_observer_hooks *hooks = fr_observer_hooks_of(fr_sim_case(run->sim));
    const fr_warner warner = {.warn = warn_once, .context = run};
    if (hooks->watch_step)
        hooks->watch_step(fr_sim_domain(run->sim), &warner);
}

/* A run keeps one warning of a kind, so the mesh's go together. */
static void warn_of_mesh(fr_run *run)
{
    const fr_mesh_warnings *warnings = &fr_sim_domain(run->sim)->part.mesh->warnings;
    const size_t room_for_more = 64;
    fr_error all = {""};
    for (int i = 0; i < warnings->count; i++) {
        const char *text = warnings->items[i].message;
        if (i && strlen(all.message) + strlen(text) + room_for_more > sizeof all.message) {
            fr_append(all.message, sizeof all.message, ". 'fluxrope check' lists %d more", warnings->count - i);
            break;
        }
        fr_append(all.message, sizeof all.message, "%s%s", i ? ". Also, " : "", text);
    }

    if (warnings->count)
        warn_once(run, FR_WARN_MESH, all.message);
}

fr_status fr_run_watch_start(fr_run *run, fr_error *err)
{
    warn_of_mesh(run);
    watch_adaptation(run);
    fr_leader_data leader = {.warner = {.warn = warn_once, .context = run}};
    return fr_dispatch(&run->session->share, "watch_start", NULL, &leader, err);
}
