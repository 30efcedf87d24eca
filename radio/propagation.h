/* The share of a transmitted power that arrives, on average: the gain. Every path-loss formula is
 * behind this interface. A new model is a value of the enum and a row of the table in
 * propagation.c. */
#ifndef CW_RADIO_PROPAGATION_H
#define CW_RADIO_PROPAGATION_H

#include "common/id.h"
#include "common/point.h"
#include "radio/gain_table.h"

/* One end of a path. A model may go by who it is, by where it is, or by both. */
struct cw_terminal {
    uint64_t key; /* cw_id_key of its id */
    struct cw_point at;
};

/* For a pointer to anything with an `id` and an `at`. */
#define CW_TERMINAL_OF(thing) ((struct cw_terminal){cw_id_key((thing)->id), (thing)->at})

/* Distances under 1 m count as 1 m in every model. */
enum cw_propagation_model {
    CW_PROPAGATION_POWER_LAW, /* gain_at_1_m * distance ^ -exponent */
    CW_PROPAGATION_MEASURED,  /* a pair that is not listed has no gain */
    CW_PROPAGATION_ERCEG,     /* Erceg's terrain A from 100 m, and free space below that */
};

/* The names of the models that a scenario may choose, ending in NULL. */
extern const char *const cw_propagation_names[];

struct cw_propagation {
    enum cw_propagation_model model;
    double exponent, gain_at_1_m;       /* of the power law */
    double frequency_hz, mast_height_m; /* of Erceg's model */
    const struct cw_gain_table *listed; /* gains that replace the model's; borrowed, or NULL */
};

static inline struct cw_propagation cw_power_law(double exponent, double gain_at_1_m)
{
    return (struct cw_propagation){
        .model = CW_PROPAGATION_POWER_LAW, .exponent = exponent, .gain_at_1_m = gain_at_1_m};
}

/* The gain between two terminals, the same in both directions. */
double cw_gain(const struct cw_propagation *propagation, struct cw_terminal a,
               struct cw_terminal b);

/* The model's gain between places that have no id, such as those that a solver tries out. */
double cw_gain_between_places(const struct cw_propagation *propagation, struct cw_point a,
                              struct cw_point b);
double cw_gain_at_distance(const struct cw_propagation *propagation, double distance_m);

/* No pair has a higher gain. */
double cw_greatest_gain(const struct cw_propagation *propagation);

/* Whether a gain follows from the distance alone, and never rises with it. */
bool cw_gain_follows_distance(const struct cw_propagation *propagation);

/* The distance beyond which `power_w` delivers less than `threshold_w`. Where gains do not follow
 * distance it spans the whole plane, so a search within it never misses a pair. */
double cw_range_m(const struct cw_propagation *propagation, double power_w, double threshold_w);

/* The gain that is left at `factor` times the distance, as a share, far from the transmitter. */
double cw_gain_ratio_at(const struct cw_propagation *propagation, double factor);

/* Friis's gain between isotropic antennas. */
double cw_free_space_gain(double frequency_hz, double distance_m);

#endif
