/* The groups of squares that one relay can cover, as sets of cost 1. */
#ifndef CW_SOLVERS_COVER_CANDIDATES_H
#define CW_SOLVERS_COVER_CANDIDATES_H

#include "solvers/cover/terrain.h"

/* Fills in `sets`, indexed, with every group that lies within no other. With `uses_circles` a relay
 * must stand in each square's feasible circle. If that would take more than `effort`, the result is
 * false, and the groups are only those of a lattice of positions. */
bool cw_candidates_find(const struct cw_terrain *terrain, bool uses_circles, uint64_t effort,
                        struct cw_sets *sets);

/* No cover has fewer relays, whatever the candidates. */
size_t cw_candidates_bound(const struct cw_terrain *terrain);

/* tiling.c: covers the squares with the densest regular pattern of relays that it finds, which on
 * crowded ground beats any greedy start. Adds the groups to `sets`, which start empty. */
void cw_candidates_tile(const struct cw_terrain *terrain, struct cw_sets *sets);

/* The position that `index` has for a pair of whole numbers; a new pair joins `spots` at the end.
 */
typedef CW_LIST(struct cw_point) cw_spots;
uint32_t cw_spots_find(cw_spots *spots, struct cw_index *index, struct cw_point pair);

/* Adds a set for each element of `inverse`, with the positions of its holders as members. */
void cw_sets_add_inverse(struct cw_sets *sets, struct cw_sets *inverse);

#endif
