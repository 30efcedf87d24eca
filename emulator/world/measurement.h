/* What an agent's instruments make of the true gains. */
#ifndef CW_EMULATOR_WORLD_MEASUREMENT_H
#define CW_EMULATOR_WORLD_MEASUREMENT_H

#include "emulator/scenario/scenario.h"

/* The factor by which the gain between two ids is always misjudged: see sensing.error_db. */
double cw_sensing_error(const struct cw_scenario *scenario, const char *a, const char *b);

/* Gives what a station on exclusive air senses the gains that it measures, and each user the
 * channels that it finds busy, which then stand for the primary stations. */
void cw_measure_surroundings(const struct cw_scenario *scenario, const struct cw_node *station,
                             struct cw_surroundings *sensed);

#endif
