/* The lines of a DIMACS file, cut into fields, without blank lines and comments. */
#ifndef CW_WORKBENCH_SOLVE_FLOW_LINES_H
#define CW_WORKBENCH_SOLVE_FLOW_LINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/number.h"

enum {
    CW_DIMACS_FIELDS = 6
};

struct cw_dimacs_line {
    uint32_t number; /* from 1; set it to 0 to start */
    size_t count;    /* of fields, including any that `fields` has no room for */
    bool overlong;   /* a field had no room, and is left empty */
    char fields[CW_DIMACS_FIELDS][CW_NUMBER_MAX_BYTES];
};

/* Moves `text` past the next line that has fields. False if there is none. */
bool cw_dimacs_next_line(const char **text, struct cw_dimacs_line *line);

#endif
