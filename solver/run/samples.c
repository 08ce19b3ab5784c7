#include "run/samples.h"

#include "run/arrays.h"
#include "run/dispatch.h"
#include "run/queries.h"
#include "sim/sampling.h"

#include <math.h>

/* With no field, it gets only the lattice. */
static fr_status sample(fr_share *share, const fr_lattice_desc *desc, const fr_field *field, bool is_exact,
                        fr_sampling **sampling, fr_error *err)
{
    fr_leader_data leader = {0};
    json_t *params = json_pack("{so ss* sb}", "lattice", fr_lattice_desc_pack(desc), "name", field ? field->name : NULL,
                               "exact", is_exact);
    const fr_status status = params ? fr_dispatch(share, "sample", params, &leader, err) : FR_NO_MEMORY(err);
    *sampling = leader.sampling;
    return status;
}

bool fr_is_reduced(const fr_share *share, const fr_message *message)
{
    return message->max_cells && fr_sim_cells(share->sim) > message->max_cells;
}

static void describe_original(const fr_sim *sim, json_t *result)
{
    double body[2][3];
    json_object_set_new(result, "periods", fr_triple(fr_sim_domain(sim)->part.mesh->period));
    json_object_set_new(result, "reduced_from", json_integer(fr_sim_cells(sim)));
    json_object_del(result, "body");
    if (fr_sim_body(sim, body[0], body[1]))
        json_object_set_new(result, "body", json_pack("{so so}", "min", fr_triple(body[0]), "max", fr_triple(body[1])));
}

fr_status fr_add_reduced_mesh(fr_share *share, fr_message *message)
{
    const fr_domain *domain = fr_sim_domain(share->sim);
    const fr_lattice_desc desc = fr_reduced_lattice(domain, message->max_cells);
    fr_sampling *sampling = NULL;
    FR_TRY(sample(share, &desc, NULL, false, &sampling, &message->error));

    fr_mesh *mesh = NULL;
    fr_status status =
        fr_lattice_mesh(&sampling->lattice, domain->part.mesh->dim, sampling->is_hit, &mesh, &message->error);
    if (status == FR_OK)
        status = fr_add_mesh(message, domain->c, mesh);
    fr_mesh_destroy(&mesh);
    FR_TRY(status);
    describe_original(share->sim, message->result);
    return FR_OK;
}

fr_status fr_add_reduced_field(fr_share *share, fr_message *message, const char *name, const fr_field *field,
                               bool is_exact)
{
    const fr_lattice_desc desc = fr_reduced_lattice(fr_sim_domain(share->sim), message->max_cells);
    fr_sampling *s = NULL;
    FR_TRY(sample(share, &desc, field, is_exact, &s, &message->error));

    const size_t width = (size_t)field->components;
    int kept = 0;
    for (int place = 0; place < fr_lattice_size(&s->lattice); place++)
        if (s->is_hit[place])
            memmove(s->values + kept++ * width, s->values + place * width, width * sizeof *s->values);
    return fr_add_values(message, name, kept, field->components, s->values);
}

static fr_status read_corner(const json_t *params, const char *key, int dim, double corner[3], fr_error *err)
{
    const json_t *given = json_object_get(params, key);
    bool good = !given || json_array_size(given) == (size_t)dim || json_array_size(given) == 3;
    for (int d = 0; given && d < dim; d++) {
        corner[d] = json_number_value(json_array_get(given, (size_t)d));
        good &= json_is_number(json_array_get(given, (size_t)d)) && fabs(corner[d]) < 1e100;
    }
    return good ? FR_OK : FR_FAIL(err, FR_ERR_INPUT, "%s takes a point, which is a list of %d numbers", key, dim);
}

