#include "workbench/report/report.h"

#include "workbench/report/page.inc"
#include "workbench/report/template.h"

void cw_report_write(const struct cw_report *report, FILE *stream)
{
    struct cw_page page = {
        page_html,
        page_css,
        page_js,
        .kind = "run",
        .files = "result.json",
        .title = report->title,
        .data = {{"scenario", report->scenario},
                 {"result", report->result},
                 {"history", report->history}},
    };
    cw_page_write(&page, stream);
}
