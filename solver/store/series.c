#include "store/series.h"

#include "base/files.h"
#include "base/text.h"

#include <stdlib.h>

static fr_path file_name(long step)
{
    fr_path name;
    fr_format(name.text, sizeof name.text, "fields/step_%07ld.vtu", step);
    return name;
}

static fr_status write_index(const fr_series *series, fr_error *err)
{
    fr_draft draft;
    FR_TRY(fr_draft_open(&draft, fr_path_join(series->folder, "fields.pvd").text, err));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", draft.file);
    for (size_t i = 0; i < series->count; i++)
        fprintf(draft.file, "<DataSet timestep=\"%s\" file=\"%s\"/>\n", fr_exact_digits(series->entries[i].time).text,
                file_name(series->entries[i].step).text);
    fputs("</Collection>\n</VTKFile>\n", draft.file);
    return fr_draft_close(&draft, FR_OK, err);
}

fr_status fr_series_add(fr_series *series, long step, const fr_vtu_desc *desc, fr_error *err)
{
    fr_series_entry *longer = realloc(series->entries, (series->count + 1) * sizeof *longer);
    if (!longer)
        return FR_NO_MEMORY(err);
    series->entries = longer;
    FR_TRY(fr_make_folders(fr_path_join(series->folder, "fields").text, err));
    FR_TRY(fr_vtu_write(fr_path_join(series->folder, file_name(step).text).text, desc, err));
    series->entries[series->count++] = (fr_series_entry){step, desc->time};
    return write_index(series, err);
}

void fr_series_free(fr_series *series)
{
    free(series->entries);
    *series = (fr_series){0};
}
