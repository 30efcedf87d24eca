/* An answer of `solve alignment` as JSON, as text and as a picture. */
#ifndef CW_WORKBENCH_SOLVE_ALIGNMENT_OUTPUT_H
#define CW_WORKBENCH_SOLVE_ALIGNMENT_OUTPUT_H

#include <jansson.h>

#include "solvers/alignment/alignment.h"
#include "workbench/figures/picture.h"
#include "workbench/solve/backhaul/planning.h"

struct cw_align_outcome {
    const char *algorithm;
    const struct cw_deployment *deployment;
    const struct cw_align_request *request;
    const struct cw_align_plan *plan, *unaligned;
};

json_t *cw_align_json(const struct cw_align_outcome *outcome);
void cw_align_print(const json_t *result, FILE *stream);
void cw_align_draw(const struct cw_align_outcome *outcome, struct cw_picture *picture);

#endif
