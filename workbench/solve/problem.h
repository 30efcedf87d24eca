/* The problems of `cellweave solve`. A new one is a file or a folder here that defines a
 * cw_problem, and a row of cw_problems. */
#ifndef CW_WORKBENCH_SOLVE_PROBLEM_H
#define CW_WORKBENCH_SOLVE_PROBLEM_H

#include <jansson.h>

#include "common/diagnostic.h"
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

    /* cw_problem_solve fills these in. */
    const void *chosen;           /* the algorithm's row; the first row if none was named */
    struct cw_scenario *scenario; /* NULL if the problem reads no scenario */
    cw_time loading_time;         /* of the scenario */
};

struct cw_problem {
    const char *name;
    const char *summary;         /* one line of --help */
    double default_time_limit_s; /* 0 for none */
    struct cw_name_table algorithms;
    const char *section; /* that the scenario must have; NULL if `solve` reads the file itself */

    /* Adds its section to the object `result`. With no answer it fails with CW_NO_ANSWER, and may
     * still add the best that can be done. */
    bool (*solve)(const struct cw_solve_request *request, json_t *result, struct cw_error *error);

    /* Prints what `solve` added, for a person. */
    void (*print)(const json_t *result, FILE *stream);
};

extern const struct cw_problem cw_problem_assignment, cw_problem_cells, cw_problem_fairness,
    cw_problem_flow, cw_problem_cover, cw_problem_relays, cw_problem_sensors, cw_problem_cluster,
    cw_problem_frames, cw_problem_subcarriers, cw_problem_routes, cw_problem_schedule,
    cw_problem_multipath, cw_problem_alignment;
extern const struct cw_problem *const cw_problems[]; /* ends in NULL */

/* These two return NULL, with an error, for an unknown name. No name finds the first. */
const struct cw_problem *cw_problem_find(const char *name, struct cw_error *error);
const void *cw_problem_find_algorithm(const struct cw_problem *problem, const char *name,
                                      struct cw_error *error);

/* Chooses the algorithm, loads any scenario, and calls the problem's `solve`. */
bool cw_problem_solve(const struct cw_problem *problem, struct cw_solve_request request,
                      json_t *result, struct cw_error *error);

/* Sets a section's `stopped` to "time_limit" or null. */
void cw_problem_note_stop(json_t *section, bool is_cut_short);

/* If the section was cut short, says so in a line that starts with `label`. */
void cw_problem_print_stop(const json_t *section, const char *label, FILE *stream);

#endif
