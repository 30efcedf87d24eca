#include "emulator/report/report.h"

#include <assert.h>
#include <string.h>

#include "common/memory.h"
#include "emulator/json.h"
#include "emulator/report/page.inc"

/* What takes the place of a marker in page.html. */
struct slot {
    const char *marker;
    void (*write)(const char *text, FILE *stream);
    const char *text;
};

static void write_verbatim(const char *text, FILE *stream)
{
    fputs(text, stream);
}

static void write_text(const char *text, FILE *stream)
{
    json_t *utf8 = cw_json_text(text);
    for (const char *at = json_string_value(utf8); *at; at++) {
        if (strchr("&<>\"'", *at))
            fprintf(stream, "&#%d;", *at);
        else
            fputc(*at, stream);
    }
    json_decref(utf8);
}

/* Only '<' can end or derail a script element, and JSON has it only in strings. */
static void write_json(const char *json, FILE *stream)
{
    for (const char *angle; (angle = strchr(json, '<')); json = angle + 1) {
        fwrite(json, 1, (size_t)(angle - json), stream);
        fputs("\\u003c", stream);
    }
    fputs(json, stream);
}

static const struct slot *find_slot(const struct slot *slots, size_t count, const char *at)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(at, slots[i].marker, strlen(slots[i].marker)) == 0)
            return &slots[i];
    return NULL;
}

void cw_report_write(const struct cw_report *report, FILE *stream)
{
    const struct slot slots[] = {
        {"{{title}}", write_text, report->title},
        {"{{scenario}}", write_json, report->scenario},
        {"{{result}}", write_json, report->result},
        {"{{style}}", write_verbatim, (const char *)page_css},
        {"{{script}}", write_verbatim, (const char *)page_js},
    };
    const char *rest = (const char *)page_html;
    for (const char *marker; (marker = strstr(rest, "{{"));) {
        const struct slot *slot = find_slot(slots, CW_COUNT(slots), marker);
        assert(slot);
        fwrite(rest, 1, (size_t)(marker - rest), stream);
        slot->write(slot->text, stream);
        rest = marker + strlen(slot->marker);
    }
    fputs(rest, stream);
}
