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

/* These print the section's table of radios, and its headline figures, for a person. */
void cw_shared_cells_print_radios(const json_t *cells, FILE *stream);
void cw_shared_cells_print_summary(const json_t *cells, FILE *stream);

#endif
