/* The `cells` section of a result on shared air, whether agents or a central solver made the plan.
 */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_JSON_H
#define CW_EMULATOR_SCENES_CELL_SHARED_JSON_H

#include "common/json.h"
#include "radio/network.h"
#include "radio/shared_air.h"

/* `air` is the network's, and the plan's users have been associated. */
json_t *cw_shared_cells_json(const char *algorithm, const struct cw_network *network,
                             const struct cw_air *air, const struct cw_air_plan *plan);

/* Adds `primary_users` and their count in `safety` to a result, from a list with the `id` and
 * `interference_w` of each. Exclusive air reports these sums too. */
void cw_cell_add_primary_users(json_t *result, const struct cw_spectrum *spectrum,
                               const json_t *sums);

/* These print the section's table of radios, and its headline figures, for a person. */
void cw_shared_cells_print_radios(const json_t *cells, FILE *stream);
void cw_shared_cells_print_summary(const json_t *cells, FILE *stream);

#endif
