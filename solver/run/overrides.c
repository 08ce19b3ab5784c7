#include "run/overrides.h"

#include "base/text.h"
#include "case/change.h"

#include <stdlib.h>
#include <string.h>

json_t *fr_assignments_list(const fr_case_desc *desc)
{
    json_t *list = json_array();
    for (int i = 0; i < desc->assignment_count; i++)
        json_array_append_new(list, json_string(desc->assignments[i])); /* which leaves out one that is not UTF-8 */
    return list;
}

/* Whether a case is the stored one, but perhaps for its live parameters. */
static fr_status compare_case(const fr_session *session, const fr_problem *other, bool *same, fr_error *err)
{
    const fr_problem *own = fr_sim_problem(session->share.sim);
    fr_params params = other->params;
    fr_params_copy(&params, &own->params, true);

    char *texts[2] = {NULL};
    fr_status status = fr_problem_text(other, &params, &texts[0], err);
    if (status == FR_OK)
        status = fr_problem_text(own, &own->params, &texts[1], err);
    *same = status == FR_OK && !strcmp(texts[0], texts[1]);
    free(texts[0]);
    free(texts[1]);
    return status;
}

/* The parameters of a case with some --set, and whether it is the stored one but for the live ones. */
static fr_status read_params(const fr_session *session, const fr_case_desc *desc, fr_params *params, bool *same,
                             fr_error *err)
{
    const fr_problem *problem = NULL;
    FR_TRY(fr_problem_load(desc, &problem, err));
    *params = problem->params;
    const fr_status status = compare_case(session, problem, same, err);
    fr_problem_destroy(&problem);
    return status;
}

static fr_case_desc with_assignments(fr_case_desc desc, const fr_case_desc *from)
{
    desc.assignments = from->assignments;
    desc.assignment_count = from->assignment_count;
    return desc;
}

/* The checkpoint's case runs, whatever has become of the file that the command line names. */
static fr_status check_named_case(fr_session *session, const fr_case_desc *given, const fr_params *expected,
                                  fr_error *err)
{
    char *notice = session->notice.message;
    const fr_problem *other = NULL;
    fr_status status = fr_problem_load(given, &other, err);
    if (status == FR_ERR_INPUT) {
        fr_append(notice, sizeof session->notice.message, "; it keeps the checkpoint's case, and cannot read %s",
                  given->source);
        return FR_OK;
    }
    FR_TRY(status);

    const char *title = fr_sim_problem(session->share.sim)->title;
    const bool foreign = strcmp(other->title, title) != 0;
    bool same = false;
    status = compare_case(session, other, &same, err);
    json_t *ignored = fr_params_difference(&other->params, expected);
    if (!same || json_object_size(ignored))
        fr_append(notice, sizeof session->notice.message, "; it keeps the checkpoint's case, which differs from %s",
                  given->source);
    json_decref(ignored);
    fr_problem_destroy(&other);

    if (status == FR_OK && foreign)
        return FR_FAIL(err, FR_ERR_INPUT, "%s holds another case, '%s'; name that one, or choose another --out",
                       session->folder.name.text, title);
    return status;
}

/* The parameters once the script's commands for this step have been given. Returns the count of those commands. */
static size_t look_ahead(const fr_session *session, fr_params *params)
{
    const fr_sim *sim = session->share.sim;
    *params = *fr_sim_params(sim);
    for (size_t count = 0;; count++) {
        const json_t *entry = json_array_get(session->journal.script, count);
        if (!fr_entry_is_edit(entry) || fr_entry_step(entry) != fr_sim_clock(sim)->step)
            return count;

        fr_params changed = *params;
        fr_change_effect effect;
        fr_error refused; /* that shows when it is given */
        if (fr_entry_is(entry, "set") && fr_params_change(&changed, json_object_get(entry, "params"),
                                                          &fr_sim_problem(sim)->constants, &effect, &refused) == FR_OK)
            *params = changed;
    }
}

static bool sets_key_of(const fr_case_desc *desc, const char *assignment)
{
    const size_t length = strcspn(assignment, "=") + 1;
    for (int i = 0; i < desc->assignment_count; i++)
        if (!strncmp(desc->assignments[i], assignment, length))
            return true;
    return false;
}

/* As a job script gives it again: it names the case, and sets every key that the first one did. */
static bool is_first_command_line(const fr_session *session, const fr_case_desc *given)
{
    if (fr_is_folder(given->source))
        return false;
    for (size_t i = 0; i < json_array_size(session->assignments); i++) {
        const char *first = json_string_value(json_array_get(session->assignments, i));
        if (first && !sets_key_of(given, first))
            return false;
    }
    return true;
}

