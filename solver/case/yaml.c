/* Reads and writes documents through libyaml. */
#include "case/document.h"

#include "case/blanks.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_ANCHORS = 256 };

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    fr_node place; /* of the event */
    bool has_lines;
    fr_pool *pool;
    int nodes, anchor_count;
    size_t bytes; /* of all text, with aliases spelled out */
    struct {
        const char *name;
        const fr_node *node;
    } anchors[MAX_ANCHORS];
} reader;

static fr_status next_event(reader *r, fr_error *err)
{
    yaml_event_delete(&r->event);
    const bool parsed = yaml_parser_parse(&r->parser, &r->event);
    const yaml_mark_t *mark = parsed ? &r->event.start_mark : &r->parser.problem_mark;
    r->place.line = r->has_lines ? 1 + (int)mark->line : 0;
    if (parsed)
        return FR_OK;

    if (r->parser.error == YAML_MEMORY_ERROR)
        return FR_NO_MEMORY(err);
    if (r->parser.error == YAML_READER_ERROR)
        return FR_FAIL(err, FR_ERR_INPUT, "%s: %s at byte %zu; save the file as UTF-8 text", r->place.origin,
                       r->parser.problem, r->parser.problem_offset);
    return FR_NODE_FAIL(
        &r->place, err,
        "not valid YAML: %s (column %zu). Indent alike what belongs together, close each [ and {, and put quotes round "
        "text that holds ': ' or starts with a sign such as * or &",
        r->parser.problem, r->parser.problem_mark.column + 1);
}

static fr_status make_node(reader *r, int depth, const fr_node *model, fr_node **out, fr_error *err)
{
    if (depth > FR_MAX_NESTING || ++r->nodes > FR_MAX_NODES)
        return FR_NODE_FAIL(&r->place, err, "a case may nest %d deep and hold %d values; this is more", FR_MAX_NESTING,
                            FR_MAX_NODES);
    r->bytes += strlen(model->text) + (model->key ? strlen(model->key) : 0);
    if (r->bytes > 4 * (size_t)FR_MAX_CASE_BYTES)
        return FR_NODE_FAIL(&r->place, err, "with its aliases spelled out, a case may hold %d kB; this is more",
                            4 * FR_MAX_CASE_BYTES >> 10);

    *out = FR_NEW(r->pool, fr_node, 1);
    if (!*out)
        return FR_NO_MEMORY(err);
    **out = (fr_node){.kind = model->kind, .text = model->text, .origin = r->place.origin, .line = r->place.line};
    return FR_OK;
}

static fr_status expand(reader *r, int depth, const fr_node *model, fr_node **out, fr_error *err)
{
    FR_TRY(make_node(r, depth, model, out, err));
    fr_node **end = &(*out)->first;
    FR_CHILDREN(child, model) {
        FR_TRY(expand(r, depth + 1, child, end, err));
        (*end)->key = child->key;
        end = &(*end)->next;
    }
    return FR_OK;
}

static fr_status read_node(reader *r, int depth, fr_node **out, fr_error *err);

static fr_status read_children(reader *r, int depth, fr_node *parent, fr_error *err)
{
    enum { MAX_KEYS = 1000 };
    fr_node **end = &parent->first;
    for (int count = 0;; count++, end = &(*end)->next) {
        FR_TRY(next_event(r, err));
        if (r->event.type == YAML_MAPPING_END_EVENT || r->event.type == YAML_SEQUENCE_END_EVENT)
            return FR_OK;

        fr_node *key = NULL;
        if (parent->kind == FR_MAP) {
            FR_TRY(read_node(r, depth + 1, &key, err));
            const fr_node *earlier = fr_node_child(parent, key->text);
            if (key->kind != FR_SCALAR || count == MAX_KEYS)
                return FR_NODE_FAIL(key, err, "a section holds up to %d keys, each a plain name", MAX_KEYS);
            if (earlier)
                return FR_NODE_FAIL(key, err, "the key '%s' is repeated (first on line %d); keep one", key->text,
                                    earlier->line);
            FR_TRY(next_event(r, err));
        }

        FR_TRY(read_node(r, depth + 1, end, err));
        if (key) {
            (*end)->key = key->text;
            (*end)->line = key->line;
        }
    }
}

static fr_status read_node(reader *r, int depth, fr_node **out, fr_error *err)
{
    const yaml_event_t *event = &r->event;
    if (event->type == YAML_ALIAS_EVENT) {
        const char *name = (const char *)event->data.alias.anchor;
        for (int i = r->anchor_count - 1; i >= 0; i--)
            if (!strcmp(r->anchors[i].name, name))
                return expand(r, depth, r->anchors[i].node, out, err);
        return FR_NODE_FAIL(&r->place, err, "*%s refers to no anchor above it", name);
    }

    fr_node model = {.kind = FR_MAP, .text = ""};
    const yaml_char_t *anchor = event->data.mapping_start.anchor;
    if (event->type == YAML_SCALAR_EVENT) {
        model = (fr_node){.kind = FR_SCALAR, .text = fr_pool_text(r->pool, (const char *)event->data.scalar.value)};
        anchor = event->data.scalar.anchor;
        const char *tag = (const char *)event->data.scalar.tag;
        if (tag && tag[0] == '!')
            return FR_NODE_FAIL(&r->place, err,
                                "YAML takes '%.40s' for a tag and drops it; leave it out, or put the text in quotes",
                                tag);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        model.kind = FR_LIST;
        anchor = event->data.sequence_start.anchor;
    }
    const char *name = anchor ? fr_pool_text(r->pool, (const char *)anchor) : NULL;
    FR_TRY(fr_pool_check(r->pool, err));

    FR_TRY(make_node(r, depth, &model, out, err));
    if (model.kind != FR_SCALAR)
        FR_TRY(read_children(r, depth, *out, err));

    if (name && r->anchor_count == MAX_ANCHORS)
        return FR_NODE_FAIL(*out, err, "a case may have %d anchors", MAX_ANCHORS);
    if (name) {
        r->anchors[r->anchor_count].name = name;
        r->anchors[r->anchor_count++].node = *out;
    }
    return FR_OK;
}

