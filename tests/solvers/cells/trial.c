#include "tests/solvers/cells/trial.h"

#include <stdio.h>

#include "common/random.h"
#include "tests/support/unit.h"

static cw_sites scatter(struct cw_random *random, char letter, uint32_t count,
                        struct trial_size size)
{
    cw_sites sites = {0};
    for (uint32_t i = 0; i < count; i++) {
        struct cw_site site = {.power_w = 0.05};
        site.at.x_m = cw_random_between(random, 0, size.side_m);
        site.at.y_m = cw_random_between(random, 0, size.side_m);
        site.channel = cw_random_below(random, size.channels);
        snprintf(site.id, sizeof site.id, "%c%u", letter, i);
        CW_PUSH(sites, site);
    }
    return sites;
}

struct cw_network trial_network(uint64_t seed, struct trial_size size)
{
    struct cw_random random = cw_random_stream(seed, "trial");
    struct cw_network network = {
        .spectrum = {.channels = size.channels,
                     .power_levels = size.levels,
                     .channel_width_hz = 1e6,
                     .max_power_w = 1,
                     .noise_w = 5e-12,
                     .path_loss_exponent = 3.5,
                     .receive_threshold_w = 1e-10,
                     .interference_threshold_w = seed % 4 == 3 ? 3e-10 : 2e-11}};
    network.stations = scatter(&random, 'b', size.stations, size);
    network.surroundings.sites[CW_USERS] = scatter(&random, 'u', size.users, size);
    network.surroundings.sites[CW_PRIMARY_USERS] = scatter(&random, 'p', size.primaries, size);
    network.surroundings.sites[CW_PRIMARY_STATIONS] = scatter(&random, 't', size.primaries, size);
    return network;
}

void trial_network_free(struct cw_network *network)
{
    free(network->stations.items);
    cw_surroundings_free(&network->surroundings);
}

static double arriving_w(const struct cw_network *network, double power_w, struct cw_point from,
                         struct cw_point to)
{
    double distance_m = fmax(hypot(from.x_m - to.x_m, from.y_m - to.y_m), 1);
    return power_w / pow(distance_m, network->spectrum.path_loss_exponent);
}

static double heard_w(const struct cw_network *network, struct cw_plan_link link,
                      struct cw_point at)
{
    double share = (double)link.level / network->spectrum.power_levels;
    return arriving_w(network, share * network->spectrum.max_power_w,
                      network->stations.items[link.station].at, at);
}

static struct cw_point user_of(const struct cw_network *network, struct cw_plan_link link)
{
    return network->surroundings.sites[CW_USERS].items[link.user].at;
}

double trial_rate_bps(const struct cw_network *network, struct cw_plan_link link)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    const cw_sites *listeners = &network->surroundings.sites[CW_PRIMARY_USERS];
    const cw_sites *towers = &network->surroundings.sites[CW_PRIMARY_STATIONS];
    double signal_w = heard_w(network, link, user_of(network, link)), worst_w = 0;
    for (size_t i = 0; i < listeners->count; i++)
        if (listeners->items[i].channel == link.channel)
            worst_w = fmax(worst_w, heard_w(network, link, listeners->items[i].at));
    for (size_t i = 0; i < towers->count; i++)
        if (towers->items[i].channel == link.channel)
            worst_w = fmax(worst_w, arriving_w(network, towers->items[i].power_w,
                                               towers->items[i].at, user_of(network, link)));
    if (link.channel >= spectrum->channels || link.level > spectrum->power_levels ||
        signal_w < spectrum->receive_threshold_w || worst_w >= spectrum->interference_threshold_w)
        return 0;
    return spectrum->channel_width_hz * log(1 + signal_w / spectrum->noise_w) / log(2);
}

bool trial_clash(const struct cw_network *network, struct cw_plan_link a, struct cw_plan_link b)
{
    double harm_w = network->spectrum.interference_threshold_w;
    return a.user == b.user ||
           (a.channel == b.channel &&
            (a.station == b.station || heard_w(network, a, user_of(network, b)) >= harm_w ||
             heard_w(network, b, user_of(network, a)) >= harm_w));
}

