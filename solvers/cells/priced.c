/* The priced move of move.h. Rates are remembered for the length of one call only, so that a cell
 * stays small at any number of power levels. */
#include <string.h>

#include "solvers/cells/priced_shortlist.h"

enum {
    MOST_OPTIONS = 16384, /* pairs of user and channel, beyond which users are shortlisted */
    SPARE_USERS = 32,     /* the least that a shortlist has beyond one for each channel */
};

/* A rival's link, as the own station bears on it. */
struct rival_link {
    const uint32_t *its_quiet;
    double gain, rate_bps;
    uint32_t level;
    uint32_t own_quiet; /* any louder on its channel, and it must go */
    uint32_t own_user;  /* its user among the own ones, or CW_NONE */
};

struct pricing {
    const struct cw_spectrum *spectrum;
    const struct cw_cell *own;
    struct rival_link *rival_links; /* by channel, and within one the most tolerant first */
    uint32_t starts[CW_MAX_CHANNELS + 2];
    double *own_rates_bps; /* by level and user; a level's row is filled in on first use */
    bool has_rates[CW_MAX_POWER_LEVELS + 1];
    /* By own user. */
    double *ransoms_bps; /* the rate that a rival gives it now */
    double *prices_bps;  /* what rivals lose if it is served on the channel in hand */
};

static void insert_rival_link(struct rival_link *first, struct rival_link *place,
                              struct rival_link rival_link)
{
    for (; place > first && place[-1].own_quiet < rival_link.own_quiet; place--)
        *place = place[-1];
    *place = rival_link;
}

static void list_rival_links(struct pricing *pricing, const struct cw_neighbourhood *neighbourhood)
{
    uint32_t ends[CW_MAX_CHANNELS], *starts = pricing->starts,
                                    channels = pricing->spectrum->channels;
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const cw_links *links = &neighbourhood->rivals[i].cell->links;
        for (size_t j = 0; j < links->count; j++)
            starts[links->items[j].channel + 1]++;
    }
    for (uint32_t channel = 0; channel < channels; channel++)
        starts[channel + 1] += starts[channel];
    memcpy(ends, starts, channels * sizeof *ends);
    pricing->rival_links = cw_alloc(starts[channels], sizeof *pricing->rival_links);
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood->rivals[i];
        for (size_t j = 0; j < rival->cell->links.count; j++) {
            struct cw_link link = rival->cell->links.items[j];
            double gain = rival->cell->users.items[link.user].gain;
            struct rival_link rival_link = {rival->its_quiet,
                                            gain,
                                            cw_radio_rate_bps(pricing->spectrum, gain, link.level),
                                            link.level,
                                            rival->own_quiet[link.user],
                                            rival->same_user[link.user]};
            if (rival_link.own_user != CW_NONE)
                pricing->ransoms_bps[rival_link.own_user] += rival_link.rate_bps;
            insert_rival_link(pricing->rival_links + starts[link.channel],
                              pricing->rival_links + ends[link.channel]++, rival_link);
        }
    }
}

static const double *own_rates_bps(struct pricing *pricing, uint32_t level)
{
    size_t users = pricing->own->users.count;
    double *rates_bps = pricing->own_rates_bps + (level - 1) * users;
    for (size_t user = 0; !pricing->has_rates[level] && user < users; user++)
        rates_bps[user] =
            cw_radio_rate_bps(pricing->spectrum, pricing->own->users.items[user].gain, level);
    pricing->has_rates[level] = true;
    return rates_bps;
}

/* The own level no longer harms this link, so it stays, at the level that each own user allows. */
static void spare(struct pricing *pricing, const struct rival_link *rival_link)
{
    double kept_bps[CW_MAX_POWER_LEVELS + 1];
    kept_bps[0] = 0;
    for (uint32_t level = 1; level < rival_link->level; level++)
        kept_bps[level] = -1;
    kept_bps[rival_link->level] = rival_link->rate_bps;
    for (uint32_t user = 0; user < pricing->own->users.count; user++) {
        uint32_t level = user == rival_link->own_user
                             ? 0
                             : CW_MIN(rival_link->level, rival_link->its_quiet[user]);
        if (kept_bps[level] < 0)
            kept_bps[level] = cw_radio_rate_bps(pricing->spectrum, rival_link->gain, level);
        pricing->prices_bps[user] -= kept_bps[level];
    }
}

