/* The commands that a case gives itself, by time. */
#include "case/change.h"
#include "case/mesh_source.h"
#include "case/sections.h"

static json_t *as_json(const fr_node *node)
{
    if (node->kind == FR_SCALAR)
        return json_string(node->text);
    json_t *value = node->kind == FR_MAP ? json_object() : json_array();
    FR_CHILDREN(child, node)
        if (node->kind == FR_MAP)
            json_object_set_new(value, child->key, as_json(child));
        else
            json_array_append_new(value, as_json(child));
    return value;
}

/* `refinements` counts the schedule's so far. A mesh that will not fit is refused now, not hours into the run. */
static fr_status check_remesh(const fr_problem *problem, json_t *params, int *refinements, fr_error *err)
{
    fr_remesh_kind kind = FR_REBUILD;
    FR_TRY(fr_remesh_parse(params, problem, &kind, err));
    if (kind != FR_REFINE)
        return FR_OK;

    ++*refinements;
    const fr_status status = fr_problem_check_box_size(problem, *refinements, err);
    if (status != FR_OK)
        fr_error_prefix(err, "after this refinement, ");
    return status;
}

/* `pause: no` would pause all the same. */
static fr_status check_bare(const fr_node *node, fr_error *err)
{
    const bool is_empty = fr_node_is_empty(node) || (node->kind != FR_SCALAR && !node->first);
    int unused = 0;
    if (is_empty || fr_choose(node->key, "yes|true|on|1", node->text, &unused, err) == FR_OK)
        return FR_OK;
    return FR_FAIL(err, FR_ERR_INPUT, "'%s' takes no value; write '%s:' alone, or leave it out", node->key, node->key);
}

static fr_status read_command(fr_case *c, const fr_mesh *mesh, const fr_node *node, double time, int *refinements,
                              fr_error *err)
{
    enum { SET, PERTURB, REMESH };
    static const char *const methods[] = {"set", "perturb", "remesh", "pause", "checkpoint", "quit"};
    int which = 0;
    FR_TRY(fr_choose("a scheduled command", "set|perturb|remesh|pause|checkpoint|quit", node->key, &which, err));

    json_t *params = node->kind == FR_MAP ? as_json(node) : json_object();
    json_t *entry = json_pack("{sf ss so}", "time", time, "method", methods[which], "params", params);
    if (json_array_append_new(c->schedule, entry))
        return FR_NO_MEMORY(err);

    fr_params trial = c->problem->params;
    switch (which) {
    case SET:
        return fr_params_change(&trial, params, &c->problem->constants, &(fr_change_effect){0}, err);
    case PERTURB:
        return fr_perturbation_parse(params, mesh, &c->problem->constants, &(fr_perturbation){0}, err);
    case REMESH:
        return check_remesh(c->problem, params, refinements, err);
    default:
        return check_bare(node, err);
    }
}

fr_status fr_read_schedule(fr_case *c, const fr_mesh *mesh, fr_error *err)
{
    static const char form[] = "write the schedule as a list, as in '- {time: 5, set: {time.cfl: 4}}'";
    const fr_node *list = fr_node_child(c->problem->root, "schedule");
    c->schedule = json_array();
    if (!fr_node_is_empty(list) && list->kind != FR_LIST)
        return FR_NODE_FAIL(list, err, "%s", form);

    double previous = 0;
    int refinements = 0;
    FR_CHILDREN(item, list) {
        const fr_node *when = fr_node_child(item, "time");
        if (!when || fr_node_count(item) < 2)
            return FR_NODE_FAIL(item, err, "%s", form);

        double time = 0;
        FR_TRY(fr_read_number(c->problem, when, &time, err));
        if (time < previous)
            return FR_NODE_FAIL(when, err, "the time %g comes after %g; list the schedule in order, from 0 up", time,
                                previous);
        previous = time;

        FR_CHILDREN(node, item)
            if (node != when)
                FR_TRY(fr_node_blame(node, read_command(c, mesh, node, time, &refinements, err), err));
    }
    return FR_OK;
}
