#include "workbench/report/report.h"

#include "common/memory.h"
#include "workbench/report/page.inc"
#include "workbench/report/template.h"

void cw_report_write(const struct cw_report *report, FILE *stream)
{
    const struct cw_template_slot slots[] = {
        {"{{title}}", CW_TEMPLATE_TEXT, report->title},
        {"{{scenario}}", CW_TEMPLATE_JSON, report->scenario},
        {"{{result}}", CW_TEMPLATE_JSON, report->result},
        {"{{history}}", CW_TEMPLATE_JSON, report->history},
        {"{{style}}", CW_TEMPLATE_VERBATIM, (const char *)page_css},
        {"{{script}}", CW_TEMPLATE_VERBATIM, (const char *)page_js},
    };
    cw_template_write((const char *)page_html, slots, CW_COUNT(slots), stream);
}
