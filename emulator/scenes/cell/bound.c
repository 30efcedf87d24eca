#include "emulator/scenes/cell/bound.h"

#include "emulator/scenes/cell/scenario.h"
#include "node/roles/cell/role.h"
#include "solvers/cells/cooperative.h"
#include "solvers/cells/packing.h"

/* Together these keep it to about a second. */
enum {
    MOST_OFFERS = 50000, /* a station and a user in its reach, times channels */
    MOST_WORK = 1500000, /* see work_of */
    PRICING_EFFORT = 3000000,
    CROWDED_EFFORT = 600000000,
    CROWDED_RIVALS = 12,
    MOST_MOVES = 300, /* joint ones: each station leads one, or more while they are few */
    FEW_MOVES = 40,
    MOST_PASSES = 10,
    MOST_OPEN_CHOICES = 400,
    SEARCH_EFFORT = 40000, /* nodes times open choices, in all groups */
};

/* What a station could give a user at full power, with nobody in its way. */
struct offer {
    uint32_t station, user;
    double rate_bps;
};

typedef CW_LIST(struct offer) offer_list;

/* In order of station. */
static offer_list list_offers(const struct cw_network *network)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    offer_list offers = {0};
    if (users->count == 0)
        return offers;
    double range_m =
        cw_radio_range_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w);
    struct cw_kdtree tree = cw_kdtree_of(&users->items->at, users->count, sizeof *users->items);
    cw_positions near = {0};
    for (uint32_t station = 0; station < network->stations.count; station++) {
        struct cw_terminal from = CW_TERMINAL_OF(&network->stations.items[station]);
        cw_kdtree_find(&tree, from.at, range_m, &near);
        for (size_t i = 0; i < near.count; i++) {
            double gain =
                cw_spectrum_gain(spectrum, from, CW_TERMINAL_OF(&users->items[near.items[i]]));
            CW_PUSH(offers,
                    (struct offer){station, near.items[i],
                                   cw_radio_rate_bps(spectrum, gain, spectrum->power_levels)});
        }
    }
    free(near.items);
    cw_kdtree_free(&tree);
    return offers;
}

static int best_of_station_first(const void *left, const void *right)
{
    const struct offer *a = left, *b = right;
    if (a->station != b->station)
        return a->station < b->station ? -1 : 1;
    return (a->rate_bps < b->rate_bps) - (a->rate_bps > b->rate_bps);
}

/* Each station fills its channels with its best users, or each user gets its best station. */
static double unhindered_bps(const struct cw_network *network, offer_list offers)
{
    size_t users = network->surroundings.sites[CW_USERS].count;
    double *bests_bps = cw_alloc(users, sizeof *bests_bps), by_station_bps = 0, by_user_bps = 0;
    for (size_t first = 0, end = 0; first < offers.count; first = end) {
        while (end < offers.count && offers.items[end].station == offers.items[first].station)
            end++;
        cw_sort(offers.items + first, end - first, sizeof *offers.items, best_of_station_first);
        for (size_t i = first; i < end; i++) {
            struct offer offer = offers.items[i];
            by_station_bps += i - first < network->spectrum.channels ? offer.rate_bps : 0;
            bests_bps[offer.user] = fmax(bests_bps[offer.user], offer.rate_bps);
        }
    }
    for (size_t i = 0; i < users; i++)
        by_user_bps += bests_bps[i];
    free(bests_bps);
    return fmin(by_station_bps, by_user_bps);
}

/* Finding a clique looks at the choices of a station and its rivals on one channel, and is tried
 * a few times for every slot. */
static double work_of(const struct cw_packing *packing)
{
    uint32_t channels = packing->central->network->spectrum.channels;
    double work = 0;
    for (size_t place = 0; place < packing->stations->count; place++) {
        size_t rivals = packing->central->stations[packing->stations->items[place]].rivals.count;
        work += (double)(1 + rivals) *
                (packing->starts[(place + 1) * channels] - packing->starts[place * channels]);
    }
    return work;
}

/* A clock that moves on whenever it is read, which pricing does for each clique that it tries. */
static cw_time count_step(void)
{
    static _Thread_local cw_time steps;
    return ++steps;
}

/* Among many rivals a clique takes in most of its candidates, so a step costs their square. */
static cw_time steps_for(const struct cw_packing *packing, double all_work)
{
    double work = fmax(work_of(packing), 1), candidates = work / (double)packing->slot_count;
    double steps = PRICING_EFFORT / candidates;
    if (work > CROWDED_RIVALS * (double)packing->choices.count)
        steps = fmin(steps, CROWDED_EFFORT / (candidates * candidates));
    return (cw_time)(steps * work / fmax(all_work, 1));
}

