#include "common/random.h"
#include "solvers/flow/flow.h"
#include "tests/support/unit.h"

enum {
    MAX_NODES = 60,
    MAX_ARCS = 400,
    NO_LIMIT = 1000000,
};

struct arc {
    uint32_t from, to;
    int64_t lower, upper, cost, amount;
};

struct network {
    uint32_t nodes, arc_count;
    int64_t supplies[MAX_NODES];
    struct arc arcs[MAX_ARCS];
    bool flooded[MAX_NODES];
};

static int64_t between(struct cw_random *random, int low, int high)
{
    return low + (int64_t)cw_random_below(random, (uint32_t)(high - low + 1));
}

/* Loops and parallel arcs come by chance. The supplies are those of some flow, then disturbed. */
static struct network draw(uint64_t seed, uint32_t nodes, uint32_t arcs, int span)
{
    struct cw_random random = cw_random_stream(seed, "network");
    struct network network = {.nodes = 1 + cw_random_below(&random, nodes),
                              .arc_count = cw_random_below(&random, arcs + 1)};
    for (struct arc *arc = network.arcs; arc < network.arcs + network.arc_count; arc++) {
        arc->from = cw_random_below(&random, network.nodes);
        arc->to = cw_random_below(&random, network.nodes);
        arc->lower = between(&random, 0, 2) ? 0 : between(&random, -span, span);
        arc->upper = arc->lower + between(&random, 0, span);
        arc->cost = between(&random, -span, 2 * span);
        int64_t amount = between(&random, (int)arc->lower, (int)arc->upper);
        network.supplies[arc->from] += amount;
        network.supplies[arc->to] -= amount;
    }
    int64_t moved = between(&random, 0, 1) * between(&random, 0, 3 * span);
    network.supplies[0] += moved;
    network.supplies[network.nodes - 1] -= moved;
    return network;
}

/* With several words, every number is moved up to straddle the last two. */
static enum cw_flow_status solve_wide(struct network *network, size_t words,
                                      struct cw_deadline deadline)
{
    unsigned shift = words == 1 ? 0 : 64 * ((unsigned)words - 1) - 2;
    struct cw_flow flow = cw_flow_make(network->nodes, words);
    for (uint32_t i = 0; i < network->nodes; i++)
        cw_wide_set(cw_flow_supply(&flow, i), (struct cw_wide_term){network->supplies[i], shift},
                    words);
    for (uint32_t i = 0; i < network->arc_count; i++) {
        struct arc arc = network->arcs[i];
        const int64_t fields[] = {arc.lower, arc.upper, arc.cost};
        cw_flow_add_arc(&flow, arc.from, arc.to, arc.upper == NO_LIMIT ? -1 : 0, 0);
        for (enum cw_flow_field field = CW_FLOW_LOWER; field <= CW_FLOW_COST; field++)
            cw_wide_set(cw_flow_number(&flow, i, field),
                        (struct cw_wide_term){fields[field], shift}, words);
    }
    enum cw_flow_status status = cw_flow_solve(&flow, deadline);
    for (uint32_t i = 0; i < network->arc_count; i++) {
        const uint64_t *top = cw_flow_number(&flow, i, CW_FLOW_AMOUNT) + words - 1;
        network->arcs[i].amount = (int64_t)(words == 1 ? *top : *top << 2 | top[-1] >> 62);
    }
    memcpy(network->flooded, flow.flooded, network->nodes * sizeof(bool));
    cw_flow_free(&flow);
    return status;
}

static enum cw_flow_status solve(struct network *network)
{
    return solve_wide(network, 1, (struct cw_deadline){0});
}

/* INT64_MAX if the amounts are no flow. */
static int64_t cost_of(const struct network *network)
{
    int64_t sent[MAX_NODES] = {0}, cost = 0;
    for (const struct arc *arc = network->arcs; arc < network->arcs + network->arc_count; arc++) {
        if (arc->amount < arc->lower || arc->amount > arc->upper)
            return INT64_MAX;
        sent[arc->from] += arc->amount;
        sent[arc->to] -= arc->amount;
        cost += arc->amount * arc->cost;
    }
    return memcmp(sent, network->supplies, sizeof sent) == 0 ? cost : INT64_MAX;
}

static int64_t brute_force(struct network *network)
{
    struct arc *arcs = network->arcs, *end = arcs + network->arc_count, *arc;
    for (arc = arcs; arc < end; arc++)
        arc->amount = arc->lower;
    int64_t best = INT64_MAX;
    do {
        int64_t cost = cost_of(network);
        best = CW_MIN(best, cost);
        for (arc = arcs; arc < end && ++arc->amount > arc->upper; arc++)
            arc->amount = arc->lower;
    } while (arc < end);
    return best;
}

static bool lower_to(int64_t *distance, int64_t offer)
{
    bool lower = offer < *distance;
    *distance = CW_MIN(*distance, offer);
    return lower;
}

