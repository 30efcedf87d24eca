#include "solvers/fairness/occupancy.h"

struct cw_fair_occupancy cw_fair_occupancy_new(const struct cw_fair_map *map)
{
    return (struct cw_fair_occupancy){
        .map = map,
        .links = cw_alloc(map->users, sizeof(struct cw_plan_link)),
        .radios = cw_alloc(map->stations * map->channels, sizeof(struct cw_plan_link)),
        .heard = cw_alloc(map->listeners, sizeof(cw_interference_share)),
        .users_on = cw_alloc(map->channels, sizeof(cw_positions))};
}

void cw_fair_occupancy_free(struct cw_fair_occupancy *occupancy)
{
    for (size_t channel = 0; channel < occupancy->map->channels; channel++)
        free(occupancy->users_on[channel].items);
    free(occupancy->users_on);
    free(occupancy->heard);
    free(occupancy->radios);
    free(occupancy->links);
}

/* What a listener hears from a channel's links, and the user of the loudest one. */
static cw_interference_share listen_to(const struct cw_fair_occupancy *occupancy, uint32_t channel,
                                       size_t listener, uint32_t *loudest)
{
    const cw_positions *users = &occupancy->users_on[channel];
    cw_interference_share total = 0, most = -1;
    *loudest = CW_FAIR_NOBODY;
    for (size_t i = 0; i < users->count; i++) {
        cw_interference_share share =
            cw_fair_map_share(occupancy->map, occupancy->links[users->items[i]], listener);
        total += share;
        if (share > most) {
            most = share;
            *loudest = users->items[i];
        }
    }
    return total;
}

static cw_interference_share heard_by_user(const struct cw_fair_occupancy *occupancy,
                                           struct cw_plan_link link, uint32_t *loudest)
{
    return occupancy->map->background[link.channel * occupancy->map->users + link.user] +
           listen_to(occupancy, link.channel, link.user, loudest);
}

static bool would_harm(const struct cw_fair_occupancy *occupancy, struct cw_plan_link link,
                       size_t listener)
{
    return occupancy->heard[listener] + cw_fair_map_share(occupancy->map, link, listener) >=
           CW_INTERFERENCE_LIMIT;
}

uint32_t cw_fair_occupancy_blocker(const struct cw_fair_occupancy *occupancy,
                                   struct cw_plan_link link)
{
    const cw_positions *users = &occupancy->users_on[link.channel];
    const cw_positions *guarded = &occupancy->map->guarded[link.channel];
    for (size_t i = 0; i < users->count; i++) {
        uint32_t user = users->items[i];
        if (occupancy->links[user].station == link.station || would_harm(occupancy, link, user))
            return user;
    }
    uint32_t loudest;
    if (heard_by_user(occupancy, link, &loudest) >= CW_INTERFERENCE_LIMIT)
        return loudest;
    for (size_t i = 0; i < guarded->count; i++)
        if (would_harm(occupancy, link, guarded->items[i])) {
            listen_to(occupancy, link.channel, guarded->items[i], &loudest);
            return loudest;
        }
    return CW_FAIR_NOBODY;
}

static struct cw_plan_link *radio_of(const struct cw_fair_occupancy *occupancy, uint32_t station,
                                     uint32_t channel)
{
    return &occupancy->radios[station * occupancy->map->channels + channel];
}

size_t cw_fair_occupancy_clashes(const struct cw_fair_occupancy *occupancy,
                                 struct cw_plan_link link)
{
    const cw_positions *near = &occupancy->map->near[link.user];
    size_t count = 0;
    for (size_t i = 0; i < near->count; i++) {
        struct cw_plan_link other = *radio_of(occupancy, near->items[i], link.channel);
        count += other.level > 0 &&
                 (other.station == link.station ||
                  cw_fair_map_share(occupancy->map, other, link.user) >= CW_INTERFERENCE_LIMIT ||
                  cw_fair_map_share(occupancy->map, link, other.user) >= CW_INTERFERENCE_LIMIT);
    }
    return count;
}

static void spread(struct cw_fair_occupancy *occupancy, struct cw_plan_link link,
                   cw_interference_share sign)
{
    const cw_positions *lists[] = {&occupancy->users_on[link.channel],
                                   &occupancy->map->guarded[link.channel]};
    for (size_t list = 0; list < CW_COUNT(lists); list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            uint32_t listener = lists[list]->items[i];
            occupancy->heard[listener] += sign * cw_fair_map_share(occupancy->map, link, listener);
        }
}

