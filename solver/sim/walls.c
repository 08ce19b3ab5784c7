#include "sim/walls.h"

#include "sim/crew.h"

#include <math.h>
#include <string.h>

enum { CENTRE, NORMAL = 3, AREA = 6, MEASURED, CP = MEASURED + FR_WALL_ROWS, CF, MACH, COLUMNS };
enum { PRESSURE = MEASURED + FR_WALL_PRESSURE, FRICTION = MEASURED + FR_WALL_SHEAR };
static const char *const names[COLUMNS] = {
    "x",   "y",   "z",         "nx",     "ny", "nz", "area",           "p", "T", "Cfx",
    "Cfy", "Cfz", "heat_flux", "y_plus", "Cp", "Cf", "mach_isentropic"};

static bool is_wall(const fr_case *c, const fr_face *face)
{
    const int kind = face->patch < 0 || !c->model.has_stream ? -1 : c->boundaries.kinds[face->patch];
    return kind == FR_WALL || kind == FR_NO_SLIP;
}

static int count_faces(const fr_case *c)
{
    int count = 0;
    for (int f = 0; f < c->mesh->face_count; f++)
        count += is_wall(c, &c->mesh->faces[f]);
    return count;
}

json_t *fr_sim_wall_fields(const fr_sim *sim)
{
    json_t *list = json_array();
    for (int i = count_faces(sim->c) ? 0 : COLUMNS; i < COLUMNS; i++)
        json_array_append_new(list, json_sprintf(FR_WALLS_PREFIX "%s", names[i]));
    return list;
}

bool fr_sim_body(const fr_sim *sim, double min[3], double max[3])
{
    const fr_mesh *mesh = sim->c->mesh;
    bool found = false;
    for (const fr_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        for (int k = 0;
             is_wall(sim->c, face) && sim->c->boundaries.loaded[face->patch] && k < fr_corner_count(face->nodes); k++) {
            const double *node = mesh->nodes[face->nodes[k]];
            for (int d = 0; d < 3; d++) {
                min[d] = found ? fmin(min[d], node[d]) : node[d];
                max[d] = found ? fmax(max[d], node[d]) : node[d];
            }
            found = true;
        }
    return found;
}

static fr_status prepare(fr_sim *sim, fr_error *err)
{
    const fr_mesh *mesh = sim->c->mesh;
    const size_t measured = (size_t)sim->space.args.grid.boundary_ghosts * FR_WALL_ROWS;
    const int rows = count_faces(sim->c);
    int *faces = FR_NEW(&sim->pool, int, rows);
    double *values = FR_NEW(&sim->pool, double, (size_t)rows *COLUMNS);
    sim->at_walls = (fr_field_buffer){FR_BUFFER(&sim->buffers, double, measured), FR_NEW(&sim->pool, double, measured)};
    FR_TRY(fr_pool_check(&sim->pool, err));
    FR_TRY(fr_buffers_check(&sim->buffers, err));
    for (int f = 0, row = 0; f < mesh->face_count; f++)
        if (is_wall(sim->c, &mesh->faces[f]))
            faces[row++] = f;
    sim->walls = (fr_surface_table){mesh, rows, COLUMNS, faces, names, values};
    return FR_OK;
}

/* That of the first inlet or, with none, the free stream's. */
static fr_status find_total_pressure(const fr_sim *sim, double *pressure, fr_error *err)
{
    const fr_case *c = sim->c;
    *pressure = c->model.stream.total_pressure;
    for (const fr_face *face = c->mesh->faces; face < c->mesh->faces + c->mesh->face_count; face++)
        if (face->patch >= 0 && c->boundaries.kinds[face->patch] == FR_INLET) {
            double given[FR_MAX_VARS];
            FR_TRY(
                fr_field_formulas_primitive(c->given[face->patch], face->centre, sim->stepper.clock.time, given, err));
            *pressure = given[FR_TOTAL_P];
            break;
        }
    return FR_OK;
}

static void complete_row(const fr_sim *sim, int row, double total_pressure)
{
    const fr_surface_table *table = &sim->walls;
    const fr_face *face = &table->mesh->faces[table->faces[row]];
    const fr_free_stream *stream = &sim->c->model.stream;
    const double gamma = sim->c->model.gas.fluid.gamma, p = fr_surface_column(table, PRESSURE)[row];
    double friction[3];
    for (int d = 0; d < 3; d++) {
        fr_surface_column(table, CENTRE + d)[row] = face->centre[d];
        fr_surface_column(table, NORMAL + d)[row] = 0 - face->normal[d];
        friction[d] = fr_surface_column(table, FRICTION + d)[row] /= stream->dynamic_pressure;
    }
    fr_surface_column(table, AREA)[row] = face->area;
    fr_surface_column(table, CP)[row] = (p - stream->primitive[FR_P]) / stream->dynamic_pressure;
    fr_surface_column(table, CF)[row] = sqrt(fr_dot3(friction, friction));
    fr_surface_column(table, MACH)[row] =
        sqrt(fmax(0, 2 / (gamma - 1) * (pow(total_pressure / p, (gamma - 1) / gamma) - 1)));
}

/* Each rank fills in its own faces and leaves zeros for the others', so a sum joins them. */
static fr_status measure(fr_sim *sim, const void *order, void *own, fr_error *err)
{
    (void)order, (void)own;
    const fr_layout *layout = &sim->space.layout;
    const fr_surface_table *table = &sim->walls;
    double total_pressure = 0;
    if (!table->mesh)
        FR_TRY(prepare(sim, err));
    FR_TRY(find_total_pressure(sim, &total_pressure, err));
    fr_launch_walls(sim->backend, layout->grid.boundary_ghosts,
                    &(fr_wall_args){sim->space.args, sim->at_walls.in_backend});
    FR_TRY(fr_backend_read(sim->backend, sim->at_walls.on_host, sim->at_walls.in_backend,
                           (size_t)layout->grid.boundary_ghosts * FR_WALL_ROWS * sizeof(double), err));
    for (int row = 0; row < table->rows; row++)
        for (int i = 0, face = fr_mesh_find_face(layout->mesh, table->faces[row]),
                 ghost = face < 0 ? -1 : layout->face_slot[face] - layout->grid.faces;
             i < FR_WALL_ROWS; i++)
            fr_surface_column(table, MEASURED + i)[row] =
                ghost < 0 ? 0 : sim->at_walls.on_host[fr_layout_at(layout, ghost, FR_WALL_ROWS, i)];
    FR_TRY(fr_ranks_agree(&sim->backend->ranks, FR_OK, err));
    fr_ranks_allreduce(&sim->backend->ranks, fr_surface_column(table, MEASURED), FR_WALL_ROWS * table->rows, 0);
    for (int row = 0; row < table->rows; row++)
        complete_row(sim, row, total_pressure);
    return FR_OK;
}

fr_status fr_sim_walls(fr_sim *sim, const fr_surface_table **table, fr_error *err)
{
    *table = &sim->walls;
    return sim->c->model.has_stream ? fr_crew_do(sim, measure, NULL, 0, NULL, err) : FR_OK;
}
