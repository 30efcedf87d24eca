/* Annealing, for any size. Given a floor on the rates, each link is best at the lowest level that
 * reaches it, so a step only chooses a station and a channel for an unserved user and turns out the
 * links in its way. The floor is then bisected. Effort is counted, not timed, so a seed repeats. */
#include "common/random.h"
#include "solvers/fairness/fairness.h"
#include "solvers/fairness/occupancy.h"

enum {
    /* Work is counted in looks at a nearby station. */
    WORK_PER_OPTION = 8000,
    FIRST_WORK = 200000000, /* the most for finding whom to serve */
    FLOOR_SHARE = 10,       /* each floor gets this many times less */
    RECEIVER_WORK = 5,      /* for each receiver on a channel whose sums a step changes */
    MOST_EVICTED = 2,
};

/* At the start, the chance of a step that loses a user; it falls to 0. */
#define SETBACK_CHANCE 0.05

struct walk {
    const struct cw_fair_request *request;
    struct cw_random *random;
    double floor_bps;
    struct cw_fair_occupancy occupancy;
    cw_positions waiting; /* unserved users that could reach the floor alone */
    struct cw_plan best;
    size_t work;
};

static bool settle_level(const struct walk *walk, struct cw_plan_link *link)
{
    uint32_t highest = link->level;
    link->level = cw_fair_map_lowest_level(walk->request->map, *link, walk->floor_bps);
    return link->level <= highest;
}

struct seat {
    struct cw_plan_link link;
    double rate_bps;
    size_t option;
};

/* Low powers and short links leave the most room for others. */
static int quietest_first(const void *a, const void *b)
{
    const struct seat *first = a, *second = b;
    if (first->link.level != second->link.level)
        return first->link.level < second->link.level ? -1 : 1;
    if (first->rate_bps != second->rate_bps)
        return first->rate_bps > second->rate_bps ? -1 : 1;
    return (first->option > second->option) - (first->option < second->option);
}

/* Keeps what it can of an earlier plan, and then seats whoever fits. */
static void begin(struct walk *walk, const struct cw_plan *start)
{
    const struct cw_fair_map *map = walk->request->map;
    for (size_t i = 0; i < start->links.count; i++) {
        struct cw_plan_link link = cw_fair_map_option(map, start->links.items[i]);
        if (settle_level(walk, &link))
            cw_fair_occupancy_try(&walk->occupancy, link);
    }
    CW_SCRATCH struct seat *seats = cw_alloc(map->options.count, sizeof *seats);
    size_t count = 0;
    for (size_t i = 0; i < map->options.count; i++) {
        struct cw_plan_link link = map->options.items[i];
        if (settle_level(walk, &link))
            seats[count++] = (struct seat){link, cw_fair_map_rate_bps(map, link), i};
    }
    cw_sort(seats, count, sizeof *seats, quietest_first);
    for (size_t i = 0; i < count; i++) {
        if (i % 256 == 255 && cw_deadline_has_passed(walk->request->deadline))
            break;
        cw_fair_occupancy_try(&walk->occupancy, seats[i].link);
    }
    for (size_t i = 0; i < count; i++)
        if (walk->occupancy.links[seats[i].link.user].level == 0)
            CW_PUSH(walk->waiting, seats[i].link.user);
    cw_positions_sort(&walk->waiting);
}

static void remember(struct walk *walk)
{
    if (walk->occupancy.served > walk->best.links.count)
        cw_fair_occupancy_save(&walk->occupancy, &walk->best);
}

