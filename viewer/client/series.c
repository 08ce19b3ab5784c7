#include "client/series.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void fr_columns_take(fr_columns *columns, const fr_packet *answer)
{
    const size_t from = (size_t)json_integer_value(json_object_get(answer->content, "from"));
    fr_array first, array;
    if (from > columns->rows || !fr_packet_array(answer, "step", "float64", &first))
        return;

    int count = 0;
    for (; count < FR_MOST_COLUMNS && fr_packet_array_at(answer, (size_t)count, &array); count++) {
        const bool fits =
            array.rows == first.rows && !strcmp(array.dtype, "float64") && (!from || count < columns->count);
        if (!fits)
            break;
        double *longer = realloc(columns->columns[count], (from + array.rows + 1) * sizeof *longer);
        if (!longer)
            break;

        columns->columns[count] = longer;
        memcpy(longer + from, array.data, array.rows * sizeof *longer);
        fr_format(columns->names[count], sizeof columns->names[count], "%s", array.name);
    }
    columns->count = count;
    columns->rows = from + first.rows;
}

const double *fr_column(const fr_columns *columns, const char *name)
{
    for (int i = 0; i < columns->count; i++)
        if (!strcmp(columns->names[i], name))
            return columns->columns[i];
    return NULL;
}

void fr_columns_free(fr_columns *columns)
{
    for (int i = 0; i < FR_MOST_COLUMNS; i++)
        free(columns->columns[i]);
    memset(columns, 0, sizeof *columns);
}
