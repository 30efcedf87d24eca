/* The programme with a column for each link. The chapter's one big-M row for a user and a channel
 * (eq. 3.8) is split: links that harm the user alone go in rows without any M, and the sum of the
 * others needs only a small one. */
#include "solvers/fairness/model.h"

/* A channel's columns. Those of station s run from first[s] to first[s + 1]. */
struct channel {
    const struct cw_fair_map *map;
    struct cw_fair_model *model;
    uint32_t number;
    uint32_t *first;
};

static double part_of_threshold(cw_interference_share share)
{
    return (double)share / (double)CW_INTERFERENCE_LIMIT;
}

static cw_interference_share interference(const struct channel *channel, uint32_t column,
                                          size_t listener)
{
    struct cw_plan_link link = channel->model->links.items[column];
    return link.user == listener ? 0 : cw_fair_map_share(channel->map, link, listener);
}

static void add_radio_rows(const struct channel *channel)
{
    struct cw_lp *lp = &channel->model->lp;
    for (size_t station = 0; station < channel->map->stations; station++) {
        const uint32_t *first = &channel->first[station];
        if (first[0] == first[1])
            continue;
        uint32_t row =
            cw_lp_add_row(lp, CW_LP_AT_MOST, 1, "radio_%s_c%u",
                          channel->map->network->stations.items[station].id, channel->number);
        for (uint32_t column = first[0]; column < first[1]; column++)
            cw_lp_add_term(lp, row, column, 1);
    }
}

/* A station's links that harm a user, and other stations' links to it: at most one is on air. */
static void add_harm_row(const struct channel *channel, uint32_t station, size_t user,
                         const cw_positions *own, cw_interference_share room)
{
    struct cw_lp *lp = &channel->model->lp;
    CW_SCRATCH cw_positions columns = {0};
    for (size_t i = 0; i < own->count; i++)
        if (channel->model->links.items[own->items[i]].station != station)
            CW_PUSH(columns, own->items[i]);
    size_t victims = columns.count;
    for (uint32_t column = channel->first[station]; column < channel->first[station + 1]; column++)
        if (interference(channel, column, user) > room)
            CW_PUSH(columns, column);
    if (victims > 0 && columns.count > victims) {
        uint32_t row =
            cw_lp_add_row(lp, CW_LP_AT_MOST, 1, "harm_%u_%zu_c%u", station, user, channel->number);
        for (size_t i = 0; i < columns.count; i++)
            cw_lp_add_term(lp, row, columns.items[i], 1);
    }
}

/* The links that a listener can bear one at a time must also fit in `room` together. For a user,
 * that holds only while one of its `own` links is on air; a primary user has none. */
static void add_sum_row(const struct channel *channel, size_t listener, const cw_positions *own,
                        cw_interference_share room)
{
    const struct cw_fair_map *map = channel->map;
    cw_interference_share excess = -room;
    for (size_t station = 0; station < map->stations; station++) {
        cw_interference_share loudest = 0;
        for (uint32_t at = channel->first[station]; at < channel->first[station + 1]; at++) {
            cw_interference_share share = interference(channel, at, listener);
            loudest = share <= room ? CW_MAX(loudest, share) : loudest;
        }
        excess += loudest;
    }
    if (excess <= 0)
        return;
    struct cw_lp *lp = &channel->model->lp;
    uint32_t row =
        cw_lp_add_row(lp, CW_LP_AT_MOST, part_of_threshold(own->count > 0 ? room + excess : room),
                      "sum_%zu_c%u", listener, channel->number);
    for (uint32_t column = channel->first[0]; column < channel->first[map->stations]; column++) {
        cw_interference_share share = interference(channel, column, listener);
        if (share > 0 && share <= room)
            cw_lp_add_term(lp, row, column, part_of_threshold(share));
    }
    for (size_t i = 0; i < own->count; i++)
        cw_lp_add_term(lp, row, own->items[i], part_of_threshold(excess));
}

