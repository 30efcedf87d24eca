/* The share of a transmitted power that arrives, on average: the gain. Every path-loss formula is
 * behind this interface. A new model is a value of the enum, its name, and a row of the table in
 * path_loss.c. */
#ifndef CW_RADIO_PROPAGATION_H
#define CW_RADIO_PROPAGATION_H

#include "common/id.h"
#include "common/point.h"
#include "radio/antenna.h"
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
    CW_PROPAGATION_FREE_SPACE,
    CW_PROPAGATION_LOG_DISTANCE,
    CW_PROPAGATION_HATA,
    CW_PROPAGATION_UMA,
    CW_PROPAGATION_UMI,
    CW_PROPAGATION_RMA,
    CW_PROPAGATION_INH,
    CW_PROPAGATION_ERCEG, /* Erceg's terrain A from 100 m, and free space below that */
};

enum cw_line_of_sight {
    CW_SIGHT_AUTO, /* with the model's probability */
    CW_SIGHT_ALWAYS,
    CW_SIGHT_NEVER,
};

enum cw_environment {
    CW_ENVIRONMENT_DEFAULT,
    CW_ENVIRONMENT_URBAN, /* a small or medium city */
    CW_ENVIRONMENT_METROPOLITAN,
    CW_ENVIRONMENT_SUBURBAN,
    CW_ENVIRONMENT_OPEN,
    CW_ENVIRONMENT_MIXED_OFFICE,
    CW_ENVIRONMENT_OPEN_OFFICE,
};

/* Each ends in NULL. Erceg's model has no name: it is the cluster role's own. */
extern const char *const cw_propagation_names[], *const cw_sight_names[],
                                                     *const cw_environment_names[];

/* Shadowing is cut off at this many standard deviations, so that every signal has a range. */
#define CW_SHADOWING_DEVIATIONS 3.0

struct cw_propagation {
    enum cw_propagation_model model;
    enum cw_line_of_sight line_of_sight;
    enum cw_environment environment;
    double frequency_hz;
    double exponent;                          /* of the power law and log-distance */
    double gain_at_1_m;                       /* of the power law */
    double reference_m, reference_loss_db;    /* of log-distance */
    double building_height_m, street_width_m; /* of RMa */
    double mast_height_m;                     /* of Erceg's model */
    double shadowing_db, decorrelation_m;
    uint64_t seed; /* of shadowing and line of sight */

    /* Borrowed, or NULL. */
    const struct cw_mounts *mounts;     /* a terminal that has none is a user at the usual height */
    const struct cw_gain_table *listed; /* gains that replace the model's, antennas and all */
};

static inline struct cw_propagation cw_power_law(double exponent, double gain_at_1_m)
{
    return (struct cw_propagation){
        .model = CW_PROPAGATION_POWER_LAW, .exponent = exponent, .gain_at_1_m = gain_at_1_m};
}

/* All that an agent may be told of a world that is not the power law: it has to measure. */
extern const struct cw_propagation cw_measured_propagation;

/* The gain between two terminals, the same in both directions. */
double cw_gain(const struct cw_propagation *propagation, struct cw_terminal a,
               struct cw_terminal b);

/* The power law's gain over a squared distance, with a gain of 1 at 1 m. */
static inline double cw_power_law_gain(double exponent, double squared_m2)
{
    return pow(CW_MAX(squared_m2, 1), -exponent / 2);
}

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

struct cw_mount cw_mount_of(const struct cw_propagation *propagation, uint64_t key);

/* The distance beyond which the model gives less than `least_gain` between any two mounts within
 * these bounds, however they are shadowed. Listed gains play no part. */
double cw_model_range_m(const struct cw_propagation *propagation, struct cw_mount_bounds a,
                        struct cw_mount_bounds b, double least_gain);

/* How far a station gives a user `least_gain` at the usual heights, with no shadowing, no antennas,
 * and no line of sight unless there always is one. It is 0 for measured gains. */
double cw_usual_range_m(const struct cw_propagation *propagation, double least_gain);

/* The gain that is left at `factor` times the distance, as a share, far from the transmitter. */
double cw_gain_ratio_at(const struct cw_propagation *propagation, double factor);

/* Friis's gain between isotropic antennas. */
double cw_free_space_gain(double frequency_hz, double distance_m);

#endif
