/* The section `view`: how a case is best shown, and what to tell an audience. It has no effect on the run. */
#include "base/view.h"
#include "case/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static fr_status check_fields(const fr_case *c, const fr_view_settings *view, bool may_lack, fr_error *err)
{
    for (int i = 0; i < view->field_count; i++) {
        char vector[FR_FIELD_NAME_SIZE];
        const bool is_magnitude = fr_magnitude_of(view->fields[i].name, vector);
        const fr_field *field = NULL;
        const fr_status status =
            fr_model_find_field(&c->model, is_magnitude ? vector : view->fields[i].name, &field, err);
        if (status != FR_OK)
            return may_lack ? FR_OK : status;
        if (is_magnitude != (field->components > 1))
            return FR_FAIL(err, FR_ERR_INPUT,
                           "view.field takes scalar fields, or vectors between bars, as in '|B|'; '%s' is neither",
                           view->fields[i].name);
    }
    return FR_OK;
}

static bool has_other_origin(const fr_node *node, const char *origin)
{
    bool found = strcmp(node->origin, origin) != 0;
    FR_CHILDREN(child, node)
        found |= has_other_origin(child, origin);
    return found;
}

/* A --set may take a field from a file's case, and a stored case may be such a one. The viewer then chooses for
 * itself, and the run is not refused. */
static bool may_lose_fields(const fr_problem *problem, const fr_node *node)
{
    return problem->is_stored || (node->line > 0 && has_other_origin(problem->root, node->origin));
}

static fr_status read_settings(fr_case *c, const fr_node *section, fr_error *err)
{
    fr_view_settings view = fr_default_view();
    for (int i = 0; fr_view_key(i); i++) {
        const fr_node *node = fr_node_child(section, fr_view_key(i));
        if (fr_node_is_empty(node))
            continue;

        json_object_set_new(c->view, node->key, fr_node_json(node));
        if (fr_view_set(&view, node->key, json_object_get(c->view, node->key), err) != FR_OK) {
            fr_error_prefix(err, "view.");
            return fr_node_blame(node, FR_ERR_INPUT, err);
        }
        if (!strcmp(node->key, "field"))
            FR_TRY(fr_node_blame(node, check_fields(c, &view, may_lose_fields(c->problem, node), err), err));
    }
    return FR_OK;
}

static fr_status read_text(const fr_case *c, const fr_node *node, json_t **value, fr_error *err)
{
    (void)c;
    if (node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "'%s' takes a line of text; put it in quotes", node->key);
    *value = json_string(node->text);
    return FR_OK;
}

static fr_status read_amount(const fr_case *c, const fr_node *node, json_t **value, fr_error *err)
{
    double number = 0;
    FR_TRY(fr_read_number(c->problem, node, &number, err));
    if (!(number > 0))
        return FR_NODE_FAIL(node, err, "view.%s must be positive", node->key);
    *value = json_real(number);
    return FR_OK;
}

/* Its name as the model spells it, in nearest->best; or as it was given, if the case may have lost the field. */
static fr_status find_quantity(const fr_case *c, const fr_node *node, fr_nearest *nearest, fr_error *err)
{
    *nearest = (fr_nearest){.wanted = node->key};
    fr_nearest_offer(nearest, "length");
    fr_nearest_offer(nearest, "time");
    for (int i = 0; i < c->model.field_count; i++)
        fr_nearest_offer(nearest, c->model.fields[i].name);

    char vector[FR_FIELD_NAME_SIZE];
    const bool is_exact = fr_model_field(&c->model, fr_magnitude_of(node->key, vector) ? vector : node->key);
    if (is_exact || (nearest->alike != 1 && may_lose_fields(c->problem, node)))
        fr_format(nearest->best, sizeof nearest->best, "%s", node->key);
    else if (nearest->alike != 1)
        return FR_NODE_FAIL(node, err,
                            "view.units takes length, time and fields, and '%s' is none; the nearest is '%s'",
                            node->key, nearest->best);
    return FR_OK;
}

static fr_status read_units(const fr_case *c, const fr_node *map, json_t **units, fr_error *err)
{
    FR_TRY(fr_expect_map(map, err));
    *units = json_object();
    FR_CHILDREN(node, map) {
        fr_nearest quantity;
        json_t *unit = NULL;
        FR_TRY(find_quantity(c, node, &quantity, err));
        FR_TRY(read_text(c, node, &unit, err));
        json_object_set_new(*units, quantity.best, unit);
    }
    return FR_OK;
}

