#include "workbench/report/folder.h"

#include "common/json.h"
#include "common/output.h"
#include "workbench/report/history.h"
#include "workbench/report/report.h"

static void write_files(const struct cw_run *run, const json_t *result, const char *title,
                        struct cw_output outputs[3])
{
    struct cw_memory_file scenario, figures, history;
    cw_scenario_write(run->world.scenario, cw_memory_file_open(&scenario));
    cw_json_print(result, cw_memory_file_open(&figures));
    cw_history_write(run, cw_memory_file_open(&history));
    struct cw_report report = {title, cw_memory_file_close(&scenario),
                               cw_memory_file_close(&figures), cw_memory_file_close(&history)};
    fputs(report.result, outputs[0].stream);
    cw_journal_write(&run->observer.journal, run->world.scenario, outputs[1].stream);
    cw_report_write(&report, outputs[2].stream);
    free(scenario.text);
    free(figures.text);
    free(history.text);
}

static bool copy_capture(FILE *capture, FILE *stream, struct cw_error *error)
{
    char block[1 << 16];
    bool is_whole = fflush(capture) == 0 && !ferror(capture);
    rewind(capture);
    for (size_t size; (size = fread(block, 1, sizeof block, capture)) > 0;)
        fwrite(block, 1, size, stream);
    return (is_whole && !ferror(capture)) ||
           cw_fail(error, CW_SYSTEM,
                   "the packets did not fit in a temporary file; make room in " P_tmpdir);
}

bool cw_run_folder_write(const struct cw_run *run, const json_t *result, const char *folder,
                         const char *title, struct cw_error *error)
{
    static const char *const names[] = {"result.json", "events.jsonl", "report.html",
                                        "traffic.pcap"};
    struct cw_output outputs[CW_COUNT(names)] = {0};
    size_t count = CW_COUNT(names) - !run->outcome.capture;
    bool is_open = true;
    for (size_t i = 0; is_open && i < count; i++) {
        char *path = cw_format("%s/%s", folder, names[i]);
        is_open = cw_output_open(&outputs[i], path, 0666, error);
        free(path);
    }
    if (is_open &&
        (!run->outcome.capture || copy_capture(run->outcome.capture, outputs[3].stream, error))) {
        write_files(run, result, title, outputs);
        if (cw_journal_check(&run->observer.journal, error))
            return cw_output_finish(outputs, count, error);
    }
    for (size_t i = 0; i < CW_COUNT(outputs); i++)
        cw_output_discard(&outputs[i]);
    return false;
}
