/* A whole network of cells, as a central solver or the emulator sees it. No agent has this. */
#ifndef CW_SOLVERS_CELLS_NETWORK_H
#define CW_SOLVERS_CELLS_NETWORK_H

#include "common/grid.h"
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

/* What each station senses: the users that it could serve or harm, the primary users that it could
 * harm, and the primary stations that could jam a user within its reach. */
struct cw_sensing;

/* Borrows `all`, which must not change while this lives. */
struct cw_sensing *cw_sensing_new(const struct cw_spectrum *spectrum,
                                  const struct cw_surroundings *all);
void cw_sensing_free(struct cw_sensing *sensing);

/* Replaces the contents of `sensed`, keeping the order of `all`. */
void cw_sensing_at(struct cw_sensing *sensing, struct cw_point station,
                   struct cw_surroundings *sensed);

/* Turns positions among the users that the last cw_sensing_at gave into positions in `all`. */
void cw_sensing_trace_users(const struct cw_sensing *sensing, cw_positions *users);

/* How far from a station such a site may matter to it. */
double cw_sensing_range_m(const struct cw_spectrum *spectrum, enum cw_site_kind kind,
                          const struct cw_site *site);

#endif
