/* What report.html needs beyond the scenario and the result: the course of the run, at a bounded
 * size, and a bound on its throughput. page/run.js has the shape. */
#ifndef CW_WORKBENCH_REPORT_HISTORY_H
#define CW_WORKBENCH_REPORT_HISTORY_H

#include "emulator/run/run.h"

/* Writes one JSON object. */
void cw_history_write(const struct cw_run *run, FILE *stream);

#endif
