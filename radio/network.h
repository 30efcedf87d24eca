/* A whole network of cells, as a central solver or the emulator sees it, and who hears whom in it.
 * No agent has this. Ranges only narrow a search: gains decide. */
#ifndef CW_RADIO_NETWORK_H
#define CW_RADIO_NETWORK_H

#include "common/kdtree.h"
#include "radio/spectrum.h"

/* It borrows its lists. */
struct cw_network {
    struct cw_spectrum spectrum;
    cw_sites stations;
    struct cw_surroundings surroundings;
};

/* Two positions in a list, with a < b. */
struct cw_pair {
    uint32_t a, b;
};

typedef CW_LIST(struct cw_pair) cw_pairs;

/* Appends every pair of rival stations, in ascending order. Primaries come and go, so they play no
 * part in it. Stops with false once there are more than `limit` pairs. */
bool cw_network_rivals(const struct cw_network *network, size_t limit, cw_pairs *rivals);

/* The same, a station at a time. It borrows the network. */
struct cw_rival_finder;

struct cw_rival_finder *cw_rival_finder_new(const struct cw_network *network);
void cw_rival_finder_free(struct cw_rival_finder *finder);

/* Sets `rivals` to those of `station` at positions from `first` to before `end`, ascending. */
void cw_rival_finder_find(const struct cw_rival_finder *finder, uint32_t station, uint32_t first,
                          uint32_t end, cw_positions *rivals);

/* Counts the pairs of a station and a user in its reach, but stops once past `limit`. */
size_t cw_network_count_in_reach(const struct cw_network *network, size_t limit);

/* How many users some station could serve, primaries aside. */
size_t cw_network_users_in_reach(const struct cw_network *network);

#endif
