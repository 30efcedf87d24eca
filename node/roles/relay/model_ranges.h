/* The checks that both decoders of model.proto make. All are false for NaN. */
#ifndef CW_NODE_ROLES_RELAY_MODEL_RANGES_H
#define CW_NODE_ROLES_RELAY_MODEL_RANGES_H

#include "solvers/prediction/user_history.h"

#define CW_MODEL_MAX_COUNT 1e6

static inline bool is_within(double value, double most)
{
    return value >= 0 && value <= most;
}

static inline bool is_velocity(struct cw_velocity velocity)
{
    return fabs(velocity.x_mps) <= CW_MAX_SPEED_MPS && fabs(velocity.y_mps) <= CW_MAX_SPEED_MPS;
}

#endif
