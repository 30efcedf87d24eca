#include "workbench/sweep/csv.h"

#include <inttypes.h>

#include "common/json.h"
#include "common/output.h"
#include "workbench/sweep/summary.h"

/* Each cell is followed by a comma, since the format's version ends every row. */
static void write_text(const char *text, FILE *stream)
{
    cw_output_csv_text(text, false, stream);
    fputc(',', stream);
}

static void write_number(double value, FILE *stream)
{
    if (!isnan(value))
        fprintf(stream, "%.15g", value);
    fputc(',', stream);
}

static void write_keys(const struct cw_sweep *sweep, FILE *stream)
{
    for (size_t key = 0; key < sweep->keys.count; key++)
        write_text(sweep->keys.items[key].name, stream);
}

static void write_values(const struct cw_sweep *sweep, size_t point, FILE *stream)
{
    for (size_t key = 0; key < sweep->keys.count; key++)
        write_text(cw_sweep_value(sweep, point, key), stream);
}

void cw_sweep_write_runs(const struct cw_sweep *sweep, const cw_table *table, FILE *stream)
{
    write_text("seed", stream);
    write_keys(sweep, stream);
    for (size_t i = 0; i < table->count; i++)
        write_text(table->items[i].name, stream);
    fputs("format\n", stream);
    for (size_t run = 0; run < cw_sweep_run_count(sweep); run++) {
        fprintf(stream, "%" PRIu64 ",", cw_sweep_seed(sweep, run));
        write_values(sweep, run / sweep->seed_count, stream);
        for (size_t i = 0; i < table->count; i++) {
            double value = table->items[i].values[run];
            if (table->items[i].is_truth && !isnan(value))
                write_text(value > 0 ? "true" : "false", stream);
            else
                write_number(value, stream);
        }
        fprintf(stream, "%d\n", CW_SWEEP_FORMAT);
    }
}

void cw_sweep_write_summary(const struct cw_sweep *sweep, const json_t *summary, FILE *stream)
{
    static const char *const statistics[] = {"runs", "mean", "ci95", "sd", "min", "max"};
    const json_t *figures = json_object_get(summary, "figures");
    write_keys(sweep, stream);
    write_text("figure", stream);
    for (size_t i = 0; i < CW_COUNT(statistics); i++)
        write_text(statistics[i], stream);
    fputs("format\n", stream);
    for (size_t point = 0; point < cw_sweep_point_count(sweep); point++)
        for (size_t figure = 0; figure < json_array_size(figures); figure++) {
            const char *name = cw_json_string(json_array_get(figures, figure), "name");
            const json_t *estimate = cw_summary_estimate(summary, point, name);
            if (!estimate)
                continue;
            write_values(sweep, point, stream);
            write_text(name, stream);
            for (size_t i = 0; i < CW_COUNT(statistics); i++) {
                const json_t *value = json_object_get(estimate, statistics[i]);
                write_number(json_is_number(value) ? json_number_value(value) : NAN, stream);
            }
            fprintf(stream, "%d\n", CW_SWEEP_FORMAT);
        }
}
