/* The model and the routings, against the thesis's programmes written out plainly. */
#include "tests/solvers/routing/field.h"

#define NOISE_W 3.16e-12
#define THRESHOLD sqrt(10)

enum rule {
    WEIGHTED,
    PROTOCOL,
    ALONE,
};

/* How much of one link's airtime counts in another's row. */
static double factor(const struct field *field, enum rule rule, uint32_t other, uint32_t victim)
{
    struct cw_radio_link a = field->graph.links[other], b = field->graph.links[victim];
    if (rule == ALONE)
        return other == victim;
    if (a.from == b.from || a.from == b.to || a.to == b.from || a.to == b.to)
        return 1;
    double power_w = field->power_w[a.from][b.to];
    if (power_w * pow(rule == WEIGHTED ? 1.1 : 2, 3.76) < THRESHOLD * NOISE_W)
        return 0;
    double weight = power_w / (field->power_w[b.from][b.to] / THRESHOLD - NOISE_W);
    return rule == WEIGHTED ? fmin(weight, 1) : 1;
}

static double path_load(const struct field *field, enum rule rule, const double *capacity_bps,
                        const struct cw_route_path *path, uint32_t victim)
{
    double load = 0;
    for (size_t i = 0; i < path->links.count; i++) {
        uint32_t link = path->links.items[i];
        load += capacity_bps[link] > 0 ? factor(field, rule, link, victim) / capacity_bps[link]
                                       : INFINITY;
    }
    return capacity_bps[victim] > 0 ? load : 0;
}

/* Eqs. 4.1 to 4.4: a column for every path, or with `picks` for one path of each node. */
static double optimum_over_paths(const struct field *field, enum rule rule,
                                 const double *capacity_bps, const struct field_paths *paths,
                                 const size_t *picks)
{
    const struct cw_link_graph *graph = &field->graph;
    bool sums = graph->settings.objective == CW_OBJECTIVE_SUM;
    struct cw_lp lp = {.maximises = true};
    uint32_t multiple = cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(!sums), "multiple");
    for (uint32_t link = 0; link < graph->link_count; link++)
        cw_lp_add_row(&lp, CW_LP_AT_MOST, 1, "link");
    for (uint32_t node = 0; node < graph->node_count; node++) {
        double demand_bps = graph->nodes[node].load_bps;
        if (graph->nodes[node].gateway)
            continue;
        uint32_t row = cw_lp_add_row(&lp, sums ? CW_LP_AT_MOST : CW_LP_EQUAL, sums, "node");
        cw_lp_add_term(&lp, row, multiple, -!sums);
        for (size_t i = 0; i < paths[node].all.count; i++) {
            const struct cw_route_path *path = &paths[node].all.items[i];
            bool is_open = !picks || picks[node] == i;
            for (size_t k = 0; k < path->links.count; k++)
                is_open &= capacity_bps[path->links.items[k]] > 0;
            if (!is_open)
                continue;
            uint32_t column = cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(sums * demand_bps), "path");
            cw_lp_add_term(&lp, row, column, 1);
            for (uint32_t link = 0; link < graph->link_count; link++)
                cw_lp_add_term(&lp, link, column,
                               demand_bps * path_load(field, rule, capacity_bps, path, link));
        }
    }
    double optimum = field_optimum(&lp);
    cw_lp_free(&lp);
    return optimum;
}

/* With `is_single`, the best of every choice of one path for each node. */
static double plain_optimum(const struct field *field, enum rule rule, const double *capacity_bps,
                            bool is_single)
{
    struct field_paths paths[FIELD_MAX_NODES];
    size_t picks[FIELD_MAX_NODES] = {0};
    uint32_t count = field->graph.node_count, node;
    double best = 0;
    for (node = 0; node < count; node++)
        paths[node] = field_list_paths(&field->graph, node);
    do {
        best = fmax(best,
                    optimum_over_paths(field, rule, capacity_bps, paths, is_single ? picks : NULL));
        for (node = 0; node < count && ++picks[node] == paths[node].all.count; node++)
            picks[node] = 0;
    } while (is_single && node < count);
    for (node = 0; node < count; node++)
        field_paths_free(&paths[node]);
    return best;
}

/* Returns the objective's value. */
static double check_limits(const struct field *field, enum rule rule, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = &field->graph;
    for (uint32_t victim = 0; victim < graph->link_count; victim++) {
        double load = 0;
        for (uint32_t link = 0; flows->capacity_bps[victim] > 0 && link < graph->link_count; link++)
            if (flows->flow_bps[link] > 0)
                load += factor(field, rule, link, victim) * flows->flow_bps[link] /
                        flows->capacity_bps[link];
        require(load <= 1 + 1e-6, "seed %d: a row's load is %g", (int)field->seed, load);
    }
    for (uint32_t node = 0;
         graph->settings.objective == CW_OBJECTIVE_SUM && node < graph->node_count; node++)
        assert_true(flows->sent_bps[node] <= graph->nodes[node].load_bps * (1 + 1e-9));
    return cw_flows_value(graph, flows);
}

