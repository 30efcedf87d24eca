/* The priced move of move.h. Rates are remembered for the length of one call only, so that a cell
 * stays small at any number of power levels. */
#include <string.h>

#include "solvers/cells/priced_shortlist.h"

enum {
    MOST_OPTIONS = 16384, /* pairs of user and channel, beyond which users are shortlisted */
    SPARE_USERS = 32,     /* the least that a shortlist has beyond one for each channel */
};

/* A rival's link, as the own station bears on it. */
struct tenant {
    const uint32_t *its_quiet;
    double gain, rate_bps;
    uint32_t level;
    uint32_t own_quiet; /* any louder on its channel, and it must go */
    uint32_t own_user;  /* its user among the own ones, or CW_NONE */
};

struct market {
    const struct cw_spectrum *spectrum;
    const struct cw_cell *own;
    struct tenant *tenants; /* by channel, and within one the most tolerant first */
    uint32_t starts[CW_MAX_CHANNELS + 2];
    double *own_rates_bps; /* by level and user; a level's row is filled in on first use */
    bool has_rates[CW_MAX_POWER_LEVELS + 1];
    /* By own user. */
    double *ransoms_bps; /* the rate that a rival gives it now */
    double *prices_bps;  /* what rivals lose if it is served on the channel in hand */
};

static void insert_tenant(struct tenant *first, struct tenant *place, struct tenant tenant)
{
    for (; place > first && place[-1].own_quiet < tenant.own_quiet; place--)
        *place = place[-1];
    *place = tenant;
}

static void list_tenants(struct market *market, const struct cw_neighbourhood *neighbourhood)
{
    uint32_t ends[CW_MAX_CHANNELS], *starts = market->starts, channels = market->spectrum->channels;
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const cw_links *links = &neighbourhood->rivals[i].cell->links;
        for (size_t j = 0; j < links->count; j++)
            starts[links->items[j].channel + 1]++;
    }
    for (uint32_t channel = 0; channel < channels; channel++)
        starts[channel + 1] += starts[channel];
    memcpy(ends, starts, channels * sizeof *ends);
    market->tenants = cw_alloc(starts[channels], sizeof *market->tenants);
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood->rivals[i];
        for (size_t j = 0; j < rival->cell->links.count; j++) {
            struct cw_link link = rival->cell->links.items[j];
            double gain = rival->cell->users.items[link.user].gain;
            struct tenant tenant = {rival->its_quiet,
                                    gain,
                                    cw_radio_rate_bps(market->spectrum, gain, link.level),
                                    link.level,
                                    rival->own_quiet[link.user],
                                    rival->same_user[link.user]};
            if (tenant.own_user != CW_NONE)
                market->ransoms_bps[tenant.own_user] += tenant.rate_bps;
            insert_tenant(market->tenants + starts[link.channel],
                          market->tenants + ends[link.channel]++, tenant);
        }
    }
}

static const double *own_rates_bps(struct market *market, uint32_t level)
{
    size_t users = market->own->users.count;
    double *rates_bps = market->own_rates_bps + (level - 1) * users;
    for (size_t user = 0; !market->has_rates[level] && user < users; user++)
        rates_bps[user] =
            cw_radio_rate_bps(market->spectrum, market->own->users.items[user].gain, level);
    market->has_rates[level] = true;
    return rates_bps;
}

/* The own level has come down to what the tenant bears, so it stays, as loud as each user bears. */
static void spare(struct market *market, const struct tenant *tenant)
{
    double kept_bps[CW_MAX_POWER_LEVELS + 1];
    kept_bps[0] = 0;
    for (uint32_t level = 1; level < tenant->level; level++)
        kept_bps[level] = -1;
    kept_bps[tenant->level] = tenant->rate_bps;
    for (uint32_t user = 0; user < market->own->users.count; user++) {
        uint32_t level =
            user == tenant->own_user ? 0 : CW_MIN(tenant->level, tenant->its_quiet[user]);
        if (kept_bps[level] < 0)
            kept_bps[level] = cw_radio_rate_bps(market->spectrum, tenant->gain, level);
        market->prices_bps[user] -= kept_bps[level];
    }
}

