#include "radio/sensing.h"

struct cw_sensing {
    struct cw_spectrum spectrum;
    const struct cw_surroundings *all;
    struct cw_kdtree trees[CW_SITE_KINDS];
    double range_m[CW_SITE_KINDS]; /* the longest of each kind */
    cw_positions found[CW_SITE_KINDS];
};

static struct cw_kdtree tree_of(const cw_sites *sites)
{
    return cw_kdtree_of(sites->count ? &sites->items->at : NULL, sites->count,
                        sizeof *sites->items);
}

/* The least power that matters at a user or a primary user. */
static double faintest_w(const struct cw_spectrum *spectrum, enum cw_site_kind kind)
{
    double harm_w = cw_radio_harm_w(spectrum);
    return kind == CW_USERS ? fmin(harm_w, spectrum->receive_threshold_w) : harm_w;
}

double cw_sensing_range_m(const struct cw_spectrum *spectrum, enum cw_site_kind kind,
                          const struct cw_site *site)
{
    double harm_w = cw_radio_harm_w(spectrum), receive_w = spectrum->receive_threshold_w;
    if (kind == CW_PRIMARY_STATIONS)
        return cw_radio_range_m(spectrum, spectrum->max_power_w, receive_w) +
               cw_radio_range_m(spectrum, site->power_w, harm_w);
    return cw_radio_range_m(spectrum, spectrum->max_power_w, faintest_w(spectrum, kind));
}

struct cw_sensing *cw_sensing_new(const struct cw_spectrum *spectrum,
                                  const struct cw_surroundings *all)
{
    struct cw_sensing *sensing = cw_alloc(1, sizeof *sensing);
    sensing->spectrum = *spectrum;
    sensing->all = all;
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        struct cw_site strongest = {0};
        for (size_t i = 0; i < all->sites[kind].count; i++)
            strongest.power_w = fmax(strongest.power_w, all->sites[kind].items[i].power_w);
        sensing->range_m[kind] = cw_sensing_range_m(spectrum, kind, &strongest);
        sensing->trees[kind] = tree_of(&all->sites[kind]);
    }
    return sensing;
}

void cw_sensing_free(struct cw_sensing *sensing)
{
    if (!sensing)
        return;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_kdtree_free(&sensing->trees[kind]);
        free(sensing->found[kind].items);
    }
    free(sensing);
}

/* For a site that is within the longest range of its kind. */
static bool is_sensed(const struct cw_spectrum *spectrum, struct cw_terminal station,
                      enum cw_site_kind kind, const struct cw_site *site)
{
    if (kind == CW_PRIMARY_STATIONS)
        return sqrt(cw_point_distance_squared(site->at, station.at)) <=
               cw_sensing_range_m(spectrum, kind, site);
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    return cw_gain_follows_distance(&propagation) ||
           spectrum->max_power_w * cw_gain(&propagation, station, CW_TERMINAL_OF(site)) *
                   (1 + 1e-9) >=
               faintest_w(spectrum, kind);
}

void cw_sensing_at(struct cw_sensing *sensing, struct cw_terminal station,
                   struct cw_surroundings *sensed)
{
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_positions *found = &sensing->found[kind];
        cw_kdtree_find(&sensing->trees[kind], station.at, sensing->range_m[kind], found);
        sensed->sites[kind].count = 0;
        for (size_t i = 0; i < found->count; i++) {
            const struct cw_site *site = &sensing->all->sites[kind].items[found->items[i]];
            if (!is_sensed(&sensing->spectrum, station, kind, site))
                continue;
            found->items[sensed->sites[kind].count] = found->items[i];
            CW_PUSH(sensed->sites[kind], *site);
        }
        found->count = sensed->sites[kind].count;
    }
}

void cw_sensing_trace_users(const struct cw_sensing *sensing, cw_positions *users)
{
    for (size_t i = 0; i < users->count; i++)
        users->items[i] = sensing->found[CW_USERS].items[users->items[i]];
}
