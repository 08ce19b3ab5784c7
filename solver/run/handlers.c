#include "run/handlers.h"

#include "sim/sampling.h"
#include "store/shared_file.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    fr_share *share;
    fr_sim *sim; /* the share's */
    const char *method;
    json_t *params;
    fr_leader_data *leader;
} request;

/* A path or a --set may hold any bytes, and JSON's text only UTF-8. So they go in hexadecimal. NULL stays NULL. */
static json_t *pack_bytes(const char *text)
{
    if (!text)
        return NULL;
    const size_t size = strlen(text);
    char *digits = malloc(2 * size + 1);
    for (size_t i = 0; digits && i < 2 * size; i++)
        digits[i] = "0123456789abcdef"[(unsigned char)text[i / 2] >> (i % 2 ? 0 : 4) & 15];
    json_t *packed = digits ? json_stringn(digits, 2 * size) : json_null();
    free(digits);
    return packed;
}

static const char *unpack_bytes(const json_t *packed, fr_pool *pool)
{
    if (!packed)
        return NULL;
    const char *digits = json_string_value(packed);
    if (!digits) { /* the first rank had no memory for it */
        pool->refused++;
        return NULL;
    }

    const size_t size = json_string_length(packed) / 2;
    char *text = FR_NEW(pool, char, size + 1);
    for (size_t i = 0; text && i < size; i++)
        text[i] = (char)strtol((const char[]){digits[2 * i], digits[2 * i + 1], 0}, NULL, 16);
    return text;
}

json_t *fr_create_params(const fr_case_desc *desc)
{
    json_t *assignments = json_array();
    for (int i = 0; i < desc->assignment_count; i++)
        json_array_append_new(assignments, pack_bytes(desc->assignments[i]));
    return json_pack("{so so* so}", "source", pack_bytes(desc->source), "text", pack_bytes(desc->text), "set",
                     assignments);
}

static fr_status unpack_case(const json_t *params, fr_pool *pool, fr_case_desc *desc, fr_error *err)
{
    const json_t *list = json_object_get(params, "set");
    const char **assignments = FR_NEW(pool, const char *, json_array_size(list));
    FR_TRY(fr_pool_check(pool, err));
    for (size_t i = 0; i < json_array_size(list); i++)
        assignments[i] = unpack_bytes(json_array_get(list, i), pool);

    *desc = (fr_case_desc){.source = unpack_bytes(json_object_get(params, "source"), pool),
                           .text = unpack_bytes(json_object_get(params, "text"), pool),
                           .assignments = assignments,
                           .assignment_count = (int)json_array_size(list)};
    return fr_pool_check(pool, err);
}

static fr_status create(const request *r, fr_error *err)
{
    fr_share *share = r->share;
    const fr_leader_data *leader = r->leader;
    fr_timeline_init(&share->timeline, share->backend);

    fr_pool pool = {0};
    fr_case_desc desc = {0};
    fr_status status = FR_OK;
    if (leader->case_desc)
        desc = *leader->case_desc;
    else
        status = unpack_case(r->params, &pool, &desc, err);
    status = fr_ranks_agree(&share->backend->ranks, status, err);

    fr_loaded_case none = {0};
    if (status == FR_OK)
        status = fr_sim_create_from(&desc, leader->loaded ? leader->loaded : &none, share->backend, &share->sim, err);
    fr_pool_free(&pool);
    return status;
}

static fr_status destroy(const request *r, fr_error *err)
{
    (void)err;
    fr_timeline_cut(&r->share->timeline, -1);
    fr_sim_destroy(&r->share->sim);
    return FR_OK;
}

static fr_status step(const request *r, fr_error *err)
{
    FR_TRY(fr_sim_step(r->sim, err));
    fr_timeline_note(&r->share->timeline, r->sim);
    return FR_OK;
}

static fr_status edit(const request *r, fr_error *err)
{
    return fr_sim_edit(r->sim, r->method, r->params, err);
}

