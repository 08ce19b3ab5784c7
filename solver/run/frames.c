#include "run/frames.h"

static fr_status lend(fr_share *share, const char *method, const char *name, const double **values, fr_error *err)
{
    fr_leader_data leader = {0};
    FR_TRY(fr_dispatch(share, method, json_pack("{ss}", "name", name), &leader, err));
    *values = leader.values;
    return FR_OK;
}

static fr_status lend_field(void *share, const char *name, const double **values, fr_error *err)
{
    return lend(share, "field", name, values, err);
}

static fr_status lend_field_at_nodes(void *share, const char *name, const double **values, fr_error *err)
{
    return lend(share, "field_at_nodes", name, values, err);
}

static fr_status deposit(void *share, const char *path, const fr_frame_array *arrays, const int64_t *offsets, int count,
                         fr_error *err)
{
    json_t *places = json_object();
    for (int i = 0; i < count; i++)
        if (json_object_set_new(places, arrays[i].name, json_integer(offsets[i])) != 0) {
            json_decref(places);
            return FR_NO_MEMORY(err);
        }
    return fr_dispatch(share, "deposit", places, &(fr_leader_data){.file.path = path}, err);
}

/* Whoever reads an adapted mesh back needs its levels. */
static int list_arrays(const fr_sim *sim, fr_frame_array arrays[FR_MAX_FIELDS])
{
    const fr_case *c = fr_sim_case(sim);
    const bool is_adapted = fr_sim_domain(sim)->record.forest;
    int count = 0;
    for (int f = 0; f < c->model.field_count; f++) {
        const fr_field *field = &c->model.fields[f];
        if (c->is_in_files[f] || (field->quantity == FR_SHOW_LEVEL && is_adapted))
            arrays[count++] = (fr_frame_array){.name = field->name,
                                               .components = field->components,
                                               .at_nodes = fr_sim_can_sample(sim, field),
                                               .label = field->label,
                                               .unit = fr_case_unit(c, field->name)};
    }
    return count;
}

static fr_frame describe_frame(fr_share *share, fr_frame_array arrays[FR_MAX_FIELDS])
{
    const fr_sim *sim = share->sim;
    const fr_params *params = fr_sim_params(sim);
    fr_frame frame = {.cells = fr_sim_cells(sim),
                      .time = fr_sim_clock(sim)->time,
                      .length_unit = fr_case_unit(fr_sim_case(sim), "length"),
                      .time_unit = params->numerics.time.steady ? NULL : fr_case_unit(fr_sim_case(sim), "time"),
                      .arrays = arrays,
                      .array_count = list_arrays(sim, arrays),
                      .is_single = params->files.is_single,
                      .is_compressed = params->files.compression != FR_COMPRESS_NONE,
                      .fetch = lend_field,
                      .context = share};
    if (params->output_polynomial && params->numerics.space.method != FR_FINITE_VOLUMES)
        frame.fetch_at_nodes = lend_field_at_nodes;

    /* Where a compressed array ends is not known beforehand, so it has to pass through the first rank. */
    if (share->backend->ranks.ops && params->files.compression != FR_COMPRESS_ZLIB)
        frame.deposit = deposit;
    return frame;
}

fr_status fr_write_frame(fr_share *share, fr_series *series, bool may_lag, fr_error *err)
{
    fr_frame_array arrays[FR_MAX_FIELDS];
    fr_frame frame = describe_frame(share, arrays);
    const fr_frame_place place = {.step = fr_sim_clock(share->sim)->step,
                                  .mesh_revision = fr_sim_mesh_revision(share->sim)};
    fr_mesh *mesh = NULL;
    if (fr_series_needs_mesh(series, place, &frame))
        FR_TRY(fr_dispatch_mesh(share, FR_CORNERS_ALONE, &mesh, err));
    frame.mesh = mesh;

    /* A file that lags holds a copy of every field, which would be most of what the first of many ranks has. */
    const bool lags = may_lag && share->backend->ranks.size <= 2;
    const fr_status status =
        lags ? fr_series_begin(series, place, &frame, err) : fr_series_add(series, place, &frame, err);
    fr_mesh_destroy(&mesh);
    return status;
}