static struct cw_link_settings settings_for(uint64_t seed)
{
    struct cw_link_settings settings = cw_link_defaults;
    settings.objective = seed / 2 % 2;
    settings.rate = seed / 4 % 2;
    settings.subcarriers = seed % 3 ? 16 : 1;
    settings.epsilon = seed % 5 ? 0.05 : 0.01;
    return settings;
}

TEST(splitting_routings_meet_the_path_programme)
{
    static const struct {
        const char *name;
        enum rule rule;
        bool is_exact;
    } cases[] = {{"mcfi", WEIGHTED, true},
                 {"mcfi-approximate", WEIGHTED, false},
                 {"protocol", PROTOCOL, true},
                 {"mcf-ropt", ALONE, false},
                 {"mcf-ropt-exact", ALONE, true}};
    for (uint64_t seed = 0; seed < 16; seed++) {
        struct field *field = field_new(seed, 7, 1000, settings_for(seed));
        for (size_t i = 0; i < CW_COUNT(cases); i++) {
            struct cw_flows flows = field_route(field, cases[i].name);
            double optimum = plain_optimum(field, cases[i].rule, flows.capacity_bps, false);
            double value = check_limits(field, cases[i].rule, &flows);
            double gap = cases[i].is_exact ? 2e-6 : field->graph.settings.epsilon;
            require(value > 0 && !flows.stopped && value >= flows.bound * (1 - gap) &&
                        flows.bound >= optimum * (1 - 1e-6) && value <= optimum * (1 + 1e-6),
                    "seed %d, %s: %g, bound %g, optimum %g", (int)seed, cases[i].name, value,
                    flows.bound, optimum);
            cw_flows_free(&flows);
        }
        field_free(field);
    }
}

TEST(single_paths_are_the_best_of_all_choices)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct field *field = field_new(seed, 5, 1000, settings_for(seed));
        struct cw_flows flows = field_route(field, "mcfi-single");
        struct cw_flows baseline = field_route(field, "2-hear");
        double optimum = plain_optimum(field, WEIGHTED, flows.capacity_bps, true);
        assert_near(check_limits(field, WEIGHTED, &flows) / optimum, 1, 1e-5);
        assert_near(flows.bound / optimum, 1, 1e-5);
        assert_true(check_limits(field, WEIGHTED, &baseline) <= optimum * (1 + 1e-6));
        cw_flows_free(&flows);
        cw_flows_free(&baseline);
        field_free(field);
    }
}

TEST(conflict_weights_agree_with_sinr)
{
    struct field *field = field_new(2, 14, 1000, cw_link_defaults);
    const struct cw_link_graph *graph = &field->graph;
    int verdicts[2] = {0};
    for (uint32_t a = 0; a < graph->link_count; a++)
        for (uint32_t b = 0; b < graph->link_count; b++) {
            struct cw_radio_link victim = graph->links[b];
            if (cw_links_share_node(&graph->links[a], &victim))
                continue;
            double sinr = field->power_w[victim.from][victim.to] /
                          (NOISE_W + field->power_w[graph->links[a].from][victim.to]);
            assert_near(cw_link_sinr(graph, b, (uint32_t[]){a, b}, 2) / sinr, 1, 1e-12);
            assert_int_equal(cw_link_conflict(graph, a, b) <= 1, sinr >= THRESHOLD);
            verdicts[sinr >= THRESHOLD]++;
        }
    assert_true(verdicts[0] > 0 && verdicts[1] > 0);
    field_free(field);
}

TEST(thinning_lengthens_no_shortest_path)
{
    struct cw_link_settings settings = cw_link_defaults;
    settings.links_per_node = 256;
    struct field *full = field_new(4, 40, 700, settings);
    settings.links_per_node = 2;
    struct field *thin = field_new(4, 40, 700, settings);
    assert_true(thin->graph.link_count <= 80 && full->graph.link_count > 200);
    for (uint32_t node = 1; node < 40; node++) {
        uint32_t least = CW_NONE;
        for (uint32_t link = thin->graph.first_out[node]; link < thin->graph.first_out[node + 1];
             link++)
            least = CW_MIN(least, full->graph.hops[thin->graph.links[link].to]);
        assert_int_equal(least + 1, full->graph.hops[node]);
    }
    field_free(full);
    field_free(thin);
}

