/* The signal and SINR that a user would get anywhere, while every radio on air is busy. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_COVERAGE_H
#define CW_EMULATOR_SCENES_CELL_SHARED_COVERAGE_H

#include "common/json.h"
#include "radio/network.h"
#include "radio/shared_air.h"

/* A model's gains give a grid of bounded size over the network. Measured gains are known only where
 * the users stand, so those are the spots. ../report/view_coverage.js has the shape. */
json_t *cw_coverage_json(const struct cw_network *network, const struct cw_air_plan *plan);

/* What arrives at a user from the radio that serves it. */
double cw_air_signal_w(const struct cw_air *air, const struct cw_air_plan *plan, uint32_t user);

#endif
