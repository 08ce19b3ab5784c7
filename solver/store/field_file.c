#include "store/field_file.h"

#include "base/memory.h"
#include "base/text.h"
#include "mesh/read/vtu_array.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The first tag from `at` on that starts in this way, before the cells' values end; or NULL. Base64 has no '<'. */
static const char *find_tag(const char *at, const char *start)
{
    static const char end[] = "</CellData>";
    for (at = strchr(at, '<'); at && strncmp(at, end, strlen(end)) != 0; at = strchr(at + 1, '<'))
        if (!strncmp(at, start, strlen(start)))
            return at;
    return NULL;
}

fr_status fr_field_file_open(fr_field_file *file, const char *path, fr_error *err)
{
    static const char count_is[] = "NumberOfCells=\"";
    *file = (fr_field_file){.path = fr_path_in_message(path)};
    FR_TRY(fr_read_file(path, (size_t)(fr_memory_available() / 4), &file->text, &file->size, err));

    const char *piece = find_tag(file->text, "<Piece ");
    const char *count = piece ? strstr(piece, count_is) : NULL;
    const long cells = count ? strtol(count + strlen(count_is), NULL, 10) : 0;
    file->cell_data = find_tag(file->text, "<CellData>");
    if (cells < 1 || cells > INT_MAX / 3 || !file->cell_data)
        return FR_FAIL(err, FR_ERR_INPUT, "%s is not a field file as fluxrope writes it; move it out of the folder",
                       file->path.text);
    file->cells = (int)cells;
    return FR_OK;
}

void fr_field_file_close(fr_field_file *file)
{
    free(file->text);
    *file = (fr_field_file){0};
}

static const char *find_array(const fr_field_file *file, const char *name)
{
    char start[160];
    fr_format(start, sizeof start, "<DataArray type=\"Float64\" Name=\"%s\"", name);
    return find_tag(file->cell_data, start);
}

bool fr_field_file_has(const fr_field_file *file, const char *name)
{
    return find_array(file, name);
}

fr_status fr_field_file_read(const fr_field_file *file, const char *name, int components, double **values,
                             fr_error *err)
{
    *values = NULL;
    const char *tag = find_array(file, name);
    const char *tag_end = tag ? strchr(tag, '>') : NULL;
    if (!tag_end)
        return FR_FAIL(err, FR_ERR_INPUT, "%s has no field '%s'", file->path.text, name);

    fr_scanner scanner = {
        .path = file->path.text, .start = file->text, .at = tag, .end = file->text + file->size, .err = err};
    const fr_vtu_source source = {.type = "Float64", .format = "binary", .components = components, .text = tag_end + 1};
    const size_t count = (size_t)file->cells * (size_t)components;
    *values = fr_vtu_decode(&scanner, &(fr_vtu_encoding){.header_bytes = 8}, &source, count);
    return scanner.status;
}
