#include "emulator/cluster/clashes.h"

#include "emulator/cluster/traffic.h"

static uint64_t pair_key(uint32_t a, uint32_t b)
{
    return cw_mix((uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b));
}

static const struct cw_scenario *scenario_of(const struct cw_clashes *clashes)
{
    return clashes->roster->world->scenario;
}

void cw_clashes_init(struct cw_clashes *clashes, const struct cw_roster *roster)
{
    const struct cw_scenario *scenario = roster->world->scenario;
    *clashes = (struct cw_clashes){.roster = roster, .grid = cw_cluster_grid(scenario)};
    for (size_t i = 0; i < scenario->strangers.count; i++)
        cw_index_put(&clashes->strangers,
                     pair_key(scenario->strangers.items[i].a, scenario->strangers.items[i].b), 0);
    cw_reach_note(&clashes->reach, roster->world, 0, CW_NONE);
}

void cw_clashes_free(struct cw_clashes *clashes)
{
    cw_grid_free(clashes->grid);
    cw_reach_free(&clashes->reach);
    cw_index_free(&clashes->strangers);
    free(clashes->near.items);
    free(clashes->overlaps.items);
    free(clashes->open.items);
}

void cw_clashes_pass_time(struct cw_clashes *clashes, cw_time now)
{
    const struct cw_roster_node *nodes = clashes->roster->nodes;
    cw_time lasted[CW_BREACH_CAUSES] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < clashes->open.count; i++) {
        struct cw_breach breach = clashes->open.items[i];
        cw_time end = CW_MIN(nodes[breach.a].air.until, nodes[breach.b].air.until);
        lasted[breach.cause] = CW_MAX(lasted[breach.cause], CW_MIN(end, now) - clashes->now);
        if (end > now)
            clashes->open.items[kept++] = breach;
    }
    clashes->open.count = kept;
    for (size_t cause = 0; cause < CW_BREACH_CAUSES; cause++)
        clashes->time[cause] += lasted[cause];
    clashes->now = now;
}

static struct cw_band shared_by(const struct cw_clashes *clashes, const struct cw_cluster_use *a,
                                const struct cw_cluster_use *b)
{
    double reach_m = cw_cluster_reach_m(&scenario_of(clashes)->agent.cluster);
    return cw_cluster_is_within(a->centre, b->centre, reach_m) ? cw_band_both(a->band, b->band)
                                                               : (struct cw_band){0};
}

/* Centres are the agents' word, so the nodes' true places count too. */
static struct cw_band clash_of(const struct cw_clashes *clashes, uint32_t a, uint32_t b)
{
    const struct cw_scenario *scenario = scenario_of(clashes);
    const struct cw_roster_node *first = &clashes->roster->nodes[a];
    const struct cw_roster_node *second = &clashes->roster->nodes[b];
    if (CW_MIN(first->air.until, second->air.until) <= clashes->now ||
        (first->air_head == second->air_head &&
         cw_point_equal(first->air.centre, second->air.centre)))
        return (struct cw_band){0};
    return cw_cluster_is_within(scenario->nodes.items[a].at, scenario->nodes.items[b].at,
                                scenario->agent.cluster.interference_m)
               ? cw_band_both(first->air.band, second->air.band)
               : shared_by(clashes, &first->air, &second->air);
}

static void find_near(struct cw_clashes *clashes, uint32_t node)
{
    const struct cw_scenario *scenario = scenario_of(clashes);
    cw_grid_find(clashes->grid, scenario->nodes.items[node].at,
                 cw_cluster_rivalry_m(&scenario->agent.cluster), &clashes->near);
}

static void count(struct cw_clashes *clashes, struct cw_breach breach)
{
    if (breach.cause == CW_BREACH_PROTOCOL && clashes->count++ == 0)
        clashes->first = breach;
}

/* Senders only borrow, so a clash on air is excused if the keepers of all its subcarriers are. */
static enum cw_breach_cause cause_on_air(const struct cw_clashes *clashes, struct cw_band band)
{
    enum cw_breach_cause cause = CW_BREACH_PROTOCOL;
    struct cw_band excused = {0};
    for (size_t i = 0; i < clashes->overlaps.count; i++) {
        const struct cw_cluster_overlap *overlap = &clashes->overlaps.items[i];
        if (overlap->until > clashes->now && overlap->breach.cause != CW_BREACH_PROTOCOL &&
            !cw_band_is_empty(cw_band_both(band, overlap->band))) {
            cause = overlap->breach.cause;
            excused = cw_band_either(excused, overlap->band);
        }
    }
    return cw_band_is_empty(cw_band_without(band, excused)) ? cause : CW_BREACH_PROTOCOL;
}

static bool is_open(const struct cw_clashes *clashes, struct cw_breach breach)
{
    for (size_t i = 0; i < clashes->open.count; i++) {
        const struct cw_breach *other = &clashes->open.items[i];
        if (pair_key(other->a, other->b) == pair_key(breach.a, breach.b) &&
            other->cause == breach.cause)
            return true;
    }
    return false;
}

