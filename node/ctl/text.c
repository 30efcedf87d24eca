#include "node/ctl/text.h"

#include <string.h>

#include "common/output.h"

static bool is_scalar(const struct cw_value *value)
{
    return value->kind == CW_VALUE_NULL || value->kind == CW_VALUE_SCALAR;
}

// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited
static void print_inline(const struct cw_value *value, FILE *stream)
{
    if (is_scalar(value) || value->count == 0) {
        fputs(value->kind == CW_VALUE_SCALAR && *value->text ? value->text : "-", stream);
        return;
    }
    bool is_map = value->kind == CW_VALUE_MAP;
    fputs(is_map ? "(" : "", stream);
    for (size_t i = 0; i < value->count; i++) {
        fputs(i == 0 ? "" : !is_map ? "," : i % 2 ? "=" : " ", stream);
        print_inline(&value->items[i], stream);
    }
    fputs(is_map ? ")" : "", stream);
}

/* Prints it unless `stream` is NULL. Returns its width in characters. */
static int print_cell(const struct cw_value *value, FILE *stream)
{
    struct cw_memory_file file;
    print_inline(value, cw_memory_file_open(&file));
    int width = 0;
    for (const char *at = cw_memory_file_close(&file); *at; at++)
        width += (*at & 0xc0) != 0x80;
    if (stream)
        fputs(file.text, stream);
    free(file.text);
    return width;
}

/* `part` is 0 for a row's keys, and 1 for its values. */
static void print_row(const struct cw_value *row, size_t part, const int *widths, FILE *stream)
{
    for (size_t i = 0; i < row->count; i += 2) {
        int width = print_cell(&row->items[i + part], stream);
        fprintf(stream, "%*s", i + 2 < row->count ? widths[i / 2] + 2 - width : 0, "");
    }
    fputc('\n', stream);
}

static bool is_table(const struct cw_value *list)
{
    for (size_t i = 0; list->kind == CW_VALUE_LIST && i < list->count; i++)
        if (list->items[i].kind != CW_VALUE_MAP || list->items[i].count != list->items[0].count)
            return false;
    return list->kind == CW_VALUE_LIST && list->count > 0;
}

static void print_table(const struct cw_value *list, int indent, FILE *stream)
{
    CW_SCRATCH int *widths = cw_alloc(list->items[0].count, sizeof *widths);
    for (size_t row = 0; row < list->count; row++) {
        for (size_t i = 0; i < list->items[row].count; i++) {
            int width = print_cell(&list->items[row].items[i], NULL);
            widths[i / 2] = CW_MAX(widths[i / 2], width);
        }
    }
    for (size_t row = 0; row <= list->count; row++) {
        fprintf(stream, "%*s", indent, "");
        print_row(&list->items[row > 0 ? row - 1 : 0], row > 0, widths, stream);
    }
}

// NOLINTNEXTLINE(misc-no-recursion)
static void print_map(const struct cw_value *map, size_t first, int indent, FILE *stream)
{
    int width = 0;
    for (size_t i = first; i < map->count; i += 2)
        width = CW_MAX(width, (int)strlen(map->items[i].text));
    for (size_t i = first; i < map->count; i += 2) {
        const struct cw_value *value = &map->items[i + 1];
        fprintf(stream, "%*s%s", indent, "", map->items[i].text);
        if (is_table(value)) {
            fputc('\n', stream);
            print_table(value, indent + 2, stream);
        } else if (value->kind == CW_VALUE_MAP && value->count > 0) {
            fputc('\n', stream);
            print_map(value, 0, indent + 2, stream);
        } else {
            fprintf(stream, "%*s", width + 2 - (int)strlen(map->items[i].text), "");
            print_inline(value, stream);
            fputc('\n', stream);
        }
    }
}

/* The first member is the format. */
void cw_reply_print(const struct cw_value *reply, FILE *stream)
{
    if (reply->count == 4 && is_table(&reply->items[3]))
        print_table(&reply->items[3], 0, stream);
    else
        print_map(reply, 2, 0, stream);
}

/* The time, the node and the event follow the format, and need no keys. */
void cw_reply_print_event(const struct cw_value *event, FILE *stream)
{
    for (size_t i = 2; i < event->count; i += 2) {
        fputs(i > 2 ? " " : "", stream);
        if (i >= 8)
            fprintf(stream, "%s=", event->items[i].text);
        print_inline(&event->items[i + 1], stream);
    }
    fputc('\n', stream);
}
