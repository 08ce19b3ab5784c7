#include "store/history.h"

#include "base/text.h"

static fr_status end_line(fr_history *history, fr_error *err)
{
    fputc('\n', history->file);
    return fflush(history->file) == 0 ? FR_OK : fr_write_failed(history->path.text, err);
}

fr_status fr_history_open(fr_history *history, const char *folder, const char *const *names, int columns, fr_error *err)
{
    *history = (fr_history){.path = fr_path_join(folder, "history.csv"), .columns = columns};
    history->file = fopen(history->path.text, "we");
    if (!history->file)
        return fr_write_failed(history->path.text, err);
    for (int i = 0; i < columns; i++)
        fprintf(history->file, "%s%s", i ? "," : "", names[i]);
    return end_line(history, err);
}

fr_status fr_history_add(fr_history *history, const double *row, fr_error *err)
{
    for (int i = 0; i < history->columns; i++)
        fprintf(history->file, "%s%s", i ? "," : "", fr_exact_digits(row[i]).text);
    return end_line(history, err);
}

void fr_history_close(fr_history *history)
{
    if (history->file)
        fclose(history->file);
    history->file = NULL;
}
