/* The summary as a table for a terminal. */
#include "workbench/sweep/summary.h"

#include "common/diagnostic.h"
#include "common/json.h"

enum {
    MOST_FIGURES = 5,
    MOST_ROWS = 60,
    MOST_COLUMNS = CW_SWEEP_MAX_KEYS + MOST_FIGURES,
};

struct sheet {
    struct cw_excerpt cells[MOST_ROWS + 1][MOST_COLUMNS];
    size_t rows, columns;
};

static struct cw_excerpt cell_of(const json_t *figure, const json_t *estimate)
{
    if (!estimate)
        return cw_excerpt("-");
    struct cw_phrase cell = {0};
    double mean = cw_json_number(estimate, "mean"), half_width = cw_json_number(estimate, "ci95");
    double runs = cw_json_number(estimate, "runs");
    if (cw_json_flag(figure, "is_share")) {
        cw_phrase_add(&cell, "%.0f of %.0f", mean * runs, runs);
        return cw_excerpt(cell.text);
    }
    double size = fabs(mean), divisor = size >= 1e6 ? 1e6 : size >= 1e4 ? 1e3 : 1;
    int decimals = size > 0 ? (int)fmin(fmax(3 - floor(log10(size / divisor)), 0), 12) : 0;
    cw_phrase_add(&cell, "%.*f", decimals, mean / divisor);
    if (runs > 1)
        cw_phrase_add(&cell, " +- %.*f", decimals, half_width / divisor);
    cw_phrase_add(&cell, "%s", divisor > 1e3 ? " M" : divisor > 1 ? " k" : "");
    return cw_excerpt(cell.text);
}

/* A problem has many figures and no headline ones, so only those that vary are shown. */
static bool is_worth_showing(const json_t *summary, const char *figure)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t point = 0; point < json_array_size(json_object_get(summary, "points")); point++) {
        const json_t *estimate = cw_summary_estimate(summary, point, figure);
        if (estimate) {
            least = fmin(least, cw_json_number(estimate, "min"));
            most = fmax(most, cw_json_number(estimate, "max"));
        }
    }
    return *cw_json_string(summary, "problem") ? least < most : least <= most;
}

static void fill(struct sheet *sheet, const json_t *summary)
{
    const json_t *keys = json_object_get(summary, "keys"),
                 *figures = json_object_get(summary, "figures"),
                 *points = json_object_get(summary, "points");
    size_t key_count = json_array_size(keys);
    sheet->rows = 1 + CW_MIN(json_array_size(points), MOST_ROWS);
    for (size_t i = 0; i < key_count + json_array_size(figures); i++) {
        bool is_key = i < key_count;
        const json_t *heading =
            is_key ? json_array_get(keys, i) : json_array_get(figures, i - key_count);
        const char *name = cw_json_string(heading, "name");
        if (sheet->columns == key_count + MOST_FIGURES ||
            (i > key_count && !is_worth_showing(summary, name)))
            continue;
        size_t column = sheet->columns++;
        sheet->cells[0][column] = cw_excerpt(name);
        for (size_t point = 0; point + 1 < sheet->rows; point++) {
            const json_t *values = json_object_get(json_array_get(points, point), "values");
            sheet->cells[point + 1][column] =
                is_key ? cw_excerpt(json_string_value(json_array_get(values, column)))
                       : cell_of(heading, cw_summary_estimate(summary, point, name));
        }
    }
}

static int letters_in(const char *utf8)
{
    int count = 0;
    for (; *utf8; utf8++)
        count += (*utf8 & 0xc0) != 0x80;
    return count;
}

void cw_summary_print(const json_t *summary, FILE *stream)
{
    CW_SCRATCH struct sheet *sheet = cw_alloc(1, sizeof *sheet);
    int widths[MOST_COLUMNS] = {0};
    fill(sheet, summary);
    for (size_t row = 0; row < sheet->rows; row++)
        for (size_t column = 0; column < sheet->columns; column++)
            widths[column] = CW_MAX(widths[column], letters_in(sheet->cells[row][column].text));
    for (size_t row = 0; row < sheet->rows; row++) {
        for (size_t column = 0; column < sheet->columns; column++) {
            const char *text = sheet->cells[row][column].text;
            fprintf(stream, "%*s%s", (column ? 2 : 0) + widths[column] - letters_in(text), "",
                    text);
        }
        fputc('\n', stream);
    }
    size_t points = json_array_size(json_object_get(summary, "points"));
    if (points > MOST_ROWS)
        fprintf(stream, "and %zu more rows in summary.csv\n", points - MOST_ROWS);
    fputs("Means over the seeds, with 95% confidence intervals.\n\n", stream);
}