static void offer(struct market *market, uint32_t channel, uint32_t level,
                  struct cw_options *options)
{
    const double *rates_bps = own_rates_bps(market, level);
    for (uint32_t user = 0; user < options->users; user++) {
        size_t at = user * options->channels + channel;
        double cost = market->prices_bps[user] - rates_bps[user];
        if (cost < options->costs[at] && rates_bps[user] > 0 &&
            cw_cell_ceiling(market->own, market->spectrum, user, channel) > 0) {
            options->costs[at] = cost;
            options->levels[at] = level;
        }
    }
}

/* Only the ceiling and the levels that just spare some tenant can be best. */
static void price_channel(struct market *market, uint32_t channel, struct cw_options *options)
{
    const struct tenant *first = market->tenants + market->starts[channel];
    const struct tenant *end = market->tenants + market->starts[channel + 1];
    double all_bps = 0;
    for (const struct tenant *tenant = first; tenant < end; tenant++)
        all_bps += tenant->rate_bps;
    for (size_t user = 0; user < options->users; user++)
        market->prices_bps[user] = all_bps + market->ransoms_bps[user];
    for (const struct tenant *tenant = first; tenant < end; tenant++)
        if (tenant->own_user != CW_NONE)
            market->prices_bps[tenant->own_user] -= tenant->rate_bps;
    for (uint32_t level = market->own->ceilings[channel]; level > 0;
         level = first < end ? first->own_quiet : 0) {
        for (; first < end && first->own_quiet >= level; first++)
            spare(market, first);
        offer(market, channel, level, options);
    }
}

static double loss_bps(const struct market *market, const cw_links *move)
{
    bool is_served[CW_MAX_CELL_USERS];
    memset(is_served, 0, market->own->users.count);
    for (size_t i = 0; i < move->count; i++)
        is_served[move->items[i].user] = true;
    double total_bps = 0;
    size_t next = 0;
    for (uint32_t channel = 0; channel < market->spectrum->channels; channel++) {
        const struct cw_link *own = NULL;
        if (next < move->count && move->items[next].channel == channel)
            own = &move->items[next++];
        for (uint32_t i = market->starts[channel]; i < market->starts[channel + 1]; i++) {
            const struct tenant *tenant = &market->tenants[i];
            if ((tenant->own_user != CW_NONE && is_served[tenant->own_user]) ||
                (own && own->level > tenant->own_quiet))
                total_bps += tenant->rate_bps;
            else if (own && tenant->level > tenant->its_quiet[own->user])
                total_bps += tenant->rate_bps - cw_radio_rate_bps(market->spectrum, tenant->gain,
                                                                  tenant->its_quiet[own->user]);
        }
    }
    return total_bps;
}

static double find_move(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    struct market market = {.spectrum = neighbourhood->spectrum, .own = neighbourhood->own};
    struct cw_options options = cw_options_new(neighbourhood);
    market.ransoms_bps =
        cw_alloc((2 + market.spectrum->power_levels) * options.users, sizeof(double));
    market.prices_bps = market.ransoms_bps + options.users;
    market.own_rates_bps = market.prices_bps + options.users;
    list_tenants(&market, neighbourhood);
    for (uint32_t channel = 0; channel < options.channels; channel++)
        price_channel(&market, channel, &options);
    cw_options_match(&options, move);
    double gain_bps = cw_move_gain_bps(neighbourhood, move, loss_bps(&market, move));
    free(market.tenants);
    free(market.ransoms_bps);
    return gain_bps;
}

double cw_move_priced(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    size_t channels = neighbourhood->spectrum->channels;
    size_t most_users = CW_MAX(MOST_OPTIONS / channels, channels + SPARE_USERS);
    if (neighbourhood->own->users.count > most_users)
        return cw_move_on_shortlist(neighbourhood, most_users, find_move, move);
    return find_move(neighbourhood, move);
}
