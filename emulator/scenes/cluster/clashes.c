#include "emulator/scenes/cluster/clashes.h"
#include "node/roles/cluster/role.h"

static const struct cw_scenario *scenario_of(const struct cw_clashes *clashes)
{
    return clashes->membership->world->scenario;
}

/* The distances are worked out here, and not taken from the agents' code, so as to check that. */
void cw_clashes_init(struct cw_clashes *clashes, const struct cw_membership *membership,
                     const struct cw_causes *causes)
{
    const struct cw_scenario *scenario = membership->world->scenario;
    double across_m = 2 * cw_cluster_settings(&scenario->agent)->radius_m;
    *clashes = (struct cw_clashes){
        .membership = membership,
        .causes = causes,
        .reach_m = across_m + cw_cluster_settings(&scenario->agent)->interference_m};
    cw_neighbours_init(&clashes->neighbours, scenario, across_m + clashes->reach_m);
}

void cw_clashes_free(struct cw_clashes *clashes)
{
    cw_neighbours_free(&clashes->neighbours);
    free(clashes->overlaps.items);
    free(clashes->breaches.open.items);
}

void cw_clashes_pass_time(struct cw_clashes *clashes, cw_time now)
{
    const struct cw_member_state *nodes = clashes->membership->nodes;
    cw_time lasted[CW_BREACH_CAUSES] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < clashes->breaches.open.count; i++) {
        struct cw_breach breach = clashes->breaches.open.items[i];
        cw_time end = CW_MIN(nodes[breach.a].air.until, nodes[breach.b].air.until);
        lasted[breach.cause] =
            CW_MAX(lasted[breach.cause], CW_MIN(end, now) - clashes->breaches.now);
        if (end > now)
            clashes->breaches.open.items[kept++] = breach;
    }
    clashes->breaches.open.count = kept;
    for (size_t cause = 0; cause < CW_BREACH_CAUSES; cause++)
        clashes->breaches.time[cause] += lasted[cause];
    clashes->breaches.now = now;
}

static struct cw_band shared_by(const struct cw_clashes *clashes, const struct cw_cluster_use *a,
                                const struct cw_cluster_use *b)
{
    return cw_neighbours_are_within(a->centre, b->centre, clashes->reach_m)
               ? cw_band_both(a->band, b->band)
               : (struct cw_band){0};
}

/* Centres are the agents' word, so the nodes' true places count too. */
static struct cw_band clash_of(const struct cw_clashes *clashes, uint32_t a, uint32_t b)
{
    const struct cw_scenario *scenario = scenario_of(clashes);
    const struct cw_member_state *first = &clashes->membership->nodes[a];
    const struct cw_member_state *second = &clashes->membership->nodes[b];
    if (CW_MIN(first->air.until, second->air.until) <= clashes->breaches.now ||
        (first->air_head == second->air_head &&
         cw_point_equal(first->air.centre, second->air.centre)))
        return (struct cw_band){0};
    return cw_neighbours_are_within(scenario->nodes.items[a].at, scenario->nodes.items[b].at,
                                    cw_cluster_settings(&scenario->agent)->interference_m)
               ? cw_band_both(first->air.band, second->air.band)
               : shared_by(clashes, &first->air, &second->air);
}

/* Senders only borrow, so a clash on air is excused if the keepers of all its subcarriers are. */
static enum cw_breach_cause cause_on_air(const struct cw_clashes *clashes, struct cw_band band)
{
    enum cw_breach_cause cause = CW_BREACH_PROTOCOL;
    struct cw_band excused = {0};
    for (size_t i = 0; i < clashes->overlaps.count; i++) {
        const struct cw_cluster_overlap *overlap = &clashes->overlaps.items[i];
        if (overlap->until > clashes->breaches.now && overlap->breach.cause != CW_BREACH_PROTOCOL &&
            !cw_band_is_empty(cw_band_both(band, overlap->band))) {
            cause = overlap->breach.cause;
            excused = cw_band_either(excused, overlap->band);
        }
    }
    return cw_band_is_empty(cw_band_without(band, excused)) ? cause : CW_BREACH_PROTOCOL;
}

