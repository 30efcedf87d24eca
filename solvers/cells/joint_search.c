/* Simulated annealing over the plans of joint_model.h. */
#include <string.h>

#include "solvers/cells/joint_model.h"

#define HOT 0.12
#define COLD 0.01

enum {
    STAGES = 16,
    STEPS_PER_CHOICE = 200,
    NOWHERE = 0xff,
};

struct slot {
    uint8_t channel, station;
};

struct choice {
    uint16_t offer, channel;
};

struct search {
    const struct cw_joint_model *model;
    struct cw_joint_plan plan;
    float values[CW_JOINT_CHANNELS];
    struct slot served[CW_JOINT_OFFERS]; /* by user */
    struct choice choices[CW_JOINT_OFFERS * CW_JOINT_CHANNELS];
    uint32_t choice_count;
};

static float value_of(const struct cw_joint_model *model, uint32_t channel, const uint16_t *offers)
{
    struct cw_joint_levels levels = cw_joint_levels(model, channel, offers);
    float value = 0;
    for (uint32_t station = 0; station < model->station_count; station++)
        value += model->offers[offers[station]].rates[levels.of[station]];
    return value;
}

static void put(const struct cw_joint_model *model, uint16_t *offers, uint16_t id)
{
    const struct cw_joint_offer *offer = &model->offers[id];
    for (uint32_t station = 0; station < model->station_count; station++) {
        const struct cw_joint_offer *other = &model->offers[offers[station]];
        bool fits = (offer->quiet.of[station] >= other->least_level) &
                    (other->quiet.of[offer->station] >= offer->least_level) &
                    (other->user != offer->user);
        offers[station] &= (uint16_t)-fits;
    }
    offers[offer->station] = id;
}

static void adopt(struct search *search, uint32_t channel, const uint16_t *offers, float value)
{
    const struct cw_joint_model *model = search->model;
    for (uint32_t station = 0; station < model->station_count; station++) {
        struct slot *slot =
            &search->served[model->offers[search->plan.offers[channel][station]].user];
        if (slot->channel == channel)
            slot->channel = NOWHERE;
    }
    for (uint32_t station = 0; station < model->station_count; station++)
        search->served[model->offers[offers[station]].user] =
            (struct slot){(uint8_t)channel, (uint8_t)station};
    memcpy(search->plan.offers[channel], offers, sizeof search->plan.offers[channel]);
    search->values[channel] = value;
}

static float step(struct search *search, struct choice choice, float least)
{
    const struct cw_joint_model *model = search->model;
    const struct cw_joint_offer *offer = &model->offers[choice.offer];
    uint16_t here[CW_JOINT_STATIONS], there[CW_JOINT_STATIONS];
    uint16_t displaced = search->plan.offers[choice.channel][offer->station];
    memcpy(here, search->plan.offers[choice.channel], sizeof here);
    if (displaced == choice.offer)
        here[offer->station] = 0;
    else
        put(model, here, choice.offer);
    float here_value = value_of(model, choice.channel, here);
    float change = here_value - search->values[choice.channel];
    struct slot from = search->served[offer->user];
    if (from.channel != NOWHERE && from.channel != choice.channel) {
        memcpy(there, search->plan.offers[from.channel], sizeof there);
        there[from.station] = 0;
        if (model->offers[displaced].room[from.channel] > 0)
            put(model, there, displaced);
        float there_value = value_of(model, from.channel, there);
        change += there_value - search->values[from.channel];
        if (change < least)
            return 0;
        adopt(search, from.channel, there, there_value);
    }
    if (change < least)
        return 0;
    adopt(search, choice.channel, here, here_value);
    return change;
}

struct cw_joint_plan cw_joint_search(const struct cw_joint_model *model, uint32_t effort,
                                     struct cw_random *random)
{
    struct search search = {.model = model};
    memset(search.served, NOWHERE, sizeof search.served);
    float scale = 0;
    for (uint16_t channel = 0; channel < model->channel_count; channel++) {
        uint16_t offers[CW_JOINT_STATIONS] = {0};
        for (uint32_t station = 0; station < model->station_count; station++) {
            uint16_t id = model->start.offers[channel][station];
            if (model->offers[id].room[channel] > 0 &&
                search.served[model->offers[id].user].channel == NOWHERE)
                put(model, offers, id);
        }
        adopt(&search, channel, offers, value_of(model, channel, offers));
        for (uint16_t id = 1; id < model->offer_count; id++)
            if (model->offers[id].room[channel] > 0) {
                search.choices[search.choice_count++] = (struct choice){id, channel};
                scale += model->offers[id].rates[model->offers[id].room[channel]];
            }
    }
    struct cw_joint_plan best = search.plan;
    scale /= (float)CW_MAX(search.choice_count, 1);
    effort = CW_MIN(effort, search.choice_count * STEPS_PER_CHOICE);
    float gain = 0, best_gain = 1e-3F;
    for (uint32_t stage = 0; stage < STAGES; stage++) {
        float heat = scale * (float)(HOT + (COLD - HOT) * stage / (STAGES - 1));
        for (uint32_t i = 0; i < effort / STAGES; i++) {
            uint64_t bits = cw_random_next(random);
            struct choice choice = search.choices[(bits >> 32) * search.choice_count >> 32];
            gain += step(&search, choice,
                         -heat * 0.7F * ((float)__builtin_ctzll(bits | 1U << 20) + 0.5F));
            if (gain > best_gain) {
                best_gain = gain + 1e-3F;
                best = search.plan;
            }
        }
    }
    return best;
}
