/* A stand-in for libcatalyst, on top of the real Conduit. It saves each node that it is given as JSON in the working
 * folder, with the verdict of Conduit's verifier and the address of each field, and steers when asked for results.
 * With STAND_IN_BLIND set it reads no field, so that they may lie on a device.
 *
 * It fails on what the ParaView with the VTK of STAND_IN_VTK fails on or misreads. With STAND_IN_FAULT set, the user's
 * first script fails in the first step. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct conduit_node node;
node *conduit_node_create(void);
void conduit_node_destroy(node *);
node *conduit_node_fetch(node *, const char *);
node *conduit_node_child(node *, int64_t);
int64_t conduit_node_number_of_children(node *);
int conduit_node_has_path(const node *, const char *);
char *conduit_node_as_char8_str(node *);
char *conduit_node_fetch_path_as_char8_str(node *, const char *);
int64_t conduit_node_number_of_elements(node *);
void *conduit_node_element_ptr(node *, int64_t);
void conduit_node_save(const node *, const char *file, const char *protocol, const node *options);
void conduit_node_set_path_char8_str(node *, const char *, const char *);
void conduit_node_set_path_float64(node *, const char *, double);
void conduit_node_set_path_int32(node *, const char *, int32_t);
int conduit_blueprint_verify(const char *protocol, const node *, node *info);

int catalyst_initialize(node *params), catalyst_execute(node *params), catalyst_results(node *results);
int catalyst_about(node *about), catalyst_finalize(node *params);

static int executions;
static char first_script[4096];

static int vtk_release(void)
{
    const char *version = getenv("STAND_IN_VTK");
    char *end = NULL;
    const long major = strtol(version ? version : "9.6.0", &end, 10);
    return (int)(100 * major + strtol(end + 1, NULL, 10));
}

static int complain(const char *text)
{
    fprintf(stderr, "stand-in: %s\n", text);
    return 100;
}

static void save(const node *params, const char *name)
{
    node *options = conduit_node_create();
    conduit_node_save(params, name, "json", options);
    conduit_node_destroy(options);
}

int catalyst_initialize(node *params)
{
    save(params, "initialize.json");
    snprintf(first_script, sizeof first_script, "%s",
             conduit_node_fetch_path_as_char8_str(params, "catalyst/scripts/script1/filename"));
    if (conduit_node_has_path(params, "catalyst/viskores") && vtk_release() < 906)
        return complain("viskores/args needs ParaView 6.1");
    return 0;
}

int catalyst_about(node *about)
{
    const char *name = getenv("CATALYST_IMPLEMENTATION_NAME");
    conduit_node_set_path_char8_str(about, "catalyst/implementation", name ? name : "paraview");
    return 0;
}

/* The stand-in for CUDA keeps its device memory closed to the host. */
static int is_closed(const void *address)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512];
    int closed = 0;
    while (maps && fgets(line, sizeof line, maps)) {
        char *end = NULL;
        const uintptr_t from = strtoull(line, &end, 16), to = strtoull(end + 1, &end, 16);
        closed |= from <= (uintptr_t)address && (uintptr_t)address < to && !strncmp(end, " ---", 4);
    }
    if (maps)
        fclose(maps);
    return closed;
}

static int check_mesh(node *mesh)
{
    node *numbers = conduit_node_fetch(mesh, "state/fields");
    for (int64_t i = 0; i < conduit_node_number_of_children(numbers); i++) {
        node *number = conduit_node_child(numbers, i);
        node *component = conduit_node_number_of_children(number) ? conduit_node_child(number, 0) : number;
        if (conduit_node_number_of_elements(component) != 1)
            return complain("a flat array in state/fields becomes several tuples");
    }

    const char *shape = conduit_node_fetch_path_as_char8_str(mesh, "topologies/mesh/elements/shape");
    if (!strcmp(shape, "mixed") && vtk_release() < 903)
        return complain("mixed shapes need ParaView 5.12");
    if ((!strcmp(shape, "wedge") || !strcmp(shape, "pyramid")) && vtk_release() < 905)
        return complain("wedges and pyramids alone need ParaView 6.0");
    return 0;
}

static int runs_first_script(node *params)
{
    if (!conduit_node_has_path(params, "catalyst/state/pipelines"))
        return 1;
    node *names = conduit_node_fetch(params, "catalyst/state/pipelines");
    for (int64_t i = 0; i < conduit_node_number_of_children(names); i++)
        if (!strcmp(conduit_node_as_char8_str(conduit_node_child(names, i)), "script1"))
            return 1;
    return 0;
}

/* It reports the fault as the guard does. */
static int check_scripts(node *params)
{
    const char *faults = getenv("FLUXROPE_FAULTS_DESCRIPTOR");
    if (!getenv("STAND_IN_FAULT") || !faults || !runs_first_script(params))
        return 0;
    if (executions > 1)
        return complain("script1 pipeline failed to execute");
    dprintf((int)strtol(faults, NULL, 10), "the pipeline %s failed: as asked\n", first_script);
    return 0;
}

int catalyst_execute(node *params)
{
    char name[64];
    snprintf(name, sizeof name, "execute_%d.json", executions++);
    if (!getenv("STAND_IN_BLIND"))
        save(params, name);
    node *mesh = conduit_node_fetch(params, "catalyst/channels/grid/data"), *info = conduit_node_create();
    node *fields = conduit_node_fetch(mesh, "fields");
    FILE *log = fopen("executions.jsonl", "a");
    fprintf(log, "{\"valid\": %d, \"fields\": [", conduit_blueprint_verify("mesh", mesh, info));
    for (int64_t i = 0; i < conduit_node_number_of_children(fields); i++) {
        node *values = conduit_node_fetch(conduit_node_child(fields, i), "values");
        const void *address = conduit_node_element_ptr(
            conduit_node_number_of_children(values) ? conduit_node_child(values, 0) : values, 0);
        fprintf(log, "%s[\"%p\", %d]", i ? ", " : "", address, is_closed(address));
    }
    fputs("]}\n", log);
    fclose(log);
    conduit_node_destroy(info);
    return check_mesh(mesh) | check_scripts(params);
}

int catalyst_results(node *results)
{
    if (executions >= 2) {
        conduit_node_set_path_float64(results, "catalyst/steering/fields/time_cfl/values", 4);
        conduit_node_set_path_int32(results, "catalyst/steering/fields/space_limiter/values", 1);
    }
    return 0;
}

int catalyst_finalize(node *params)
{
    save(params, "finalize.json");
    return 0;
}
