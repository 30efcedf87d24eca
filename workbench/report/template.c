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

static void write_data(const struct cw_page *page, FILE *stream)
{
    for (size_t i = 0; i < CW_COUNT(page->data) && page->data[i].id; i++) {
        fprintf(stream, "<script id=\"%s\" type=\"application/json\">", page->data[i].id);
        write_json(page->data[i].json, stream);
        fputs("</script>\n", stream);
    }
}

/* Moves `*at` past `marker`, if it is there. */
static bool take(const char **at, const char *marker)
{
    bool is_there = strncmp(*at, marker, strlen(marker)) == 0;
    *at += is_there ? strlen(marker) : 0;
    return is_there;
}

void cw_page_write(const struct cw_page *page, FILE *stream)
{
    const char *at = (const char *)page->html;
    for (const char *marker; (marker = strstr(at, "{{"));) {
        fwrite(at, 1, (size_t)(marker - at), stream);
        at = marker;
        if (take(&at, "{{title}}"))
            cw_picture_write_text(page->title, stream);
        else if (take(&at, "{{kind}}"))
            fputs(page->kind, stream);
        else if (take(&at, "{{files}}"))
            fputs(page->files, stream);
        else if (take(&at, "{{style}}"))
            fputs((const char *)page->style, stream);
        else if (take(&at, "{{script}}"))
            fputs((const char *)page->script, stream);
        else if (take(&at, "{{data}}"))
            write_data(page, stream);
        assert(at != marker);
    }
    fputs(at, stream);
}
