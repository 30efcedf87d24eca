#include "solvers/shared_air/allowance.h"

/* A normal error passes this many deviations once in 4,300 draws. */
#define ERROR_DEVIATIONS 3.5

#define FAINT_SHARE (1.0 / 16)

/* Keeps a sum strictly under the limit, in whatever order it is added up. */
#define ROUNDING 1e-9

static double planned_limit_w(double limit_w, double error_db)
{
    return limit_w * (1 - ROUNDING) * cw_from_db(-ERROR_DEVIATIONS * error_db);
}

static int loudest_first(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

struct cw_primary_entry cw_primary_entry_of(const struct cw_air *air, uint32_t primary,
                                            double error_db)
{
    const struct cw_air_primary *listener = &air->primaries.items[primary];
    struct cw_primary_entry entry = {.limit_w = listener->limit_w};
    for (size_t i = 0; i < listener->stations.count; i++)
        CW_PUSH(entry.loud_w, cw_air_loudness_w(air, listener->stations.items[i]));
    cw_sort(entry.loud_w.items, entry.loud_w.count, sizeof(double), loudest_first);
    double most_w = FAINT_SHARE * planned_limit_w(entry.limit_w, error_db), sum_w = 0;
    /* Equally loud stations stay together, so that a station's own figure tells which it is. */
    for (size_t i = entry.loud_w.count; i-- > 0 && (sum_w += entry.loud_w.items[i]) <= most_w;) {
        if (i == 0 || entry.loud_w.items[i - 1] > entry.loud_w.items[i]) {
            entry.loud_w.count = i;
            entry.faint_w = sum_w;
        }
    }
    return entry;
}

uint32_t cw_allowed_level(const struct cw_spectrum *spectrum, double allowance_w, double loud_w)
{
    if (loud_w <= allowance_w)
        return spectrum->power_levels;
    uint32_t low = 0, high = spectrum->power_levels - 1;
    while (low < high) {
        uint32_t middle = (low + high + 1) / 2;
        if (loud_w * cw_level_share(spectrum, middle) <= allowance_w)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The entry is loudest first, so the allowed level only rises along it. */
static double sum_under(const struct cw_spectrum *spectrum, const struct cw_primary_entry *entry,
                        double cap_w)
{
    double sum_w = entry->faint_w, share = 0, next_share = cw_level_share(spectrum, 1);
    uint32_t level = 0;
    for (size_t i = 0; i < entry->loud_w.count; i++) {
        double loud_w = entry->loud_w.items[i];
        while (level < spectrum->power_levels && loud_w * next_share <= cap_w) {
            share = next_share;
            next_share = cw_level_share(spectrum, ++level + 1);
        }
        sum_w += loud_w * share;
    }
    return sum_w;
}

double cw_allowance_w(const struct cw_spectrum *spectrum, const struct cw_primary_entry *entry,
                      double error_db)
{
    double limit_w = planned_limit_w(entry->limit_w, error_db), low_w = 0, high_w = limit_w;
    if (sum_under(spectrum, entry, INFINITY) <= limit_w)
        return INFINITY;
    for (int halving = 0; halving < 30; halving++) {
        double middle_w = (low_w + high_w) / 2;
        *(sum_under(spectrum, entry, middle_w) <= limit_w ? &low_w : &high_w) = middle_w;
    }
    /* The sum steps up just above low_w. Stay clear of that, as machines may round differently. */
    return low_w * (1 - ROUNDING);
}

uint16_t *cw_allowed_levels(const struct cw_air *air, double error_db)
{
    const struct cw_spectrum *spectrum = air->spectrum;
    uint16_t *ceilings = cw_alloc(cw_air_radio_count(air), sizeof *ceilings);
    for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
        ceilings[radio] = (uint16_t)spectrum->power_levels;
    for (uint32_t primary = 0; primary < air->primaries.count; primary++) {
        const struct cw_air_primary *listener = &air->primaries.items[primary];
        struct cw_primary_entry entry = cw_primary_entry_of(air, primary, error_db);
        double allowance_w = cw_allowance_w(spectrum, &entry, error_db);
        for (size_t i = 0; entry.loud_w.count > 0 && i < listener->stations.count; i++) {
            struct cw_air_path path = listener->stations.items[i];
            double loud_w = cw_air_loudness_w(air, path);
            uint16_t *ceiling = &ceilings[path.to * spectrum->channels + listener->channel];
            uint32_t level = cw_allowed_level(spectrum, allowance_w, loud_w);
            if (loud_w >= entry.loud_w.items[entry.loud_w.count - 1] && level < *ceiling)
                *ceiling = (uint16_t)level;
        }
        free(entry.loud_w.items);
    }
    return ceilings;
}
