/* The problems of `cellweave solve`. A new one is a file that defines a cw_problem, and a name
 * added to `problems` in a module.mk. */
#ifndef CW_WORKBENCH_SOLVE_PROBLEM_H
#define CW_WORKBENCH_SOLVE_PROBLEM_H

#include <jansson.h>

#include "emulator/scenario/scenario.h"
#include "solvers/deadline.h"
#include "workbench/figures/picture.h"

struct cw_solve_request {
    const char *path;
    const char *algorithm; /* NULL for the default */
    struct cw_deadline deadline;
    FILE *mps; /* if not NULL, where a problem that has a model writes it with cw_lp_write_mps */
    struct cw_picture *picture; /* if not NULL, where it draws its answer */
    struct cw_overrides overrides;
};

struct cw_problem {
    const char *name;
    const char *summary;         /* one line of --help */
    double default_time_limit_s; /* 0 for none */

    /* Adds its section to the object `result`. With no answer it fails with CW_NO_ANSWER, and may
     * still add the best that can be done. */
    bool (*solve)(const struct cw_solve_request *request, json_t *result, struct cw_error *error);

    /* Prints what `solve` added, for a person. */
    void (*print)(const json_t *result, FILE *stream);
};

#define CW_PROBLEM(name) extern const struct cw_problem cw_problem_##name;
#include "workbench/solve/problems.inc"
#undef CW_PROBLEM

/* Finds an algorithm in a table whose rows, `stride` bytes apart, each start with its name, and
 * whose last has none. With no name it is the first. NULL, with an error, if there is none such. */
const void *cw_problem_find_algorithm(const char *problem, const char *name, const void *table,
                                      size_t stride, struct cw_error *error);

/* Sets a section's `stopped` to "time_limit" or null. */
void cw_problem_note_stop(json_t *section, bool is_cut_short);

/* If the section was cut short, says so in a line that starts with `label`. */
void cw_problem_print_stop(const json_t *section, const char *label, FILE *stream);

#endif
