#include "store/vtu.h"

#include "base/files.h"
#include "base/text.h"

typedef struct {
    FILE *file;
    size_t offset;
} writer;

static void declare(writer *w, const char *type, const char *name, int components, size_t bytes)
{
    fprintf(w->file, "<DataArray type=\"%s\" Name=\"%s\" format=\"appended\" offset=\"%zu\"", type, name, w->offset);
    if (components > 1)
        fprintf(w->file, " NumberOfComponents=\"%d\"", components);
    fputs("/>\n", w->file);
    w->offset += sizeof(uint64_t) + bytes;
}

static void append(writer *w, const void *data, size_t bytes)
{
    const uint64_t length = bytes;
    fwrite(&length, sizeof length, 1, w->file);
    fwrite(data, 1, bytes, w->file);
}

static fr_status write_content(FILE *file, const fr_vtu_desc *desc, fr_error *err)
{
    const fr_mesh *mesh = desc->mesh;
    const size_t cells = (size_t)mesh->cell_count, node_bytes = (size_t)mesh->node_count * sizeof *mesh->nodes;
    const size_t corner_bytes = (size_t)mesh->cell_start[cells] * sizeof(int);
    writer w = {.file = file};
    fprintf(file,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
            "<UnstructuredGrid>\n<FieldData>\n"
            "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">%s</DataArray>\n"
            "</FieldData>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%zu\">\n<Points>\n",
            fr_exact_digits(desc->time).text, mesh->node_count, cells);
    declare(&w, "Float64", "Points", 3, node_bytes);
    fputs("</Points>\n<Cells>\n", file);
    declare(&w, "Int32", "connectivity", 1, corner_bytes);
    declare(&w, "Int32", "offsets", 1, cells * sizeof(int));
    declare(&w, "UInt8", "types", 1, cells);
    fputs("</Cells>\n<CellData>\n", file);
    for (int i = 0; i < desc->array_count; i++)
        declare(&w, "Float64", desc->arrays[i].name, desc->arrays[i].components,
                cells * desc->arrays[i].components * sizeof(double));
    if (mesh->cell_tags)
        declare(&w, "Int64", "cell_number", 1, cells * sizeof *mesh->cell_tags);
    fputs("</CellData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
    append(&w, mesh->nodes, node_bytes);
    append(&w, mesh->cell_nodes, corner_bytes);
    append(&w, mesh->cell_start + 1, cells * sizeof(int));
    append(&w, mesh->shapes, cells);
    for (int i = 0; i < desc->array_count; i++) {
        const double *values = NULL;
        FR_TRY(desc->fetch(desc->context, desc->arrays[i].name, &values, err));
        append(&w, values, cells * desc->arrays[i].components * sizeof(double));
    }
    if (mesh->cell_tags)
        append(&w, mesh->cell_tags, cells * sizeof *mesh->cell_tags);
    fputs("\n</AppendedData>\n</VTKFile>\n", file);
    return FR_OK;
}

fr_status fr_vtu_write(const char *path, const fr_vtu_desc *desc, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, path, err));
    return fr_draft_close(&draft, write_content(draft.file, desc, err), err);
}
