#include <float.h>

#include "common/memory.h"
#include "tests/solvers/routing/layout.h"
#include "tests/support/unit.h"

#define EVERY_ALGORITHM(row)                                                                       \
    const struct cw_routing *row = cw_routings;                                                    \
    (row)->name;                                                                                   \
    (row) = next_routing(row) /* NOLINT(bugprone-macro-parentheses) */

/* The next that routes offered traffic, or the end of the table. */
static const struct cw_routing *next_routing(const struct cw_routing *row)
{
    do
        row++;
    while (row->name && !row->route);
    return row;
}

static const struct cw_backhaul *const radio = &cw_backhaul_defaults;

static void solve(const char *name, struct layout *layout)
{
    cw_traffic_route(cw_routing_find(name)->route, radio, layout->nodes, layout->count,
                     layout->routes);
}

/* Only the first sound entry about a node counts. */
static bool may_use(const struct layout *layout, uint32_t from, uint32_t to)
{
    const struct cw_routing_node *node = &layout->nodes[from];
    for (size_t i = 0; i < node->heard_count && from != to; i++)
        if (node->heard[i].node == to && node->heard[i].power_w > 0 &&
            isfinite(node->heard[i].power_w))
            return node->heard[i].usable;
    return false;
}

/* Ranks fall along every hop, so there is no loop, and a node with a rank reaches a gateway. */
static bool is_sound(const struct layout *layout, uint32_t node)
{
    const struct cw_route *route = &layout->routes[node];
    if (layout->nodes[node].gateway)
        return route->rank == 0 && route->hop_count == 0;
    for (uint32_t other = 0; route->rank == CW_NO_RANK && other < layout->count; other++)
        if (layout->routes[other].rank != CW_NO_RANK && may_use(layout, node, other))
            return false;
    if (route->rank == CW_NO_RANK)
        return route->hop_count == 0;
    double total = 0, previous = 1;
    uint32_t highest = 0;
    for (uint32_t i = 0; i < route->hop_count; i++) {
        struct cw_hop hop = route->hops[i];
        if (!may_use(layout, node, hop.node) || !(hop.share > 0 && hop.share <= previous))
            return false;
        total += previous = hop.share;
        highest = CW_MAX(highest, layout->routes[hop.node].rank);
    }
    return fabs(total - 1) < 1e-12 && highest < layout->count && route->rank == highest + 1;
}

static void check_every_algorithm(struct layout *layout, unsigned seed)
{
    for (EVERY_ALGORITHM(row)) {
        solve(row->name, layout);
        for (uint32_t i = 0; i < layout->count; i++)
            require(is_sound(layout, i), "seed %u, %s, node %u", seed, row->name, i);
    }
}

static struct layout draw(struct cw_random *random)
{
    uint32_t side = 1 + cw_random_below(random, 6);
    struct layout layout = layout_grid(radio, side, cw_random_between(random, 20, 1100), random);
    double most_bps = pow(10, cw_random_between(random, 0, 8));
    for (uint32_t i = 0; i < layout.count; i++)
        layout.nodes[i].load_bps = fmax(cw_random_between(random, -most_bps, most_bps), 0);
    for (uint32_t left = cw_random_below(random, 4); left > 0; left--)
        layout.nodes[cw_random_below(random, layout.count)].gateway = true;
    return layout;
}

TEST(whoever_can_reach_a_gateway_does_so_without_loops)
{
    for (unsigned seed = 0; seed < 120; seed++) {
        struct cw_random random = cw_random_stream(seed, "layout");
        struct layout layout = draw(&random);
        check_every_algorithm(&layout, seed);
        layout_free(&layout);
    }
    for (EVERY_ALGORITHM(row))
        cw_traffic_route(row->route, radio, NULL, 0, NULL);
}

TEST(nonsense_from_peers_breaks_no_route)
{
    const double odd[] = {NAN, INFINITY, -INFINITY, -1, 0, DBL_TRUE_MIN, 1e-300, 1e30, DBL_MAX};
    for (unsigned seed = 0; seed < 120; seed++) {
        struct cw_random random = cw_random_stream(seed, "nonsense");
        struct layout layout = draw(&random);
        uint32_t entries = layout.count * layout.count;
        for (uint32_t left = cw_random_below(&random, entries); left > 0; left--) {
            struct cw_heard_power *heard = &layout.heard[cw_random_below(&random, entries)];
            double value = odd[cw_random_below(&random, CW_COUNT(odd))];
            if (left % 16 == 0)
                layout.nodes[left / 16 % layout.count].load_bps = value;
            else if (left % 4 == 0)
                heard->node = cw_random_below(&random, layout.count + 2) - 1;
            else if (left % 4 == 1)
                heard->usable = !heard->usable;
            else
                heard->power_w = value;
        }
        check_every_algorithm(&layout, seed);
        layout_free(&layout);
    }
}

