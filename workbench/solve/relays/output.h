/* An answer of `solve relays` as JSON, as text and as a picture. */
#ifndef CW_WORKBENCH_SOLVE_RELAYS_OUTPUT_H
#define CW_WORKBENCH_SOLVE_RELAYS_OUTPUT_H

#include <jansson.h>

#include "solvers/relay_sites/placement.h"
#include "workbench/figures/picture.h"

/* `plans` use the answer's sites with each kind of relaying. */
json_t *cw_placement_json(const char *algorithm, const struct cw_placement_table *table,
                          const struct cw_placement_answer *answer,
                          const struct cw_placement_plan plans[CW_RELAYINGS]);

void cw_placement_print(const json_t *result, FILE *stream);

void cw_placement_draw(const struct cw_placement *placement, const uint32_t *sites,
                       const struct cw_placement_plan *plan, struct cw_picture *picture);

#endif
