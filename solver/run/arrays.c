#include "run/arrays.h"

#include "mesh/skin.h"
#include "sim/hooks.h"
#include "store/prisms.h"

#include <stdlib.h>
#include <string.h>

void *fr_add_array(fr_message *message, const char *name, const char *dtype, size_t item_size, int rows, int columns)
{
    const size_t offset = (message->size + 7) / 8 * 8;
    const size_t size = offset + item_size * rows * columns;
    char *larger = realloc(message->bytes, size + 1);
    if (!larger)
        return NULL;
    memset(larger + message->size, 0, offset - message->size);
    message->bytes = larger;
    message->size = size;

    json_t *shape = columns > 1 ? json_pack("[ii]", rows, columns) : json_pack("[i]", rows);
    json_t *array =
        json_pack("{ss ss so sI}", "name", name, "dtype", dtype, "shape", shape, "offset", (json_int_t)offset);
    if (!json_object_get(message->result, "arrays"))
        json_object_set_new(message->result, "arrays", json_array());
    json_array_append_new(json_object_get(message->result, "arrays"), array);
    json_object_set_new(message->result, "bytes", json_integer((json_int_t)size));
    return larger + offset;
}

static fr_status copy_array(fr_message *message, const char *name, const char *dtype, size_t item_size, int rows,
                            int columns, const void *values)
{
    void *room = fr_add_array(message, name, dtype, item_size, rows, columns);
    if (!room)
        return FR_NO_MEMORY(&message->error);
    memcpy(room, values, item_size * rows * columns);
    return FR_OK;
}

json_t *fr_triple(const double values[3])
{
    return json_pack("[fff]", values[0], values[1], values[2]);
}

static json_t *describe_mesh(const fr_case *c, const fr_mesh *mesh)
{
    json_t *about = json_pack("{si si si}", "dim", mesh->dim, "nodes", mesh->node_count, "cells", mesh->cell_count);
    json_object_set_new(about, "min", fr_triple(mesh->min));
    json_object_set_new(about, "max", fr_triple(mesh->max));
    json_object_set_new(about, "line", json_boolean(c->problem->params.box.dim == 1));
    json_object_set_new(about, "periods", fr_triple(mesh->period));

    double body[2][3];
    const fr_observer_hooks *hooks = fr_observer_hooks_of(c);
    if (hooks->find_body && hooks->find_body(c, mesh, body))
        json_object_set_new(about, "body", json_pack("{so so}", "min", fr_triple(body[0]), "max", fr_triple(body[1])));
    return about;
}

static fr_status add_cells(fr_message *message, const fr_mesh *mesh)
{
    const int cells = mesh->cell_count, corners = mesh->cell_start[cells];
    FR_TRY(copy_array(message, "connectivity", "int32", sizeof(int), corners, 1, mesh->cell_nodes));
    const size_t corners_at = message->size - (size_t)corners * sizeof(int);
    FR_TRY(copy_array(message, "types", "uint8", 1, cells, 1, mesh->shapes));
    const size_t types_at = message->size - (size_t)cells;

    fr_prisms_to_lagrange(&(fr_vtk_cells){.count = cells,
                                          .start = mesh->cell_start,
                                          .corners = (int *)(message->bytes + corners_at),
                                          .types = (uint8_t *)message->bytes + types_at});
    return FR_OK;
}

static fr_status add_outlines(fr_message *message, const fr_mesh *mesh)
{
    const int cells = mesh->cell_count, nodes = mesh->cell_start[cells] + mesh->hanging_start[cells];
    if (!fr_add_array(message, "outline_offsets", "int32", sizeof(int), cells + 1, 1))
        return FR_NO_MEMORY(&message->error);
    const size_t start_at = message->size - (size_t)(cells + 1) * sizeof(int);
    int *outlines = fr_add_array(message, "outlines", "int32", sizeof(int), nodes, 1);
    if (!outlines)
        return FR_NO_MEMORY(&message->error);

    fr_mesh_outlines(mesh, (int *)(message->bytes + start_at), outlines);
    return FR_OK;
}

fr_status fr_add_mesh(fr_message *message, const fr_case *c, const fr_mesh *mesh)
{
    const int cells = mesh->cell_count;
    message->result = describe_mesh(c, mesh);

    FR_TRY(copy_array(message, "points", "float64", sizeof(double), mesh->node_count, 3, mesh->nodes));
    FR_TRY(copy_array(message, "centres", "float64", sizeof(double), cells, 3, mesh->centres));
    FR_TRY(copy_array(message, "volumes", "float64", sizeof(double), cells, 1, mesh->volumes));
    FR_TRY(copy_array(message, "offsets", "int32", sizeof(int), cells + 1, 1, mesh->cell_start));
    FR_TRY(add_cells(message, mesh));
    if (mesh->dim < 3)
        return mesh->levels ? add_outlines(message, mesh) : FR_OK;

    void *skin = fr_add_array(message, "skin", "int32", sizeof(int), fr_mesh_skin(mesh, NULL), FR_SKIN_COLUMNS);
    return skin && fr_mesh_skin(mesh, skin) ? FR_OK : FR_NO_MEMORY(&message->error);
}

fr_status fr_add_values(fr_message *message, const char *name, int rows, int columns, const double *values)
{
    const json_t *given = json_object_get(message->params, "dtype");
    const char *dtype = json_is_string(given) ? json_string_value(given) : "";
    if (!given || json_is_null(given) || !strcmp(dtype, "float64"))
        return copy_array(message, name, "float64", sizeof(double), rows, columns, values);
    if (strcmp(dtype, "float32") != 0)
        return FR_FAIL(&message->error, FR_ERR_INPUT, "dtype must be float32 or float64");

    float *narrow = fr_add_array(message, name, "float32", sizeof(float), rows, columns);
    if (!narrow)
        return FR_NO_MEMORY(&message->error);
    for (size_t i = 0; i < (size_t)rows * columns; i++)
        narrow[i] = (float)values[i];
    return FR_OK;
}

fr_status fr_add_columns(fr_message *message, const fr_table *table, const char *const *names, int count, size_t from)
{
    const size_t rows = from < table->rows ? table->rows - from : 0;
    for (int i = 0; i < count && i < table->columns; i++) {
        double *column = fr_add_array(message, names[i], "float64", sizeof(double), (int)rows, 1);
        if (!column)
            return FR_NO_MEMORY(&message->error);
        for (size_t row = 0; row < rows; row++)
            column[row] = fr_table_row(table, from + row)[i];
    }
    return FR_OK;
}
