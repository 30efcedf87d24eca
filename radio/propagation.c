#include "radio/propagation.h"

#include "common/random.h"
#include "radio/decibels.h"
#include "radio/path_loss.h"
#include "radio/random_field.h"

#define LIGHT_M_PER_S 299792458.0
#define ERCEG_REFERENCE_M 100.0
#define WHOLE_PLANE_M (3 * CW_MAX_COORDINATE_M)
#define FAR_M 1000.0
#define UNKNOWN_EXPONENT 3.5 /* stands in for measured gains, which have none */

/* A range is sought at heights this ratio apart, and the margin covers those between. */
#define HEIGHT_STEP 1.5
#define HEIGHT_MARGIN_DB 1.0

const char *const cw_propagation_names[] = {"power-law", "measured", "free-space", "log-distance",
                                            "hata",      "3gpp-uma", "3gpp-umi",   "3gpp-rma",
                                            "3gpp-inh",  NULL};
const char *const cw_sight_names[] = {"auto", "always", "never", NULL};
const char *const cw_environment_names[] = {"default", "urban",        "metropolitan", "suburban",
                                            "open",    "mixed-office", "open-office",  NULL};

const struct cw_propagation cw_measured_propagation = {.model = CW_PROPAGATION_MEASURED};

double cw_free_space_gain(double frequency_hz, double distance_m)
{
    double amplitude = LIGHT_M_PER_S / frequency_hz / (4 * M_PI * distance_m);
    return amplitude * amplitude;
}

static double erceg_exponent(const struct cw_propagation *erceg)
{
    return 4.6 - 0.0075 * erceg->mast_height_m + 12.6 / erceg->mast_height_m;
}

static double erceg_gain(const struct cw_propagation *erceg, double squared_m2)
{
    double distance_m = sqrt(squared_m2);
    return cw_free_space_gain(erceg->frequency_hz, fmin(distance_m, ERCEG_REFERENCE_M)) *
           pow(fmax(distance_m / ERCEG_REFERENCE_M, 1), -erceg_exponent(erceg));
}

static double erceg_range_m(const struct cw_propagation *erceg, double power_w, double threshold_w)
{
    double surplus =
        power_w * cw_free_space_gain(erceg->frequency_hz, ERCEG_REFERENCE_M) / threshold_w;
    return ERCEG_REFERENCE_M * pow(surplus, 1 / (surplus > 1 ? erceg_exponent(erceg) : 2));
}

/* The power law and Erceg's model go by distance alone, and can be solved for it. */
static bool is_law(const struct cw_propagation *propagation)
{
    return propagation->model == CW_PROPAGATION_POWER_LAW ||
           propagation->model == CW_PROPAGATION_ERCEG;
}

static double law_gain(const struct cw_propagation *law, double squared_m2)
{
    return law->model == CW_PROPAGATION_ERCEG
               ? erceg_gain(law, CW_MAX(squared_m2, 1))
               : law->gain_at_1_m * cw_power_law_gain(law->exponent, squared_m2);
}

static double law_range_m(const struct cw_propagation *law, double power_w, double threshold_w)
{
    return law->model == CW_PROPAGATION_ERCEG
               ? erceg_range_m(law, power_w, threshold_w)
               : pow(power_w * law->gain_at_1_m / threshold_w, 1 / law->exponent);
}

static struct cw_path path_of(double ground_m, double height_m, double other_height_m)
{
    return (struct cw_path){fmax(ground_m, 1), fmax(height_m, other_height_m),
                            fmin(height_m, other_height_m)};
}

struct cw_mount cw_mount_of(const struct cw_propagation *propagation, uint64_t key)
{
    const struct cw_mount *mount =
        propagation->mounts ? cw_mounts_find(propagation->mounts, key) : NULL;
    return mount
               ? *mount
               : (struct cw_mount){.height_m = cw_path_loss_of(propagation->model)->user_height_m};
}

static bool is_in_sight(const struct cw_propagation *propagation, struct cw_path path,
                        struct cw_point a, struct cw_point b)
{
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    if (!model->sight_probability || propagation->line_of_sight != CW_SIGHT_AUTO)
        return propagation->line_of_sight == CW_SIGHT_ALWAYS;
    double normal = cw_field_smooth(cw_mix(~propagation->seed), model->sight_decorrelation_m, a, b);
    return erfc(normal * M_SQRT1_2) / 2 <= model->sight_probability(propagation, path);
}

static double shadowing_db(const struct cw_propagation *propagation, struct cw_point a,
                           struct cw_point b)
{
    if (propagation->shadowing_db == 0)
        return 0;
    double normal =
        cw_field_exponential(cw_mix(propagation->seed), propagation->decorrelation_m, a, b);
    return propagation->shadowing_db *
           fmin(fmax(normal, -CW_SHADOWING_DEVIATIONS), CW_SHADOWING_DEVIATIONS);
}

static double model_gain(const struct cw_propagation *propagation, struct cw_terminal a,
                         struct cw_terminal b)
{
    if (propagation->model == CW_PROPAGATION_MEASURED)
        return 0;
    double squared_m2 = cw_point_distance_squared(a.at, b.at);
    if (is_law(propagation) && !propagation->mounts && propagation->shadowing_db == 0)
        return law_gain(propagation, squared_m2);
    struct cw_mount first = cw_mount_of(propagation, a.key),
                    second = cw_mount_of(propagation, b.key);
    double extra_db = cw_antenna_gain_db(&first.antenna, a.at, b.at) +
                      cw_antenna_gain_db(&second.antenna, b.at, a.at) -
                      shadowing_db(propagation, a.at, b.at);
    if (is_law(propagation))
        return law_gain(propagation, squared_m2) * cw_from_db(extra_db);
    struct cw_path path = path_of(sqrt(squared_m2), first.height_m, second.height_m);
    bool in_sight = is_in_sight(propagation, path, a.at, b.at);
    return cw_from_db(extra_db -
                      cw_path_loss_of(propagation->model)->loss_db(propagation, path, in_sight));
}

