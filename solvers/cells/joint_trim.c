/* Annealing wanders, so its best plan differs from the start in ways that win nothing. Here whole
 * channels get their old numbers back where that loses nothing, and then each station in turn tries
 * going back to its old links, along with everyone that those would clash with. */
#include <string.h>

#include "solvers/assignment/assignment.h"
#include "solvers/cells/joint_model.h"

/* The total rate of some offers on a channel, or -INFINITY if one of them cannot be received. */
static double rate_of(const struct cw_joint_model *model, uint32_t channel, const uint16_t *offers)
{
    struct cw_joint_levels levels = cw_joint_levels(model, channel, offers);
    double total = 0;
    for (uint32_t station = 0; station < model->station_count; station++) {
        const struct cw_joint_offer *offer = &model->offers[offers[station]];
        if (levels.of[station] < offer->least_level)
            return -INFINITY;
        total += offer->rates[levels.of[station]];
    }
    return total;
}

static double net_worth(const struct cw_joint_model *model, const struct cw_joint_plan *plan)
{
    double worth = 0;
    uint32_t adders = 0;
    for (uint32_t channel = 0; channel < model->channel_count; channel++) {
        const uint16_t *offers = plan->offers[channel];
        worth += rate_of(model, channel, offers);
        for (uint32_t station = 0; station < model->station_count; station++)
            if (offers[station] != 0 && offers[station] != model->start.offers[channel][station])
                adders |= 1U << station;
    }
    return worth - (double)model->claim_cost * __builtin_popcount(adders);
}

static void adopt_unless_worse(const struct cw_joint_model *model,
                               const struct cw_joint_plan *trial, struct cw_joint_plan *plan)
{
    double worth = net_worth(model, plan);
    if (net_worth(model, trial) >= worth - 1e-12 * fabs(worth))
        *plan = *trial;
}

static void renumber_channels(const struct cw_joint_model *model, struct cw_joint_plan *plan)
{
    size_t count = model->channel_count;
    double costs[CW_JOINT_CHANNELS * CW_JOINT_CHANNELS] = {0};
    for (uint32_t from = 0; from < count; from++) {
        const uint16_t *offers = plan->offers[from];
        double rate = rate_of(model, from, offers);
        for (uint32_t to = 0; to < count; to++) {
            double added = 0;
            for (uint32_t station = 0; station < model->station_count; station++)
                added +=
                    offers[station] != 0 && offers[station] != model->start.offers[to][station];
            costs[from * count + to] = rate_of(model, to, offers) < rate ? CW_FORBIDDEN : added;
        }
    }
    uint32_t channel_of[CW_JOINT_CHANNELS];
    cw_assignment_solve(costs, count, count, channel_of);
    struct cw_joint_plan trial = *plan;
    for (uint32_t from = 0; from < count; from++)
        memcpy(trial.offers[channel_of[from]], plan->offers[from], sizeof *plan->offers);
    adopt_unless_worse(model, &trial, plan);
}

/* A bit for each station that has a link in the plan that cannot stand beside this one. */
static uint32_t opponents(const struct cw_joint_model *model, const struct cw_joint_plan *plan,
                          const uint8_t *station_of, uint32_t channel, uint16_t id)
{
    const struct cw_joint_offer *offer = &model->offers[id];
    uint32_t found = 1U << station_of[offer->user];
    for (uint32_t station = 0; station < model->station_count; station++) {
        const struct cw_joint_offer *other = &model->offers[plan->offers[channel][station]];
        if (offer->quiet.of[station] < other->least_level ||
            other->quiet.of[offer->station] < offer->least_level)
            found |= 1U << station;
    }
    return found;
}

/* Whether a plan serves nobody twice, which a start pieced together from stale news may do. */
static bool list_servers(const struct cw_joint_model *model, const struct cw_joint_plan *plan,
                         uint8_t *station_of)
{
    bool is_sound = true;
    memset(station_of, CW_JOINT_STATIONS, CW_JOINT_OFFERS);
    for (uint32_t channel = 0; channel < model->channel_count; channel++)
        for (uint32_t station = 0; station < model->station_count; station++) {
            uint16_t user = model->offers[plan->offers[channel][station]].user;
            is_sound &= user == 0 || station_of[user] == CW_JOINT_STATIONS;
            station_of[user] = (uint8_t)station;
        }
    return is_sound;
}

static void send_back(const struct cw_joint_model *model, uint32_t first,
                      struct cw_joint_plan *plan)
{
    uint8_t station_of[CW_JOINT_OFFERS];
    list_servers(model, plan, station_of);
    struct cw_joint_plan trial = *plan;
    uint32_t done = 1U << CW_JOINT_STATIONS; /* the server of those who have none */
    for (uint32_t waiting = 1U << first; waiting != 0; waiting &= ~done) {
        uint32_t station = (uint32_t)__builtin_ctz(waiting);
        done |= 1U << station;
        for (uint32_t channel = 0; channel < model->channel_count; channel++) {
            uint16_t id = model->start.offers[channel][station];
            trial.offers[channel][station] = id;
            if (id != 0)
                waiting |= opponents(model, plan, station_of, channel, id);
        }
    }
    if (list_servers(model, &trial, station_of))
        adopt_unless_worse(model, &trial, plan);
}

void cw_joint_trim(const struct cw_joint_model *model, struct cw_joint_plan *plan)
{
    if (memcmp(plan, &model->start, sizeof *plan) == 0)
        return;
    renumber_channels(model, plan);
    for (uint32_t station = 0; station < model->station_count; station++)
        send_back(model, station, plan);
}
