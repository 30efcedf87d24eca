#include "common/input/csv.h"

#include <csv.h>
#include <string.h>

#include "common/input/delimiter.h"
#include "common/input/text.h"
#include "common/number.h"

enum {
    SHOWN_BYTES = 40 /* of a cell, in an error */
};

struct reader {
    struct cw_csv *csv;
    struct csv_parser parser;
    struct cw_csv_row row; /* being read */
    uint32_t line;
    size_t text_size;
    struct cw_error *error;
    bool failed;
};

static void refuse(struct reader *reader, const char *what, int limit, const char *unit)
{
    if (!reader->failed)
        cw_error_set(reader->error, CW_BAD_INPUT, "%s:%u: %s passes the limit of %d %s",
                     reader->csv->name, reader->row.line, what, limit, unit);
    reader->failed = true;
}

/* libcsv does not trim no-break spaces, nor spaces inside quotes. */
static void trim(const char **cell, size_t *size)
{
    while (*size > 0) {
        const char *first = *cell, *last = first + *size - 1;
        size_t front = *first == ' ' ? 1 : *first == '\xC2' && first[1] == '\xA0' ? 2 : 0;
        size_t back = *last == ' ' ? 1 : *last == '\xA0' && last[-1] == '\xC2' ? 2 : 0;
        if (!front && !back)
            return;
        *cell += front;
        *size -= front ? front : back;
    }
}

static void end_cell(void *bytes, size_t size, void *context)
{
    struct reader *reader = context;
    struct cw_csv *csv = reader->csv;
    if (size > CW_CSV_MAX_CELL_BYTES)
        refuse(reader, "a cell", CW_CSV_MAX_CELL_BYTES, "bytes");
    if (csv->cell_starts.count == CW_CSV_MAX_CELLS)
        refuse(reader, "the table", CW_CSV_MAX_CELLS, "cells");
    if (reader->failed)
        return;
    const char *cell = bytes;
    trim(&cell, &size);
    CW_PUSH(csv->cell_starts, (uint32_t)reader->text_size);
    if (size > 0)
        memcpy(csv->cell_text + reader->text_size, cell, size);
    reader->text_size += size + 1;
    reader->row.cell_count++;
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    struct reader *reader = context;
    if (reader->csv->rows.count == CW_CSV_MAX_ROWS)
        refuse(reader, "the table", CW_CSV_MAX_ROWS, "rows");
    else
        CW_PUSH(reader->csv->rows, reader->row);
    reader->row = (struct cw_csv_row){.line = reader->line + 1,
                                      .first_cell = (uint32_t)reader->csv->cell_starts.count};
}

/* CR CR LF is one line end: it is what Windows writes for CRLF in text mode. */
static const char *next_line(const char *line)
{
    const char *end = line + strcspn(line, "\r\n");
    if (strncmp(end, "\r\r\n", 3) == 0)
        return end + 3;
    return end + (strncmp(end, "\r\n", 2) == 0 ? 2 : *end != '\0');
}

static bool feed(struct reader *reader, const char *text, size_t size)
{
    if (csv_parse(&reader->parser, text, size, end_cell, end_row, reader) == size)
        return !reader->failed;
    if (csv_error(&reader->parser) != CSV_EPARSE)
        return cw_fail(reader->error, CW_SYSTEM, "%s: out of memory", reader->csv->name);
    return cw_fail(reader->error, CW_BAD_INPUT,
                   "%s:%u: cell %u has a stray quote; put the whole cell in quotes, and double "
                   "those inside it",
                   reader->csv->name, reader->line, reader->row.cell_count + 1);
}

/* libcsv is fed a line at a time, since it does not count lines and takes CRLF for two line ends.
 */
static bool read_rows(struct reader *reader, const char *text)
{
    for (; *text; reader->line++) {
        size_t length = strcspn(text, "\r\n");
        if (!feed(reader, text, length) || !feed(reader, "\n", 1))
            return false;
        text = next_line(text + length);
    }
    return reader->row.line == reader->line ||
           cw_fail(reader->error, CW_BAD_INPUT, "%s:%u: cell %u opens a quote that never closes",
                   reader->csv->name, reader->row.line, reader->row.cell_count + 1);
}

/* A cell that is a number with one decimal mark only, such as 0,5, sets the mark for the whole
 * file. */
