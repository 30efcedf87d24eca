/* The published models of path loss, each a row of one table: its formulas, the range in which they
 * hold, and the values that go with it unless others are given. */
#ifndef CW_RADIO_PATH_LOSS_H
#define CW_RADIO_PATH_LOSS_H

#include "radio/propagation.h"

/* The higher end takes the base station's part in a formula. */
struct cw_path {
    double ground_m; /* the distance on the map; 1 m or more */
    double high_m, low_m;
};

struct cw_interval {
    double least, most;
};

struct cw_path_loss {
    double (*loss_db)(const struct cw_propagation *, struct cw_path, bool is_in_sight);
    double (*sight_probability)(const struct cw_propagation *, struct cw_path); /* or NULL */
    double sight_decorrelation_m;

    /* Where it holds. A `most` of 0 means anywhere. */
    struct cw_interval frequencies_hz, distances_m, station_heights_m, user_heights_m;

    /* Its defaults. */
    double frequency_hz, station_height_m, user_height_m, decorrelation_m;
    uint32_t environments; /* a bit for each cw_environment that it tells apart; the lowest first */
};

/* The row of a model that is not one of these has no `loss_db`. */
const struct cw_path_loss *cw_path_loss_of(uint32_t model);

#endif