static long whole_number(const request *r, const char *key)
{
    return (long)json_integer_value(json_object_get(r->params, key));
}

static fr_status rehearse(const request *r, fr_error *err)
{
    return fr_timeline_rehearse(&r->share->timeline, r->sim, json_object_get(r->params, "edits"), err);
}

static fr_status rewind_to(const request *r, fr_error *err)
{
    const json_t *edits = json_object_get(r->params, "edits");
    return fr_timeline_go(&r->share->timeline, r->sim, whole_number(r, "step"), edits, err);
}

static fr_status return_to_present(const request *r, fr_error *err)
{
    return fr_timeline_return(&r->share->timeline, r->sim, err);
}

static fr_status branch(const request *r, fr_error *err)
{
    (void)err;
    fr_timeline_cut(&r->share->timeline, fr_sim_clock(r->sim)->step);
    return FR_OK;
}

static fr_status save(const request *r, fr_error *err)
{
    return fr_sim_save(r->sim, r->leader->file, err);
}

static fr_status load(const request *r, fr_error *err)
{
    fr_step_state state;
    if (!fr_step_state_unpack(r->params, fr_sim_problem(r->sim), &state))
        return FR_FAIL(err, FR_ERR_INPUT, "the stored step does not agree with its case");
    const fr_status status = fr_sim_load(r->sim, &state, r->leader->file, err);
    fr_forest_destroy(&state.mesh.forest);
    FR_TRY(status);
    fr_timeline_note_resumed(&r->share->timeline, r->sim, (size_t)whole_number(r, "edits_made"));
    return FR_OK;
}

static fr_status checksum(const request *r, fr_error *err)
{
    fr_leader_data *leader = r->leader;
    return fr_shared_checksum(&r->share->backend->ranks, leader->file.path, leader->file.offset, &leader->checksum,
                              err);
}

static fr_status deposit(const request *r, fr_error *err)
{
    return fr_sim_deposit(r->sim, r->leader->file.path, r->params, err);
}

static fr_status hash(const request *r, fr_error *err)
{
    return fr_sim_hash(r->sim, &r->leader->hash, err);
}

static const char *field_name(const request *r)
{
    return json_string_value(json_object_get(r->params, "name"));
}

static fr_status field(const request *r, fr_error *err)
{
    return fr_sim_field(r->sim, field_name(r), &r->leader->values, err);
}

static fr_status exact(const request *r, fr_error *err)
{
    return fr_sim_exact(r->sim, field_name(r), &r->leader->values, err);
}

static fr_status field_at_nodes(const request *r, fr_error *err)
{
    return fr_sim_field_at_nodes(r->sim, field_name(r), &r->leader->values, err);
}

static fr_status sample(const request *r, fr_error *err)
{
    const fr_lattice_desc desc = fr_lattice_desc_unpack(json_object_get(r->params, "lattice"));
    const bool is_exact = json_is_true(json_object_get(r->params, "exact"));
    FR_TRY(fr_domain_sampling(fr_sim_domain(r->sim), &desc, &r->leader->sampling, err));
    return field_name(r) ? fr_sim_sample(r->sim, r->leader->sampling, field_name(r), is_exact, err) : FR_OK;
}

static fr_status probe(const request *r, fr_error *err)
{
    return fr_sim_probe(r->sim, field_name(r), whole_number(r, "cell"), r->leader->probed, err);
}

static fr_status centre(const request *r, fr_error *err)
{
    (void)err;
    fr_part_centre(&fr_sim_domain(r->sim)->part, whole_number(r, "cell"), r->leader->centre);
    return FR_OK;
}

static fr_status locate(const request *r, fr_error *err)
{
    const fr_part *part = &fr_sim_domain(r->sim)->part;
    double at[3];
    for (size_t d = 0; d < 3; d++)
        at[d] = json_number_value(json_array_get(json_object_get(r->params, "at"), d));
    FR_TRY(fr_part_locate(part, at, &r->leader->cell, err));
    fr_part_centre(part, r->leader->cell, r->leader->centre);
    return FR_OK;
}

