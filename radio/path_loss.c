#include "radio/path_loss.h"

#include "radio/decibels.h"

#define STANDARD_LIGHT_M_PER_S 3e8 /* as TR 38.901 rounds it */

static double square(double value)
{
    return value * value;
}

static double direct_m(struct cw_path path)
{
    return sqrt(square(path.ground_m) + square(path.high_m - path.low_m));
}

static double free_space_db(const struct cw_propagation *model, struct cw_path path,
                            bool is_in_sight)
{
    (void)is_in_sight;
    return -cw_to_db(cw_free_space_gain(model->frequency_hz, direct_m(path)));
}

static double log_distance_db(const struct cw_propagation *model, struct cw_path path,
                              bool is_in_sight)
{
    (void)is_in_sight;
    return model->reference_loss_db +
           model->exponent * cw_to_db(fmax(direct_m(path) / model->reference_m, 1));
}

/* What the height of the mobile saves. It grows without bound, so it stops at the model's 10 m. */
static double hata_mobile_db(const struct cw_propagation *model, double mhz, double height_m)
{
    height_m = fmin(height_m, 10);
    if (model->environment != CW_ENVIRONMENT_METROPOLITAN || mhz > 1500)
        return (1.1 * log10(mhz) - 0.7) * height_m - (1.56 * log10(mhz) - 0.8);
    return mhz < 300 ? 8.29 * square(log10(1.54 * height_m)) - 1.1
                     : 3.2 * square(log10(11.75 * height_m)) - 4.97;
}

static double hata_environment_db(const struct cw_propagation *model, double mhz)
{
    if (model->environment == CW_ENVIRONMENT_OPEN)
        return -4.78 * square(log10(mhz)) + 18.33 * log10(mhz) - 40.94;
    if (mhz > 1500)
        return model->environment == CW_ENVIRONMENT_METROPOLITAN ? 3 : 0;
    return model->environment == CW_ENVIRONMENT_SUBURBAN ? -2 * square(log10(mhz / 28)) - 5.4 : 0;
}

/* Okumura-Hata up to 1500 MHz, and COST 231's extension above. Far short of their range they would
 * promise more than arrives at 1 m in free space, which is therefore the least loss. */
static double hata_db(const struct cw_propagation *model, struct cw_path path, bool is_in_sight)
{
    (void)is_in_sight;
    double mhz = model->frequency_hz / 1e6, log_mast = log10(path.high_m);
    double loss_db = (mhz > 1500 ? 46.3 + 33.9 * log10(mhz) : 69.55 + 26.16 * log10(mhz)) -
                     13.82 * log_mast + (44.9 - 6.55 * log_mast) * log10(path.ground_m / 1000) -
                     hata_mobile_db(model, mhz, path.low_m) + hata_environment_db(model, mhz);
    return fmax(loss_db, -cw_to_db(cw_free_space_gain(model->frequency_hz, 1)));
}

/* The rest follow 3GPP TR 38.901: table 7.4.1-1 for the loss, and 7.4.2-1 for line of sight. */
static double log_ghz(const struct cw_propagation *model)
{
    return log10(model->frequency_hz / 1e9);
}

/* Heights count from an effective environment height of 1 m. */
static double urban_in_sight_db(const struct cw_propagation *model, struct cw_path path,
                                double start_db, double near_slope_db)
{
    double breakpoint_m = 4 * fmax(path.high_m - 1, 0.1) * fmax(path.low_m - 1, 0.1) *
                          model->frequency_hz / STANDARD_LIGHT_M_PER_S;
    double loss_db = start_db + 20 * log_ghz(model);
    if (path.ground_m <= breakpoint_m)
        return loss_db + near_slope_db * log10(direct_m(path));
    return loss_db + 40 * log10(direct_m(path)) -
           (40 - near_slope_db) / 2 *
               log10(square(breakpoint_m) + square(path.high_m - path.low_m));
}

static double urban_sight(struct cw_path path, double decay_m)
{
    double near = fmin(18 / path.ground_m, 1);
    return near + exp(-path.ground_m / decay_m) * (1 - near);
}

static double uma_db(const struct cw_propagation *model, struct cw_path path, bool is_in_sight)
{
    double sight_db = urban_in_sight_db(model, path, 28, 22);
    return is_in_sight ? sight_db
                       : fmax(sight_db, 13.54 + 39.08 * log10(direct_m(path)) +
                                            20 * log_ghz(model) - 0.6 * (path.low_m - 1.5));
}

static double uma_sight(const struct cw_propagation *model, struct cw_path path)
{
    (void)model;
    double tallness = path.low_m <= 13 ? 0 : pow((fmin(path.low_m, 23) - 13) / 10, 1.5);
    return urban_sight(path, 63) *
           (1 + tallness * 1.25 * pow(path.ground_m / 100, 3) * exp(-path.ground_m / 150));
}

static double umi_db(const struct cw_propagation *model, struct cw_path path, bool is_in_sight)
{
    double sight_db = urban_in_sight_db(model, path, 32.4, 21);
    return is_in_sight ? sight_db
                       : fmax(sight_db, 22.4 + 35.3 * log10(direct_m(path)) +
                                            21.3 * log_ghz(model) - 0.3 * (path.low_m - 1.5));
}

static double umi_sight(const struct cw_propagation *model, struct cw_path path)
{
    (void)model;
    return urban_sight(path, 36);
}

