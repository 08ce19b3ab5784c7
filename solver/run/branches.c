#include "run/branches.h"

#include "base/text.h"
#include "store/journal.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

/* The index of the rewind that abandoned a branch; the count of entries for the newest. */
static size_t end_of(const json_t *entries, int branch)
{
    size_t index = 0;
    for (int rewinds = 0; index < json_array_size(entries); index++) {
        rewinds += fr_entry_is(json_array_get(entries, index), "rewind");
        if (rewinds > branch)
            break;
    }
    return index;
}

static long fork_of(const json_t *entries, int branch)
{
    return branch ? fr_entry_step(json_object_get(json_array_get(entries, end_of(entries, branch - 1)), "params")) : 0;
}

static bool is_passive(const char *name, const fr_problem *problem)
{
    fr_param param;
    fr_error unknown;
    return fr_param_lookup(&problem->params, name, &param, &unknown) == FR_OK && param.passive;
}

static bool changes_state(const json_t *edit, const fr_problem *problem)
{
    if (!fr_entry_is(edit, "set"))
        return true;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(edit, "params"), name, value)
        if (!is_passive(name, problem))
            return true;
    return false;
}

json_t *fr_branch_edits(const json_t *entries, int branch)
{
    fr_journal earlier = {.entries = json_array()};
    for (size_t i = 0, end = end_of(entries, branch); i < end; i++)
        json_array_append(earlier.entries, json_array_get(entries, i));
    json_t *edits = fr_journal_edits(&earlier);
    json_decref(earlier.entries);
    return edits;
}

json_t *fr_branch_steering(const json_t *entries, int branch, const fr_problem *problem)
{
    json_t *edits = fr_branch_edits(entries, branch);
    json_t *steering = json_array();
    for (size_t i = 0; i < json_array_size(edits); i++) {
        json_t *edit = json_array_get(edits, i);
        if (!json_object_get(edit, "scheduled") && changes_state(edit, problem))
            json_array_append(steering, edit);
    }
    json_decref(edits);
    return steering;
}

long fr_branches_part_at(const json_t *entries, int older, int newer)
{
    assert(older < newer);
    long step = LONG_MAX;
    for (int branch = older + 1; branch <= newer; branch++)
        if (fork_of(entries, branch) < step)
            step = fork_of(entries, branch);
    return step;
}

long fr_branch_last_step(const json_t *entries, int branch)
{
    return fr_entry_step(json_array_get(entries, end_of(entries, branch)));
}

/* Notes what an edit has changed, and when. A later change of the same thing takes its place. */
static void note_change(json_t *phrases, const json_t *edit, const fr_problem *problem)
{
    json_t *params = json_object_get(edit, "params");
    const double time = json_number_value(json_object_get(edit, "time"));
    if (!fr_entry_is(edit, "set")) {
        const json_t *kind = json_object_get(params, "kind");
        const char *what = json_string_value(json_is_string(kind) ? kind : json_object_get(edit, "method"));
        const char *again = json_object_get(phrases, what) ? ", last" : "";
        json_object_set_new(phrases, what, json_sprintf("%s%s at %.4g", what, again, time));
        return;
    }

    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(params, name, value) {
        if (is_passive(name, problem))
            continue;
        char text[64];
        if (json_is_string(value))
            fr_format(text, sizeof text, "%s", json_string_value(value));
        else if (json_is_boolean(value))
            fr_format(text, sizeof text, "%s", json_is_true(value) ? "yes" : "no");
        else
            fr_format(text, sizeof text, "%.4g", json_number_value(value));
        json_object_set_new(phrases, name, json_sprintf("%s = %s at %.4g", name, text, time));
    }
}

static json_t *label_of(const json_t *entries, int branch, const fr_problem *problem)
{
    json_t *steering = fr_branch_steering(entries, branch, problem);
    json_t *phrases = json_object();
    for (size_t i = 0; i < json_array_size(steering); i++)
        note_change(phrases, json_array_get(steering, i), problem);

    char label[400] = "";
    const char *name = NULL;
    json_t *phrase = NULL;
    json_object_foreach(phrases, name, phrase)
        fr_append(label, sizeof label, "%s%s", label[0] ? "; " : "", json_string_value(phrase));
    json_decref(phrases);
    json_decref(steering);
    return json_string(label[0] ? label : "unchanged");
}

json_t *fr_branches_describe(const json_t *entries, const fr_problem *problem, long last_step, double last_time)
{
    json_t *rows = json_array();
    for (int branch = 0;; branch++) {
        const json_t *rewind = json_array_get(entries, end_of(entries, branch));
        json_t *row = json_pack("{si so sI}", "branch", branch, "label", label_of(entries, branch, problem),
                                "first_step", (json_int_t)fork_of(entries, branch));
        json_object_set_new(row, "last_step", json_integer(rewind ? fr_entry_step(rewind) : last_step));
        json_object_set_new(row, "last_time",
                            json_real(rewind ? json_number_value(json_object_get(rewind, "time")) : last_time));
        json_array_append_new(rows, row);
        if (!rewind)
            return json_pack("{so}", "branches", rows);
    }
}