static bool is_open(const struct cw_clashes *clashes, struct cw_breach breach)
{
    for (size_t i = 0; i < clashes->breaches.open.count; i++) {
        const struct cw_breach *other = &clashes->breaches.open.items[i];
        if (cw_breach_is_between(*other, breach.a, breach.b) && other->cause == breach.cause)
            return true;
    }
    return false;
}

void cw_clashes_inspect_air(struct cw_clashes *clashes, uint32_t node)
{
    size_t kept = 0;
    for (size_t i = 0; i < clashes->breaches.open.count; i++) {
        struct cw_breach breach = clashes->breaches.open.items[i];
        if ((breach.a != node && breach.b != node) ||
            !cw_band_is_empty(clash_of(clashes, breach.a, breach.b)))
            clashes->breaches.open.items[kept++] = breach;
    }
    clashes->breaches.open.count = kept;
    const cw_positions *near = cw_neighbours_of(&clashes->neighbours, node);
    for (size_t i = 0; i < near->count; i++) {
        struct cw_band band = clash_of(clashes, node, near->items[i]);
        if (cw_band_is_empty(band))
            continue;
        struct cw_breach breach = {node, near->items[i], cause_on_air(clashes, band),
                                   clashes->breaches.now};
        if (!is_open(clashes, breach)) {
            cw_breaches_count(&clashes->breaches, breach);
            CW_PUSH(clashes->breaches.open, breach);
        }
    }
}

static void close_overlaps(struct cw_clashes *clashes)
{
    const struct cw_member_state *nodes = clashes->membership->nodes;
    size_t kept = 0;
    for (size_t i = 0; i < clashes->overlaps.count; i++) {
        struct cw_cluster_overlap overlap = clashes->overlaps.items[i];
        struct cw_band shared =
            shared_by(clashes, &nodes[overlap.breach.a].kept, &nodes[overlap.breach.b].kept);
        if (cw_band_is_empty(cw_band_both(shared, overlap.band)))
            cw_time_lower(&overlap.until,
                          clashes->breaches.now +
                              cw_cluster_lease(cw_cluster_settings(&scenario_of(clashes)->agent)));
        if (overlap.until > clashes->breaches.now)
            clashes->overlaps.items[kept++] = overlap;
    }
    clashes->overlaps.count = kept;
}

void cw_clashes_inspect_keep(struct cw_clashes *clashes, uint32_t node)
{
    const struct cw_member_state *nodes = clashes->membership->nodes;
    close_overlaps(clashes);
    const cw_positions *near = cw_neighbours_of(&clashes->neighbours, node);
    for (size_t i = 0; i < near->count; i++) {
        uint32_t other = near->items[i];
        struct cw_band band = shared_by(clashes, &nodes[node].kept, &nodes[other].kept);
        for (size_t k = 0; k < clashes->overlaps.count; k++) {
            const struct cw_cluster_overlap *known = &clashes->overlaps.items[k];
            if (known->until == CW_NEVER && cw_breach_is_between(known->breach, node, other))
                band = cw_band_without(band, known->band);
        }
        struct cw_breach breach = {
            node, other, cw_causes_between(clashes->causes, node, other, clashes->breaches.now),
            clashes->breaches.now};
        if (other != node && !cw_band_is_empty(band)) {
            cw_breaches_count(&clashes->breaches, breach);
            CW_PUSH(clashes->overlaps, (struct cw_cluster_overlap){breach, band, CW_NEVER});
        }
        band = shared_by(clashes, &nodes[node].kept, &nodes[other].left);
        if (other != node && nodes[other].left.until > clashes->breaches.now &&
            !cw_band_is_empty(band))
            CW_PUSH(clashes->overlaps,
                    (struct cw_cluster_overlap){breach, band, nodes[other].left.until});
    }
}

/* Overlaps at the end between nodes that could settle them. */
static size_t count_standing(const struct cw_clashes *clashes)
{
    size_t standing = 0;
    for (size_t i = 0; i < clashes->overlaps.count; i++)
        standing += clashes->overlaps.items[i].until == CW_NEVER &&
                    cw_causes_can_settle(clashes->causes, clashes->overlaps.items[i].breach);
    return standing;
}

json_t *cw_clashes_json(const struct cw_clashes *clashes)
{
    return cw_breaches_json(&clashes->breaches, scenario_of(clashes), count_standing(clashes));
}
