/* What a run leaves behind: result.json, events.jsonl and report.html. */
#ifndef CW_EMULATOR_RUN_RESULT_H
#define CW_EMULATOR_RUN_RESULT_H

#include "emulator/run/run.h"

json_t *cw_result_json(const struct cw_run *run);

/* Replaces all three files, and traffic.pcap if the run has a capture, or none. `title` heads the
 * report. */
bool cw_result_save(const struct cw_run *run, const json_t *result, const char *folder,
                    const char *title, struct cw_error *error);

/* Prints the headline figures for a person. */
void cw_result_print(const json_t *result, FILE *stream);

#endif