static void step(struct walk *walk, size_t allowed)
{
    const struct cw_fair_map *map = walk->request->map;
    uint32_t place = cw_random_below(walk->random, (uint32_t)walk->waiting.count);
    const size_t *first = &map->first_option[walk->waiting.items[place]];
    uint32_t choice = cw_random_below(walk->random, (uint32_t)(first[1] - first[0]));
    struct cw_plan_link link = map->options.items[first[0] + choice], evicted[MOST_EVICTED];
    walk->work += 1 + map->near[link.user].count;
    if (!settle_level(walk, &link) || cw_fair_occupancy_clashes(&walk->occupancy, link) > allowed)
        return;
    /* A loud link gets fewer turns, as it leaves less room. */
    if (cw_random_below(walk->random, link.level) >= (map->network->spectrum.power_levels + 4) / 5)
        return;
    walk->work += RECEIVER_WORK *
                  (walk->occupancy.users_on[link.channel].count + map->guarded[link.channel].count);
    if (allowed > 1)
        remember(walk);
    size_t count = 0;
    for (uint32_t blocker;
         (blocker = cw_fair_occupancy_blocker(&walk->occupancy, link)) != CW_FAIR_NOBODY;) {
        if (count == allowed) {
            while (count > 0)
                cw_fair_occupancy_add(&walk->occupancy, evicted[--count]);
            return;
        }
        evicted[count++] = cw_fair_occupancy_remove(&walk->occupancy, blocker);
    }
    cw_fair_occupancy_add(&walk->occupancy, link);
    walk->waiting.items[place] = walk->waiting.items[--walk->waiting.count];
    while (count > 0)
        CW_PUSH(walk->waiting, evicted[--count].user);
}

/* The plan with the most users found at `floor_bps` or more; it stops at `enough` of them. */
static struct cw_plan anneal(struct walk walk, const struct cw_plan *start, size_t enough,
                             size_t work)
{
    const struct cw_fair_map *map = walk.request->map;
    walk.occupancy = cw_fair_occupancy_new(map);
    begin(&walk, start);
    for (size_t steps = 0;
         walk.work < work && walk.occupancy.served < enough && walk.waiting.count > 0; steps++) {
        if (steps % 256 == 0 && cw_deadline_has_passed(walk.request->deadline))
            break;
        double heat = 1 - (double)walk.work / (double)work;
        step(&walk, cw_random_unit(walk.random) < SETBACK_CHANCE * heat * heat ? MOST_EVICTED : 1);
    }
    remember(&walk);
    cw_fair_occupancy_free(&walk.occupancy);
    free(walk.waiting.items);
    cw_fair_plan_turn_up(map, &walk.best);
    return walk.best;
}

static struct cw_fair_answer solve(const struct cw_fair_request *request)
{
    const struct cw_fair_map *map = request->map;
    struct cw_random random = cw_random_stream(request->seed, "fairness");
    struct walk walk = {.request = request, .random = &random};
    struct cw_fair_answer answer = {.most_served = cw_fair_map_most_served(map),
                                    .relaxation_bps = NAN};
    struct cw_plan *plan = &answer.plan;
    size_t work = WORK_PER_OPTION * CW_MIN(map->options.count, FIRST_WORK / WORK_PER_OPTION);
    *plan = anneal(walk, plan, answer.most_served, work);
    size_t high = cw_fair_map_rank(map, cw_fair_map_bound_bps(map, plan->links.count));
    while (!cw_deadline_has_passed(request->deadline)) {
        size_t low = cw_fair_map_rank(map, cw_fair_plan_slowest_bps(map, plan, 0));
        if (low >= high)
            break;
        size_t middle = (low + high) / 2;
        walk.floor_bps = map->rates_bps.items[middle];
        struct cw_plan found = anneal(walk, plan, plan->links.count, work / FLOOR_SHARE);
        if (found.links.count < plan->links.count)
            high = middle;
        cw_fair_plan_keep_better(map, plan, found);
    }
    answer.bound_bps = cw_fair_map_bound_bps(map, plan->links.count);
    if (cw_deadline_has_passed(request->deadline))
        answer.stop = CW_FAIR_OUT_OF_TIME;
    return answer;
}

const struct cw_fair_solver cw_fair_search = {"search", solve};
