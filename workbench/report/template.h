/* Fills in a page's {{markers}}. */
#ifndef CW_WORKBENCH_REPORT_TEMPLATE_H
#define CW_WORKBENCH_REPORT_TEMPLATE_H

#include <stdio.h>

enum cw_slot_kind {
    CW_SLOT_VERBATIM, /* our own style or script */
    CW_SLOT_TEXT,     /* any bytes, which stay text */
    CW_SLOT_JSON,     /* within a script element */
};

struct cw_slot {
    const char *marker;
    enum cw_slot_kind kind;
    const char *text;
};

/* Every marker of the page must have a slot. */
void cw_template_write(const char *page, const struct cw_slot *slots, size_t count, FILE *stream);

#endif