static char find_decimal_mark(const struct cw_csv *csv, size_t text_size)
{
    if (!memchr(csv->cell_text, ',', text_size))
        return '.';
    bool point = false, comma = false, doubtful_point = false, doubtful_comma = false;
    for (size_t i = 0; i < csv->cell_starts.count && !(point && comma); i++) {
        const char *cell = csv->cell_text + csv->cell_starts.items[i];
        if (!strpbrk(cell, ".,"))
            continue;
        double value;
        bool with_point = cw_number_parse(cell, '.', &value) == CW_NUMBER_OK;
        bool with_comma = cw_number_parse(cell, ',', &value) == CW_NUMBER_OK;
        point |= with_point && !with_comma;
        comma |= with_comma && !with_point;
        doubtful_point |= with_point && with_comma && strchr(cell, '.');
        doubtful_comma |= with_point && with_comma && strchr(cell, ',');
    }
    if (point != comma)
        return point ? '.' : ',';
    if (!point && !doubtful_comma)
        return '.';
    /* Spreadsheets use semicolons where the comma is the decimal mark. */
    return !point && !doubtful_point && csv->delimiter == ';' ? ',' : '\0';
}

bool cw_csv_parse(const char *text, const char *name, struct cw_csv *csv, struct cw_error *error)
{
    *csv = (struct cw_csv){.name = name, .delimiter = cw_delimiter_declared(text)};
    struct reader reader = {.csv = csv, .line = 1, .error = error};
    if (csv->delimiter) {
        text = next_line(text);
        reader.line++;
    } else {
        csv->delimiter = cw_delimiter_guess(text);
    }
    reader.row.line = reader.line;
    /* Each cell's NUL takes the place of its delimiter. */
    csv->cell_text = cw_alloc(strlen(text) + 2, 1);
    csv_init(&reader.parser, CSV_STRICT | CSV_REPALL_NL);
    csv_set_delim(&reader.parser, (unsigned char)csv->delimiter);
    csv_set_blk_size(&reader.parser, CW_CSV_MAX_CELL_BYTES);
    bool done = read_rows(&reader, text);
    csv_free(&reader.parser);
    if (done)
        csv->decimal_mark = find_decimal_mark(csv, reader.text_size);
    else
        cw_csv_free(csv);
    return done;
}

bool cw_csv_read(const char *path, struct cw_csv *csv, struct cw_error *error)
{
    *csv = (struct cw_csv){0};
    struct cw_text text;
    bool done = cw_text_read(path, CW_CSV_MAX_BYTES, &text, error) &&
                cw_csv_parse(text.data, cw_text_name(path), csv, error);
    free(text.data);
    return done;
}

void cw_csv_free(struct cw_csv *csv)
{
    free(csv->rows.items);
    free(csv->cell_text);
    free(csv->cell_starts.items);
    *csv = (struct cw_csv){0};
}

const char *cw_csv_cell(const struct cw_csv *csv, size_t row, size_t column)
{
    const struct cw_csv_row *found = &csv->rows.items[row];
    if (column >= found->cell_count)
        return "";
    return csv->cell_text + csv->cell_starts.items[found->first_cell + column];
}

void cw_csv_blame(const struct cw_csv *csv, size_t row, size_t column, const char *complaint,
                  struct cw_error *error)
{
    const char *cell = cw_csv_cell(csv, row, column);
    size_t shown = CW_MIN(strcspn(cell, "\n"), SHOWN_BYTES);
    while (shown > 0 && ((unsigned char)cell[shown] & 0xC0) == 0x80)
        shown--; /* to the start of a character */
    cw_error_set(error, CW_BAD_INPUT, "%s:%u: cell %zu is '%.*s%s', %s", csv->name,
                 csv->rows.items[row].line, column + 1, (int)shown, cell, cell[shown] ? "..." : "",
                 complaint);
    for (char *at = error->message; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
}

static const char *complaint_about(const char *cell, char decimal_mark, double *value)
{
    char mark = decimal_mark == ',' ? ',' : '.';
    enum cw_number_status status = cw_number_parse(cell, mark, value);
    if (status == CW_NUMBER_INVALID && !decimal_mark) {
        status = cw_number_parse(cell, ',', value);
    } else if (status == CW_NUMBER_OK && !decimal_mark && strpbrk(cell, ".,")) {
        double other;
        if (cw_number_parse(cell, ',', &other) == CW_NUMBER_OK)
            return "where the mark may start the decimals or separate thousands; write every "
                   "number like 1234.5";
    }
    if (status == CW_NUMBER_TOO_LARGE)
        return "which is beyond the largest number, 1.79e308";
    return status == CW_NUMBER_OK ? NULL : "not a number like 12 or -0.5";
}

bool cw_csv_number(const struct cw_csv *csv, size_t row, size_t column, double *value,
                   struct cw_error *error)
{
    const char *complaint =
        complaint_about(cw_csv_cell(csv, row, column), csv->decimal_mark, value);
    if (complaint)
        cw_csv_blame(csv, row, column, complaint, error);
    return !complaint;
}
