/* Which radio each user is on, given the radios. For use inside solvers/shared_air. */
#ifndef CW_SOLVERS_SHARED_AIR_SEATS_H
#define CW_SOLVERS_SHARED_AIR_SEATS_H

#include "solvers/shared_air/state.h"

bool cw_seats_can_hear(const struct cw_air_state *state, uint32_t user, struct cw_air_seat seat);

/* Two users change places. */
void cw_seats_exchange(struct cw_air_state *state, uint32_t a, uint32_t b);

/* Has the users of one mover respond to a change of its radio, each taking its own best seat.
 * Without steering that is the loudest station. */
void cw_seats_respond(struct cw_air_state *state, struct cw_air_seat changed);

/* Each user that has no radio takes its best seat, if it hears any. */
void cw_seats_fill(struct cw_air_state *state);

/* With steering, gives all users the seats that are best together, by the Hungarian method: under
 * proportional fairness, seat k on a radio costs k log k - (k-1) log (k-1). That takes interference
 * as it stands and ignores demands, so the caller checks the outcome. */
void cw_seats_assign(struct cw_air_state *state);

#endif
