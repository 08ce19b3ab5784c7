#include "case/problem.h"

#include "base/encoding.h"
#include "base/text.h"
#include "case/catalogue.h"
#include "case/keys.h"
#include "case/sections.h"

#include <stdlib.h>
#include <string.h>

/* Names a case after its file, or after the folder of a file that is just "case.yaml". */
static void name_after(fr_problem *problem, const char *path)
{
    fr_path folder = fr_path_folder(path);
    const bool anonymous = !strcmp(fr_path_name(path), "case.yaml") && fr_path_name(folder.text)[0] > '.';
    const char *name = fr_path_name(anonymous ? folder.text : path);

    const char *dot = strrchr(name, '.');
    const size_t stem_length = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    fr_format(problem->name, sizeof problem->name, "%.*s", (int)stem_length, name);
    fr_text_mend(problem->name);
}

static bool is_stored(const char *path)
{
    const char *name = fr_path_name(path);
    const fr_path journal = fr_path_join(fr_path_folder(path).text, "journal.jsonl");
    return !strcmp(name, "checkpoint.h5") || (!strcmp(name, "case.yaml") && fr_exists(journal.text));
}

static fr_status read_document(fr_problem *problem, const fr_case_desc *desc, fr_error *err)
{
    if (desc->text) {
        name_after(problem, desc->source);
        problem->is_stored = is_stored(desc->source);
        return fr_document_parse(desc->text, strlen(desc->text), desc->source, true, &problem->pool, &problem->root,
                                 err);
    }

    fr_path path;
    FR_TRY(fr_catalogue_find(desc->source, &path, err));
    name_after(problem, path.text);
    problem->is_stored = is_stored(path.text);

    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_text(path.text, FR_MAX_CASE_BYTES, &text, &size, err));
    const fr_status status = fr_document_parse(text, size, path.text, true, &problem->pool, &problem->root, err);
    free(text);
    return status;
}

static fr_status read_line(const fr_problem *problem, const char *key, const char *otherwise, const char **text,
                           fr_error *err)
{
    const fr_node *node = fr_node_child(problem->root, key);
    if (node && node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "'%s' takes a line of text; put it in quotes", key);
    *text = node ? node->text : otherwise;
    return FR_OK;
}

static fr_status read_heading(fr_problem *problem, fr_error *err)
{
    const fr_node *node = fr_node_child(problem->root, "version");
    double version = FR_CASE_VERSION;
    if (node)
        FR_TRY(fr_read_number(problem, node, &version, err));
    if (version != FR_CASE_VERSION)
        return FR_NODE_FAIL(node, err, "the case has version %g, and this fluxrope reads version %d; upgrade fluxrope",
                            version, FR_CASE_VERSION);

    FR_TRY(read_line(problem, "title", problem->name, &problem->title, err));
    return read_line(problem, "about", "", &problem->about, err);
}

static fr_status read_case(fr_problem *problem, const fr_case_desc *desc, fr_error *err)
{
    FR_TRY(read_document(problem, desc, err));
    if (problem->root->kind != FR_MAP)
        return FR_NODE_FAIL(problem->root, err,
                            "this is not a case: a case has sections such as 'mesh:' and 'initial:'");
    FR_TRY(fr_respell_keys(problem->root, &problem->pool, err));

    for (int i = 0; i < desc->assignment_count; i++) {
        char *assignment = fr_pool_text(&problem->pool, desc->assignments[i]);
        FR_TRY(fr_pool_check(&problem->pool, err));
        fr_respell_path(assignment);
        FR_TRY(fr_document_set(problem->root, assignment, &problem->pool, err));
        FR_TRY(fr_respell_keys(problem->root, &problem->pool, err));
    }

    FR_TRY(read_heading(problem, err));
    FR_TRY(fr_read_tables(problem, err));
    FR_TRY(fr_read_parameters(problem, err));
    FR_TRY(fr_read_seed(problem, err));
    FR_TRY(fr_read_origin(problem, err));
    if (desc->name)
        fr_format(problem->name, sizeof problem->name, "%s", desc->name);
    return fr_read_mesh(problem, err);
}

fr_status fr_problem_load(const fr_case_desc *desc, const fr_problem **out, fr_error *err)
{
    fr_problem *problem = calloc(1, sizeof *problem);
    *out = problem;
    if (!problem)
        return FR_NO_MEMORY(err);

    problem->is_on_cpu = desc->is_on_cpu;
    const fr_status status = read_case(problem, desc, err);
    if (status != FR_OK)
        fr_problem_destroy(out);
    return status;
}

void fr_problem_destroy(const fr_problem **problem)
{
    fr_problem *own = (fr_problem *)*problem;
    if (own)
        fr_pool_free(&own->pool);
    free(own);
    *problem = NULL;
}
