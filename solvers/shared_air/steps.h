/* The changes that the search tries. Each returns false if it is not allowed or changes nothing,
 * and the caller then undoes it. For use inside solvers/shared_air. */
#ifndef CW_SOLVERS_SHARED_AIR_STEPS_H
#define CW_SOLVERS_SHARED_AIR_STEPS_H

#include "solvers/shared_air/state.h"

/* A random change to one or two radios, to which the users respond. */
bool cw_step_radio(struct cw_air_state *state);

/* With steering: a random user goes to another radio, and may change places with one there. */
bool cw_step_user(struct cw_air_state *state);

/* Puts a mover's radio at a level. On Wi-Fi the station leaves its other channel. */
bool cw_step_to(struct cw_air_state *state, struct cw_air_seat radio, uint32_t level);

#endif
