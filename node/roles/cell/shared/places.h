/* Gains worked out from positions and a propagation model, for a station that is told of users and
 * primaries by where they are. The rest of the role sees only the reading that results. */
#ifndef CW_NODE_ROLES_CELL_SHARED_PLACES_H
#define CW_NODE_ROLES_CELL_SHARED_PLACES_H

#include "node/roles/cell/shared/station.h"

static inline bool cw_places_have_model(const struct cw_spectrum *spectrum)
{
    return spectrum->propagation || spectrum->path_loss_exponent > 0;
}

/* Adds the station's sites to a reading, in place of any measured users of the same ids. A station
 * that was never given a scan also gets one, of the peers that state their places, and then this
 * returns its own place for the profile. */
Cw__Shared__Profile__Place *cw_places_add(const struct cw_shared_station *station,
                                          Cw__Cell__Reading *reading, struct cw_arena *arena);

#endif
