#include "workbench/solve/problem.h"

#include <string.h>

#include "common/diagnostic.h"

const void *cw_problem_find_algorithm(const char *problem, const char *name, const void *table,
                                      size_t stride, struct cw_error *error)
{
    struct cw_phrase known = {0};
    for (const char *row = table; *(const char *const *)row; row += stride) {
        const char *candidate = *(const char *const *)row;
        if (!name || strcmp(name, candidate) == 0)
            return row;
        cw_phrase_add(&known, "%s%s", *known.text ? ", " : "", candidate);
    }
    cw_error_set(error, CW_BAD_INPUT, "%s has no algorithm '%.100s'; choose from %s", problem, name,
                 known.text);
    return NULL;
}

void cw_problem_note_stop(json_t *section, bool is_cut_short)
{
    json_object_set_new(section, "stopped", is_cut_short ? json_string("time_limit") : json_null());
}

void cw_problem_print_stop(const json_t *section, const char *label, FILE *stream)
{
    if (json_is_string(json_object_get(section, "stopped")))
        fprintf(stream, "%sat the time limit; --time-limit gives it longer\n", label);
}