TEST(the_order_of_gossip_changes_nothing)
{
    struct cw_random random = cw_random_stream(1, "layout");
    struct layout layout = layout_grid(radio, 5, 500, &random);
    layout.nodes[0].gateway = true;
    for (uint32_t i = 0; i < layout.count; i++)
        layout.nodes[i].load_bps = 30000;
    for (EVERY_ALGORITHM(row)) {
        solve(row->name, &layout);
        struct cw_route *before = cw_clone(layout.routes, layout.count, sizeof *before);
        for (size_t i = 0; i < layout.count; i++)
            for (uint32_t k = 1; k < layout.count - 1; k++) {
                struct cw_heard_power *heard = layout.heard + i * layout.count, moved = heard[k];
                uint32_t other = cw_random_below(&random, k + 1);
                heard[k] = heard[other];
                heard[other] = moved;
            }
        solve(row->name, &layout);
        for (uint32_t i = 0; i < layout.count; i++)
            for (size_t k = 0; k < CW_MAX_NEXT_HOPS; k++)
                assert_true(before[i].hops[k].node == layout.routes[i].hops[k].node &&
                            before[i].hops[k].share == layout.routes[i].hops[k].share);
        free(before);
    }
    layout_free(&layout);
}

static double inverse_snr(const struct layout *layout, uint32_t a, uint32_t b)
{
    return radio->noise_w / radio->relay_power_w *
           pow(cw_point_distance_squared(layout->places[a], layout->places[b]),
               radio->path_loss_exponent / 2);
}

/* Bellman's condition: no node gains by another first hop. */
TEST(with_no_load_paths_have_the_least_sum_of_inverse_snr)
{
    struct cw_random random = cw_random_stream(2, "layout");
    struct layout layout = layout_grid(radio, 6, 500, &random);
    layout.nodes[7].gateway = layout.nodes[35].gateway = true;
    for (const char *const *name = (const char *[]){"plain-flow", "shortest-path", "2-hear", NULL};
         *name; name++) {
        solve(*name, &layout);
        double costs[36] = {0};
        for (uint32_t i = 0; i < layout.count; i++)
            for (uint32_t at = i; !layout.nodes[at].gateway; at = layout.routes[at].hops[0].node)
                costs[i] += inverse_snr(&layout, at, layout.routes[at].hops[0].node);
        for (uint32_t i = 0; i < layout.count; i++)
            for (uint32_t k = 0; k < layout.count; k++)
                assert_true(!may_use(&layout, i, k) ||
                            costs[i] <= inverse_snr(&layout, i, k) + costs[k] + 1e-5);
    }
    layout_free(&layout);
}

/* Node 3 reaches the gateway, node 0, through node 1 or a little less well through node 2. Node 4
 * is a gateway with no links: node 1 hears it, but node 3 does not. */
static struct layout diamond(double load_bps)
{
    const struct cw_point places[] = {{0, 0}, {600, 400}, {600, -420}, {1200, 0}, {600, 1450}};
    struct layout layout = layout_at(radio, places, CW_COUNT(places));
    layout.nodes[0].gateway = layout.nodes[4].gateway = true;
    layout.nodes[3].load_bps = load_bps;
    return layout;
}

TEST(two_hear_misses_interference_from_beyond_two_hops)
{
    struct layout layout = diamond(1000);
    layout.nodes[4].load_bps = 2e6;
    for (EVERY_ALGORITHM(row)) {
        solve(row->name, &layout);
        assert_int_equal(layout.routes[3].hops[0].node, strcmp(row->name, "2-hear") == 0 ? 1 : 2);
    }
    layout_free(&layout);
}

TEST(flows_split_where_one_path_is_too_narrow)
{
    struct layout layout = diamond(4e6);
    for (EVERY_ALGORITHM(row)) {
        solve(row->name, &layout);
        assert_int_equal(layout.routes[3].hop_count, strstr(row->name, "flow") ? 2 : 1);
    }
    layout_free(&layout);
}

TEST(the_radio_model_has_the_chapters_rate_and_traffic)
{
    assert_near(cw_backhaul_rate_bps(radio), 2.057e6, 1e3);
    assert_near(cw_backhaul_user_load_bps(radio), 16384, 0);
    assert_near(cw_backhaul_range_m(radio, cw_backhaul_sensitivity_w(radio)), 1013, 1);
    assert_near(cw_backhaul_gain(radio, (struct cw_terminal){0}, (struct cw_terminal){0}), 1, 0);
    assert_null(cw_routing_find("flood"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whoever_can_reach_a_gateway_does_so_without_loops),
        cmocka_unit_test(nonsense_from_peers_breaks_no_route),
        cmocka_unit_test(the_order_of_gossip_changes_nothing),
        cmocka_unit_test(with_no_load_paths_have_the_least_sum_of_inverse_snr),
        cmocka_unit_test(two_hear_misses_interference_from_beyond_two_hops),
        cmocka_unit_test(flows_split_where_one_path_is_too_narrow),
        cmocka_unit_test(the_radio_model_has_the_chapters_rate_and_traffic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
