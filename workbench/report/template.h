/* Fills in a page's {{markers}}. */
#ifndef CW_WORKBENCH_REPORT_TEMPLATE_H
#define CW_WORKBENCH_REPORT_TEMPLATE_H

#include <stdio.h>

enum cw_template_slot_kind {
    CW_TEMPLATE_VERBATIM, /* our own style or script */
    CW_TEMPLATE_TEXT,     /* any bytes, which stay text */
    CW_TEMPLATE_JSON,     /* within a script element */
};

struct cw_template_slot {
    const char *marker;
    enum cw_template_slot_kind kind;
    const char *text;
};

/* Every marker of the page must have a slot. */
void cw_template_write(const char *page, const struct cw_template_slot *slots, size_t count,
                       FILE *stream);

#endif
