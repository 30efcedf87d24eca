#include "workbench/sweep/results.h"

#include <inttypes.h>
#include <signal.h>

#include "common/json.h"
#include "common/output.h"
#include "workbench/report/template.h"
#include "workbench/sweep/curves.h"
#include "workbench/sweep/page.inc"
#include "workbench/sweep/summary.h"
#include "workbench/sweep/table.h"

enum {
    RUNS,
    SUMMARY_CSV,
    SUMMARY_JSON,
    REPORT,
    FILES,
};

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

static void write_runs_csv(const struct cw_sweep *sweep, const cw_table *table, FILE *stream)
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

static void write_summary_csv(const struct cw_sweep *sweep, const json_t *summary, FILE *stream)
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

static void write_files(const struct cw_sweep *sweep, const cw_table *table, const json_t *summary,
                        struct cw_output outputs[FILES])
{
    struct cw_memory_file json;
    cw_json_print(summary, cw_memory_file_open(&json));
    struct cw_page page = {
        page_html,
        page_css,
        page_js,
        .kind = "sweep",
        .files = "runs.csv and summary.csv",
        .title = cw_json_string(summary, "scenario"),
        .data = {{"summary", cw_memory_file_close(&json)}},
    };
    write_runs_csv(sweep, table, outputs[RUNS].stream);
    write_summary_csv(sweep, summary, outputs[SUMMARY_CSV].stream);
    fputs(json.text, outputs[SUMMARY_JSON].stream);
    cw_page_write(&page, outputs[REPORT].stream);
    free(json.text);
}

static bool save_files(const struct cw_sweep *sweep, const cw_table *table, const json_t *summary,
                       struct cw_error *error)
{
    static const char *const names[FILES] = {"runs.csv", "summary.csv", "summary.json",
                                             "report.html"};
    struct cw_output outputs[FILES] = {0};
    for (size_t i = 0; i < FILES; i++) {
        CW_SCRATCH char *path = cw_format("%s/%s", sweep->folder, names[i]);
        bool is_open = cw_output_open(&outputs[i], path, 0666, error);
        if (is_open)
            continue;
        while (i-- > 0)
            cw_output_discard(&outputs[i]);
        return false;
    }
    write_files(sweep, table, summary, outputs);
    return cw_output_finish(outputs, FILES, error);
}

/* Signals wait until the drafts are in place or gone. */
static bool save(const struct cw_sweep *sweep, const cw_table *table, const json_t *summary,
                 const char *svg_folder, struct cw_error *error)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    bool is_saved = save_files(sweep, table, summary, error) &&
                    (!svg_folder || cw_curves_save(sweep, summary, svg_folder, error));
    sigprocmask(SIG_SETMASK, &before, NULL);
    return is_saved;
}

json_t *cw_sweep_conclude(const struct cw_sweep *sweep,
                          const struct cw_sweep_output_options *options, struct cw_error *error)
{
    cw_table table;
    json_t *summary = cw_table_read(sweep, options->figures, &table, error)
                          ? cw_need(cw_summary_json(sweep, &table))
                          : NULL;
    if (summary && !(cw_axes_add(sweep, &options->axes, summary, error) &&
                     save(sweep, &table, summary, options->svg_folder, error))) {
        json_decref(summary);
        summary = NULL;
    }
    cw_table_free(&table);
    return summary;
}