static fr_status read_document(reader *r, fr_node **root, fr_error *err)
{
    FR_TRY(next_event(r, err)); /* the stream starts */
    FR_TRY(next_event(r, err));
    if (r->event.type == YAML_STREAM_END_EVENT)
        return make_node(r, 0, &(fr_node){.text = ""}, root, err);
    FR_TRY(next_event(r, err));
    FR_TRY(read_node(r, 0, root, err));

    FR_TRY(next_event(r, err)); /* the document ends */
    FR_TRY(next_event(r, err));
    if (r->event.type != YAML_STREAM_END_EVENT)
        return FR_NODE_FAIL(&r->place, err, "a second document starts here; a file holds one case");
    return FR_OK;
}

static fr_status parse(const char *text, size_t size, const char *origin, bool has_lines, fr_pool *pool, fr_node **root,
                       fr_error *err)
{
    reader r = {.place = {.origin = fr_pool_text(pool, origin)}, .has_lines = has_lines, .pool = pool};
    if (!r.place.origin || !yaml_parser_initialize(&r.parser))
        return FR_NO_MEMORY(err);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, size);
    const fr_status status = read_document(&r, root, err);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return status;
}

fr_status fr_document_parse(const char *text, size_t size, const char *origin, bool has_lines, fr_pool *pool,
                            fr_node **root, fr_error *err)
{
    char *plain = malloc(2 * size + 1);
    if (!plain)
        return FR_NO_MEMORY(err);

    size_t plain_size = 0;
    const int ambiguous = fr_plain_blanks(text, size, plain, &plain_size);
    fr_status status;
    if (ambiguous)
        status = FR_FAIL(
            err, FR_ERR_INPUT,
            "%s:%d: of this line and the one above, one is indented with tabs and one with spaces; use one kind",
            origin, ambiguous);
    else
        status = parse(plain, plain_size, origin, has_lines, pool, root, err);
    free(plain);

    /* Inside quotes and brackets YAML allows any blanks, so the text may be valid as it came. */
    fr_error second;
    if (status == FR_ERR_INPUT && parse(text, size, origin, has_lines, pool, root, &second) == FR_OK)
        return FR_OK;
    return status;
}

static bool emit_scalar(yaml_emitter_t *emitter, const char *text)
{
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                        YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit_start(yaml_emitter_t *emitter, const fr_node *node)
{
    yaml_event_t event;
    if (node->kind == FR_MAP)
        return yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_ANY_MAPPING_STYLE) &&
               yaml_emitter_emit(emitter, &event);

    const bool of_maps = node->first && node->first->kind == FR_MAP;
    const yaml_sequence_style_t style = of_maps ? YAML_BLOCK_SEQUENCE_STYLE : YAML_FLOW_SEQUENCE_STYLE;
    return yaml_sequence_start_event_initialize(&event, NULL, NULL, 1, style) && yaml_emitter_emit(emitter, &event);
}

static bool emit_end(yaml_emitter_t *emitter, const fr_node *node)
{
    yaml_event_t event;
    if (node->kind == FR_MAP)
        return yaml_mapping_end_event_initialize(&event) && yaml_emitter_emit(emitter, &event);
    return yaml_sequence_end_event_initialize(&event) && yaml_emitter_emit(emitter, &event);
}

static bool emit_node(yaml_emitter_t *emitter, const fr_node *node)
{
    if (node->key && !emit_scalar(emitter, node->key))
        return false;
    if (node->kind == FR_SCALAR)
        return emit_scalar(emitter, node->text);

    if (!emit_start(emitter, node))
        return false;
    FR_CHILDREN(child, node)
        if (!emit_node(emitter, child))
            return false;
    return emit_end(emitter, node);
}

static bool emit_document(yaml_emitter_t *emitter, const fr_node *root)
{
    yaml_event_t event;
    if (!yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) || !yaml_emitter_emit(emitter, &event))
        return false;
    if (!yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) || !yaml_emitter_emit(emitter, &event))
        return false;
    if (!emit_node(emitter, root))
        return false;
    return yaml_document_end_event_initialize(&event, 1) && yaml_emitter_emit(emitter, &event);
}

fr_status fr_document_write(const fr_node *root, FILE *file, fr_error *err)
{
    yaml_emitter_t emitter;
    if (!yaml_emitter_initialize(&emitter))
        return FR_NO_MEMORY(err);
    yaml_emitter_set_output_file(&emitter, file);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, 110);

    const bool written = emit_document(&emitter, root) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    if (!written)
        return FR_FAIL(err, FR_ERR_IO, "cannot write the case as YAML: out of memory, or text that is not UTF-8");
    return FR_OK;
}
