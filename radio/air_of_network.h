/* The true shared air of a whole network. */
#ifndef CW_RADIO_AIR_OF_NETWORK_H
#define CW_RADIO_AIR_OF_NETWORK_H

#include "radio/network.h"
#include "radio/shared_air.h"

/* Fills in and indexes `air`, with everyone at their positions in the network's lists. It borrows
 * the network until cw_air_free.
 *
 * Measured gains are all listed. Under a model a user lists its loudest 32 to 128 stations, fewer
 * the more users there are, but cw_air_rates sums the others too: exactly up to 4,096 stations, and
 * beyond that the nearest thousand or so and a sample of the rest. In such a network a primary user
 * lists only its louder stations, and its limit is lowered by what the others could deliver. */
void cw_air_of_network(struct cw_air *air, const struct cw_network *network);

#endif