/* A checkpoint that does not list the first --set is taken to have had each that leaves its case as it is. */
static fr_status was_given_first(const fr_session *session, const fr_case_desc *stored, const char *assignment,
                                 bool *was_given, fr_error *err)
{
    *was_given = !fr_is_utf8(assignment); /* no live parameter takes such text */
    for (size_t i = 0; i < json_array_size(session->assignments); i++) {
        const char *first = json_string_value(json_array_get(session->assignments, i));
        *was_given |= first && !strcmp(first, assignment);
    }
    if (session->assignments)
        return FR_OK;

    const fr_case_desc desc =
        with_assignments(*stored, &(fr_case_desc){.assignments = &assignment, .assignment_count = 1});
    fr_params params;
    bool same = false;
    const fr_status status = read_params(session, &desc, &params, &same, err);
    if (status != FR_OK)
        return status == FR_ERR_INPUT ? FR_OK : status; /* it needs one of the others */
    json_t *changes = fr_params_difference(&params, &fr_sim_problem(session->share.sim)->params);
    *was_given = !json_object_size(changes);
    json_decref(changes);
    return FR_OK;
}

/* Those that only repeat the first command line are left out, so that steering outlasts a job script. */
static fr_status list_new_assignments(const fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                                      fr_pool *pool, fr_case_desc *fresh, fr_error *err)
{
    const char **assignments = FR_NEW(pool, const char *, given->assignment_count);
    FR_TRY(fr_pool_check(pool, err));
    *fresh = (fr_case_desc){.assignments = assignments};

    const bool is_repeat = is_first_command_line(session, given);
    for (int i = 0; i < given->assignment_count; i++) {
        bool was_given = false;
        if (is_repeat)
            FR_TRY(was_given_first(session, stored, given->assignments[i], &was_given, err));
        if (!was_given)
            assignments[fresh->assignment_count++] = given->assignments[i];
    }
    return FR_OK;
}

static void tell_of_repeats(fr_session *session, const fr_params *asked, const fr_params *taken)
{
    char *notice = session->notice.message;
    json_t *overruled = fr_params_difference(asked, taken);
    if (json_object_get(overruled, "time.cfl"))
        json_object_del(overruled, "time.dt"); /* which is listed with it */
    if (asked->numerics.time.tolerance == taken->numerics.time.tolerance)
        json_object_del(overruled, "time.tolerance"); /* likewise */
    const char *name = json_object_iter_key(json_object_iter(overruled));
    if (name)
        fr_append(notice, sizeof session->notice.message,
                  "; %s%s stays as it was steered, since its --set repeats the first command line (to change it, name "
                  "the folder in the place of the case)",
                  name, json_object_size(overruled) > 1 ? ", among others," : "");
    json_decref(overruled);
}

/* `steered` is the stored case with the present values. */
static fr_status find_new_values(fr_session *session, const fr_case_desc *stored, const fr_case_desc *steered,
                                 const fr_case_desc *given, fr_params *taken, fr_error *err)
{
    fr_pool pool = {0};
    fr_case_desc fresh;
    bool same = false;
    fr_status status = list_new_assignments(session, stored, given, &pool, &fresh, err);
    if (status == FR_OK) {
        const fr_case_desc desc = with_assignments(*steered, &fresh);
        status = read_params(session, &desc, taken, &same, err);
    }
    fr_pool_free(&pool);
    FR_TRY(status);

    const fr_case_desc with_all = with_assignments(*steered, given);
    fr_params asked;
    fr_error at_odds; /* with what has been steered since */
    if (read_params(session, &with_all, &asked, &same, &at_odds) == FR_OK)
        tell_of_repeats(session, &asked, taken);
    return FR_OK;
}

static fr_status script_changes(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given,
                                fr_error *err)
{
    const fr_sim *sim = session->share.sim;
    fr_params present, taken;
    const size_t place = look_ahead(session, &present);

    char *text = NULL;
    fr_status status = fr_problem_text(fr_sim_problem(sim), &present, &text, err);
    fr_case_desc steered = *stored;
    steered.text = text;
    if (status == FR_OK)
        status = find_new_values(session, stored, &steered, given, &taken, err);
    free(text);
    FR_TRY(status);

    json_t *changes = fr_params_difference(&taken, &present);
    const bool is_inserted = changes && (!json_object_size(changes) ||
                                         !json_array_insert_new(session->journal.script, place,
                                                                fr_session_entry(session, "set", changes, NULL)));
    json_decref(changes);
    return is_inserted ? FR_OK : FR_NO_MEMORY(err);
}

fr_status fr_session_override(fr_session *session, const fr_case_desc *stored, const fr_case_desc *given, fr_error *err)
{
    fr_params expected = fr_sim_problem(session->share.sim)->params;
    const fr_case_desc desc = with_assignments(*stored, given);
    bool same = true;
    if (given->assignment_count)
        FR_TRY(read_params(session, &desc, &expected, &same, err));
    if (!same)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "a resumed run can change only live parameters, and a --set changes more; see 'fluxrope params'");

    if (!fr_is_folder(given->source))
        FR_TRY(check_named_case(session, given, &expected, err));
    return given->assignment_count ? script_changes(session, stored, given, err) : FR_OK;
}
