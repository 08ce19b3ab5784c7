/* How a session finds its folder, and whether it begins there or resumes. */
#include "run/session.h"

#include "base/text.h"
#include "run/begin.h"
#include "run/resume.h"
#include "store/checkpoint.h"

#include <stdlib.h>

static bool has_checkpoint(const char *folder)
{
    return fr_exists(fr_checkpoint_path(folder).text);
}

/* A resume in a named folder needs only the checkpoint's case. */
static bool is_stored(const fr_session_desc *desc)
{
    return desc->old_run == FR_RESUME_OLD && desc->out && has_checkpoint(desc->out);
}

static fr_path stem_of(const fr_session_desc *desc, const char *case_name)
{
    fr_path stem;
    if (desc->stem)
        fr_format(stem.text, sizeof stem.text, "%s", desc->stem);
    else
        stem = fr_path_join(desc->parent ? desc->parent : "out", case_name);
    return stem;
}

fr_status fr_session_count_cells(const fr_session_desc *desc, int *cells, fr_error *err)
{
    if (is_stored(desc)) {
        *cells = fr_session_stored_cells(desc->out);
        return FR_OK;
    }
    fr_loaded_case *loaded = desc->loaded;
    FR_TRY(fr_problem_load(&desc->case_desc, &loaded->problem, err));
    if (loaded->problem->mesh_file.text[0])
        FR_TRY(fr_problem_build_mesh(loaded->problem, 0, &loaded->mesh, err));
    *cells = loaded->mesh ? loaded->mesh->cell_count : fr_box_count_cells(&loaded->problem->params.box);

    /* The case names the folder, whose checkpoint may have another mesh. */
    if (desc->old_run == FR_RESUME_OLD && !desc->out) {
        const fr_path folder = fr_folder_to_resume(stem_of(desc, desc->loaded->problem->name).text);
        if (has_checkpoint(folder.text))
            *cells = fr_session_stored_cells(folder.text);
    }
    return FR_OK;
}

static fr_status set_up(fr_session *session, const fr_session_desc *desc, fr_error *err)
{
    /* A bad case is refused before any folder is made. */
    const bool stored = is_stored(desc);
    fr_leader_data leader = {.case_desc = &desc->case_desc, .loaded = desc->loaded};
    if (!stored)
        FR_TRY(fr_dispatch(&session->share, "create", fr_create_params(&desc->case_desc), &leader, err));

    const fr_path stem = stem_of(desc, stored ? "" : fr_sim_problem(session->share.sim)->name);
    FR_TRY(fr_folder_claim(&session->folder, desc->out, stem.text, desc->old_run, err));
    session->journal.path = fr_folder_file(&session->folder, "journal.jsonl");
    if (!stored && (desc->old_run != FR_RESUME_OLD || !has_checkpoint(session->folder.anchor.path.text)))
        return fr_session_begin(session, desc, err);
    if (!stored)
        fr_dispatch_plain(&session->share, "destroy");
    return fr_session_resume(session, &desc->case_desc, err);
}

fr_status fr_session_open(const fr_session_desc *desc, fr_backend *backend, fr_insitu *insitu, fr_session **out,
                          fr_error *err)
{
    fr_session *session = *out = calloc(1, sizeof *session);
    if (!session)
        return FR_NO_MEMORY(err);
    session->share = fr_share_new(backend, insitu);
    session->script_end = -1;
    session->journal.script = json_array();
    session->journal.entries = json_array();
    const fr_status status = set_up(session, desc, err);
    if (status != FR_OK)
        fr_session_close(out);
    return status;
}

fr_status fr_session_start(fr_session *session, fr_error *err)
{
    session->folder.has_new_lock = true; /* a killed run's is this one's now */
    if (session->origin == FR_FROM_CHECKPOINT)
        return fr_session_write_resumed(session, err);
    return fr_session_write_beginning(session, err);
}
