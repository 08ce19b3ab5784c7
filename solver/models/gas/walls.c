/* What a gas does on its walls, face by face, in the whole mesh's order of faces. */
#include "models/gas/observers.h"

#include "models/gas/space.h"

#include <math.h>
#include <string.h>

enum { CENTRE, NORMAL = 3, AREA = 6, MEASURED, CP = MEASURED + FR_WALL_ROWS, CF, MACH, COLUMNS };
enum { PRESSURE = MEASURED + FR_WALL_PRESSURE, FRICTION = MEASURED + FR_WALL_SHEAR };
static const char *const names[COLUMNS] = {
    "x",   "y",   "z",         "nx",     "ny", "nz", "area",           "p", "T", "Cfx",
    "Cfy", "Cfz", "heat_flux", "y_plus", "Cp", "Cf", "mach_isentropic"};

static bool is_wall(const fr_case *c, const fr_face *face)
{
    const int kind = face->patch < 0 ? -1 : c->boundaries.kinds[face->patch];
    return kind == FR_WALL || kind == FR_NO_SLIP;
}

bool fr_gas_find_body(const fr_case *c, const fr_mesh *whole, double box[2][3])
{
    bool found = false;
    for (const fr_face *face = whole->faces; face < whole->faces + whole->face_count; face++) {
        if (!is_wall(c, face) || !fr_gas_boundaries_of(&c->boundaries)->loaded[face->patch])
            continue;
        for (int k = 0; k < fr_corner_count(face->nodes); k++) {
            const double *node = whole->nodes[face->nodes[k]];
            for (int d = 0; d < 3; d++) {
                box[0][d] = found ? fmin(box[0][d], node[d]) : node[d];
                box[1][d] = found ? fmax(box[1][d], node[d]) : node[d];
            }
            found = true;
        }
    }
    return found;
}

fr_status fr_gas_find_walls(fr_domain *domain, fr_error *err)
{
    const fr_case *c = domain->c;
    const fr_mesh *whole = domain->part.whole;
    int rows = 0;
    for (int f = 0; f < whole->face_count; f++)
        rows += is_wall(c, &whole->faces[f]);
    int *faces = FR_NEW(&domain->pool, int, rows);
    FR_TRY(fr_pool_check(&domain->pool, err));

    fr_surface_table *table = &domain->walls.table;
    *table = (fr_surface_table){.columns = COLUMNS, .faces = faces, .names = names};
    if (domain->backend->ranks.rank == 0)
        table->mesh = whole;
    for (int f = 0; f < whole->face_count; f++)
        if (is_wall(c, &whole->faces[f]))
            faces[table->rows++] = f;
    domain->walls.has_body = fr_gas_find_body(c, whole, domain->walls.body);
    return FR_OK;
}

static fr_status make_room(fr_domain *domain, fr_error *err)
{
    fr_walls *walls = &domain->walls;
    const size_t measured = (size_t)domain->space.args.grid.boundary_ghosts * FR_WALL_ROWS;
    double *values = FR_NEW(&domain->pool, double, (size_t)walls->table.rows *COLUMNS);
    walls->measured = (fr_field_buffer){.in_backend = FR_BUFFER(&domain->buffers, double, measured),
                                        .on_host = FR_NEW(&domain->pool, double, measured)};
    FR_TRY(fr_pool_check(&domain->pool, err));
    FR_TRY(fr_buffers_check(&domain->buffers, err));
    walls->table.values = values;
    return FR_OK;
}

/* That of the first inlet or, with none, the free stream's. */
static fr_status find_total_pressure(const fr_domain *domain, double *pressure, fr_error *err)
{
    const fr_case *c = domain->c;
    const fr_mesh *whole = domain->part.whole;
    *pressure = fr_stream_of(&c->model)->total_pressure;
    for (const fr_face *face = whole->faces; face < whole->faces + whole->face_count; face++)
        if (face->patch >= 0 && c->boundaries.kinds[face->patch] == FR_INLET) {
            double given[FR_MAX_VARS];
            FR_TRY(fr_field_formulas_primitive(c->given[face->patch], face->centre, domain->stepper.clock.time, given,
                                               err));
            *pressure = given[FR_TOTAL_P];
            break;
        }
    return FR_OK;
}

static void complete_row(const fr_domain *domain, int row, double total_pressure)
{
    const fr_surface_table *table = &domain->walls.table;
    const fr_face *face = &table->mesh->faces[table->faces[row]];
    const fr_free_stream *stream = fr_stream_of(&domain->c->model);
    const double gamma = fr_gas_constants(&domain->c->model)->fluid.gamma, p = fr_surface_column(table, PRESSURE)[row];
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

/* Leaves zeros for the other ranks' faces, so that a sum joins them. */
static fr_status measure_own(fr_domain *domain, fr_error *err)
{
    const fr_layout *layout = &domain->space.layout;
    const fr_walls *walls = &domain->walls;
    const int ghosts = layout->grid.boundary_ghosts;
    if (!walls->table.values)
        FR_TRY(make_room(domain, err));

    const fr_wall_args args = {.space = domain->space.args, .out = walls->measured.in_backend};
    fr_launch_walls(domain->backend, ghosts, &args);
    FR_TRY(fr_backend_read(domain->backend, walls->measured.on_host, walls->measured.in_backend,
                           (size_t)ghosts * FR_WALL_ROWS * sizeof(double), err));

    for (int row = 0; row < walls->table.rows; row++) {
        const int face = fr_mesh_find_face(layout->mesh, walls->table.faces[row]);
        const int ghost = face < 0 ? -1 : layout->face_slot[face] - layout->grid.faces;
        for (int i = 0; i < FR_WALL_ROWS; i++)
            fr_surface_column(&walls->table, MEASURED + i)[row] =
                ghost < 0 ? 0 : walls->measured.on_host[fr_layout_at(layout, ghost, FR_WALL_ROWS, i)];
    }
    return FR_OK;
}

fr_status fr_gas_measure_walls(fr_domain *domain, fr_error *err)
{
    fr_ranks *ranks = &domain->backend->ranks;
    const fr_surface_table *table = &domain->walls.table;
    FR_TRY(fr_ranks_agree(ranks, measure_own(domain, err), err));
    fr_ranks_allreduce(ranks, fr_surface_column(table, MEASURED), FR_WALL_ROWS * table->rows, 0);
    if (ranks->rank != 0)
        return FR_OK;

    double total_pressure = 0;
    FR_TRY(find_total_pressure(domain, &total_pressure, err));
    for (int row = 0; row < table->rows; row++)
        complete_row(domain, row, total_pressure);
    return FR_OK;
}