static void check_routes(const struct cw_link_graph *graph, const double *flow_bps)
{
    struct cw_route routes[FIELD_MAX_NODES];
    cw_next_hops(graph, flow_bps, routes);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        double total = graph->nodes[node].gateway;
        for (uint32_t k = 0; k < routes[node].hop_count; k++) {
            assert_true(routes[routes[node].hops[k].node].rank < routes[node].rank);
            assert_int_not_equal(cw_link_between(graph, node, routes[node].hops[k].node), CW_NONE);
            total += routes[node].hops[k].share;
        }
        assert_near(total, graph->hops[node] != CW_NONE, 1e-12);
    }
}

TEST(any_flows_give_routes_without_loops)
{
    for (uint64_t seed = 0; seed < 50; seed++) {
        struct field *field = field_new(seed, 20, 1100, cw_link_defaults);
        double *flow_bps = cw_alloc(field->graph.link_count, sizeof *flow_bps);
        for (uint32_t link = 0; link < field->graph.link_count; link++)
            flow_bps[link] = fmax(cw_random_between(&field->random, -1, 1), 0);
        check_routes(&field->graph, flow_bps);
        free(flow_bps);
        field_free(field);
    }
}

static void spoil(struct field *field)
{
    static const double odd[] = {NAN, INFINITY, -1, 0, 1e-300, 1e300, 1e-11, 1};
    struct cw_random *random = &field->random;
    uint32_t count = field->graph.node_count;
    for (int i = 0; i < 12; i++) {
        uint32_t node = cw_random_below(random, count);
        field->heard[node][cw_random_below(random, count)] =
            (struct cw_heard_power){cw_random_below(random, count + 2), cw_random_below(random, 2),
                                    odd[cw_random_below(random, CW_COUNT(odd))]};
        if (i % 3 == 0)
            field->nodes[node].load_bps = odd[cw_random_below(random, CW_COUNT(odd))];
    }
    field->nodes[cw_random_below(random, count)].heard_count = 0;
    field->nodes[0].gateway = field->seed % 8 != 0;
    struct cw_link_settings settings = field->graph.settings;
    settings.effort = 0.01;
    cw_link_graph_free(&field->graph);
    field->graph = cw_link_graph_make(&field_radio, &settings, field->nodes, count);
}

TEST(every_routing_bears_nonsense_and_repeats_itself)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct field *field = field_new(seed, 9, 1000, settings_for(seed));
        spoil(field);
        for (const struct cw_routing *row = cw_routings; row->name; row++) {
            if (!row->method && !row->metric)
                continue;
            struct cw_flows flows = field_route(field, row->name);
            struct cw_flows again = field_route(field, row->name);
            assert_memory_equal(flows.flow_bps, again.flow_bps,
                                field->graph.link_count * sizeof(double));
            check_routes(&field->graph, flows.flow_bps);
            cw_flows_free(&flows);
            cw_flows_free(&again);
        }
        field_free(field);
    }
}

static cw_time late(void)
{
    return 1;
}

TEST(a_missed_deadline_still_gives_everyone_a_share)
{
    struct field *field = field_new(1, 20, 900, cw_link_defaults);
    for (const struct cw_routing *row = cw_routings; row->name; row++) {
        if (!row->method && !row->metric)
            continue;
        struct cw_flows flows =
            cw_routing_flows(row, &(struct cw_routing_request){&field->graph, {late, 0}, NULL});
        field_check_flows(field, &flows);
        assert_true(cw_flows_multiple(&field->graph, &flows) > 0);
        cw_flows_free(&flows);
    }
    field_free(field);
}

TEST(the_written_model_has_the_same_optimum)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct field *field = field_new(seed, 5, 1000, settings_for(seed));
        for (const char *const *name = (const char *[]){"mcfi", "mcfi-single", "2-hear", NULL};
             *name; name++) {
            struct cw_lp lp = {0};
            struct cw_flows flows = cw_routing_flows(
                cw_routing_find(*name), &(struct cw_routing_request){&field->graph, .model = &lp});
            double optimum = lp.maximises ? field_optimum(&lp) : 1 / field_optimum(&lp);
            assert_near(cw_flows_value(&field->graph, &flows) / optimum, 1, 1e-5);
            cw_flows_free(&flows);
            cw_lp_free(&lp);
        }
        field_free(field);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splitting_routings_meet_the_path_programme),
        cmocka_unit_test(single_paths_are_the_best_of_all_choices),
        cmocka_unit_test(conflict_weights_agree_with_sinr),
        cmocka_unit_test(thinning_lengthens_no_shortest_path),
        cmocka_unit_test(any_flows_give_routes_without_loops),
        cmocka_unit_test(every_routing_bears_nonsense_and_repeats_itself),
        cmocka_unit_test(a_missed_deadline_still_gives_everyone_a_share),
        cmocka_unit_test(the_written_model_has_the_same_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