void cw_fair_occupancy_add(struct cw_fair_occupancy *occupancy, struct cw_plan_link link)
{
    uint32_t loudest;
    occupancy->heard[link.user] = heard_by_user(occupancy, link, &loudest);
    spread(occupancy, link, 1);
    occupancy->links[link.user] = *radio_of(occupancy, link.station, link.channel) = link;
    CW_PUSH(occupancy->users_on[link.channel], link.user);
    occupancy->served++;
}

bool cw_fair_occupancy_try(struct cw_fair_occupancy *occupancy, struct cw_plan_link link)
{
    if (occupancy->links[link.user].level > 0 || cw_fair_occupancy_clashes(occupancy, link) > 0 ||
        cw_fair_occupancy_blocker(occupancy, link) != CW_FAIR_NOBODY)
        return false;
    cw_fair_occupancy_add(occupancy, link);
    return true;
}

struct cw_plan_link cw_fair_occupancy_remove(struct cw_fair_occupancy *occupancy, uint32_t user)
{
    struct cw_plan_link link = occupancy->links[user];
    cw_positions *users = &occupancy->users_on[link.channel];
    size_t at = 0;
    while (users->items[at] != user)
        at++;
    users->items[at] = users->items[--users->count];
    spread(occupancy, link, -1);
    occupancy->links[user].level = radio_of(occupancy, link.station, link.channel)->level = 0;
    occupancy->served--;
    return link;
}

static int by_station(const void *a, const void *b)
{
    const struct cw_plan_link *first = a, *second = b;
    if (first->station != second->station)
        return first->station < second->station ? -1 : 1;
    return (first->channel > second->channel) - (first->channel < second->channel);
}

void cw_fair_occupancy_save(const struct cw_fair_occupancy *occupancy, struct cw_plan *plan)
{
    plan->links.count = 0;
    for (size_t user = 0; user < occupancy->map->users; user++)
        if (occupancy->links[user].level > 0)
            CW_PUSH(plan->links, occupancy->links[user]);
    cw_sort(plan->links.items, plan->links.count, sizeof *plan->links.items, by_station);
}

static bool turn_up_once(struct cw_fair_occupancy *occupancy, uint32_t user)
{
    struct cw_plan_link link = occupancy->links[user];
    if (link.level == cw_fair_map_option(occupancy->map, link).level)
        return false;
    struct cw_plan_link louder = cw_fair_occupancy_remove(occupancy, user);
    louder.level++;
    if (cw_fair_occupancy_try(occupancy, louder))
        return true;
    cw_fair_occupancy_add(occupancy, link);
    return false;
}

void cw_fair_plan_turn_up(const struct cw_fair_map *map, struct cw_plan *plan)
{
    CW_SCOPED(cw_fair_occupancy) occupancy = cw_fair_occupancy_new(map);
    size_t count = plan->links.count;
    CW_SCRATCH struct cw_ranked *queue = cw_alloc(count, sizeof *queue);
    for (size_t i = 0; i < count; i++) {
        cw_fair_occupancy_add(&occupancy, plan->links.items[i]);
        queue[i].item = plan->links.items[i].user;
    }
    while (count > 0) {
        for (size_t i = 0; i < count; i++)
            queue[i].key = cw_fair_map_rate_bps(map, occupancy.links[queue[i].item]);
        cw_sort_rising(queue, count);
        size_t risen = 0;
        for (size_t i = 0; i < count; i++)
            if (turn_up_once(&occupancy, queue[i].item))
                queue[risen++] = queue[i];
        count = risen;
    }
    cw_fair_occupancy_save(&occupancy, plan);
}

double cw_fair_plan_slowest_bps(const struct cw_fair_map *map, const struct cw_plan *plan,
                                double above_bps)
{
    double slowest_bps = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        double rate_bps = cw_fair_map_rate_bps(map, plan->links.items[i]);
        if (rate_bps > above_bps && (slowest_bps == 0 || rate_bps < slowest_bps))
            slowest_bps = rate_bps;
    }
    return slowest_bps;
}

void cw_fair_plan_keep_better(const struct cw_fair_map *map, struct cw_plan *best,
                              struct cw_plan other)
{
    bool better =
        other.links.count != best->links.count
            ? other.links.count > best->links.count
            : cw_fair_plan_slowest_bps(map, &other, 0) > cw_fair_plan_slowest_bps(map, best, 0);
    free(better ? best->links.items : other.links.items);
    if (better)
        *best = other;
}
