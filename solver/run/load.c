/* How a run takes on a case: its first, or another in the place of that. */
#include "run/run_private.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/extracts.h"

#include <string.h>
#include <unistd.h>

static fr_status start_pipelines(fr_run *run, const fr_path *folder, bool paused, fr_error *err)
{
    const double start = fr_now();
    FR_TRY(fr_dispatch(&run->session->share, "start_pipelines",
                       fr_start_pipelines_params(fr_path_shown(folder->text).text, paused), NULL, err));
    run->session->insitu_seconds += fr_now() - start;
    return FR_OK;
}

/* ParaView may refuse the first case, so that one's files are changed only after it. A loaded case's are there
 * already, since a `load` cannot be taken back from here on. */
static fr_status start_output(fr_run *run, bool is_first, bool paused, fr_error *err)
{
    const bool has_pipelines = run->insitu.pipelines.adaptor;
    const fr_path folder = fr_folder_file(&run->session->folder, FR_EXTRACTS_FOLDER);
    const bool had_folder = fr_exists(folder.text);
    const fr_status status = has_pipelines ? start_pipelines(run, &folder, paused, err) : FR_OK;
    if (status != FR_OK && !had_folder)
        rmdir(folder.text);
    FR_TRY(status);

    if (is_first)
        FR_TRY(fr_session_start(run->session, err));
    if (has_pipelines)
        FR_TRY(fr_make_folders(folder.text, err)); /* which may have gone with an old run */
    fr_run_offer(run);
    return FR_OK;
}

fr_status fr_run_adopt(fr_run *run, fr_session *session, bool paused, fr_error *err)
{
    fr_session *old = run->session;
    run->loads += old != NULL;
    run->session = session;
    run->sim = session->share.sim;
    fr_bulletin_release(&run->bulletin);
    run->bulletin = (fr_bulletin){.revision = run->bulletin.revision, .state = FR_PAUSED};
    fr_format(run->bulletin.folder, sizeof run->bulletin.folder, "%s", session->folder.anchor.path.text);
    run->saved = fr_now();

    const fr_status status = start_output(run, !old, paused, err);
    if (status != FR_OK && !old)
        return status;
    fr_run_refresh(run);
    if (old)
        fr_run_announce(run, "load", NULL, json_deep_copy(run->bulletin.about));
    fr_session_close(&old);
    if (session->notice.message[0])
        fr_run_announce(run, "notice", session->notice.message, NULL);
    return status == FR_OK ? fr_run_watch_start(run, err) : status;
}

/* Values go through JSON's text, which YAML reads too. */
static fr_status list_assignments(json_t *settings, fr_pool *pool, fr_case_desc *desc, fr_error *err)
{
    const char **assignments = FR_NEW(pool, const char *, json_object_size(settings)), *key = NULL;
    json_t *value = NULL;
    FR_TRY(fr_pool_check(pool, err));
    desc->assignments = assignments;
    json_object_foreach(settings, key, value) {
        const size_t start = strlen(key) + 1, size = json_dumpb(value, NULL, 0, JSON_ENCODE_ANY);
        char *text = FR_NEW(pool, char, start + size + 1);
        FR_TRY(fr_pool_check(pool, err));
        *stpcpy(text, key) = '=';
        json_dumpb(value, text + start, size, JSON_ENCODE_ANY);
        assignments[desc->assignment_count++] = text;
    }
    return FR_OK;
}

static fr_status open_next(fr_run *run, json_t *params, int *paused, fr_pool *pool, fr_session **next, fr_error *err)
{
    const fr_case_desc *first = &run->desc.session.case_desc;
    fr_session_desc desc = {
        .case_desc = {.petsc_options = first->petsc_options, .petsc_option_count = first->petsc_option_count},
        .parent = run->parent.text};
    json_t *settings = NULL;
    int overwrite = 0;
    if (!params ||
        json_unpack(params, "{ss s?s s?o s?b s?b !}", "case", &desc.case_desc.source, "out", &desc.out, "set",
                    &settings, "paused", paused, "overwrite", &overwrite) ||
        (settings && !json_is_object(settings)))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "load takes a case, and may take out (a folder), set (an object), paused and overwrite");
    desc.old_run = overwrite && desc.out ? FR_REPLACE_OLD : FR_REFUSE_OLD;
    FR_TRY(list_assignments(settings, pool, &desc.case_desc, err));
    return fr_session_open(&desc, run->desc.backend, &run->insitu, next, err);
}

fr_status fr_command_load(fr_run *run, fr_message *message)
{
    int paused = run->bulletin.state == FR_PAUSED;
    fr_pool pool = {0};
    fr_session *next = NULL;
    fr_status status = open_next(run, message->params, &paused, &pool, &next, &message->error);
    fr_pool_free(&pool);
    FR_TRY(status);
    if (run->bulletin.state == FR_RUNNING)
        fr_run_set_state(run, FR_PAUSED);
    fr_run_offer_last(run);
    status = fr_session_conclude(run->session, &run->bulletin, &message->error);
    if (status != FR_OK)
        fr_error_prefix(&message->error, "the present run stays, since it cannot be saved: ");
    else
        status = fr_session_start(next, &message->error);
    if (status != FR_OK) {
        fr_session_close(&next);
        return status;
    }

    status = fr_run_adopt(run, next, paused, &message->error);
    fr_run_set_state(run, paused || status != FR_OK ? FR_PAUSED : FR_RUNNING);
    FR_TRY(status);
    message->result = fr_bulletin_status(&run->bulletin);
    json_object_set_new(message->result, "out", json_deep_copy(json_object_get(run->bulletin.about, "out")));
    return FR_OK;
}
