#include "run/queries.h"

#include "case/change.h"
#include "run/arrays.h"
#include "store/journal.h"

fr_status fr_check_field_list(const json_t *names, fr_error *err)
{
    if (!json_is_array(names) || json_array_size(names) > FR_MAX_FIELDS)
        return FR_FAIL(err, FR_ERR_INPUT, "fields must be a list of up to %d names", FR_MAX_FIELDS);
    return FR_OK;
}

fr_status fr_read_probe_point(fr_message *message, const fr_problem *problem, double at[3])
{
    return fr_point_parse(json_object_get(message->params, "at"), "at", &problem->constants, at, &message->error);
}

void fr_begin_probe(fr_message *message, fr_global cell, const double centre[3], long step, double time)
{
    message->result = json_pack("{sI so sI sf s{}}", "cell", (json_int_t)cell, "centre", fr_triple(centre), "step",
                                (json_int_t)step, "time", time, "values");
}

fr_status fr_begin_history(fr_message *message, int present, int newest, fr_history_query *query)
{
    *query = (fr_history_query){.branch = present};
    const bool is_malformed =
        message->params && json_unpack(message->params, "{s?I s?I !}", "from", &query->from, "branch", &query->branch);
    if (is_malformed || query->from < 0 || query->branch < 0 || query->branch > newest)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "history may take from (a step) and a branch from 0 to %d",
                       newest);
    message->result = json_pack("{sI sI}", "branch", query->branch, "from", query->from);
    return FR_OK;
}

void fr_add_changes(fr_message *message, json_t *edits, json_int_t from)
{
    json_t *changes = json_array();
    for (size_t i = 0; i < json_array_size(edits); i++)
        if (fr_entry_step(json_array_get(edits, i)) >= from)
            json_array_append_new(changes, json_deep_copy(json_array_get(edits, i)));
    json_object_set_new(message->result, "changes", changes);
    json_decref(edits);
}
