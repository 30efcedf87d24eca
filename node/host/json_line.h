/* A JSON object on one line, as requests, replies and the hook's input are. */
#ifndef CW_NODE_HOST_JSON_LINE_H
#define CW_NODE_HOST_JSON_LINE_H

#include "common/json_writer.h"
#include "common/output.h"

enum {
    CW_LINE_FORMAT = 1
};

struct cw_json_line {
    struct cw_memory_file file;
    struct cw_writer writer;
};

/* Writes the member `format`. The line must not move until it is closed. */
struct cw_writer *cw_json_line_open(struct cw_json_line *line);

/* The text with its newline, which the caller frees. */
char *cw_json_line_close(struct cw_json_line *line);

#endif
