#include "node/host/json_line.h"

struct cw_writer *cw_json_line_open(struct cw_json_line *line)
{
    line->writer =
        (struct cw_writer){.stream = cw_memory_file_open(&line->file), .layout = CW_JSON_LINE};
    cw_writer_open(&line->writer, '{');
    cw_put_number(&line->writer, "format", CW_LINE_FORMAT);
    return &line->writer;
}

char *cw_json_line_close(struct cw_json_line *line)
{
    cw_writer_close(&line->writer, '}');
    fputc('\n', line->writer.stream);
    return cw_memory_file_close(&line->file);
}
