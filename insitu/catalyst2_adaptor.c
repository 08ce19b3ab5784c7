/* Runs Catalyst scripts through the Catalyst 2 C interface. The mesh blueprint points at the solver's own buffers, on
 * the host or on the device. The interface cannot ask whether a step is wanted, so each offer derives the fields
 * that the scripts name. */
#include "base/files.h"
#include "base/pool.h"
#include "base/text.h"
#include "catalyst/adaptor.h"
#include "catalyst_api.h"
#include "implementation.h"

#include <stdlib.h>
#include <string.h>

/* The releases of VTK in ParaView 5.12, 6.0 and 6.1. */
enum { VTK_OF_MIXED_SHAPES = 903, VTK_OF_WEDGES = 905, VTK_OF_DEVICE_POINTERS = 905, VTK_OF_VISKORES_ARGS = 906 };

enum { TRIANGLE = 5, QUAD = 9, TETRAHEDRON = 10, HEXAHEDRON = 12, PRISM = 13, PYRAMID = 14 }; /* in VTK */

static fr_catalyst_api api;
static fr_implementation paraview;
static const fr_adaptor_setup *host;
static const fr_adaptor_data *offered;
static conduit_node *offer;
static fr_pool tables;

/* One whose release is unknown is taken to be recent. */
static bool is_older_than(int vtk_release)
{
    return paraview.vtk_release && paraview.vtk_release < vtk_release;
}

static void append_text(conduit_node *node, const char *path, const char *text)
{
    api.set_char8_str(api.append(api.fetch(node, path)), text);
}

static int initialize(const fr_adaptor_setup *setup)
{
    conduit_node *node = api.create();
    if (!getenv("CATALYST_IMPLEMENTATION_NAME"))
        api.set_path_char8_str(node, "catalyst_load/implementation", "paraview");
    if (setup->installation) {
        api.set_path_char8_str(node, "catalyst_load/search_paths/lib",
                               fr_path_join(setup->installation, "lib/catalyst").text);
        api.set_path_char8_str(node, "catalyst_load/search_paths/lib64",
                               fr_path_join(setup->installation, "lib64/catalyst").text);
    }

    for (int i = 0; i < setup->script_count; i++) {
        char path[64];
        fr_format(path, sizeof path, "catalyst/scripts/script%d/filename", i);
        api.set_path_char8_str(node, path, setup->scripts[i]);
    }
    api.set_path_char8_str(node, "catalyst/proxies/steering/filename", setup->steering_file);
    if (setup->ranks > 1)
        api.set_path_int64(node, "catalyst/mpi_comm", setup->communicator);
    if (setup->device_pointers && !is_older_than(VTK_OF_VISKORES_ARGS))
        append_text(node, "catalyst/viskores/args", "--viskores-device=CUDA");
    const int code = api.initialize(node);
    api.destroy(node);
    return code;
}

static int call_with_nothing(int (*function)(conduit_node *))
{
    conduit_node *node = api.create();
    const int code = function(node);
    api.destroy(node);
    return code;
}

/* With no implementation, Catalyst takes a stub that succeeds at everything and does nothing. */
static fr_status check_implementation(fr_error *err)
{
    static const char path[] = "catalyst/implementation";
    conduit_node *about = api.create();
    const char *name = NULL;
    if (!api.about(about) && api.has_path(about, path))
        name = api.fetch_path_as_char8_str(about, path);

    fr_status status = FR_OK;
    if (!name || strcmp(name, "paraview") != 0)
        status = FR_FAIL(err, FR_ERR_INPUT,
                         "Catalyst has loaded '%s', not ParaView, so no pipeline would run; unset "
                         "CATALYST_IMPLEMENTATION_NAME, and give --paraview the folder that holds lib/catalyst",
                         name ? name : "stub");
    api.destroy(about);
    return status;
}