static double rma_near_db(const struct cw_propagation *model, double distance_m)
{
    double buildings = pow(model->building_height_m, 1.72);
    return 20 * (log10(40 * M_PI * distance_m / 3) + log_ghz(model)) +
           fmin(0.03 * buildings, 10) * log10(distance_m) - fmin(0.044 * buildings, 14.77) +
           0.002 * log10(model->building_height_m) * distance_m;
}

static double rma_db(const struct cw_propagation *model, struct cw_path path, bool is_in_sight)
{
    double breakpoint_m =
        2 * M_PI * path.high_m * path.low_m * model->frequency_hz / STANDARD_LIGHT_M_PER_S;
    double distance_m = direct_m(path), building_m = model->building_height_m;
    double sight_db = path.ground_m <= breakpoint_m ? rma_near_db(model, distance_m)
                                                    : rma_near_db(model, breakpoint_m) +
                                                          40 * log10(distance_m / breakpoint_m);
    if (is_in_sight)
        return sight_db;
    double log_mast = log10(path.high_m);
    return fmax(sight_db, 161.04 - 7.1 * log10(model->street_width_m) + 7.5 * log10(building_m) -
                              (24.37 - 3.7 * square(building_m / path.high_m)) * log_mast +
                              (43.42 - 3.1 * log_mast) * (log10(distance_m) - 3) +
                              20 * log_ghz(model) -
                              (3.2 * square(log10(11.75 * path.low_m)) - 4.97));
}

static double rma_sight(const struct cw_propagation *model, struct cw_path path)
{
    (void)model;
    return exp(-fmax(path.ground_m - 10, 0) / 1000);
}

static double inh_db(const struct cw_propagation *model, struct cw_path path, bool is_in_sight)
{
    double log_m = log10(direct_m(path)), sight_db = 32.4 + 17.3 * log_m + 20 * log_ghz(model);
    return is_in_sight ? sight_db : fmax(sight_db, 17.3 + 38.3 * log_m + 24.9 * log_ghz(model));
}

static double inh_sight(const struct cw_propagation *model, struct cw_path path)
{
    double metres = path.ground_m;
    if (model->environment == CW_ENVIRONMENT_OPEN_OFFICE)
        return metres <= 49 ? exp(-fmax(metres - 5, 0) / 70.8) : 0.54 * exp(-(metres - 49) / 211.7);
    return metres < 6.5 ? exp(-fmax(metres - 1.2, 0) / 4.7) : 0.32 * exp(-(metres - 6.5) / 32.6);
}

#define HEIGHTS(station_m, user_m) .station_height_m = (station_m), .user_height_m = (user_m)
#define IN(name) (1U << CW_ENVIRONMENT_##name)

/* The standard's decorrelation distances are those of table 7.5-6 without line of sight, and of
 * table 7.6.3.1-2 for line of sight itself. */
static const struct cw_path_loss models[CW_PROPAGATION_ERCEG + 1] = {
    [CW_PROPAGATION_POWER_LAW] = {HEIGHTS(1.5, 1.5), .decorrelation_m = 50},
    [CW_PROPAGATION_MEASURED] = {HEIGHTS(1.5, 1.5)},
    [CW_PROPAGATION_FREE_SPACE] = {free_space_db, .frequency_hz = 2.4e9, HEIGHTS(1.5, 1.5),
                                   .decorrelation_m = 50},
    [CW_PROPAGATION_LOG_DISTANCE] = {log_distance_db, .frequency_hz = 2.4e9, HEIGHTS(1.5, 1.5),
                                     .decorrelation_m = 50},
    [CW_PROPAGATION_HATA] = {hata_db, .frequencies_hz = {150e6, 2e9}, .distances_m = {1e3, 20e3},
                             .station_heights_m = {30, 200}, .user_heights_m = {1, 10},
                             .frequency_hz = 900e6, HEIGHTS(30, 1.5), .decorrelation_m = 50,
                             .environments =
                                 IN(URBAN) | IN(METROPOLITAN) | IN(SUBURBAN) | IN(OPEN)},
    [CW_PROPAGATION_UMA] = {uma_db, uma_sight, 50, .frequencies_hz = {0.5e9, 100e9},
                            .distances_m = {10, 5e3}, .station_heights_m = {25, 25},
                            .user_heights_m = {1.5, 22.5}, .frequency_hz = 3.5e9, HEIGHTS(25, 1.5),
                            .decorrelation_m = 50},
    [CW_PROPAGATION_UMI] = {umi_db, umi_sight, 50, .frequencies_hz = {0.5e9, 100e9},
                            .distances_m = {10, 5e3}, .station_heights_m = {10, 10},
                            .user_heights_m = {1.5, 22.5}, .frequency_hz = 3.5e9, HEIGHTS(10, 1.5),
                            .decorrelation_m = 13},
    [CW_PROPAGATION_RMA] = {rma_db, rma_sight, 60, .frequencies_hz = {0.5e9, 30e9},
                            .distances_m = {10, 10e3}, .station_heights_m = {10, 150},
                            .user_heights_m = {1, 10}, .frequency_hz = 700e6, HEIGHTS(35, 1.5),
                            .decorrelation_m = 120},
    [CW_PROPAGATION_INH] = {inh_db, inh_sight, 10, .frequencies_hz = {0.5e9, 100e9},
                            .distances_m = {0, 150}, .frequency_hz = 3.5e9, HEIGHTS(3, 1),
                            .decorrelation_m = 6,
                            .environments = IN(MIXED_OFFICE) | IN(OPEN_OFFICE)},
};

const struct cw_path_loss *cw_path_loss_of(uint32_t model)
{
    return &models[model];
}