static fr_status mesh(const request *r, fr_error *err)
{
    const bool has_faces = json_is_true(json_object_get(r->params, "faces"));
    return fr_sim_join_mesh(r->sim, has_faces ? FR_WITH_FACES : FR_CORNERS_ALONE, &r->leader->mesh, err);
}

static void keep_quiet(void *context, fr_warning_kind kind, const char *text)
{
    (void)context, (void)kind, (void)text;
}

static fr_status watch_start(const request *r, fr_error *err)
{
    const fr_warner quiet = {.warn = keep_quiet};
    return fr_sim_watch_start(r->sim, r->leader->warner.warn ? &r->leader->warner : &quiet, err);
}

static fr_status walls(const request *r, fr_error *err)
{
    return fr_sim_walls(r->sim, &r->leader->walls, err);
}

static fr_status errors(const request *r, fr_error *err)
{
    return fr_sim_errors(r->sim, &r->leader->errors, err);
}

json_t *fr_start_pipelines_params(const char *folder, bool paused)
{
    return json_pack("{so sb}", "folder", pack_bytes(folder), "paused", paused);
}

static fr_status start_pipelines(const request *r, fr_error *err)
{
    fr_pool pool = {0};
    const char *folder = unpack_bytes(json_object_get(r->params, "folder"), &pool);
    const bool paused = json_is_true(json_object_get(r->params, "paused"));
    fr_status status = fr_ranks_agree(&r->share->backend->ranks, fr_pool_check(&pool, err), err);
    if (status == FR_OK)
        status = fr_insitu_start(r->share->insitu, r->sim, folder, paused, err);
    else
        fr_insitu_close(r->share->insitu); /* the simulation that they know is about to go */
    fr_pool_free(&pool);
    return status;
}

static fr_status offer(const request *r, fr_error *err)
{
    const bool is_last = json_is_true(json_object_get(r->params, "last"));
    return fr_insitu_offer(r->share->insitu, whole_number(r, "branch"), is_last, err);
}

static fr_status close_pipelines(const request *r, fr_error *err)
{
    (void)err;
    fr_insitu_close(r->share->insitu);
    return FR_OK;
}

static const struct {
    const char *method;
    fr_status (*handle)(const request *r, fr_error *err);
} handlers[] = {
    {"step", step},
    {"set", edit},
    {"perturb", edit},
    {"set_field", edit},
    {"remesh", edit},
    {"refine", edit},
    {"rehearse", rehearse}, /* edits */
    {"rewind", rewind_to},  /* step, edits */
    {"return", return_to_present},
    {"branch", branch},
    {"create", create},
    {"destroy", destroy},
    {"save", save},
    {"load", load}, /* a packed step's state, and edits_made */
    {"checksum", checksum},
    {"deposit", deposit}, /* the offset of each field */
    {"hash", hash},
    {"field", field}, /* name, as have the next three */
    {"exact", exact},
    {"field_at_nodes", field_at_nodes},
    {"probe", probe},   /* and cell */
    {"sample", sample}, /* lattice, and perhaps name and exact */
    {"centre", centre}, /* cell */
    {"locate", locate}, /* at */
    {"mesh", mesh},     /* faces */
    {"watch_start", watch_start},
    {"walls", walls},
    {"errors", errors},
    {"start_pipelines", start_pipelines},
    {"offer", offer},
    {"close_pipelines", close_pipelines},
};

fr_status fr_handle(fr_share *share, const char *method, json_t *params, fr_leader_data *leader, fr_error *err)
{
    int index = 0;
    while (strcmp(handlers[index].method, method) != 0) {
        index++;
        assert(index < FR_COUNT(handlers));
    }

    FR_PHASE(share->backend, handlers[index].method);
    const request r = {.share = share, .sim = share->sim, .method = method, .params = params, .leader = leader};
    return handlers[index].handle(&r, err);
}
