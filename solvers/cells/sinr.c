/* A k-d tree of each channel's transmitters, walked as in Barnes and Hut's method, but against a
 * budget for the error instead of an opening angle. */
#include "solvers/cells/sinr.h"

#include "common/index.h"

enum {
    LEAF_SIZE = 6,
    MOST_DEPTH = 64,
    BUDGET_PARTS = 16, /* a group may use one such part of the error that is still allowed */
};

struct source {
    struct cw_point at;
    double power_w;
    uint32_t link; /* CW_NONE for a primary station */
};

/* The halves of group i are groups 2i and 2i + 1; the whole is group 1. */
struct group {
    size_t first, count;
    struct cw_point centre; /* weighted by power */
    double power_w, radius_m;
    /* Sums of power times products of the offsets from the centre, and times cubed distance. */
    double xx, xy, yy, cubes;
};

struct channel {
    const struct cw_spectrum *spectrum;
    CW_LIST(struct source) sources;
    struct group *groups;
};

static int by_x(const void *left, const void *right)
{
    const struct source *a = left, *b = right;
    return (a->at.x_m > b->at.x_m) - (a->at.x_m < b->at.x_m);
}

static int by_y(const void *left, const void *right)
{
    const struct source *a = left, *b = right;
    return (a->at.y_m > b->at.y_m) - (a->at.y_m < b->at.y_m);
}

/* Sums up a group, and sorts its sources along its longer side. */
static void describe(struct group *group, struct source *sources)
{
    for (size_t i = 0; i < group->count; i++) {
        group->power_w += sources[i].power_w;
        double share = sources[i].power_w / group->power_w;
        group->centre.x_m += share * (sources[i].at.x_m - group->centre.x_m);
        group->centre.y_m += share * (sources[i].at.y_m - group->centre.y_m);
    }
    for (size_t i = 0; i < group->count; i++) {
        double x_m = sources[i].at.x_m - group->centre.x_m,
               y_m = sources[i].at.y_m - group->centre.y_m;
        double distance_m = sqrt(x_m * x_m + y_m * y_m), power_w = sources[i].power_w;
        group->radius_m = fmax(group->radius_m, distance_m);
        group->xx += power_w * x_m * x_m;
        group->xy += power_w * x_m * y_m;
        group->yy += power_w * y_m * y_m;
        group->cubes += power_w * distance_m * distance_m * distance_m;
    }
    cw_sort(sources, group->count, sizeof *sources, group->xx > group->yy ? by_x : by_y);
}

static void build_tree(struct channel *channel)
{
    size_t count = channel->sources.count, room = count + 2;
    struct group *groups = channel->groups = cw_alloc(room, sizeof *groups);
    groups[1].count = count;
    for (size_t i = 1; i < room; i++) {
        struct group *group = &groups[i];
        describe(group, channel->sources.items + group->first);
        if (group->count <= LEAF_SIZE)
            continue;
        size_t half = group->count / 2;
        groups[2 * i] = (struct group){.first = group->first, .count = half};
        groups[2 * i + 1] =
            (struct group){.first = group->first + half, .count = group->count - half};
    }
}

/* A group's power at a user, by Taylor's series about its centre, where the first order cancels. */
static double estimate_w(const struct channel *channel, const struct group *group,
                         struct cw_point user)
{
    double exponent = channel->spectrum->path_loss_exponent;
    double x_m = user.x_m - group->centre.x_m, y_m = user.y_m - group->centre.y_m;
    double squared = x_m * x_m + y_m * y_m;
    double along =
        (group->xx * x_m * x_m + 2 * group->xy * x_m * y_m + group->yy * y_m * y_m) / squared;
    double second_w = exponent / 2 * ((exponent + 2) * along - group->xx - group->yy) / squared;
    return (group->power_w + second_w) * cw_radio_gain(channel->spectrum, group->centre, user);
}

