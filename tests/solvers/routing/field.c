#include "tests/solvers/routing/field.h"

const struct cw_backhaul field_radio = {.bandwidth_hz = 3e6,
                                        .relay_power_w = 2,
                                        .user_power_w = 0.2,
                                        .noise_w = 3.16e-12,
                                        .path_loss_exponent = 3.76,
                                        .gain_at_1_m = 1,
                                        .sinr_threshold_db = 5,
                                        .packet_bytes = 512,
                                        .queue_packets = 50};

struct field *field_new(uint64_t seed, uint32_t node_count, double step_m,
                        struct cw_link_settings settings)
{
    struct field *field = cw_alloc(1, sizeof *field);
    struct cw_point at[FIELD_MAX_NODES] = {0};
    field->seed = seed;
    field->random = cw_random_stream(seed, "field");
    for (uint32_t node = 1; node < node_count; node++) {
        struct cw_point near = at[cw_random_below(&field->random, node)];
        double angle = cw_random_between(&field->random, 0, 2 * M_PI);
        double distance_m = cw_random_between(&field->random, 0.4, 1) * step_m;
        at[node] = (struct cw_point){near.x_m + distance_m * cos(angle),
                                     near.y_m + distance_m * sin(angle)};
    }
    for (uint32_t hearer = 0; hearer < node_count; hearer++) {
        for (uint32_t sender = 0; sender < node_count; sender++) {
            double distance_m =
                hypot(at[sender].x_m - at[hearer].x_m, at[sender].y_m - at[hearer].y_m);
            field->power_w[sender][hearer] = 2 * pow(fmax(distance_m, 1), -3.76);
            field->heard[hearer][sender] =
                (struct cw_heard_power){sender, true, field->power_w[sender][hearer]};
        }
        field->nodes[hearer] =
            (struct cw_routing_node){cw_random_between(&field->random, 5e5, 3e6),
                                     hearer <= seed % 2, field->heard[hearer], node_count};
    }
    field->graph = cw_link_graph_make(&field_radio, &settings, field->nodes, node_count);
    return field;
}

void field_free(struct field *field)
{
    cw_link_graph_free(&field->graph);
    free(field);
}

struct cw_flows field_route(const struct field *field, const char *name)
{
    struct cw_flows flows = cw_routing_flows(cw_routing_find(name),
                                             &(struct cw_routing_request){.graph = &field->graph});
    field_check_flows(field, &flows);
    return flows;
}

/* Takes the path's flow off `left_bps`. */
static void check_path(const struct field *field, uint32_t node, const struct cw_route_path *path,
                       double *left_bps)
{
    bool seen[FIELD_MAX_NODES] = {0};
    for (size_t i = 0; i < path->links.count; i++) {
        const struct cw_radio_link *link = &field->graph.links[path->links.items[i]];
        require(link->from == node && !seen[node] && !field->nodes[node].gateway,
                "seed %d: a path breaks or loops at %u", (int)field->seed, node);
        seen[node] = true;
        node = link->to;
        left_bps[path->links.items[i]] -= path->flow_bps;
    }
    assert_true(path->links.count > 0 ? field->nodes[node].gateway : path->flow_bps == 0);
}

void field_check_flows(const struct field *field, const struct cw_flows *flows)
{
    const struct cw_link_graph *graph = &field->graph;
    double out_bps[FIELD_MAX_NODES] = {0}, slack_bps = 1e-6 * cw_flows_total_bps(flows);
    double *left_bps = cw_clone(flows->flow_bps, graph->link_count, sizeof *left_bps);
    for (uint32_t link = 0; link < graph->link_count; link++) {
        assert_true(flows->flow_bps[link] >= 0);
        assert_true(flows->flow_bps[link] <= flows->capacity_bps[link] * (1 + 1e-6));
        out_bps[graph->links[link].from] += flows->flow_bps[link];
        out_bps[graph->links[link].to] -= flows->flow_bps[link];
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        if (!field->nodes[node].gateway)
            assert_near(out_bps[node], flows->sent_bps[node], slack_bps);
        for (int k = 0; flows->paths && k < CW_PATHS_PER_NODE; k++)
            check_path(field, node, &flows->paths[node].path[k], left_bps);
    }
    for (uint32_t link = 0; flows->paths && link < graph->link_count; link++)
        assert_near(left_bps[link], 0, slack_bps);
    free(left_bps);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void extend(const struct cw_link_graph *graph, uint32_t node, uint64_t seen, uint32_t *links,
                   size_t count, struct field_paths *paths)
{
    if (graph->nodes[node].gateway) {
        CW_PUSH(paths->all, (struct cw_route_path){
                                .links = {cw_clone(links, count, sizeof *links), count, count}});
        return;
    }
    for (links[count] = 0; links[count] < graph->link_count; links[count]++) {
        const struct cw_radio_link *link = &graph->links[links[count]];
        if (link->from == node && !(seen >> link->to & 1))
            extend(graph, link->to, seen | UINT64_C(1) << node, links, count + 1, paths);
    }
}

struct field_paths field_list_paths(const struct cw_link_graph *graph, uint32_t node)
{
    struct field_paths paths = {0};
    uint32_t links[FIELD_MAX_NODES];
    extend(graph, node, 0, links, 0, &paths);
    return paths;
}

void field_paths_free(struct field_paths *paths)
{
    for (size_t i = 0; i < paths->all.count; i++)
        free(paths->all.items[i].links.items);
    free(paths->all.items);
}

double field_optimum(const struct cw_lp *lp)
{
    struct cw_lp_answer answer = {0};
    assert_int_equal(cw_lp_solve(lp, &(struct cw_lp_options){0}, &answer), CW_LP_OPTIMAL);
    double optimum = answer.objective;
    cw_lp_answer_free(&answer);
    return optimum;
}
