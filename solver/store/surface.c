#include "store/surface.h"

#include "base/files.h"
#include "base/text.h"
#include "store/vtu.h"

#include <stdlib.h>
#include <string.h>

fr_surface_face fr_surface_face_of(const fr_mesh *mesh, int face)
{
    const fr_face *own = &mesh->faces[face];
    fr_surface_face copy = {.id = fr_mesh_face_id(mesh, face),
                            .area = own->area,
                            .patch = own->patch,
                            .corner_count = fr_corner_count(own->nodes)};
    memcpy(copy.centre, own->centre, sizeof copy.centre);
    memcpy(copy.normal, own->normal, sizeof copy.normal);
    for (int k = 0; k < copy.corner_count; k++) {
        copy.nodes[k] = fr_mesh_node_id(mesh, own->nodes[k]);
        memcpy(copy.corners[k], mesh->nodes[own->nodes[k]], sizeof copy.corners[k]);
    }
    return copy;
}

fr_status fr_surface_write_csv(const char *path, const fr_surface_table *table, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    fputs("boundary", draft.file);
    for (int i = 0; i < table->columns; i++)
        fprintf(draft.file, ",%s", table->names[i]);
    for (int row = 0; row < table->rows; row++) {
        fputc('\n', draft.file);
        fr_print_csv(draft.file, table->mesh->patches[table->faces[row].patch].name);
        for (int i = 0; i < table->columns; i++)
            fprintf(draft.file, ",%.12g", fr_surface_column(table, i)[row]);
    }
    fputc('\n', draft.file);
    return fr_draft_close(&draft, FR_OK, err);
}

typedef struct {
    const fr_surface_table *table;
    double *boundary;
} lender;

static fr_status lend_column(void *context, const char *name, const double **values, fr_error *err)
{
    const lender *from = context;
    (void)err;
    *values = from->boundary;
    for (int i = 0; i < from->table->columns; i++)
        if (!strcmp(from->table->names[i], name))
            *values = fr_surface_column(from->table, i);
    return FR_OK;
}

/* Lists the faces' nodes in rising order, each once. Returns their count. */
static int list_nodes(const fr_surface_table *table, fr_global *nodes)
{
    int corners = 0, count = 0;
    for (const fr_surface_face *face = table->faces; face < table->faces + table->rows; face++)
        for (int k = 0; k < face->corner_count; k++)
            nodes[corners++] = face->nodes[k];

    qsort(nodes, (size_t)corners, sizeof *nodes, fr_id_order);
    for (int i = 0; i < corners; i++)
        if (!count || nodes[i] != nodes[count - 1])
            nodes[count++] = nodes[i];
    return count;
}

/* Makes the faces the cells of a mesh, with just what the writer needs. */
static fr_status write_faces(const char *path, const fr_surface_table *table, double time, fr_mesh *skin, fr_error *err)
{
    fr_global *nodes = FR_NEW(&skin->pool, fr_global, skin->node_count);
    fr_frame_array *arrays = FR_NEW(&skin->pool, fr_frame_array, table->columns + 1);
    lender from = {.table = table, .boundary = FR_NEW(&skin->pool, double, table->rows)};
    FR_TRY(fr_pool_check(&skin->pool, err));

    skin->node_count = list_nodes(table, nodes);
    int used = 0;
    for (int row = 0; row < table->rows; row++) {
        const fr_surface_face *face = &table->faces[row];
        skin->shapes[row] = (uint8_t)fr_face_shape(face->corner_count);
        from.boundary[row] = face->patch;
        for (int k = 0; k < face->corner_count; k++) {
            const int node = fr_find_id(nodes, skin->node_count, face->nodes[k]);
            memcpy(skin->nodes[node], face->corners[k], sizeof *skin->nodes);
            skin->cell_nodes[used++] = node;
        }
        skin->cell_start[row + 1] = used;
    }

    for (int i = 0; i < table->columns; i++)
        arrays[i] = (fr_frame_array){.name = table->names[i], .components = 1};
    arrays[table->columns] = (fr_frame_array){.name = "boundary", .components = 1};
    const fr_frame frame = {.mesh = skin,
                            .cells = table->rows,
                            .time = time,
                            .arrays = arrays,
                            .array_count = table->columns + 1,
                            .fetch = lend_column,
                            .context = &from};
    return fr_vtu_write(path, &frame, err);
}

fr_status fr_surface_write_vtu(const char *path, const fr_surface_table *table, double time, fr_error *err)
{
    fr_mesh *skin = NULL;
    const int corners = FR_MAX_FACE_NODES * table->rows;
    FR_TRY(fr_mesh_allocate(table->mesh->dim - 1, corners, table->rows, corners, &skin, err));
    const fr_status status = write_faces(path, table, time, skin, err);
    fr_mesh_destroy(&skin);
    return status;
}
