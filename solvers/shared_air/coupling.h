/* How much stations matter to each other's plans, from gains alone. Two are coupled by each user
 * that hears one loudest and the other nearly as well, and on Wi-Fi by sensing each other. */
#ifndef CW_SOLVERS_SHARED_AIR_COUPLING_H
#define CW_SOLVERS_SHARED_AIR_COUPLING_H

#include "common/kdtree.h"
#include "radio/shared_air.h"

/* Appends up to `count` other stations: those most coupled with the ones in the list, in that
 * order. */
void cw_air_add_coupled(const struct cw_air *air, cw_positions *stations, size_t count);

#endif