static bool fits(const struct cw_network *network, const struct cw_plan_link *links, size_t count,
                 struct cw_plan_link link)
{
    for (size_t i = 0; i < count; i++)
        if (trial_clash(network, links[i], link))
            return false;
    return true;
}

double trial_judge(const struct cw_network *network, const struct cw_plan *plan)
{
    double total_bps = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i], last = plan->links.items[i ? i - 1 : 0];
        double rate_bps = trial_rate_bps(network, link);
        require(rate_bps > 0, "b%u may not serve u%u like that", link.station, link.user);
        require(fits(network, plan->links.items, i, link), "b%u to u%u clashes", link.station,
                link.user);
        require(last.station < link.station ||
                    (last.station == link.station && last.channel <= link.channel),
                "the links of b%u are out of order", link.station);
        total_bps += rate_bps;
    }
    return total_bps;
}

double trial_judge_central(const struct cw_central *central)
{
    struct cw_plan plan = {0};
    cw_central_to_plan(central, &plan);
    double total_bps = trial_judge(central->network, &plan);
    free(plan.links.items);
    return total_bps;
}

/* The most that can be added to a plan from one pair of station and channel onwards. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static double best_from(const struct cw_network *network, struct cw_plan *plan, uint32_t movers,
                        uint32_t slot)
{
    struct cw_plan_link link = {.station = slot / network->spectrum.channels,
                                .channel = slot % network->spectrum.channels};
    if (link.station == network->stations.count)
        return 0;
    double best_bps = best_from(network, plan, movers, slot + 1);
    size_t users = movers >> link.station & 1 ? network->surroundings.sites[CW_USERS].count : 0;
    for (link.user = 0; link.user < users; link.user++)
        for (link.level = 1; link.level <= network->spectrum.power_levels; link.level++) {
            double rate_bps = trial_rate_bps(network, link);
            if (rate_bps == 0 || !fits(network, plan->links.items, plan->links.count, link))
                continue;
            CW_PUSH(plan->links, link);
            best_bps = fmax(best_bps, rate_bps + best_from(network, plan, movers, slot + 1));
            plan->links.count--;
        }
    return best_bps;
}

double trial_optimum_bps(const struct cw_central *central, uint32_t movers)
{
    struct cw_plan all = {0}, fixed = {0};
    cw_central_to_plan(central, &all);
    for (size_t i = 0; i < all.links.count; i++)
        if (!(movers >> all.links.items[i].station & 1))
            CW_PUSH(fixed.links, all.links.items[i]);
    double best_bps = trial_judge(central->network, &fixed);
    best_bps += best_from(central->network, &fixed, movers, 0);
    free(all.links.items);
    free(fixed.links.items);
    return best_bps;
}

void trial_scatter_links(struct cw_central *central, uint64_t seed)
{
    const struct cw_network *network = central->network;
    struct cw_random random = cw_random_stream(seed, "links");
    struct cw_plan plan = {0};
    for (uint32_t channel = 0; channel < network->spectrum.channels; channel++)
        for (size_t attempt = 0; attempt < 4 * central->count; attempt++) {
            uint32_t position = cw_random_below(&random, (uint32_t)central->count);
            struct cw_central_station *station = &central->stations[position];
            if (station->origins.count == 0)
                continue;
            uint32_t user = cw_random_below(&random, (uint32_t)station->origins.count);
            uint32_t level = 1 + cw_random_below(&random, network->spectrum.power_levels);
            struct cw_plan_link link = {position, station->origins.items[user], channel, level};
            if (trial_rate_bps(network, link) > 0 &&
                fits(network, plan.links.items, plan.links.count, link)) {
                CW_PUSH(plan.links, link);
                CW_PUSH(station->cell.links, (struct cw_link){user, channel, level});
            }
        }
    free(plan.links.items);
}