/* The most by which that can be wrong: the third-order remainder. */
static double error_w(const struct channel *channel, const struct group *group,
                      struct cw_point user)
{
    double exponent = channel->spectrum->path_loss_exponent;
    double nearest_m = sqrt(cw_point_distance_squared(group->centre, user)) - group->radius_m;
    if (nearest_m < 1 + group->radius_m)
        return INFINITY;
    return exponent * (exponent + 1) * (exponent + 2) / 6 * group->cubes *
           pow(nearest_m, -exponent - 3);
}

static double sum_w(const struct channel *channel, const struct group *group, size_t own,
                    struct cw_point user)
{
    const struct source *sources = channel->sources.items;
    double total_w = 0;
    for (size_t i = group->first; i < group->first + group->count; i++)
        if (i != own)
            total_w += sources[i].power_w * cw_radio_gain(channel->spectrum, sources[i].at, user);
    return total_w;
}

/* Noise and interference at the user of source `own`. Near groups come first, so that the total,
 * and with it the budget, has grown by the time that the far ones are judged. */
static double disturbance_w(const struct channel *channel, size_t own, struct cw_point user)
{
    const struct group *groups = channel->groups;
    double total_w = channel->spectrum->noise_w, spent_w = 0;
    if (channel->sources.count <= CW_SINR_EXACT_TRANSMITTERS)
        return total_w + sum_w(channel, &groups[1], own, user);
    size_t stack[MOST_DEPTH] = {1};
    for (size_t depth = 1; depth > 0;) {
        size_t at = stack[--depth];
        const struct group *group = &groups[at];
        bool holds_own = own >= group->first && own < group->first + group->count;
        double doubt_w = holds_own ? INFINITY : error_w(channel, group, user);
        if (doubt_w * BUDGET_PARTS <= CW_SINR_TOLERANCE * (total_w - spent_w) - spent_w) {
            total_w += estimate_w(channel, group, user);
            spent_w += doubt_w;
        } else if (group->count <= LEAF_SIZE) {
            total_w += sum_w(channel, group, own, user);
        } else {
            bool second_is_nearer = cw_point_distance_squared(groups[2 * at + 1].centre, user) <
                                    cw_point_distance_squared(groups[2 * at].centre, user);
            stack[depth++] = 2 * at + !second_is_nearer;
            stack[depth++] = 2 * at + second_is_nearer;
        }
    }
    return total_w;
}

static void rate_links(struct channel *channel, const struct cw_network *network,
                       const struct cw_plan *plan, double *rates_bps)
{
    const struct cw_spectrum *spectrum = channel->spectrum = &network->spectrum;
    build_tree(channel);
    for (size_t i = 0; i < channel->sources.count; i++) {
        struct source source = channel->sources.items[i];
        if (source.link == CW_NONE)
            continue;
        struct cw_point user =
            network->surroundings.sites[CW_USERS].items[plan->links.items[source.link].user].at;
        double signal_w = source.power_w * cw_radio_gain(spectrum, source.at, user);
        rates_bps[source.link] =
            spectrum->channel_width_hz * log2(1 + signal_w / disturbance_w(channel, i, user));
    }
    free(channel->groups);
}

double *cw_plan_sinr_rates_bps(const struct cw_network *network, const struct cw_plan *plan)
{
    const cw_sites *primaries = &network->surroundings.sites[CW_PRIMARY_STATIONS];
    struct channel *channels = cw_alloc(CW_MAX_CHANNELS, sizeof *channels);
    for (uint32_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        CW_PUSH(channels[link.channel].sources,
                (struct source){network->stations.items[link.station].at,
                                cw_radio_received_w(&network->spectrum, 1, link.level), i});
    }
    for (size_t i = 0; i < primaries->count; i++) {
        const struct cw_site *site = &primaries->items[i];
        if (site->power_w > 0)
            CW_PUSH(channels[site->channel].sources,
                    (struct source){site->at, site->power_w, CW_NONE});
    }
    double *rates_bps = cw_alloc(plan->links.count, sizeof *rates_bps);
    for (size_t i = 0; i < CW_MAX_CHANNELS; i++) {
        if (channels[i].sources.count > 0)
            rate_links(&channels[i], network, plan, rates_bps);
        free(channels[i].sources.items);
    }
    free(channels);
    return rates_bps;
}
