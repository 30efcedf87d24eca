#include "solvers/shared_air/guess.h"

#include <string.h>

#include "common/random.h"

/* A user hears another station about as its own station does, but nearer to the usual: this share
 * of the way to so many decibels above the least that a station senses. */
#define PULL 0.07
#define USUAL_DB 4.0

/* The scale of a logistic distribution with a standard deviation of 10 dB. */
#define SCALE_DB 5.5

static uint64_t bits_of(double number)
{
    float rounded = (float)number;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return bits;
}

/* Each sample of one path comes from its own part of the distribution, so a few span all of it. */
static double draw_quantile(double own_gain, double other_gain, uint32_t sample)
{
    struct cw_random random = {cw_mix(bits_of(own_gain) << 32 | bits_of(other_gain))};
    uint32_t parts[CW_GUESSES] = {0};
    for (uint32_t part = 0; part < CW_GUESSES; part++) {
        uint32_t place = cw_random_below(&random, part + 1);
        parts[part] = parts[place];
        parts[place] = part;
    }
    return (parts[sample] + cw_random_between(&random, 0.01, 0.99)) / CW_GUESSES;
}

void cw_air_guess(const struct cw_air *air, const struct cw_air_user *user, uint32_t sample,
                  cw_air_paths *paths)
{
    struct cw_air_path own = user->stations.items[0];
    const cw_air_paths *others = &air->stations.items[own.to].stations;
    double own_db = cw_to_db(cw_air_loudness_w(air, own));
    double usual_db = cw_to_db(cw_air_sense_w(air->spectrum)) + USUAL_DB;
    paths->count = 0;
    CW_PUSH(*paths, own);
    for (size_t i = 0; i < others->count; i++) {
        struct cw_air_path path = others->items[i];
        if (path.gain <= 0)
            continue;
        double heard_db = cw_to_db(cw_air_loudness_w(air, path));
        double middle_db = heard_db + PULL * (usual_db - heard_db);
        /* The user chose its own station, so the distribution ends at that one's loudness. */
        double quantile =
            draw_quantile(own.gain, path.gain, sample) / (1 + exp((middle_db - own_db) / SCALE_DB));
        path.gain *= cw_from_db(middle_db + SCALE_DB * log(quantile / (1 - quantile)) - heard_db);
        CW_PUSH(*paths, path);
    }
    cw_air_sort_by_loudness(air, paths);
}
