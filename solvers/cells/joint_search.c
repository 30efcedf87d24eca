/* Simulated annealing over the plans of joint_model.h, starting from what is on air.
 *
 * A step puts one link on a channel and throws off those that cannot stand beside it at any level;
 * the others turn down or up by themselves. If its user was served on another channel, the link
 * that the station had here goes there in exchange, so a cell can swap channels without a loss on
 * the way. Most steps are hopeless, and are dropped on an estimate before any level is worked out.
 *
 * Two things keep the answer close to the start, since each station that adds a link costs a claim.
 * Links on air get a small bonus while they stay in place, so nothing is relabelled for nothing;
 * and the plan kept is the best one seen net of its claims. */
#include <string.h>

#include "solvers/cells/joint_model.h"

/* Temperatures, as shares of the mean rate of a possible link. */
#define HOT 0.13F
#define COLD 0.035F
/* An estimate may fall short of the truth by about this share of that rate. */
#define DOUBT 0.01F
/* What a link on air gets for staying, likewise, besides a part of the cost of a claim. */
#define BONUS 0.015F
/* A gain below this share of that rate could be the rounding of floats. */
#define NOISE 1e-4F

enum {
    STAGES = 16,
    STEPS_PER_CHOICE = 200, /* more find nothing new in a small group */
    NOWHERE = 0xff,
};

struct choice {
    uint16_t offer, channel;
};

/* One channel of a plan, by station. */
struct layer {
    uint16_t offers[CW_JOINT_STATIONS];
    float rates[CW_JOINT_STATIONS];
    float total;
    float worth; /* with the bonuses */
};

/* What a new link must know of the offers of a layer, side by side, so that a loop over stations
 * becomes a few vector instructions. */
struct outline {
    struct cw_joint_levels least;
    struct cw_joint_levels
        borne[CW_JOINT_STATIONS]; /* [s].of[t]: the top level of s that t's link bears */
    uint16_t users[CW_JOINT_STATIONS];
    int16_t rates[CW_JOINT_STATIONS]; /* in ticks, of which a whole layer fits an int16_t */
    uint32_t adders;                  /* a bit for each station whose link is not on air now */
};

struct search {
    const struct cw_joint_model *model;
    struct layer layers[CW_JOINT_CHANNELS];
    struct outline outlines[CW_JOINT_CHANNELS];
    uint8_t channel_of[CW_JOINT_OFFERS]; /* by user; NOWHERE if it is not served */
    uint8_t station_of[CW_JOINT_OFFERS];
    struct choice choices[CW_JOINT_OFFERS * CW_JOINT_CHANNELS];
    uint32_t choice_count;
    float mean_rate, tick, bonus;
    struct cw_joint_plan best;
    float best_worth;
};

/* Rates the offers of a layer, and returns how much more it is worth than the one in place. */
static float weigh(const struct search *search, uint32_t channel, struct layer *layer)
{
    const struct cw_joint_model *model = search->model;
    struct cw_joint_levels levels = cw_joint_levels(model, channel, layer->offers);
    float total = 0;
    for (uint32_t station = 0; station < model->station_count; station++) {
        layer->rates[station] = model->offers[layer->offers[station]].rates[levels.of[station]];
        total += layer->rates[station];
    }
    uint16_t kept = 0;
    for (size_t i = 0; i < CW_JOINT_STATIONS; i++)
        kept += (layer->offers[i] != 0) & (layer->offers[i] == model->start.offers[channel][i]);
    layer->total = total;
    layer->worth = total + search->bonus * (float)kept;
    return layer->worth - search->layers[channel].worth;
}

/* Sets `after` to a channel's offers with one put in, and with no other link to the user `leaving`.
 * Returns an estimate of the change in rate, which leaves out who turns down or up. */
static inline float put(const struct search *search, struct choice choice, uint16_t leaving,
                        uint16_t *restrict after)
{
    const struct cw_joint_offer *offer = &search->model->offers[choice.offer];
    const struct outline *outline = &search->outlines[choice.channel];
    const int16_t *borne = outline->borne[offer->station].of;
    int16_t level = offer->room[choice.channel], lost = 0;
    for (size_t i = 0; i < CW_JOINT_STATIONS; i++) {
        int16_t goes =
            (int16_t) - ((offer->quiet.of[i] < outline->least.of[i]) |
                         (borne[i] < offer->least_level) | (outline->users[i] == offer->user) |
                         (outline->users[i] == leaving));
        int16_t limit = (int16_t)(borne[i] | (goes & INT16_MAX));
        after[i] = search->layers[choice.channel].offers[i] & (uint16_t)~goes;
        lost = (int16_t)(lost + (outline->rates[i] & goes));
        level = (int16_t)CW_MIN(level, limit);
    }
    after[offer->station] = choice.offer;
    return offer->rates[level] - (float)lost * search->tick;
}

static void trace(struct search *search, uint32_t channel, uint32_t station, uint16_t id)
{
    const struct cw_joint_offer *offer = &search->model->offers[id];
    struct outline *outline = &search->outlines[channel];
    if (search->channel_of[outline->users[station]] == channel &&
        search->station_of[outline->users[station]] == station)
        search->channel_of[outline->users[station]] = NOWHERE;
    search->channel_of[offer->user] = (uint8_t)channel;
    search->station_of[offer->user] = (uint8_t)station;
    outline->users[station] = offer->user;
    outline->least.of[station] = offer->least_level;
    for (size_t other = 0; other < CW_JOINT_STATIONS; other++)
        outline->borne[other].of[station] = offer->quiet.of[other];
    outline->borne[station].of[station] = 0;
    outline->adders &= ~(1U << station);
    if (id != 0 && id != search->model->start.offers[channel][station])
        outline->adders |= 1U << station;
}

