#include "radio/sensing.h"

#include "radio/hearing.h"

struct cw_sensing {
    struct cw_spectrum spectrum;
    const struct cw_surroundings *all;
    struct cw_kdtree trees[CW_SITE_KINDS];
    double range_m[CW_SITE_KINDS]; /* the longest of each kind */
    cw_positions found[CW_SITE_KINDS];

    /* In place of the trees, where gains do not follow distance. */
    struct cw_hearing *hearings[CW_SITE_KINDS];
    double strongest_primary_w;
    cw_heard_list heard, jammers;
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
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        struct cw_site strongest = {0};
        for (size_t i = 0; i < all->sites[kind].count; i++)
            strongest.power_w = fmax(strongest.power_w, all->sites[kind].items[i].power_w);
        sensing->range_m[kind] = cw_sensing_range_m(spectrum, kind, &strongest);
        sensing->strongest_primary_w = fmax(sensing->strongest_primary_w, strongest.power_w);
        if (!cw_gain_follows_distance(&propagation))
            sensing->hearings[kind] = cw_hearing_new(&propagation, &all->sites[kind]);
        else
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
        cw_hearing_free(sensing->hearings[kind]);
        free(sensing->found[kind].items);
    }
    free(sensing->heard.items);
    free(sensing->jammers.items);
    free(sensing);
}

static void find_by_range(struct cw_sensing *sensing, struct cw_point at)
{
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_kdtree_find(&sensing->trees[kind], at, sensing->range_m[kind], &sensing->found[kind]);
    cw_positions *found = &sensing->found[CW_PRIMARY_STATIONS];
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        const struct cw_site *site =
            &sensing->all->sites[CW_PRIMARY_STATIONS].items[found->items[i]];
        if (sqrt(cw_point_distance_squared(site->at, at)) <=
            cw_sensing_range_m(&sensing->spectrum, CW_PRIMARY_STATIONS, site))
            found->items[kept++] = found->items[i];
    }
    found->count = kept;
}

/* A little under the gain at which a power meets a threshold, so that rounding loses nobody. */
static double least_gain(double power_w, double threshold_w)
{
    return threshold_w / power_w * (1 - 1e-9);
}

static void note_jammers(struct cw_sensing *sensing, const struct cw_site *user)
{
    const struct cw_site *primaries = sensing->all->sites[CW_PRIMARY_STATIONS].items;
    double harm_w = cw_radio_harm_w(&sensing->spectrum);
    if (sensing->strongest_primary_w == 0)
        return;
    cw_hearing_find(sensing->hearings[CW_PRIMARY_STATIONS], CW_TERMINAL_OF(user),
                    least_gain(sensing->strongest_primary_w, harm_w), &sensing->jammers);
    for (size_t i = 0; i < sensing->jammers.count; i++) {
        struct cw_heard jammer = sensing->jammers.items[i];
        if (jammer.gain >= least_gain(primaries[jammer.position].power_w, harm_w))
            CW_PUSH(sensing->found[CW_PRIMARY_STATIONS], jammer.position);
    }
}

static void find_by_gain(struct cw_sensing *sensing, struct cw_terminal station)
{
    const struct cw_spectrum *spectrum = &sensing->spectrum;
    double reach = least_gain(spectrum->max_power_w, spectrum->receive_threshold_w);
    sensing->found[CW_PRIMARY_STATIONS].count = 0;
    for (enum cw_site_kind kind = CW_USERS; kind <= CW_PRIMARY_USERS; kind++) {
        cw_hearing_find(sensing->hearings[kind], station,
                        least_gain(spectrum->max_power_w, faintest_w(spectrum, kind)),
                        &sensing->heard);
        sensing->found[kind].count = 0;
        for (size_t i = 0; i < sensing->heard.count; i++) {
            struct cw_heard heard = sensing->heard.items[i];
            CW_PUSH(sensing->found[kind], heard.position);
            if (kind == CW_USERS && heard.gain >= reach)
                note_jammers(sensing, &sensing->all->sites[kind].items[heard.position]);
        }
    }
    cw_positions_sort(&sensing->found[CW_PRIMARY_STATIONS]);
}

void cw_sensing_at(struct cw_sensing *sensing, struct cw_terminal station,
                   struct cw_surroundings *sensed)
{
    if (sensing->hearings[CW_USERS])
        find_by_gain(sensing, station);
    else
        find_by_range(sensing, station.at);
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        const cw_positions *found = &sensing->found[kind];
        sensed->sites[kind].count = 0;
        for (size_t i = 0; i < found->count; i++)
            CW_PUSH(sensed->sites[kind], sensing->all->sites[kind].items[found->items[i]]);
    }
}

void cw_sensing_trace_users(const struct cw_sensing *sensing, cw_positions *users)
{
    for (size_t i = 0; i < users->count; i++)
        users->items[i] = sensing->found[CW_USERS].items[users->items[i]];
}