/* Returns a bound on a group, and raises `known_bps` if it finds a better plan. */
static double search(const struct cw_packing *packing, double *known_bps, size_t *effort_left)
{
    size_t open = 0;
    for (size_t i = 0; i < packing->choices.count; i++)
        open += !packing->choices.items[i].is_ruled_out;
    if (open == 0 || open > CW_MIN(*effort_left, (size_t)MOST_OPEN_CHOICES))
        return INFINITY;
    struct cw_lp lp = {0};
    struct cw_lp_answer answer = {.bound = INFINITY};
    struct cw_lp_options options = {
        .node_limit = *effort_left / open, .has_cutoff = true, .cutoff = *known_bps};
    if (cw_packing_model(packing, (struct cw_deadline){0}, &lp))
        cw_lp_solve(&lp, &options, &answer);
    if (answer.values)
        *known_bps = fmax(*known_bps, answer.objective);
    *effort_left -= CW_MIN(*effort_left, (size_t)answer.nodes * open);
    double bound_bps = fmax(*known_bps, answer.bound);
    cw_lp_answer_free(&answer);
    cw_lp_free(&lp);
    return bound_bps;
}

/* A good plan lets prices rule out most choices. */
static void plan_roughly(struct cw_central *central)
{
    cw_positions changed = {0};
    cw_central_settle(central, cw_move_priced);
    size_t moves = CW_MAX(central->count, CW_MIN(MOST_PASSES * central->count, (size_t)FEW_MOVES));
    for (uint32_t move = 0; move < CW_MIN(moves, (size_t)MOST_MOVES); move++) {
        struct cw_joint_pass pass = {.seed = move, .effort = CW_JOINT_EFFORT};
        cw_central_lead(central, move % (uint32_t)central->count, pass, &changed);
        cw_central_repair(central, cw_move_priced, &changed);
    }
    free(changed.items);
}

/* `work` is that of all the packings. */
static struct cw_bound price(struct cw_central *central, struct cw_packing *packings, size_t count,
                             double work)
{
    double known_bps = 0, bound_bps = 0;
    size_t effort_left = SEARCH_EFFORT;
    plan_roughly(central);
    for (struct cw_packing *packing = packings; packing < packings + count; packing++) {
        struct cw_deadline deadline = {count_step, count_step() + steps_for(packing, work)};
        double plan_bps = cw_central_throughput_bps(central, packing->stations);
        double most_bps = cw_packing_bound_bps(packing, plan_bps, deadline);
        if (!cw_packing_is_proven(plan_bps, most_bps))
            most_bps = fmin(most_bps, search(packing, &plan_bps, &effort_left));
        known_bps += plan_bps;
        bound_bps += most_bps;
    }
    return cw_packing_is_proven(known_bps, bound_bps)
               ? (struct cw_bound){CW_BOUND_OPTIMUM, known_bps}
               : (struct cw_bound){CW_BOUND_PRICES, bound_bps};
}

/* Infinite if it would take too long. */
static struct cw_bound priced_bound(const struct cw_network *network)
{
    struct cw_central central;
    struct cw_groups groups;
    cw_central_init(&central, network);
    cw_packing_split(&central, &groups);
    size_t count = groups.members.count;
    struct cw_packing *packings = cw_alloc(count, sizeof *packings);
    double work = 0;
    for (size_t i = 0; i < central.count; i++)
        if (central.stations[i].cell.users.count ==
            CW_MAX_CELL_USERS) /* it may have left some out */
            work = INFINITY;
    for (size_t i = 0; i < count && work <= MOST_WORK; i++)
        work += cw_packing_init(&packings[i], &central, &groups, i, (struct cw_deadline){0})
                    ? work_of(&packings[i])
                    : INFINITY;
    struct cw_bound bound = work <= MOST_WORK ? price(&central, packings, count, work)
                                              : (struct cw_bound){CW_BOUND_PRICES, INFINITY};
    for (size_t i = 0; i < count; i++)
        cw_packing_free(&packings[i]);
    free(packings);
    cw_groups_free(&groups);
    cw_central_free(&central);
    return bound;
}

struct cw_bound cw_bound_of(const struct cw_network *network)
{
    offer_list offers = list_offers(network);
    struct cw_bound plain = {CW_BOUND_NO_INTERFERENCE, unhindered_bps(network, offers)};
    free(offers.items);
    if (plain.throughput_bps == 0)
        return (struct cw_bound){CW_BOUND_OPTIMUM, 0};
    if (offers.count * network->spectrum.channels > MOST_OFFERS)
        return plain;
    struct cw_bound priced = priced_bound(network);
    return priced.kind == CW_BOUND_OPTIMUM || priced.throughput_bps < plain.throughput_bps ? priced
                                                                                           : plain;
}

json_t *cw_bound_json(const struct cw_world *world)
{
    static const char *const kinds[] = {[CW_BOUND_OPTIMUM] = "optimum",
                                        [CW_BOUND_PRICES] = "prices",
                                        [CW_BOUND_NO_INTERFERENCE] = "no_interference"};
    const struct cw_scenario *scenario = world->scenario;
    struct cw_network network = cw_scenario_network(scenario);
    cw_sites *stations = &network.stations;
    network.surroundings = world->surroundings;
    stations->count = 0;
    for (size_t node = 0, station = 0; node < scenario->nodes.count; node++) {
        if (!cw_node_plays(&scenario->nodes.items[node], CW_ROLE_CELL))
            continue;
        if (world->nodes[node].state != CW_NODE_STOPPED)
            stations->items[stations->count++] = stations->items[station];
        station++;
    }
    struct cw_bound bound = cw_bound_of(&network);
    free(stations->items);
    return json_pack("{ss sf}", "kind", kinds[bound.kind], "throughput_bps",
                     rint(bound.throughput_bps));
}
