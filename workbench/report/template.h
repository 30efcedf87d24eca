/* Fills in the {{markers}} of page/page.html, which the reports of runs and of sweeps share. */
#ifndef CW_WORKBENCH_REPORT_TEMPLATE_H
#define CW_WORKBENCH_REPORT_TEMPLATE_H

#include <stdio.h>

struct cw_page {
    const unsigned char *html, *style, *script; /* as embed.sh gives them */
    const char *kind;                           /* "run" or "sweep" */
    const char *files;                          /* where a reader without JavaScript is sent */
    const char *title;                          /* any bytes, which stay text */
    struct {
        const char *id, *json;
    } data[3]; /* for the script; unused ones are zeros */
};

void cw_page_write(const struct cw_page *page, FILE *stream);

#endif
