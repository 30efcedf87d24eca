/* Straight courses among the relays. A relay's cell is the ground nearer to it than to any other.
 */
#ifndef CW_SOLVERS_PREDICTION_GEOMETRY_H
#define CW_SOLVERS_PREDICTION_GEOMETRY_H

#include "solvers/prediction/predictor.h"

struct cw_crossing {
    uint64_t relay; /* CW_NO_RELAY if the course meets no border within CW_MAX_STAY_S */
    double in_s;    /* 0 then, or if it is past the border already */
};

static inline struct cw_point cw_geometry_ahead(struct cw_point from, struct cw_velocity velocity,
                                                double time_s)
{
    return (struct cw_point){from.x_m + velocity.x_mps * time_s,
                             from.y_m + velocity.y_mps * time_s};
}

/* Where a straight course leaves this relay's cell. */
struct cw_crossing cw_geometry_cross(const struct cw_predictor *predictor, struct cw_point from,
                                     struct cw_velocity velocity);

#endif
