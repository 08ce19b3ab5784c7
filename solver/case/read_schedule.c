/* The commands that a case gives itself, by time. */
#include "case/adaptation.h"
#include "case/change.h"
#include "case/mesh_source.h"
#include "case/sections.h"
#include "mesh/locate.h"

#include <string.h>

/* The run as the commands so far leave it. What will not fit in the memory is refused now, not hours into the run. */
typedef struct {
    fr_params params;
    int refinements;
    bool is_adapted; /* by hand */
    fr_mesh_size size;
} plan;

static fr_status check_set(const fr_problem *problem, json_t *changes, plan *planned, fr_error *err)
{
    const fr_params before = planned->params;
    FR_TRY(fr_params_change(&planned->params, changes, &problem->constants, &(fr_change_effect){0}, err));
    return fr_check_growth(problem, &before, &planned->params, planned->size, err);
}

static fr_status check_remesh(const fr_problem *problem, json_t *params, plan *planned, fr_error *err)
{
    fr_remesh_kind kind = FR_REBUILD;
    FR_TRY(fr_remesh_parse(params, problem, &kind, err));
    if (kind != FR_REFINE)
        return FR_OK;

    if (planned->is_adapted || planned->params.adapt.levels > 0)
        return FR_FAIL(err, FR_ERR_INPUT, FR_ADAPTED_ALREADY);

    planned->size = fr_problem_box_size(problem, ++planned->refinements);
    const fr_status status = fr_check_footprint(problem, &planned->params, planned->size, err);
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

static fr_status note_place(fr_case *c, const fr_node *node, const double at[3], fr_error *err)
{
    fr_scheduled_place *place = FR_NEW(&c->pool, fr_scheduled_place, 1);
    FR_TRY(fr_pool_check(&c->pool, err));
    *place = (fr_scheduled_place){.node = node, .next = c->places};
    memcpy(place->at, at, sizeof place->at);
    c->places = place;
    return FR_OK;
}

fr_status fr_case_check_places(const fr_case *c, const fr_part *part, fr_error *err)
{
    fr_global cell = 0;
    for (const fr_scheduled_place *place = c->places; place; place = place->next)
        FR_TRY(fr_node_blame(place->node, fr_part_locate(part, place->at, &cell, err), err));
    return FR_OK;
}

static fr_status read_command(fr_case *c, const fr_mesh *mesh, const fr_node *node, double time, plan *planned,
                              fr_error *err)
{
    enum { SET, PERTURB, REMESH, REFINE };
    static const char *const methods[] = {"set", "perturb", "remesh", "refine", "pause", "checkpoint", "quit"};
    int which = 0;
    FR_TRY(fr_choose("a scheduled command", "set|perturb|remesh|refine|pause|checkpoint|quit", node->key, &which, err));

    json_t *params = node->kind == FR_MAP ? fr_node_json(node) : json_object();
    json_t *entry = json_pack("{sf ss so}", "time", time, "method", methods[which], "params", params);
    if (json_array_append_new(c->schedule, entry))
        return FR_NO_MEMORY(err);

    fr_perturbation perturbation;
    fr_spot spot;
    switch (which) {
    case SET:
        return check_set(c->problem, params, planned, err);
    case PERTURB:
        FR_TRY(fr_perturbation_parse(params, mesh, &c->problem->constants, &perturbation, err));
        return note_place(c, node, perturbation.at, err);
    case REMESH:
        return check_remesh(c->problem, params, planned, err);
    case REFINE:
        planned->is_adapted = true;
        FR_TRY(fr_spot_parse(params, mesh, &c->problem->constants, &spot, err));
        return note_place(c, node, spot.at, err);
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
    plan planned = {.params = c->problem->params, .size = fr_size_of_mesh(mesh)};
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
                FR_TRY(fr_node_blame(node, read_command(c, mesh, node, time, &planned, err), err));
    }
    return FR_OK;
}
