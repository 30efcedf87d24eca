#include "node/host/json_line.h"

#include <math.h>

struct cw_writer *cw_json_line_open(struct cw_json_line *line)
{
    line->writer =
        (struct cw_writer){.stream = cw_memory_file_open(&line->file), .depth = CW_FLAT_DEPTH};
    cw_writer_open(&line->writer, '{');
    cw_put_number(&line->writer, "format", CW_LINE_FORMAT);
    return &line->writer;
}

char *cw_json_line_close(struct cw_json_line *line)
{
    fputs("}\n", line->writer.stream);
    return cw_memory_file_close(&line->file);
}

void cw_put_text(struct cw_writer *writer, const char *key, const char *text)
{
    cw_writer_key(writer, key);
    if (text)
        cw_writer_text(writer, text);
    else
        cw_writer_literal(writer, "null");
}

void cw_put_number(struct cw_writer *writer, const char *key, double number)
{
    cw_writer_key(writer, key);
    if (isfinite(number))
        cw_writer_number(writer, number);
    else
        cw_writer_literal(writer, "null");
}

void cw_put_flag(struct cw_writer *writer, const char *key, bool flag)
{
    cw_writer_key(writer, key);
    cw_writer_literal(writer, flag ? "true" : "false");
}

void cw_put_open(struct cw_writer *writer, const char *key, char bracket)
{
    cw_writer_key(writer, key);
    cw_writer_open(writer, bracket);
}