static fr_status check_abilities(const fr_adaptor_setup *setup, fr_error *err)
{
    if (setup->ranks > 1 && !paraview.has_mpi)
        return FR_FAIL(err, FR_ERR_INPUT, "%s", FR_PARAVIEW_LACKS_MPI);
    if (setup->device_pointers && is_older_than(VTK_OF_DEVICE_POINTERS))
        return FR_FAIL(err, FR_ERR_INPUT,
                       "--device-pointers needs ParaView 6.0 or later, and this one has VTK %d.%d; leave it out",
                       paraview.vtk_release / 100, paraview.vtk_release % 100);
    if (setup->device_pointers && is_older_than(VTK_OF_VISKORES_ARGS))
        setup->warn(setup->context,
                    "ParaView 6.0 cannot be told to work on the GPU, so it may copy the fields to the host; 6.1 can");
    return FR_OK;
}

static fr_status start(const fr_adaptor_setup *setup, fr_error *err)
{
    host = setup;
    FR_TRY(fr_catalyst_load(setup->installation, &api, err));
    FR_TRY(fr_implementation_load(setup->installation, api.file.text, &paraview, err));
    if (paraview.is_found)
        FR_TRY(check_abilities(setup, err));

    const int code = initialize(setup);
    if (code)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "Catalyst cannot start ParaView (status %d); check that libcatalyst-paraview.so is in "
                       "lib/catalyst of the --paraview folder, or on CATALYST_IMPLEMENTATION_PATHS",
                       code);

    fr_status status = check_implementation(err);
    if (status == FR_OK && !paraview.is_found) {
        paraview = fr_implementation_in_process();
        status = check_abilities(setup, err);
    }
    if (status != FR_OK)
        call_with_nothing(api.finalize);
    return status;
}

static int vtk_release(void)
{
    return paraview.vtk_release;
}

static void point_at(conduit_node *values, double *interleaved, int tuples)
{
    for (int d = 0; d < 3; d++)
        api.set_path_external_float64_ptr_detailed(values, (const char[]){"xyz"[d], 0}, interleaved, tuples,
                                                   d * (int64_t)sizeof(double), 3 * sizeof(double), sizeof(double), 0);
}

static const char *shape_name(int shape)
{
    static const char *const names[] = {[TRIANGLE] = "tri",   [QUAD] = "quad",   [TETRAHEDRON] = "tet",
                                        [HEXAHEDRON] = "hex", [PRISM] = "wedge", [PYRAMID] = "pyramid"};
    return shape < FR_COUNT(names) && names[shape] ? names[shape] : "polygonal";
}

static fr_status describe_cells(conduit_node *elements, const fr_adaptor_data *data, fr_error *err)
{
    const int cells = data->cell_count;
    bool mixed = false;
    for (int cell = 0; cell < cells; cell++)
        mixed |= data->shapes[cell] != data->shapes[0];
    /* Older releases know these two only as members of a mixture. */
    mixed |= (data->shapes[0] == PRISM || data->shapes[0] == PYRAMID) && is_older_than(VTK_OF_WEDGES);
    if (mixed && is_older_than(VTK_OF_MIXED_SHAPES))
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "a mesh with prisms, pyramids or several shapes needs ParaView 5.12 or later for Catalyst 2, and "
            "this one has VTK %d.%d; name a newer one by --paraview",
            paraview.vtk_release / 100, paraview.vtk_release % 100);

    api.set_path_char8_str(elements, "shape", mixed ? "mixed" : shape_name(data->shapes[0]));
    api.set_path_external_int32_ptr(elements, "connectivity", data->cell_nodes, data->cell_start[cells]);
    if (!mixed)
        return FR_OK;

    int32_t *shapes = FR_NEW(&tables, int32_t, cells);
    int32_t *sizes = FR_NEW(&tables, int32_t, cells);
    FR_TRY(fr_pool_check(&tables, err));
    bool mapped[UINT8_MAX + 1] = {false};
    for (int cell = 0; cell < cells; cell++) {
        shapes[cell] = data->shapes[cell];
        sizes[cell] = data->cell_start[cell + 1] - data->cell_start[cell];
        if (!mapped[shapes[cell]])
            api.set_path_int32(api.fetch(elements, "shape_map"), shape_name(shapes[cell]), shapes[cell]);
        mapped[shapes[cell]] = true;
    }

    api.set_path_external_int32_ptr(elements, "shapes", shapes, cells);
    api.set_path_external_int32_ptr(elements, "sizes", sizes, cells);
    api.set_path_external_int32_ptr(elements, "offsets", data->cell_start, cells);
    return FR_OK;
}

