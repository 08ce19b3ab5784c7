#include "case/case.h"

#include "base/encoding.h"
#include "base/text.h"
#include "case/catalogue.h"
#include "case/keys.h"
#include "case/sections.h"
#include "mesh/cell_basis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Names a case after its file, or after the folder of a file that is just "case.yaml". */
static void name_after(fr_case *c, const char *path)
{
    fr_path folder = fr_path_folder(path);
    const bool anonymous = !strcmp(fr_path_name(path), "case.yaml") && fr_path_name(folder.text)[0] > '.';
    const char *name = fr_path_name(anonymous ? folder.text : path), *dot = strrchr(name, '.');
    fr_format(c->name, sizeof c->name, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
    fr_text_mend(c->name);
}

static bool is_stored(const char *path)
{
    const char *name = fr_path_name(path);
    const fr_path journal = fr_path_join(fr_path_folder(path).text, "journal.jsonl");
    return !strcmp(name, "checkpoint.h5") || (!strcmp(name, "case.yaml") && fr_exists(journal.text));
}

static fr_status read_document(fr_case *c, const fr_case_desc *desc, fr_error *err)
{
    fr_path path;
    if (desc->text) {
        name_after(c, desc->source);
        c->is_stored = is_stored(desc->source);
        return fr_document_parse(desc->text, strlen(desc->text), desc->source, true, &c->pool, &c->root, err);
    }
    FR_TRY(fr_catalogue_find(desc->source, &path, err));
    name_after(c, path.text);
    c->is_stored = is_stored(path.text);
    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_text(path.text, FR_MAX_CASE_BYTES, &text, &size, err));
    const fr_status status = fr_document_parse(text, size, path.text, true, &c->pool, &c->root, err);
    free(text);
    return status;
}

static fr_status read_line(const fr_case *c, const char *key, const char *otherwise, const char **text, fr_error *err)
{
    const fr_node *node = fr_node_child(c->root, key);
    if (node && node->kind != FR_SCALAR)
        return FR_NODE_FAIL(node, err, "'%s' takes a line of text; put it in quotes", key);
    *text = node ? node->text : otherwise;
    return FR_OK;
}

static fr_status read_heading(fr_case *c, fr_error *err)
{
    const fr_node *node = fr_node_child(c->root, "version");
    double version = FR_CASE_VERSION;
    if (node)
        FR_TRY(fr_read_number(c, node, &version, err));
    if (version != FR_CASE_VERSION)
        return FR_NODE_FAIL(node, err, "the case has version %g, and this fluxrope reads version %d; upgrade fluxrope",
                            version, FR_CASE_VERSION);
    FR_TRY(read_line(c, "title", c->name, &c->title, err));
    return read_line(c, "about", "", &c->about, err);
}

static fr_status read_formulas(fr_case *c, fr_error *err)
{
    const fr_node nothing = {.kind = FR_MAP, .origin = c->root->origin, .line = c->root->line};
    const fr_node *initial = fr_node_child(c->root, "initial"), *exact = fr_node_child(c->root, "exact");
    FR_TRY(fr_expect_map(initial, err));
    FR_TRY(fr_expect_map(exact, err));
    FR_TRY(fr_read_field_formulas(c, initial ? initial : &nothing, FR_GIVES_STATE, &c->initial, err));
    return fr_node_count(exact) ? fr_read_field_formulas(c, exact, FR_GIVES_FIELDS, &c->exact, err) : FR_OK;
}

static fr_status read_case(fr_case *c, const fr_case_desc *desc, fr_error *err)
{
    FR_TRY(read_document(c, desc, err));
    if (c->root->kind != FR_MAP)
        return FR_NODE_FAIL(c->root, err, "this is not a case: a case has sections such as 'mesh:' and 'initial:'");
    FR_TRY(fr_respell_keys(c->root, &c->pool, err));
    for (int i = 0; i < desc->assignment_count; i++) {
        char *assignment = fr_pool_text(&c->pool, desc->assignments[i]);
        FR_TRY(fr_pool_check(&c->pool, err));
        fr_respell_path(assignment);
        FR_TRY(fr_document_set(c->root, assignment, &c->pool, err));
        FR_TRY(fr_respell_keys(c->root, &c->pool, err));
    }
    FR_TRY(read_heading(c, err));
    FR_TRY(fr_read_parameters(c, err));
    if (desc->name)
        fr_format(c->name, sizeof c->name, "%s", desc->name);
    return fr_read_mesh(c, err);
}