void cw_clashes_inspect_air(struct cw_clashes *clashes, uint32_t node)
{
    size_t kept = 0;
    for (size_t i = 0; i < clashes->open.count; i++) {
        struct cw_breach breach = clashes->open.items[i];
        if ((breach.a != node && breach.b != node) ||
            !cw_band_is_empty(clash_of(clashes, breach.a, breach.b)))
            clashes->open.items[kept++] = breach;
    }
    clashes->open.count = kept;
    find_near(clashes, node);
    for (size_t i = 0; i < clashes->near.count; i++) {
        struct cw_band band = clash_of(clashes, node, clashes->near.items[i]);
        if (cw_band_is_empty(band))
            continue;
        struct cw_breach breach = {node, clashes->near.items[i], cause_on_air(clashes, band),
                                   clashes->now};
        if (!is_open(clashes, breach)) {
            count(clashes, breach);
            CW_PUSH(clashes->open, breach);
        }
    }
}

static enum cw_breach_cause cause_between(const struct cw_clashes *clashes, uint32_t a, uint32_t b)
{
    if (cw_index_get(&clashes->strangers, pair_key(a, b)) != CW_NONE)
        return CW_BREACH_UNCOORDINATED;
    return cw_reach_outage(&clashes->reach, a, b, clashes->now) >=
                   cw_time_from_s(scenario_of(clashes)->agent.reclaim_after_s)
               ? CW_BREACH_RECLAIM
               : CW_BREACH_PROTOCOL;
}

static void close_overlaps(struct cw_clashes *clashes)
{
    const struct cw_roster_node *nodes = clashes->roster->nodes;
    size_t kept = 0;
    for (size_t i = 0; i < clashes->overlaps.count; i++) {
        struct cw_cluster_overlap overlap = clashes->overlaps.items[i];
        struct cw_band shared =
            shared_by(clashes, &nodes[overlap.breach.a].kept, &nodes[overlap.breach.b].kept);
        if (cw_band_is_empty(cw_band_both(shared, overlap.band)))
            cw_time_lower(&overlap.until,
                          clashes->now + cw_cluster_lease(&scenario_of(clashes)->agent.cluster));
        if (overlap.until > clashes->now)
            clashes->overlaps.items[kept++] = overlap;
    }
    clashes->overlaps.count = kept;
}

void cw_clashes_inspect_keep(struct cw_clashes *clashes, uint32_t node)
{
    const struct cw_roster_node *nodes = clashes->roster->nodes;
    close_overlaps(clashes);
    find_near(clashes, node);
    for (size_t i = 0; i < clashes->near.count; i++) {
        uint32_t other = clashes->near.items[i];
        struct cw_band band = shared_by(clashes, &nodes[node].kept, &nodes[other].kept);
        for (size_t k = 0; k < clashes->overlaps.count; k++) {
            const struct cw_cluster_overlap *known = &clashes->overlaps.items[k];
            if (known->until == CW_NEVER &&
                pair_key(known->breach.a, known->breach.b) == pair_key(node, other))
                band = cw_band_without(band, known->band);
        }
        struct cw_breach breach = {node, other, cause_between(clashes, node, other), clashes->now};
        if (other != node && !cw_band_is_empty(band)) {
            count(clashes, breach);
            CW_PUSH(clashes->overlaps, (struct cw_cluster_overlap){breach, band, CW_NEVER});
        }
        band = shared_by(clashes, &nodes[node].kept, &nodes[other].left);
        if (other != node && nodes[other].left.until > clashes->now && !cw_band_is_empty(band))
            CW_PUSH(clashes->overlaps,
                    (struct cw_cluster_overlap){breach, band, nodes[other].left.until});
    }
}

/* Overlaps at the end between nodes that could settle them. */
static size_t count_standing(const struct cw_clashes *clashes)
{
    const uint32_t *components =
        clashes->reach.epochs.items[clashes->reach.epochs.count - 1].components;
    size_t standing = 0;
    for (size_t i = 0; i < clashes->overlaps.count; i++) {
        const struct cw_breach *breach = &clashes->overlaps.items[i].breach;
        standing += clashes->overlaps.items[i].until == CW_NEVER &&
                    breach->cause != CW_BREACH_UNCOORDINATED && components[breach->a] != CW_NONE &&
                    components[breach->a] == components[breach->b];
    }
    return standing;
}

json_t *cw_clashes_json(const struct cw_clashes *clashes)
{
    const struct cw_node *nodes = scenario_of(clashes)->nodes.items;
    json_t *first =
        clashes->count == 0
            ? json_null()
            : json_pack("{sf s[ss]}", "at_s", cw_time_to_s(clashes->first.since), "nodes",
                        nodes[clashes->first.a].id, nodes[clashes->first.b].id);
    return json_pack("{sI sf sf sf sI so}", "clashes", (json_int_t)clashes->count, "clash_s",
                     cw_time_to_s(clashes->time[CW_BREACH_PROTOCOL]), "uncoordinated_clash_s",
                     cw_time_to_s(clashes->time[CW_BREACH_UNCOORDINATED]), "reclaim_clash_s",
                     cw_time_to_s(clashes->time[CW_BREACH_RECLAIM]), "standing",
                     (json_int_t)count_standing(clashes), "first", first);
}