double cw_gain(const struct cw_propagation *propagation, struct cw_terminal a, struct cw_terminal b)
{
    const double *listed =
        propagation->listed ? cw_gain_table_find(propagation->listed, a.key, b.key) : NULL;
    return listed ? *listed : model_gain(propagation, a, b);
}

double cw_gain_between_places(const struct cw_propagation *propagation, struct cw_point a,
                              struct cw_point b)
{
    return model_gain(propagation, (struct cw_terminal){.at = a}, (struct cw_terminal){.at = b});
}

double cw_gain_at_distance(const struct cw_propagation *propagation, double distance_m)
{
    return cw_gain_between_places(propagation, (struct cw_point){0, 0},
                                  (struct cw_point){distance_m, 0});
}

static double most_extra_db(const struct cw_propagation *propagation, struct cw_mount_bounds a,
                            struct cw_mount_bounds b)
{
    return a.greatest_gain_dbi + b.greatest_gain_dbi +
           CW_SHADOWING_DEVIATIONS * propagation->shadowing_db;
}

double cw_greatest_gain(const struct cw_propagation *propagation)
{
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    struct cw_mount_bounds all =
        propagation->mounts ? propagation->mounts->bounds : (struct cw_mount_bounds){0};
    double modelled = is_law(propagation) ? law_gain(propagation, 0) : 0;
    if (model->loss_db)
        modelled = fmax(1, cw_free_space_gain(propagation->frequency_hz, 1));
    return fmax(modelled * cw_from_db(most_extra_db(propagation, all, all)),
                propagation->listed ? propagation->listed->greatest : 0);
}

bool cw_gain_follows_distance(const struct cw_propagation *propagation)
{
    return is_law(propagation) && !propagation->listed && !propagation->mounts &&
           propagation->shadowing_db == 0;
}

double cw_range_m(const struct cw_propagation *propagation, double power_w, double threshold_w)
{
    return cw_gain_follows_distance(propagation) ? law_range_m(propagation, power_w, threshold_w)
                                                 : WHOLE_PLANE_M;
}

/* By bisection, to a thousandth, and never too short. */
static double distance_of_loss_m(const struct cw_propagation *propagation, double height_m,
                                 double other_height_m, bool in_sight, double loss_db)
{
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    double near_m = 1, far_m = WHOLE_PLANE_M;
    while (far_m > near_m * 1.001) {
        double middle_m = sqrt(near_m * far_m);
        if (model->loss_db(propagation, path_of(middle_m, height_m, other_height_m), in_sight) >
            loss_db)
            far_m = middle_m;
        else
            near_m = middle_m;
    }
    return far_m;
}

static int steps_of(struct cw_mount_bounds bounds)
{
    return (int)ceil(log(bounds.highest_m / bounds.lowest_m) / log(HEIGHT_STEP));
}

static double height_at(struct cw_mount_bounds bounds, int step)
{
    return fmin(bounds.lowest_m * pow(HEIGHT_STEP, step), bounds.highest_m);
}

double cw_model_range_m(const struct cw_propagation *propagation, struct cw_mount_bounds a,
                        struct cw_mount_bounds b, double least_gain)
{
    double extra_db = most_extra_db(propagation, a, b), range_m = 0;
    if (is_law(propagation))
        return fmin(law_range_m(propagation, cw_from_db(extra_db), least_gain), WHOLE_PLANE_M);
    if (propagation->model == CW_PROPAGATION_MEASURED || a.lowest_m == 0 || b.lowest_m == 0)
        return 0;
    double loss_db = extra_db - cw_to_db(least_gain) + HEIGHT_MARGIN_DB;
    for (int i = 0; i <= steps_of(a); i++)
        for (int k = 0; k <= steps_of(b); k++)
            range_m = fmax(
                range_m, distance_of_loss_m(propagation, height_at(a, i), height_at(b, k),
                                            propagation->line_of_sight != CW_SIGHT_NEVER, loss_db));
    /* Two heights that were stepped over may be level, which shortens the path. */
    return range_m + fmax(a.highest_m, b.highest_m);
}

double cw_usual_range_m(const struct cw_propagation *propagation, double least_gain)
{
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    if (is_law(propagation))
        return law_range_m(propagation, 1, least_gain);
    if (!model->loss_db)
        return 0;
    return distance_of_loss_m(propagation, model->station_height_m, model->user_height_m,
                              propagation->line_of_sight == CW_SIGHT_ALWAYS, -cw_to_db(least_gain));
}

double cw_gain_ratio_at(const struct cw_propagation *propagation, double factor)
{
    if (is_law(propagation))
        return pow(factor,
                   -(propagation->model == CW_PROPAGATION_ERCEG ? erceg_exponent(propagation)
                                                                : propagation->exponent));
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    struct cw_path near = path_of(FAR_M, model->station_height_m, model->user_height_m), far = near;
    bool in_sight = propagation->line_of_sight == CW_SIGHT_ALWAYS;
    if (!model->loss_db)
        return pow(factor, -UNKNOWN_EXPONENT);
    far.ground_m *= 10;
    return pow(factor, (model->loss_db(propagation, near, in_sight) -
                        model->loss_db(propagation, far, in_sight)) /
                           10);
}
