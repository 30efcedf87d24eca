/* What a station does for its users by itself, between joint moves: it goes on air, keeps under its
 * allowance, gives up links that have been superseded, and takes the users that nobody serves. */
#ifndef CW_NODE_ROLES_CELL_SHARED_SERVICE_H
#define CW_NODE_ROLES_CELL_SHARED_SERVICE_H

#include "node/roles/cell/shared/station.h"

/* Call whenever the profile, the radios or a peer's record has changed, and at the time returned. A
 * user may be unserved only because a handover is on its way, so unless `is_urgent` it is taken a
 * moment later. `has_taken` is set if one was. */
cw_time cw_service_tend(struct cw_shared_station *station, bool is_urgent, cw_time now,
                        bool *has_taken);

/* Takes on a plan's radios, as far as the allowance permits. New links get this epoch. */
void cw_service_adopt(struct cw_shared_station *station, const struct cw_on_air *radios,
                      uint32_t epoch);

#endif
