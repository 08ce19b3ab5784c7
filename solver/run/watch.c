/* A run has its model watch the answer, and warns once of each way in which that may be wrong. */
#include "run/run_private.h"

#include "sim/hooks.h"

static void warn_once(void *context, fr_warning_kind kind, const char *text)
{
    fr_run *run = context;
    if (!fr_warnings_have(&run->session->warnings, kind))
        fr_run_warn(run, kind, text);
}

void fr_run_watch_step(fr_run *run)
{
    const fr_observer_hooks *hooks = fr_observer_hooks_of(fr_sim_case(run->sim));
    const fr_warner warner = {.warn = warn_once, .context = run};
    if (hooks->watch_step)
        hooks->watch_step(fr_sim_domain(run->sim), &warner);
}

fr_status fr_run_watch_start(fr_run *run, fr_error *err)
{
    const fr_observer_hooks *hooks = fr_observer_hooks_of(fr_sim_case(run->sim));
    const fr_warner warner = {.warn = warn_once, .context = run};
    return hooks->watch_start ? hooks->watch_start(fr_sim_domain(run->sim), &warner, err) : FR_OK;
}