fr_status fr_case_bind(fr_case *c, const fr_mesh *mesh, fr_error *err)
{
    fr_model_init(&c->model, &c->params.model, mesh->dim);
    FR_TRY(fr_read_fields(c, err));
    FR_TRY(read_formulas(c, err));
    FR_TRY(fr_read_boundaries(c, mesh, err));
    FR_TRY(fr_read_diagnostics(c, err));
    return fr_read_schedule(c, mesh, err);
}

fr_status fr_case_load(const fr_case_desc *desc, fr_case **out, fr_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return FR_NO_MEMORY(err);
    const fr_status status = read_case(*out, desc, err);
    if (status != FR_OK)
        fr_case_destroy(out);
    return status;
}

static void free_formulas(fr_field_formulas *formulas)
{
    if (formulas)
        fr_field_formulas_free(formulas);
}

void fr_case_destroy(fr_case **c)
{
    if (!*c)
        return;
    free_formulas((*c)->initial);
    free_formulas((*c)->exact);
    for (int i = 0; i < FR_MAX_FORCINGS; i++)
        free_formulas((*c)->forcing[i]);
    for (int i = 0; i < (*c)->own_field_count; i++)
        fr_formula_destroy(&(*c)->own_fields[i]);
    for (int i = 0; i < (*c)->diagnostic_count; i++)
        fr_formula_destroy(&(*c)->diagnostics[i].formula);
    for (int p = 0; p < FR_MAX_PATCHES; p++)
        free_formulas((*c)->given[p]);
    json_decref((*c)->schedule);
    fr_pool_free(&(*c)->pool);
    free(*c);
    *c = NULL;
}

fr_status fr_case_initial_values(fr_case *c, const double at[3], double *primitive, fr_error *err)
{
    const fr_case_hooks *hooks = fr_case_hooks_of(&c->params);
    FR_TRY(fr_field_formulas_primitive(c->initial, at, 0, primitive, err));
    return hooks->add_to_initial ? hooks->add_to_initial(c, at, primitive, err) : FR_OK;
}

static fr_status conserved_at(void *context, const double at[3], double *state, fr_error *err)
{
    fr_case *c = context;
    FR_TRY(fr_case_initial_values(c, at, state, err));
    fr_model_normalise(&c->model, state);
    fr_model_conserve(&c->model, state);
    return FR_OK;
}

static fr_status fill_state(fr_case *c, const fr_part *part, double *state, fr_error *err)
{
    const fr_mesh *mesh = part->mesh;
    const size_t vars = (size_t)c->model.vars;
    fr_model_configure(&c->model, &c->params.model); /* it may have been steered since */
    for (int i = 0; i < part->count; i++)
        FR_TRY(fr_case_initial_values(c, mesh->centres[part->cells[i]], state + i * vars, err));
    FR_TRY(fr_ranks_agree(part->ranks, FR_OK, err));
    fr_model_calibrate(&c->model, state, part->count, pow(mesh->volume, 1.0 / mesh->dim), part->ranks);
    for (int i = 0; i < part->count; i++) {
        double room[2 * FR_MAX_VARS];
        if (c->params.numerics.space.method == FR_FINITE_VOLUMES)
            fr_model_conserve(&c->model, state + i * vars);
        else
            FR_TRY(fr_cell_project(mesh, part->cells[i], &(fr_integrand){conserved_at, c, (int)vars, room},
                                   state + i * vars, part->count * vars, err));
        if (!fr_model_is_physical(&c->model, state + i * vars))
            return FR_NODE_FAIL(c->initial->count ? c->initial->nodes[0] : c->root, err,
                                "at %s a pressure is lost in the rounding of the kinetic energy; raise it",
                                fr_mesh_point_name(mesh, mesh->centres[part->cells[i]]).text);
    }
    return fr_read_scales(c, err);
}

fr_status fr_case_initial_state(fr_case *c, const fr_part *part, double **state, fr_error *err)
{
    const size_t coefficients = c->params.numerics.space.method == FR_FINITE_VOLUMES ? 1 : 1 + (size_t)c->model.dim;
    *state = calloc(coefficients * part->count * c->model.vars, sizeof **state);
    if (!*state)
        return FR_NO_MEMORY(err);
    const fr_status status = fill_state(c, part, *state, err);
    if (status != FR_OK) {
        free(*state);
        *state = NULL;
    }
    return status;
}

size_t fr_case_scheduled_by(const fr_case *c, double time)
{
    const double reached = time * (1 + 1e-9); /* rounding may leave it just short */
    size_t count = 0;
    while (count < json_array_size(c->schedule) &&
           json_real_value(json_object_get(json_array_get(c->schedule, count), "time")) <= reached)
        count++;
    return count;
}
