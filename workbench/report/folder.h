/* What a run leaves in its folder: result.json, events.jsonl and report.html. */
#ifndef CW_WORKBENCH_REPORT_FOLDER_H
#define CW_WORKBENCH_REPORT_FOLDER_H

#include "emulator/run/run.h"

/* Replaces all three files, and traffic.pcap if the run has a capture, or none. `title` heads the
 * report. */
bool cw_run_folder_write(const struct cw_run *run, const json_t *result, const char *folder,
                         const char *title, struct cw_error *error);

#endif
