#include "case/table_file.h"

#include "base/encoding.h"
#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <strings.h>

#define BLANKS " \t\r"
enum { MAX_COLUMNS = 256, MAX_NUMBER = 64 };

typedef struct {
    char *cells[MAX_COLUMNS];
    int count;
    bool has_decimal_commas; /* they are possible, since something else parts the cells */
} row;

/* The first of these signs that stands outside quotes, in this order; a blank if none does. */
static char find_separator(const char *line)
{
    for (const char *sign = ";\t,"; *sign; sign++) {
        bool is_quoted = false;
        for (const char *at = line; *at; at++) {
            is_quoted ^= *at == '"';
            if (*at == *sign && !is_quoted)
                return *sign;
        }
    }
    return ' ';
}

static char *trimmed(char *text)
{
    text += strspn(text, BLANKS "\"");
    size_t length = strlen(text);
    while (length && strchr(BLANKS "\"", text[length - 1]))
        text[--length] = 0;
    return text;
}

/* In place. Empty cells at the end do not count. */
static row split(char *line)
{
    line += strspn(line, " ");
    const char separator = find_separator(line);
    row r = {.has_decimal_commas = separator != ',' || strchr(line, '"')};
    while (line && r.count < MAX_COLUMNS) {
        char *end = line;
        for (bool is_quoted = false; *end && (is_quoted || *end != separator); end++)
            is_quoted ^= *end == '"';

        char *next = *end ? end + 1 + strspn(end + 1, " ") : NULL;
        *end = 0;
        r.cells[r.count++] = trimmed(line);
        line = next;
    }
    while (r.count && !r.cells[r.count - 1][0])
        r.count--;
    return r;
}

/* NaN if the cell is no number. It may have Fortran's D, or a typographer's minus. */
static double number_in(const row *r, int column)
{
    static const char minus[] = "\u2212";
    char plain[MAX_NUMBER] = "", *end = NULL;
    size_t length = 0;
    for (const char *at = r->cells[column]; *at; at++) {
        if (length + 1 == sizeof plain)
            return NAN;
        char sign = *at;
        if (!strncmp(at, minus, strlen(minus))) {
            sign = '-';
            at += strlen(minus) - 1;
        }
        if (sign == ',' && r->has_decimal_commas)
            sign = '.';
        plain[length++] = (char)(sign == 'd' || sign == 'D' ? 'e' : sign);
    }
    const double value = strtod(plain, &end);
    return length && !*end ? value : NAN;
}

static bool has_number(const row *r)
{
    for (int column = 0; column < r->count; column++)
        if (!isnan(number_in(r, column)))
            return true;
    return false;
}

typedef struct {
    const char *path;
    const char *const *wanted;
    int line;
    row header; /* NumPy's is in a comment */
    int chosen[2], width;
    bool has_points, has_commas; /* in its numbers */
} reader;

static fr_status find_column(const reader *r, const char *name, int *column, fr_error *err)
{
    char *end = NULL, headings[256] = "";
    for (*column = 0; *column < r->header.count; ++*column) {
        if (!strcasecmp(r->header.cells[*column], name))
            return FR_OK;
        fr_append(headings, sizeof headings, "%s'%s'", *column ? ", " : "", r->header.cells[*column]);
    }

    const long number = strtol(name, &end, 10);
    if (*end || number < 1 || number > r->width)
        return FR_FAIL(err, FR_ERR_INPUT, "%s has no column '%s'; give a number from 1 to %d%s%s", r->path, name,
                       r->width, headings[0] ? ", or one of " : "", headings);
    *column = (int)number - 1;
    return FR_OK;
}

static fr_status choose_columns(reader *r, const row *first, fr_error *err)
{
    r->width = first->count;
    r->chosen[1] = 1;
    if (r->width < 2)
        return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: a table needs two columns, and this row has one", r->path, r->line);
    if (!r->wanted && r->width != 2)
        return FR_FAIL(err, FR_ERR_INPUT,
                       "%s:%d: the table has %d columns; name two, as in {file: NAME, columns: [1, 2]}, or if its "
                       "decimals have commas, part its columns with semicolons",
                       r->path, r->line, r->width);
    for (int i = 0; r->wanted && i < 2; i++)
        FR_TRY(find_column(r, r->wanted[i], &r->chosen[i], err));
    return FR_OK;
}

static fr_status take_point(reader *r, const row *cells, fr_table_points *points, fr_error *err)
{
    double values[2];
    if (cells->count > r->width && cells->count > r->header.count)
        return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: this row has %d columns, and the first has %d; mend it", r->path,
                       r->line, cells->count, r->width);
    for (int i = 0; i < 2; i++) {
        const bool is_there = r->chosen[i] < cells->count;
        values[i] = is_there ? number_in(cells, r->chosen[i]) : NAN;
        if (!isfinite(values[i]))
            return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: column %d has '%.40s', not a finite number; mend or drop the row",
                           r->path, r->line, r->chosen[i] + 1, is_there ? cells->cells[r->chosen[i]] : "");
        r->has_points |= strchr(cells->cells[r->chosen[i]], '.') != NULL;
        r->has_commas |= strchr(cells->cells[r->chosen[i]], ',') != NULL;
    }
    if (r->has_points && r->has_commas)
        return FR_FAIL(
            err, FR_ERR_INPUT,
            "%s:%d: some numbers have a point and some a comma, so one may mark thousands; save it without those",
            r->path, r->line);

    fr_table_point *point = FR_LIST_ADD(*points);
    if (!point)
        return FR_NO_MEMORY(err);
    *point = (fr_table_point){.x = values[0], .y = values[1], .line = r->line};
    return FR_OK;
}

/* Such as #N/A and #DIV/0!, which would pass for comments. */
static bool is_spreadsheet_error(const char *line)
{
    if (*line != '#')
        return false;
    const size_t length = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return !strncmp(line, "#N/A", strlen("#N/A")) || (length && (line[1 + length] == '!' || line[1 + length] == '?'));
}

static fr_status take_line(reader *r, char *line, fr_table_points *points, fr_error *err)
{
    line += strspn(line, " ");
    if (is_spreadsheet_error(line))
        return FR_FAIL(err, FR_ERR_INPUT, "%s:%d: the row starts with a spreadsheet's error; mend or drop it", r->path,
                       r->line);
    const bool is_comment = *line == '#' || *line == '%';
    if (!is_comment)
        *strchrnul(line, '#') = 0;
    const row cells = split(line + strspn(line, "#%"));
    if (!cells.count || (is_comment && r->width))
        return FR_OK;

    if (!r->width && (is_comment || !has_number(&cells))) {
        r->header = cells;
        return FR_OK;
    }
    if (!r->width)
        FR_TRY(choose_columns(r, &cells, err));
    return take_point(r, &cells, points, err);
}

fr_status fr_table_file_read(const char *path, const char *const *columns, fr_table_points *points, fr_error *err)
{
    char *text = NULL;
    size_t size = 0;
    FR_TRY(fr_read_text(path, (size_t)(fr_memory_available() / 16), &text, &size, err));

    fr_status status = FR_OK;
    if (strlen(text) != size)
        status = FR_FAIL(err, FR_ERR_INPUT, "%s is not text; save the table as CSV", path);
    reader r = {.path = path, .wanted = columns};
    for (char *rest = text; rest && status == FR_OK;) {
        r.line++;
        status = take_line(&r, strsep(&rest, "\n"), points, err);
    }
    free(text);
    return status;
}
