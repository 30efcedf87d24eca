#include "workbench/report/template.h"

#include <assert.h>
#include <string.h>

#include "workbench/figures/picture.h"

/* Only '<' can end or derail a script element, and JSON has it only in strings. */
static void write_json(const char *json, FILE *stream)
{
    for (const char *angle; (angle = strchr(json, '<')); json = angle + 1) {
        fwrite(json, 1, (size_t)(angle - json), stream);
        fputs("\\u003c", stream);
    }
    fputs(json, stream);
}

static const struct cw_template_slot *find_slot(const struct cw_template_slot *slots, size_t count,
                                                const char *at)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(at, slots[i].marker, strlen(slots[i].marker)) == 0)
            return &slots[i];
    return NULL;
}

void cw_template_write(const char *page, const struct cw_template_slot *slots, size_t count,
                       FILE *stream)
{
    for (const char *marker; (marker = strstr(page, "{{"));) {
        const struct cw_template_slot *slot = find_slot(slots, count, marker);
        assert(slot);
        fwrite(page, 1, (size_t)(marker - page), stream);
        if (slot->kind == CW_TEMPLATE_TEXT)
            cw_picture_write_text(slot->text, stream);
        else if (slot->kind == CW_TEMPLATE_JSON)
            write_json(slot->text, stream);
        else
            fputs(slot->text, stream);
        page = marker + strlen(slot->marker);
    }
    fputs(page, stream);
}
