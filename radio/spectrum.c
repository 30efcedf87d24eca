#include "radio/spectrum.h"

#include "radio/rate.h"

const char *const cw_air_names[] = {"exclusive", "scheduled", "wifi", NULL};

double cw_spectrum_gain(const struct cw_spectrum *spectrum, struct cw_terminal a,
                        struct cw_terminal b)
{
    return spectrum->propagation ? cw_gain(spectrum->propagation, a, b)
                                 : cw_power_law_gain(spectrum->path_loss_exponent,
                                                     cw_point_distance_squared(a.at, b.at));
}

double cw_radio_received_w(const struct cw_spectrum *spectrum, double gain, uint32_t level)
{
    return spectrum->max_power_w * level / spectrum->power_levels * gain;
}

double cw_radio_rate_bps(const struct cw_spectrum *spectrum, double gain, uint32_t level)
{
    double received_w = cw_radio_received_w(spectrum, gain, level);
    if (received_w < spectrum->receive_threshold_w)
        return 0;
    return cw_shannon_bps(spectrum->channel_width_hz, received_w / spectrum->noise_w);
}

uint32_t cw_radio_quiet_level(const struct cw_spectrum *spectrum, double gain)
{
    double threshold_w = cw_radio_harm_w(spectrum);
    double estimate = threshold_w / cw_radio_received_w(spectrum, gain, 1);
    /* Start above the estimate, so that the comparison decides and not its rounding. */
    uint32_t level = (uint32_t)fmin(estimate + 1, spectrum->power_levels);
    while (level > 0 && cw_radio_received_w(spectrum, gain, level) >= threshold_w)
        level--;
    return level;
}

double cw_radio_range_m(const struct cw_spectrum *spectrum, double power_w, double threshold_w)
{
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    return spectrum->channels == 0 ? 0
                                   : cw_range_m(&propagation, power_w, threshold_w) * (1 + 1e-9);
}

bool cw_radio_is_contested(const struct cw_spectrum *spectrum, double gain_a, double gain_b)
{
    double more_w = cw_radio_received_w(spectrum, fmax(gain_a, gain_b), spectrum->power_levels);
    double less_w = cw_radio_received_w(spectrum, fmin(gain_a, gain_b), spectrum->power_levels);
    return more_w >= spectrum->receive_threshold_w &&
           less_w >= fmin(spectrum->receive_threshold_w, cw_radio_harm_w(spectrum));
}