static void adopt(struct search *search, uint32_t channel, const struct layer *layer)
{
    float per_tick = 1 / search->tick;
    for (uint32_t station = 0; station < search->model->station_count; station++) {
        if (layer->offers[station] != search->layers[channel].offers[station])
            trace(search, channel, station, layer->offers[station]);
        search->outlines[channel].rates[station] = (int16_t)(layer->rates[station] * per_tick);
    }
    search->layers[channel] = *layer;
}

/* Takes a step, unless it changes the plan's worth by less than `least`. Choosing a link that is in
 * place takes it off. */
static bool step(struct search *search, struct choice choice, float least)
{
    const struct cw_joint_offer *offer = &search->model->offers[choice.offer];
    uint16_t displaced = search->layers[choice.channel].offers[offer->station];
    uint16_t from = search->channel_of[offer->user];
    bool is_moved = from != NOWHERE && from != choice.channel;
    struct layer here, there;
    float estimate = put(search, choice, offer->user, here.offers);
    if (displaced == choice.offer) {
        here.offers[offer->station] = 0;
        estimate = -search->layers[from].rates[offer->station];
    } else if (is_moved && search->model->offers[displaced].room[from] > 0) {
        estimate += put(search, (struct choice){displaced, from}, offer->user, there.offers);
    } else if (is_moved) {
        memcpy(there.offers, search->layers[from].offers, sizeof there.offers);
        there.offers[search->station_of[offer->user]] = 0;
        estimate -= search->layers[from].rates[search->station_of[offer->user]];
    }
    if (estimate + DOUBT * search->mean_rate < least)
        return false;
    float change = weigh(search, choice.channel, &here);
    if (is_moved)
        change += weigh(search, from, &there);
    if (change < least)
        return false;
    if (is_moved)
        adopt(search, from, &there);
    adopt(search, choice.channel, &here);
    return true;
}

static void keep_if_best(struct search *search)
{
    float worth = 0;
    uint32_t adders = 0;
    for (uint32_t channel = 0; channel < search->model->channel_count; channel++) {
        worth += search->layers[channel].total;
        adders |= search->outlines[channel].adders;
    }
    if (worth <= search->best_worth)
        return;
    worth -=
        (search->model->claim_cost + NOISE * search->mean_rate) * (float)__builtin_popcount(adders);
    if (worth <= search->best_worth)
        return;
    search->best_worth = worth;
    for (uint32_t channel = 0; channel < search->model->channel_count; channel++)
        memcpy(search->best.offers[channel], search->layers[channel].offers,
               sizeof *search->best.offers);
}

/* Links on air that clash or have no room, as stale knowledge may show them, are left out. */
static void start_channel(struct search *search, uint16_t channel)
{
    const struct cw_joint_model *model = search->model;
    for (uint32_t station = 0; station < CW_JOINT_STATIONS; station++)
        trace(search, channel, station, 0);
    for (uint32_t station = 0; station < model->station_count; station++) {
        uint16_t id = model->start.offers[channel][station], user = model->offers[id].user;
        if (model->offers[id].room[channel] == 0 || search->channel_of[user] != NOWHERE)
            continue;
        struct layer layer = {0};
        put(search, (struct choice){id, channel}, user, layer.offers);
        weigh(search, channel, &layer);
        adopt(search, channel, &layer);
    }
}

static void list_choices(struct search *search)
{
    const struct cw_joint_model *model = search->model;
    float total = 0, top = 1e-30F;
    for (uint32_t id = 1; id < model->offer_count; id++) {
        const struct cw_joint_offer *offer = &model->offers[id];
        for (uint32_t channel = 0; channel < model->channel_count; channel++)
            if (offer->room[channel] > 0) {
                search->choices[search->choice_count++] =
                    (struct choice){(uint16_t)id, (uint16_t)channel};
                total += offer->rates[offer->room[channel]];
                top = CW_MAX(top, offer->rates[offer->room[channel]]);
            }
    }
    search->tick = top * CW_JOINT_STATIONS / INT16_MAX;
    search->mean_rate = total / (float)CW_MAX(search->choice_count, 1);
}

/* It falls evenly, and the last stage only climbs. */
static float temperature(uint32_t stage)
{
    return stage == STAGES - 1 ? 0 : HOT + (COLD - HOT) * (float)stage / (STAGES - 2);
}

struct cw_joint_plan cw_joint_search(const struct cw_joint_model *model, uint32_t effort,
                                     struct cw_random *random)
{
    struct search search = {.model = model, .best_worth = -INFINITY};
    memset(search.channel_of, NOWHERE, sizeof search.channel_of);
    list_choices(&search);
    search.bonus = BONUS * search.mean_rate + fminf(model->claim_cost, search.mean_rate) / 4;
    for (uint32_t channel = 0; channel < model->channel_count; channel++)
        start_channel(&search, (uint16_t)channel);
    keep_if_best(&search);
    uint32_t steps = CW_MIN(effort, search.choice_count * STEPS_PER_CHOICE) / STAGES;
    for (uint32_t stage = 0; stage < STAGES; stage++) {
        float heat = search.mean_rate * temperature(stage);
        for (uint32_t i = 0; i < steps; i++) {
            uint64_t bits = cw_random_next(random);
            struct choice choice = search.choices[(bits >> 32) * search.choice_count >> 32];
            /* Counting zeros draws from an exponential distribution, coarsely but with no log. */
            float halvings = (float)__builtin_ctzll(bits | 1U << 20) + 0.5F;
            if (step(&search, choice, -heat * (float)M_LN2 * halvings))
                keep_if_best(&search);
        }
    }
    return search.best;
}