static fr_status read_plane(json_t *params, const fr_mesh *mesh, fr_lattice_desc *desc, int *normal, fr_error *err)
{
    const json_t *axis = json_object_get(params, "normal"), *at = json_object_get(params, "at");
    *normal = 2;
    if (mesh->dim < 3)
        return axis || at ? FR_FAIL(err, FR_ERR_INPUT, "normal and at choose a plane in 3D, and this case is flat")
                          : FR_OK;

    if (axis)
        FR_TRY(fr_choose("normal", "x|y|z", json_is_string(axis) ? json_string_value(axis) : "", normal, err));
    const double low = mesh->min[*normal], high = mesh->max[*normal], hair = 1e-9 * (high - low);
    const double place = at ? json_number_value(at) : (low + high) / 2;
    if ((at && !json_is_number(at)) || place < low || place > high)
        return FR_FAIL(err, FR_ERR_INPUT, "at takes a number from %g to %g", low, high);
    desc->min[*normal] = desc->max[*normal] = fmin(place + hair, high - hair); /* it may lie on faces */
    return FR_OK;
}

static fr_status read_picture(const fr_sim *sim, json_t *params, fr_lattice_desc *desc, int *normal, fr_error *err)
{
    const fr_mesh *mesh = fr_sim_domain(sim)->part.mesh;
    const int dim = fr_sim_params(sim)->box.dim == 1 ? 1 : mesh->dim;
    const json_t *pixels = json_object_get(params, "pixels");
    const double count = pixels ? json_number_value(pixels) : 1 << 16;
    if (count < FR_FEWEST_SAMPLES || count > FR_MOST_SAMPLES)
        return FR_FAIL(err, FR_ERR_INPUT, "pixels is their most in all, from %d to %d", FR_FEWEST_SAMPLES,
                       FR_MOST_SAMPLES);

    *desc = (fr_lattice_desc){.most_cells = (int)count};
    memcpy(desc->min, mesh->min, sizeof desc->min);
    memcpy(desc->max, mesh->max, sizeof desc->max);
    FR_TRY(read_corner(params, "min", dim, desc->min, err));
    FR_TRY(read_corner(params, "max", dim, desc->max, err));
    FR_TRY(read_plane(params, mesh, desc, normal, err));
    for (int d = 0; d < dim; d++) {
        desc->weights[d] = desc->max[d] - desc->min[d];
        if (d != *normal && !(desc->weights[d] > 0))
            return FR_FAIL(err, FR_ERR_INPUT, "max must lie above min along %c", 'x' + d);
    }
    return FR_OK;
}

/* The last array's rows become those of an image. */
static void shape_as_image(fr_message *message, const fr_lattice *lattice, int normal, int components)
{
    const json_t *arrays = json_object_get(message->result, "arrays");
    json_t *shape = json_pack("[ii]", lattice->counts[normal == 2 ? 1 : 2], lattice->counts[normal == 0 ? 1 : 0]);
    if (components > 1)
        json_array_append_new(shape, json_integer(components));
    json_object_set_new(json_array_get(arrays, json_array_size(arrays) - 1), "shape", shape);
}

fr_status fr_add_picture(fr_share *share, fr_message *message)
{
    fr_error *err = &message->error;
    const json_t *names = json_object_get(message->params, "fields");
    fr_lattice_desc desc;
    int normal = 0;
    FR_TRY(fr_check_field_list(names, err));
    FR_TRY(read_picture(share->sim, message->params, &desc, &normal, err));
    json_object_set_new(message->result, "min", fr_triple(desc.min));
    json_object_set_new(message->result, "max", fr_triple(desc.max));

    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        const fr_field *field = NULL;
        fr_sampling *sampling = NULL;
        FR_TRY(fr_model_find_field(&fr_sim_case(share->sim)->model, name ? name : "", &field, err));
        FR_TRY(sample(share, &desc, field, false, &sampling, err));
        FR_TRY(fr_add_values(message, name, fr_lattice_size(&sampling->lattice), field->components, sampling->values));
        shape_as_image(message, &sampling->lattice, normal, field->components);
    }
    return FR_OK;
}