static void offer(struct pricing *pricing, uint32_t channel, uint32_t level,
                  struct cw_options *options)
{
    const double *rates_bps = own_rates_bps(pricing, level);
    for (uint32_t user = 0; user < options->users; user++) {
        size_t at = user * options->channels + channel;
        double cost = pricing->prices_bps[user] - rates_bps[user];
        if (cost < options->costs[at] && rates_bps[user] > 0 &&
            cw_cell_ceiling(pricing->own, pricing->spectrum, user, channel) > 0) {
            options->costs[at] = cost;
            options->levels[at] = level;
        }
    }
}

/* Only the ceiling and the levels that just spare some rival's link can be best. */
static void price_channel(struct pricing *pricing, uint32_t channel, struct cw_options *options)
{
    const struct rival_link *first = pricing->rival_links + pricing->starts[channel];
    const struct rival_link *end = pricing->rival_links + pricing->starts[channel + 1];
    double all_bps = 0;
    for (const struct rival_link *rival_link = first; rival_link < end; rival_link++)
        all_bps += rival_link->rate_bps;
    for (size_t user = 0; user < options->users; user++)
        pricing->prices_bps[user] = all_bps + pricing->ransoms_bps[user];
    for (const struct rival_link *rival_link = first; rival_link < end; rival_link++)
        if (rival_link->own_user != CW_NONE)
            pricing->prices_bps[rival_link->own_user] -= rival_link->rate_bps;
    for (uint32_t level = pricing->own->ceilings[channel]; level > 0;
         level = first < end ? first->own_quiet : 0) {
        for (; first < end && first->own_quiet >= level; first++)
            spare(pricing, first);
        offer(pricing, channel, level, options);
    }
}

static double loss_bps(const struct pricing *pricing, const cw_links *move)
{
    bool is_served[CW_MAX_CELL_USERS];
    memset(is_served, 0, pricing->own->users.count);
    for (size_t i = 0; i < move->count; i++)
        is_served[move->items[i].user] = true;
    double total_bps = 0;
    size_t next = 0;
    for (uint32_t channel = 0; channel < pricing->spectrum->channels; channel++) {
        const struct cw_link *own = NULL;
        if (next < move->count && move->items[next].channel == channel)
            own = &move->items[next++];
        for (uint32_t i = pricing->starts[channel]; i < pricing->starts[channel + 1]; i++) {
            const struct rival_link *rival_link = &pricing->rival_links[i];
            if ((rival_link->own_user != CW_NONE && is_served[rival_link->own_user]) ||
                (own && own->level > rival_link->own_quiet))
                total_bps += rival_link->rate_bps;
            else if (own && rival_link->level > rival_link->its_quiet[own->user])
                total_bps +=
                    rival_link->rate_bps - cw_radio_rate_bps(pricing->spectrum, rival_link->gain,
                                                             rival_link->its_quiet[own->user]);
        }
    }
    return total_bps;
}

static double find_move(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    struct pricing pricing = {.spectrum = neighbourhood->spectrum, .own = neighbourhood->own};
    struct cw_options options = cw_options_new(neighbourhood);
    pricing.ransoms_bps =
        cw_alloc((2 + pricing.spectrum->power_levels) * options.users, sizeof(double));
    pricing.prices_bps = pricing.ransoms_bps + options.users;
    pricing.own_rates_bps = pricing.prices_bps + options.users;
    list_rival_links(&pricing, neighbourhood);
    for (uint32_t channel = 0; channel < options.channels; channel++)
        price_channel(&pricing, channel, &options);
    cw_options_match(&options, move);
    double gain_bps = cw_move_gain_bps(neighbourhood, move, loss_bps(&pricing, move));
    free(pricing.rival_links);
    free(pricing.ransoms_bps);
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
