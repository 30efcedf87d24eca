#include "workbench/sweep/results.h"

#include <signal.h>

#include "common/json.h"
#include "common/output.h"
#include "workbench/report/template.h"
#include "workbench/sweep/csv.h"
#include "workbench/sweep/curves.h"
#include "workbench/sweep/page.inc"
#include "workbench/sweep/summary.h"

enum {
    RUNS,
    SUMMARY_CSV,
    SUMMARY_JSON,
    REPORT,
    FILES,
};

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
    cw_sweep_write_runs(sweep, table, outputs[RUNS].stream);
    cw_sweep_write_summary(sweep, summary, outputs[SUMMARY_CSV].stream);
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
