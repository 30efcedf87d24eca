/* Round-robin fairness (Guo's thesis, section 5.1.3), with no common clock.
 *
 * A station plans only for the users that have not had their turn in the present cycle. A user has
 * had it after turn_s on air, from this station or a rival. A station with nobody left stays off
 * air until the others in its scope are through as well, so that the hardest user gets the spectrum
 * to itself in the end. Then the next cycle starts. */
#ifndef CW_NODE_ROLES_CELL_TURNS_H
#define CW_NODE_ROLES_CELL_TURNS_H

#include "node/roles/cell/station.h"

/* All zeros is a new one. */
struct cw_turns {
    struct cw_surroundings sensed;
    struct cw_index ticks_of_user; /* by key: at how many ticks of this cycle it was on air */
    uint64_t cycle;
    bool is_through, has_been_through;
    cw_time tick_at;
};

void cw_turns_free(struct cw_turns *turns);

/* These return whether the station's cell has changed. */
bool cw_turns_sense(struct cw_turns *turns, struct cw_station *station,
                    const struct cw_surroundings *sensed);
bool cw_turns_update(struct cw_turns *turns, struct cw_station *station, cw_time now);

#endif