/* Bellman and Ford's test, on the residual arcs or else on those with no limit. */
static bool has_negative_cycle(const struct network *network, bool residual)
{
    int64_t distances[MAX_NODES] = {0};
    bool moved = true;
    for (uint32_t round = 0; moved && round <= network->nodes; round++) {
        moved = false;
        for (const struct arc *arc = network->arcs; arc < network->arcs + network->arc_count;
             arc++) {
            if (residual ? arc->amount < arc->upper : arc->upper == NO_LIMIT)
                moved |= lower_to(&distances[arc->to], distances[arc->from] + arc->cost);
            if (residual && arc->amount > arc->lower)
                moved |= lower_to(&distances[arc->from], distances[arc->to] - arc->cost);
        }
    }
    return moved;
}

static bool cut_proves_infeasible(const struct network *network)
{
    int64_t surplus = 0;
    for (uint32_t i = 0; i < network->nodes; i++)
        surplus += network->flooded[i] ? network->supplies[i] : 0;
    for (const struct arc *arc = network->arcs; arc < network->arcs + network->arc_count; arc++)
        if (network->flooded[arc->from] != network->flooded[arc->to])
            surplus += network->flooded[arc->from] ? -arc->upper : arc->lower;
    return surplus > 0;
}

TEST(agrees_with_brute_force)
{
    for (unsigned seed = 0; seed < 3000; seed++) {
        struct network network = draw(seed, 4, 7, 2);
        int64_t best = brute_force(&network);
        enum cw_flow_status status = solve(&network);
        require(best == INT64_MAX ? status == CW_FLOW_INFEASIBLE
                                  : status == CW_FLOW_OPTIMAL && cost_of(&network) == best,
                "seed %u", seed);
    }
}

TEST(every_verdict_has_its_proof_at_any_width)
{
    const size_t widths[] = {1, 2, 1, 3, 1, CW_WIDE_MAX_WORDS, 1};
    unsigned seen[CW_FLOW_OUT_OF_TIME + 1] = {0};
    for (unsigned seed = 0; seed < 1000; seed++) {
        struct network network = draw(seed, MAX_NODES, MAX_ARCS, seed % 2 ? 1 : 50);
        for (uint32_t i = 0; seed % 3 == 0 && i < network.arc_count; i += 5)
            network.arcs[i].upper = NO_LIMIT;
        enum cw_flow_status status =
            solve_wide(&network, widths[seed % CW_COUNT(widths)], (struct cw_deadline){0});
        seen[status]++;
        if (status == CW_FLOW_UNBOUNDED) {
            require(has_negative_cycle(&network, false), "seed %u", seed);
            for (uint32_t i = 0; i < network.arc_count; i++)
                network.arcs[i].cost = 0;
            require(solve(&network) == CW_FLOW_OPTIMAL, "seed %u", seed);
        }
        if (status == CW_FLOW_INFEASIBLE)
            require(cut_proves_infeasible(&network), "seed %u", seed);
        else
            require(cost_of(&network) < INT64_MAX && !has_negative_cycle(&network, true), "seed %u",
                    seed);
    }
    assert_true(seen[CW_FLOW_OPTIMAL] > 100 && seen[CW_FLOW_INFEASIBLE] > 20 &&
                seen[CW_FLOW_UNBOUNDED] > 20);
}

TEST(an_endless_cycle_does_not_hide_that_there_is_no_flow)
{
    struct network network = {.nodes = 3,
                              .arc_count = 2,
                              .supplies = {1, 0, -1},
                              .arcs = {{0, 1, 0, NO_LIMIT, -2, 0}, {1, 0, 0, NO_LIMIT, 1, 0}}};
    assert_int_equal(solve(&network), CW_FLOW_INFEASIBLE);
    assert_true(cut_proves_infeasible(&network));
    network.supplies[0] = 0;
    assert_int_equal(solve(&network), CW_FLOW_UNBALANCED);
    network.supplies[2] = 0;
    assert_int_equal(solve(&network), CW_FLOW_UNBOUNDED);
}

static cw_time late(void)
{
    return 1;
}

TEST(stops_at_the_deadline)
{
    struct network network = {.nodes = 1, .arc_count = MAX_ARCS};
    for (size_t i = 0; i < MAX_ARCS; i++)
        network.arcs[i] = (struct arc){.upper = 1, .cost = -1};
    assert_int_equal(solve_wide(&network, 1, (struct cw_deadline){late, 1}), CW_FLOW_OUT_OF_TIME);
    assert_int_equal(solve_wide(&network, 1, (struct cw_deadline){late, 2}), CW_FLOW_OPTIMAL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_brute_force),
        cmocka_unit_test(every_verdict_has_its_proof_at_any_width),
        cmocka_unit_test(an_endless_cycle_does_not_hide_that_there_is_no_flow),
        cmocka_unit_test(stops_at_the_deadline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
