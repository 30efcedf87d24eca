/* The `fairness` section of a result, and how it reads for a person. */
#ifndef CW_WORKBENCH_SOLVE_FAIRNESS_JSON_H
#define CW_WORKBENCH_SOLVE_FAIRNESS_JSON_H

#include "common/json.h"
#include "solvers/fairness/fairness.h"

json_t *cw_fairness_json(const char *algorithm, const struct cw_fair_map *map,
                         const struct cw_fair_answer *answer);

/* Fails with CW_NO_ANSWER if the section leaves users out, saying whether that is unavoidable. */
bool cw_fairness_check_all_served(const json_t *section, struct cw_error *error);

/* Prints the section of a whole result. */
void cw_fairness_print(const json_t *result, FILE *stream);

#endif
