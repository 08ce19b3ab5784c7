#include "store/surface.h"

#include "base/files.h"
#include "base/text.h"
#include "store/vtu.h"

#include <string.h>

fr_status fr_surface_write_csv(const char *path, const fr_surface_table *table, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    fputs("boundary", draft.file);
    for (int i = 0; i < table->columns; i++)
        fprintf(draft.file, ",%s", table->names[i]);
    for (int row = 0; row < table->rows; row++) {
        fputc('\n', draft.file);
        fr_print_csv(draft.file, table->mesh->patches[table->mesh->faces[table->faces[row]].patch].name);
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

/* Makes the faces the cells of a mesh, with just what the writer needs. */
static fr_status write_faces(const char *path, const fr_surface_table *table, double time, fr_mesh *skin, fr_error *err)
{
    const fr_mesh *mesh = table->mesh;
    int *index = FR_NEW(&skin->pool, int, mesh->node_count); /* in the skin, plus 1 */
    fr_vtu_array *arrays = FR_NEW(&skin->pool, fr_vtu_array, table->columns + 1);
    lender from = {.table = table, .boundary = FR_NEW(&skin->pool, double, table->rows)};
    FR_TRY(fr_pool_check(&skin->pool, err));

    skin->node_count = 0;
    int used = 0;
    for (int row = 0; row < table->rows; row++) {
        const fr_face *face = &mesh->faces[table->faces[row]];
        const int corners = fr_corner_count(face->nodes);
        skin->shapes[row] = (uint8_t)fr_face_shape(corners);
        from.boundary[row] = face->patch;
        for (const int *node = face->nodes; node < face->nodes + corners; node++) {
            if (!index[*node]) {
                memcpy(skin->nodes[skin->node_count], mesh->nodes[*node], sizeof *mesh->nodes);
                index[*node] = ++skin->node_count;
            }
            skin->cell_nodes[used++] = index[*node] - 1;
        }
        skin->cell_start[row + 1] = used;
    }

    for (int i = 0; i < table->columns; i++)
        arrays[i] = (fr_vtu_array){.name = table->names[i], .components = 1};
    arrays[table->columns] = (fr_vtu_array){.name = "boundary", .components = 1};
    const fr_vtu_desc desc = {.mesh = skin,
                              .time = time,
                              .arrays = arrays,
                              .array_count = table->columns + 1,
                              .fetch = lend_column,
                              .context = &from};
    return fr_vtu_write(path, &desc, err);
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