static void forget_offer(void)
{
    if (offer)
        api.destroy(offer);
    offer = NULL;
    fr_pool_free(&tables);
}

static conduit_node *add_cell_field(conduit_node *mesh, const char *name)
{
    conduit_node *field = api.fetch(api.fetch(mesh, "fields"), name);
    api.set_path_char8_str(field, "association", "element");
    api.set_path_char8_str(field, "topology", "mesh");
    api.set_path_char8_str(field, "volume_dependent", "false");
    return field;
}

static fr_status describe(const fr_adaptor_data *data, fr_error *err)
{
    forget_offer();
    offered = data;
    offer = api.create();
    api.set_path_char8_str(offer, "catalyst/channels/" FR_CHANNEL "/type", "mesh");
    conduit_node *mesh = api.fetch(offer, "catalyst/channels/" FR_CHANNEL "/data");
    api.set_path_char8_str(mesh, "coordsets/nodes/type", "explicit");
    point_at(api.fetch(mesh, "coordsets/nodes/values"), data->nodes, data->node_count);
    api.set_path_char8_str(mesh, "topologies/mesh/type", "unstructured");
    api.set_path_char8_str(mesh, "topologies/mesh/coordset", "nodes");

    for (const fr_adaptor_array *array = data->fields; array < data->fields + data->field_count; array++) {
        conduit_node *field = add_cell_field(mesh, array->name);
        if (array->components == 1)
            api.set_path_external_float64_ptr(field, "values", array->values, data->cell_count);
        else
            point_at(api.fetch(field, "values"), array->values, data->cell_count);
    }
    if (data->ghosts)
        api.set_path_external_uint8_ptr(add_cell_field(mesh, FR_GHOST_ARRAY), "values", data->ghosts, data->cell_count);

    /* ParaView would take a flat array of three for three tuples. */
    conduit_node *numbers = api.fetch(mesh, "state/fields");
    for (const fr_adaptor_array *array = data->numbers; array < data->numbers + data->number_count; array++)
        if (array->components == 1)
            api.set_path_external_float64_ptr(numbers, array->name, array->values, 1);
        else
            point_at(api.fetch(numbers, array->name), array->values, 1);
    return describe_cells(api.fetch(mesh, "topologies/mesh/elements"), data, err);
}

/* Conduit aborts on a path that is not there. */
static void read_property(conduit_node *results, fr_steering_property *property)
{
    char path[128];
    fr_format(path, sizeof path, "catalyst/steering/fields/%s/values", property->name);
    if (!api.has_path(results, path))
        return;

    if (property->whole) {
        const int32_t *whole = api.fetch_path_as_int32_ptr(results, path);
        if (whole)
            property->value = *whole;
    } else {
        const double *real = api.fetch_path_as_float64_ptr(results, path);
        if (real)
            property->value = *real;
    }
}

/* From ParaView 5.13 on, a failed script that is listed here makes errors on every step. */
static void list_sound_scripts(void)
{
    if (api.has_path(offer, "catalyst/state/pipelines"))
        api.remove_path(offer, "catalyst/state/pipelines");
    for (int i = 0; i < host->script_count; i++) {
        char name[32];
        fr_format(name, sizeof name, "script%d", i);
        if (!host->failed[i])
            append_text(offer, "catalyst/state/pipelines", name);
    }
}

static fr_status execute(long step, double time, fr_error *err)
{
    offered->fetch(offered->context);
    api.set_path_int64(offer, "catalyst/state/timestep", step);
    api.set_path_float64(offer, "catalyst/state/time", time);
    list_sound_scripts();
    int code = api.execute(offer);

    conduit_node *results = api.create();
    const int code_of_results = api.results(results);
    for (int i = 0; !code_of_results && i < host->property_count; i++)
        read_property(results, &host->properties[i]);
    api.destroy(results);

    if (!code)
        code = code_of_results;
    return code ? FR_FAIL(err, FR_ERR_IO, "Catalyst reports status %d; the run goes on", code) : FR_OK;
}

static void stop(void)
{
    call_with_nothing(api.finalize);
    forget_offer();
}

const fr_adaptor fr_adaptor_v4 = {
    .start = start, .vtk_release = vtk_release, .describe = describe, .execute = execute, .stop = stop};
