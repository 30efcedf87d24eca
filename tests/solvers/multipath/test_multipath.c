/* Pairs of paths against all pairs, metrics against their formulas, and LMX against its definition.
 */
#include "solvers/multipath/baselines/metrics.h"
#include "solvers/multipath/carrier_sense.h"
#include "tests/solvers/routing/field.h"

#define NOISE_W 3.16e-12

static bool are_disjoint(const struct cw_link_graph *graph, const struct cw_route_path *a,
                         const struct cw_route_path *b)
{
    for (size_t i = 0; i < a->links.count; i++)
        for (size_t k = 0; k < b->links.count; k++) {
            struct cw_radio_link x = graph->links[a->links.items[i]],
                                 y = graph->links[b->links.items[k]];
            if ((x.from == y.from && x.to == y.to) || (x.from == y.to && x.to == y.from))
                return false;
        }
    return true;
}

/* Returns whether the node has a pair. */
static bool check_pair(const struct cw_link_graph *graph, const struct cw_metric *metric,
                       uint32_t node, const struct cw_route_path *found)
{
    struct field_paths paths = field_list_paths(graph, node);
    double single = INFINITY, pair = INFINITY;
    for (size_t i = 0; i < paths.all.count; i++) {
        struct cw_route_path *path = &paths.all.items[i];
        single = fmin(single, path->cost = cw_metric_cost(metric, path));
        for (size_t k = 0; k < i; k++)
            if (path->cost + paths.all.items[k].cost < pair &&
                are_disjoint(graph, path, &paths.all.items[k]))
                pair = path->cost + paths.all.items[k].cost;
    }
    field_paths_free(&paths);
    assert_int_equal(found[CW_BACKUP_PATH].links.count > 0, isfinite(pair));
    assert_true(are_disjoint(graph, &found[0], &found[1]));
    assert_true(isinf(pair) || found[CW_PRIMARY_PATH].cost <= found[CW_BACKUP_PATH].cost);
    if (metric->stay_cost <= 2 * metric->switch_cost)
        assert_near(cw_metric_cost(metric, &found[0]) + cw_metric_cost(metric, &found[1]),
                    isfinite(pair) ? pair : single, 1e-9);
    return isfinite(pair);
}

TEST(pairs_are_disjoint_and_the_cheapest)
{
    int verdicts[2] = {0};
    for (uint64_t seed = 0; seed < 150; seed++) {
        struct cw_link_settings settings = cw_link_defaults;
        settings.channels = 1 + (uint32_t)seed % 3;
        settings.links_per_node = 4;
        struct field *field = field_new(seed, 9, 900, settings);
        const struct cw_link_graph *graph = &field->graph;
        struct cw_flows flows = cw_flows_make(graph);
        flows.channel = cw_assign_link_channels(graph);
        flows.paths = cw_alloc(graph->node_count, sizeof *flows.paths);
        /* Free links and dear stays tempt the virtual paths into crossings and loops. */
        struct cw_metric metric = {flows.channel, cw_alloc(graph->link_count, sizeof(double)),
                                   seed % 5 < 2 ? 0 : 0.25, seed % 5 ? 0.5 : 0};
        for (uint32_t link = 0; link < graph->link_count; link++)
            metric.costs[link] = fmax(cw_random_between(&field->random, -1, 1), 0);
        cw_find_disjoint_paths(graph, &metric, flows.paths);
        field_check_flows(field, &flows);
        for (uint32_t node = 2; node < graph->node_count; node++)
            verdicts[check_pair(graph, &metric, node, flows.paths[node].path)]++;
        free(metric.costs);
        cw_flows_free(&flows);
        field_free(field);
    }
    assert_true(verdicts[0] > 50 && verdicts[1] > 50);
}

