#include "solvers/sensors/sensors.h"

#include "radio/propagation.h"
#include "radio/rate.h"

enum {
    NEWTON_STEPS = 50
};

/* Half the SNR for each watt sent: the chapter's rho over d to the alpha. */
static double half_snr_per_w(const struct cw_sensors *field, double distance_m)
{
    struct cw_propagation law =
        cw_power_law(field->path_loss_exponent,
                     field->antenna_gain * cw_free_space_gain(field->frequency_hz, 1));
    return cw_gain_at_distance(&law, distance_m) / (2 * field->noise_w);
}

double cw_sensors_reception(const struct cw_sensors *field, double power_w, double distance_m)
{
    return cw_fsk_packet_chance(2 * power_w * half_snr_per_w(field, distance_m),
                                field->packet_bits);
}

double cw_sensors_capacity(const struct cw_sensors *field, double power_w)
{
    return field->energy_j * field->bit_rate_bps /
           ((power_w + field->electronics_w) * field->packet_bits);
}

double cw_sensors_power_for_w(const struct cw_sensors *field, double packets)
{
    return field->energy_j * field->bit_rate_bps / (packets * field->packet_bits) -
           field->electronics_w;
}

static double yield(const struct cw_sensors *field, double power_w, double distance_m)
{
    return cw_sensors_reception(field, power_w, distance_m) / (power_w + field->electronics_w);
}

/* With s half the SNR and c the electronics in the same unit, eq. 2.15 is 2 e^s = F (s + c) + 1.
 * The yield peaks at its larger root, which Newton's method approaches from above. The only other
 * candidates are the ends of the range. */
double cw_sensors_best_power_w(const struct cw_sensors *field, double distance_m)
{
    double per_w = half_snr_per_w(field, distance_m), bits = field->packet_bits;
    double c = per_w * field->electronics_w, turn = fmax(0, log(bits / 2));
    if (bits * (turn + c) + 1 <= 2 * exp(turn))
        return 0;
    double s = 2 * log(bits * (c + 2)) + 2, step = s;
    for (int i = 0; i < NEWTON_STEPS && step > 1e-13 * s; i++) {
        double right = bits * (s + c) + 1;
        step = (s - log(right / 2)) / (1 - bits / right);
        s -= step;
    }
    double power_w = fmin(fmax(s, 0) / per_w, field->max_relay_power_w);
    return yield(field, power_w, distance_m) >= yield(field, 0, distance_m) ? power_w : 0;
}
