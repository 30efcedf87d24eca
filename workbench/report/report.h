/* report.html: one file, needing no network, that shows a run. */
#ifndef CW_WORKBENCH_REPORT_REPORT_H
#define CW_WORKBENCH_REPORT_REPORT_H

#include <stdio.h>

/* Each text is JSON. */
struct cw_report {
    const char *title;    /* plain text: the scenario's file name */
    const char *scenario; /* as `cellweave check --json` prints it */
    const char *result;   /* result.json */
    const char *history;  /* from history.h */
};

void cw_report_write(const struct cw_report *report, FILE *stream);

#endif
