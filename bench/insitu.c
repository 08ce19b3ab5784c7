/* What a pipeline costs while its trigger does not fire. */
#include "bench/bench.h"

#include "backend/cpu.h"
#include "backend/cuda.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "catalyst/insitu.h"

static const char idle_script[] = "# script-version: 2.0\n"
                                  "from paraview import catalyst, simple\n"
                                  "options = catalyst.Options()\n"
                                  "grid = simple.TrivialProducer(registrationName='grid')\n"
                                  "writer = simple.CreateExtractor('VTU', grid)\n"
                                  "writer.Trigger.UseStartTimeStep = 1\n"
                                  "writer.Trigger.StartTimeStep = 1000000\n";

static void keep_warning(void *warning, const char *text)
{
    fr_error_set(warning, "%s", text);
}

static void ignore_command(void *context, const char *method, json_t *params)
{
    (void)context, (void)method;
    json_decref(params);
}

static fr_status take_steps(fr_insitu *insitu, int count, double *offer_seconds, fr_error *err)
{
    for (int step = 0; step < count; step++) {
        if (fr_stepper_finished(fr_sim_stepper(insitu->sim)))
            FR_TRY(fr_sim_restart(insitu->sim, err));
        FR_TRY(fr_sim_step(insitu->sim, err));

        const double start = fr_now();
        FR_TRY(fr_insitu_offer(insitu, 0, false, err));
        *offer_seconds += fr_now() - start;
    }
    return FR_OK;
}

static fr_status measure(const fr_bench *bench, fr_insitu *insitu, fr_error *err)
{
    enum { WARM_STEPS = 600, STEPS = 5000 };
    fr_sim *sim = insitu->sim; /* which warms up through a whole run, and so has all its buffers */
    double offer_seconds = 0;
    FR_TRY(take_steps(insitu, WARM_STEPS, &offer_seconds, err));

    const double memory = fr_memory_resident();
    const long pulls = insitu->pulls;
    offer_seconds = 0;
    fr_sim_set_effort(sim, (fr_effort){0});
    FR_TRY(take_steps(insitu, STEPS, &offer_seconds, err));

    fr_figure cost = {.value = 100 * offer_seconds / fr_sim_effort(sim).step_seconds, .unit = "%"};
    fr_format(cost.note, sizeof cost.note, "%.3f ms an offer, beside %.2f ms a step of gem on %.60s",
              1e3 * offer_seconds / STEPS, 1e3 * fr_sim_effort(sim).step_seconds / STEPS, fr_sim_backend(sim)->device);
    fr_bench_report(bench, cost, "insitu.idle_cost");

    fr_figure derived = {.value = (double)(insitu->pulls - pulls), .unit = "steps"};
    fr_format(derived.note, sizeof derived.note, "of %d, on which a field was derived or moved", STEPS);
    fr_bench_report(bench, derived, "insitu.idle_fetches");

    const fr_figure growth = {.value = (fr_memory_resident() - memory) / 1e3, .unit = "kB", .note = "over 5000 steps"};
    fr_bench_report(bench, growth, "insitu.growth");
    return FR_OK;
}

static fr_status run_idle(const fr_bench *bench, fr_trial *trial, fr_insitu *insitu, const char *folder, fr_error *err)
{
    static fr_error warning;
    const fr_path script = fr_path_join(folder, "idle.py");
    FR_TRY(fr_write_file(script.text, idle_script, err));
    if (fr_cuda_backend(&trial->backend, err) != FR_OK)
        FR_TRY(fr_cpu_backend(NULL, 1, &trial->backend, err));
    FR_TRY(fr_trial_open(trial, "gem", (const char *const[]){NULL}, err));

    const fr_pipeline_options options = {.scripts = {script.text}, .script_count = 1};
    const fr_pipeline_listener listener = {keep_warning, ignore_command, &warning};
    FR_TRY(fr_insitu_open(insitu, &options, &listener, &trial->backend->ranks, err));
    FR_TRY(fr_insitu_start(insitu, trial->sim, folder, false, err));
    FR_TRY(fr_insitu_offer(insitu, 0, false, err));
    return insitu->pipelines.alive ? measure(bench, insitu, err) : FR_FAIL(err, FR_ERR_IO, "%s", warning.message);
}

fr_status fr_bench_insitu(const fr_bench *bench, fr_error *err)
{
    if (!fr_paraview_is_at_hand())
        return FR_OK;
    fr_path folder;
    FR_TRY(fr_make_scratch_folder(&folder, err));
    fr_trial trial = {0};
    fr_insitu insitu = {0};
    const fr_status status = run_idle(bench, &trial, &insitu, folder.text, err);
    fr_insitu_close(&insitu);
    fr_trial_close(&trial);
    fr_remove_scratch_folder(&folder);
    return status;
}
