#include "emulator/solve/problem.h"

#include <string.h>

#include "common/schema/wording.h"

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