/* Of the form COLUMN > NUMBER, or with <. */
static fr_status read_condition(const fr_case *c, const fr_node *node, json_t *caption, fr_error *err)
{
    const char *text = node->text, *sign = text + strcspn(text, "<>");
    const size_t length = strcspn(text, " <>");
    if (!*sign || !length || text + length + strspn(text + length, " ") != sign)
        return FR_NODE_FAIL(node, err, "'when' compares a column of the history with a number, as in 'time > 12'");

    fr_node bound = *node;
    bound.text = sign + 1;
    double value = 0;
    FR_TRY(fr_read_number(c->problem, &bound, &value, err));
    json_object_set_new(caption, "column", json_stringn(text, length));
    json_object_set_new(caption, *sign == '>' ? "above" : "below", json_real(value));
    return FR_OK;
}

static fr_status read_captions(const fr_case *c, const fr_node *list, json_t **captions, fr_error *err)
{
    static const char form[] = "write the captions as a list, as in '- {when: time > 12, text: The sheet tears.}'";
    if (list->kind != FR_LIST)
        return FR_NODE_FAIL(list, err, "%s", form);

    *captions = json_array();
    FR_CHILDREN(item, list) {
        const fr_node *when = fr_node_child(item, "when"), *text = fr_node_child(item, "text");
        if (!text || text->kind != FR_SCALAR || fr_node_count(item) != (when ? 2 : 1))
            return FR_NODE_FAIL(item, err, "%s; put a text that has commas in quotes", form);

        json_t *caption = json_pack("{ss}", "text", text->text);
        if (json_array_append_new(*captions, caption) != 0)
            return FR_NO_MEMORY(err);
        if (when)
            FR_TRY(read_condition(c, when, caption, err));
    }
    return FR_OK;
}

fr_status fr_case_check_captions(const fr_case *c, const char *const *columns, int count, fr_error *err)
{
    const json_t *captions = json_object_get(c->view, "captions");
    size_t index = 0;
    FR_CHILDREN(item, fr_node_child(fr_node_child(c->problem->root, "view"), "captions")) {
        const char *column = json_string_value(json_object_get(json_array_get(captions, index++), "column"));
        fr_nearest nearest = {.wanted = column};
        for (int i = 0; column && i < count; i++)
            fr_nearest_offer(&nearest, columns[i]);
        if (column && !nearest.alike && !may_lose_fields(c->problem, item))
            return FR_NODE_FAIL(item, err, "the history has no column '%s' for this caption; the nearest is '%s'",
                                column, nearest.best);
    }
    return FR_OK;
}

/* The keys that only a case has. */
static const struct {
    const char *key;
    fr_status (*read)(const fr_case *c, const fr_node *node, json_t **value, fr_error *err);
} own_keys[] = {{"units", read_units},   {"captions", read_captions}, {"group", read_text}, {"tour", read_amount},
                {"moment", read_amount}, {"pace", read_amount},       {"end", read_amount}};

static fr_status read_own_key(fr_case *c, const fr_node *node, fr_error *err)
{
    fr_nearest nearest = {.wanted = node->key};
    for (int i = 0; fr_view_key(i); i++) {
        if (!strcmp(node->key, fr_view_key(i)))
            return FR_OK;
        fr_nearest_offer(&nearest, fr_view_key(i));
    }

    for (int i = 0; i < FR_COUNT(own_keys); i++) {
        fr_nearest_offer(&nearest, own_keys[i].key);
        if (strcmp(node->key, own_keys[i].key) != 0)
            continue;

        json_t *value = NULL;
        const fr_status status = fr_node_is_empty(node) ? FR_OK : own_keys[i].read(c, node, &value, err);
        json_object_set_new(c->view, node->key, value);
        return status;
    }
    return FR_NODE_FAIL(node, err, "unknown key 'view.%s'; the nearest is 'view.%s'", node->key, nearest.best);
}

fr_status fr_read_view(fr_case *c, fr_error *err)
{
    const fr_node *section = fr_node_child(c->problem->root, "view");
    FR_TRY(fr_expect_map(section, err));
    c->view = json_object();
    FR_CHILDREN(node, section)
        FR_TRY(read_own_key(c, node, err));
    return read_settings(c, section, err);
}
