/* The `cells` section of a result, whether agents or a central solver made the plan. */
#ifndef CW_EMULATOR_SCENES_CELL_JSON_H
#define CW_EMULATOR_SCENES_CELL_JSON_H

#include "common/json.h"
#include "solvers/cells/plan.h"

json_t *cw_cells_json(const char *algorithm, const struct cw_network *network,
                      const struct cw_plan *plan);

/* Its `round_robin` part, from each user's mean rate. */
json_t *cw_round_robin_json(const struct cw_network *network, const double *rates_bps);

/* These print the section's table of links, and its headline figures, for a person. */
void cw_cells_print_links(const json_t *cells, FILE *stream);
void cw_cells_print_summary(const json_t *cells, FILE *stream);

#endif
