/* Where relays start and how they move, and small tools. For use inside solvers/sensors. */
#ifndef CW_SOLVERS_SENSORS_PLACE_H
#define CW_SOLVERS_SENSORS_PLACE_H

#include "solvers/sensors/sensors.h"

/* A first place for a relay that serves sensors at `at`: a third of the way to the base, or less
 * if they would not be heard there. */
struct cw_point cw_sensors_start_near(const struct cw_sensors *field, struct cw_point at);

/* Puts the relays at their fixed places, or else spreads them evenly over the sensors' bearings. */
void cw_sensors_spread(const struct cw_sensors *field, struct cw_sensor_plan *plan);

enum cw_sensors_move {
    CW_SENSORS_KEEP_POWER, /* the clustering function of eq. 2.18 */
    CW_SENSORS_FREE_POWER, /* the same times the capacity, at the best power for each place */
};

/* Moves each relay that is not fixed to where its shares fare best, by Nelder and Mead's simplex
 * search. Only the places change. */
void cw_sensors_move(const struct cw_sensors *field, enum cw_sensors_move how,
                     struct cw_sensor_plan *plan);

/* Sets `shares` and `delivered` from `packets`, a row for each sensor and a column for each relay,
 * and frees it. */
void cw_sensors_record(const struct cw_sensors *field, int64_t *packets,
                       struct cw_sensor_plan *plan);

/* Splits `total` into whole parts in proportion to the weights, with none above `most`. There must
 * be room for it. */
void cw_sensors_apportion(int64_t total, int64_t most, const double *weights, size_t count,
                          int64_t *parts);

#endif