static void add_interference_rows(const struct channel *channel)
{
    const struct cw_fair_map *map = channel->map;
    CW_SCRATCH cw_positions own = {0};
    const cw_positions *guarded = &map->guarded[channel->number];
    for (size_t i = 0; i < guarded->count; i++)
        add_sum_row(channel, guarded->items[i], &own, CW_INTERFERENCE_LIMIT - 1);
    for (size_t user = 0; user < map->users; user++) {
        own.count = 0;
        for (uint32_t column = channel->first[0]; column < channel->first[map->stations]; column++)
            if (channel->model->links.items[column].user == user)
                CW_PUSH(own, column);
        if (own.count == 0)
            continue;
        cw_interference_share room =
            CW_INTERFERENCE_LIMIT - 1 - map->background[channel->number * map->users + user];
        for (uint32_t station = 0; station < map->stations; station++)
            if (channel->first[station + 1] > channel->first[station])
                add_harm_row(channel, station, user, &own, room);
        add_sum_row(channel, user, &own, room);
    }
}

static int by_channel_then_station(const void *a, const void *b)
{
    const struct cw_plan_link *x = a, *y = b;
    const uint32_t first[] = {x->channel, x->station, x->user, x->level};
    const uint32_t second[] = {y->channel, y->station, y->user, y->level};
    for (size_t i = 0; i < CW_COUNT(first); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

bool cw_fair_model_of_links(const struct cw_fair_map *map, struct cw_fair_goal goal,
                            struct cw_fair_model *model)
{
    cw_fair_links links = {0};
    if (!cw_fair_model_list_links(model, map, goal, CW_FAIR_MAX_TERMS / CW_MAX(map->listeners, 1),
                                  &links)) {
        free(links.items);
        cw_fair_model_free(model);
        return false;
    }
    cw_sort(links.items, links.count, sizeof *links.items, by_channel_then_station);
    struct channel channel = {map, model, 0, cw_alloc(map->stations + 1, sizeof(uint32_t))};
    for (uint32_t next = 0; channel.number < map->channels; channel.number++) {
        for (uint32_t station = 0; station <= map->stations; station++) {
            channel.first[station] = next;
            while (next < links.count && links.items[next].channel == channel.number &&
                   links.items[next].station == station)
                cw_fair_model_add_column(model, map, goal, &links.items[next++], 1);
        }
        add_radio_rows(&channel);
        add_interference_rows(&channel);
    }
    cw_fair_model_add_users(model, map, goal);
    free(channel.first);
    free(links.items);
    return true;
}

bool cw_fair_model_of_max_min(const struct cw_fair_map *map, size_t served,
                              struct cw_fair_model *model)
{
    if (!cw_fair_model_of_links(map, (struct cw_fair_goal){0, served, map->users, true}, model))
        return false;
    struct cw_lp *lp = &model->lp;
    double top_bps = cw_fair_map_bound_bps(map, served);
    uint32_t smallest =
        cw_lp_add_column(lp, (struct cw_lp_column){1, 0, top_bps, false}, "min_rate_bps");
    /* The smallest rate is at most a served user's rate, and `top_bps` for one that is not. */
    CW_SCRATCH uint32_t *row_of = cw_alloc(map->users, sizeof *row_of);
    for (uint32_t column = 0; column < smallest; column++) {
        struct cw_plan_link link = model->links.items[column];
        if (row_of[link.user] == 0) {
            row_of[link.user] =
                cw_lp_add_row(lp, CW_LP_AT_MOST, top_bps, "rate_%s",
                              map->network->surroundings.sites[CW_USERS].items[link.user].id);
            cw_lp_add_term(lp, row_of[link.user], smallest, 1);
        }
        cw_lp_add_term(lp, row_of[link.user], column, top_bps - cw_fair_map_rate_bps(map, link));
        lp->columns.items[column].cost = 0;
    }
    return true;
}

bool cw_fair_model_of_relaxation(const struct cw_fair_map *map, size_t served,
                                 struct cw_fair_model *model)
{
    model->is_pooled = true;
    if (!cw_fair_model_of_max_min(map, served, model))
        return false;
    struct cw_lp *lp = &model->lp;
    for (size_t column = 0; column < lp->columns.count; column++)
        lp->columns.items[column].is_integer = false;
    for (struct cw_lp_term *term = lp->terms.items; term < lp->terms.items + lp->terms.count;
         term++)
        if (term->row >= model->first_user_row && term->column < model->links.count)
            term->factor *=
                (double)cw_fair_model_copies(model, map, model->links.items[term->column].channel);
    return true;
}