/* Two links, 1 to 0 and 3 to 2, whose ends hear each other too faintly to take turns. */
TEST(metrics_follow_their_formulas)
{
    const double signal_w = 63 * NOISE_W, capacity_bps = 18e6;
    const struct cw_heard_power heard[][3] = {
        {{1, true, signal_w}, {2, false, NOISE_W}, {3, false, 2 * NOISE_W}},
        {{0, true, signal_w}, {2, false, NOISE_W}, {3, false, NOISE_W / 2}},
        {{3, true, signal_w}},
        {{2, true, signal_w}}};
    const struct cw_routing_node nodes[] = {{0, true, heard[0], 3},
                                            {capacity_bps / 4, false, heard[1], 3},
                                            {0, true, heard[2], 1},
                                            {capacity_bps / 2, false, heard[3], 1}};
    struct cw_link_graph graph = cw_link_graph_make(&field_radio, &cw_link_defaults, nodes, 4);
    double etx = exp(2 * sqrt(10) / 63), ett_ms = etx * 4096e3 / capacity_bps;
    double ratio = 1 / (1 + 2 * 0.5), back_ratio = 1 / (1 + 1 * 0.5);
    const double expected[] = {(1 - (ratio + back_ratio) / 2) * 0.25,
                               etx,
                               ett_ms,
                               2.0 / 4,
                               ett_ms / ratio,
                               ett_ms * (18 + 18) / 4};
    const uint32_t channel[4] = {0};
    const struct cw_link_metric *metrics[] = {&cw_ri3m, &cw_etx,    &cw_ett,
                                              &cw_mic,  &cw_iaware, &cw_inx};
    for (size_t name = 0; name < CW_COUNT(expected); name++) {
        struct cw_metric metric = cw_metric_make(&graph, channel, metrics[name]);
        assert_near(metric.costs[cw_link_between(&graph, 1, 0)], expected[name], 1e-12);
        free(metric.costs);
    }
    cw_link_graph_free(&graph);
}

static bool contends(const struct field *field, const uint32_t *channel, uint32_t link,
                     uint32_t other)
{
    struct cw_radio_link a = field->graph.links[link], b = field->graph.links[other];
    double loudest_w = fmax(fmax(field->power_w[b.from][a.from], field->power_w[b.from][a.to]),
                            fmax(field->power_w[b.to][a.from], field->power_w[b.to][a.to]));
    return channel[link] == channel[other] && loudest_w * pow(1.1, 3.76) >= sqrt(10) * NOISE_W;
}

/* The thesis's problem C: the most that a node can get if those who have no more keep theirs. */
static double most_for(const struct field *field, const struct cw_flows *flows, uint32_t chosen)
{
    const struct cw_link_graph *graph = &field->graph;
    struct cw_lp lp = {.maximises = true};
    double own = flows->sent_bps[chosen] / graph->nodes[chosen].load_bps;
    for (uint32_t link = 0; link < graph->link_count; link++)
        cw_lp_add_row(&lp, CW_LP_AT_MOST, 1, "link");
    for (uint32_t node = 2 - !(field->seed % 2); node < graph->node_count; node++) {
        double demand_bps = graph->nodes[node].load_bps, has = flows->sent_bps[node] / demand_bps;
        uint32_t row = cw_lp_add_row(&lp, CW_LP_AT_LEAST,
                                     has <= own * (1 + 1e-6) ? has * (1 - 1e-8) : 0, "node");
        for (int k = 0; k < CW_PATHS_PER_NODE && flows->paths[node].path[k].links.count; k++) {
            const struct cw_route_path *path = &flows->paths[node].path[k];
            uint32_t column = cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(node == chosen), "path");
            cw_lp_add_term(&lp, row, column, 1);
            for (size_t i = 0; i < path->links.count; i++)
                for (uint32_t link = 0; link < graph->link_count; link++)
                    if (flows->capacity_bps[link] > 0 &&
                        contends(field, flows->channel, link, path->links.items[i]))
                        cw_lp_add_term(&lp, link, column,
                                       demand_bps / flows->capacity_bps[path->links.items[i]]);
        }
    }
    double most = field_optimum(&lp);
    cw_lp_free(&lp);
    return most / own;
}

TEST(no_share_can_rise_but_at_the_cost_of_a_smaller)
{
    int with_levels = 0;
    for (uint64_t seed = 0; seed < 16; seed++) {
        struct cw_link_settings settings = cw_link_defaults;
        settings.channels = 1 + 3 * ((uint32_t)seed % 4);
        struct field *field = field_new(seed, 12, 900, settings);
        struct cw_flows flows = field_route(field, seed % 3 ? "ri3m" : "ett");
        assert_false(flows.stopped);
        for (uint32_t node = 2; node < field->graph.node_count; node++)
            assert_near(most_for(field, &flows, node), 1, 1e-4);
        field->graph.settings.allocation = CW_ALLOCATION_MAX_MIN;
        struct cw_flows level = field_route(field, seed % 3 ? "ri3m" : "ett");
        assert_near(cw_flows_multiple(&field->graph, &level),
                    cw_flows_multiple(&field->graph, &flows), 1e-5);
        with_levels += cw_flows_total_bps(&flows) > 1.01 * cw_flows_total_bps(&level);
        cw_flows_free(&flows);
        cw_flows_free(&level);
        field_free(field);
    }
    assert_true(with_levels > 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pairs_are_disjoint_and_the_cheapest),
        cmocka_unit_test(metrics_follow_their_formulas),
        cmocka_unit_test(no_share_can_rise_but_at_the_cost_of_a_smaller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
