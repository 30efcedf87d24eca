#include "radio/propagation.h"

#define LIGHT_M_PER_S 299792458.0
#define ERCEG_REFERENCE_M 100.0
#define WHOLE_PLANE_M (3 * CW_MAX_COORDINATE_M)

const char *const cw_propagation_names[] = {
    [CW_PROPAGATION_POWER_LAW] = "power-law", [CW_PROPAGATION_MEASURED] = "measured", NULL};

double cw_free_space_gain(double frequency_hz, double distance_m)
{
    double amplitude = LIGHT_M_PER_S / frequency_hz / (4 * M_PI * distance_m);
    return amplitude * amplitude;
}

static double power_law_exponent(const struct cw_propagation *law)
{
    return law->exponent;
}

static double power_law_gain(const struct cw_propagation *law, double squared_m2)
{
    return law->gain_at_1_m * pow(squared_m2, -law->exponent / 2);
}

static double power_law_range_m(const struct cw_propagation *law, double power_w,
                                double threshold_w)
{
    return pow(power_w * law->gain_at_1_m / threshold_w, 1 / law->exponent);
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

/* A model that knows nothing of distance has no functions. */
static const struct model {
    double (*gain)(const struct cw_propagation *, double squared_m2); /* of 1 m or more */
    double (*range_m)(const struct cw_propagation *, double power_w, double threshold_w);
    double (*far_exponent)(const struct cw_propagation *);
} models[] = {
    [CW_PROPAGATION_POWER_LAW] = {power_law_gain, power_law_range_m, power_law_exponent},
    [CW_PROPAGATION_ERCEG] = {erceg_gain, erceg_range_m, erceg_exponent},
    [CW_PROPAGATION_MEASURED] = {0},
};

static double model_gain(const struct cw_propagation *propagation, double squared_m2)
{
    const struct model *model = &models[propagation->model];
    return model->gain ? model->gain(propagation, CW_MAX(squared_m2, 1)) : 0;
}

double cw_gain(const struct cw_propagation *propagation, struct cw_terminal a, struct cw_terminal b)
{
    const double *listed =
        propagation->listed ? cw_gain_table_find(propagation->listed, a.key, b.key) : NULL;
    return listed ? *listed : cw_gain_between_places(propagation, a.at, b.at);
}

double cw_gain_between_places(const struct cw_propagation *propagation, struct cw_point a,
                              struct cw_point b)
{
    return model_gain(propagation, cw_point_distance_squared(a, b));
}

double cw_gain_at_distance(const struct cw_propagation *propagation, double distance_m)
{
    return model_gain(propagation, distance_m * distance_m);
}

double cw_greatest_gain(const struct cw_propagation *propagation)
{
    return fmax(model_gain(propagation, 0),
                propagation->listed ? propagation->listed->greatest : 0);
}

bool cw_gain_follows_distance(const struct cw_propagation *propagation)
{
    return models[propagation->model].gain && !propagation->listed;
}

double cw_range_m(const struct cw_propagation *propagation, double power_w, double threshold_w)
{
    return cw_gain_follows_distance(propagation)
               ? models[propagation->model].range_m(propagation, power_w, threshold_w)
               : WHOLE_PLANE_M;
}

double cw_gain_ratio_at(const struct cw_propagation *propagation, double factor)
{
    const struct model *model = &models[propagation->model];
    return model->far_exponent ? pow(factor, -model->far_exponent(propagation)) : 0;
}
