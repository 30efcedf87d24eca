/* The graph, its shortest paths and its components, against Floyd and Warshall's table. */
#include "common/random.h"
#include "common/shortest_paths.h"
#include "common/union_find.h"
#include "tests/support/unit.h"

enum {
    MOST_VERTICES = 12,
    MOST_ARCS = 30,
    SEEDS = 600,
};

struct arc {
    uint32_t from, to;
    double unused; /* so that the stride matters */
};

struct sample {
    uint32_t vertex_count, arc_count;
    struct arc arcs[MOST_ARCS];
    double costs[MOST_ARCS];
    double distance[MOST_VERTICES][MOST_VERTICES];
};

/* With loops, parallel arcs, and costs that tie or are 0. */
static struct sample draw(uint64_t seed, enum cw_graph_direction direction, bool bars_some)
{
    struct cw_random random = cw_random_stream(seed, "graph");
    uint32_t count = 1 + cw_random_below(&random, MOST_VERTICES);
    struct sample sample = {.vertex_count = count,
                            .arc_count = cw_random_below(&random, MOST_ARCS)};
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = 0; b < count; b++)
            sample.distance[a][b] = a == b ? 0 : INFINITY;
    for (uint32_t i = 0; i < sample.arc_count; i++) {
        uint32_t a = cw_random_below(&random, count), b = cw_random_below(&random, count);
        double cost = cw_random_below(&random, 6) / 2.0;
        sample.arcs[i] = (struct arc){a, b, 0};
        sample.costs[i] = bars_some && cost > 2 ? INFINITY : cost;
        if (direction & CW_FORWARDS)
            sample.distance[a][b] = fmin(sample.distance[a][b], sample.costs[i]);
        if (direction & CW_BACKWARDS)
            sample.distance[b][a] = fmin(sample.distance[b][a], sample.costs[i]);
    }
    for (uint32_t via = 0; via < count; via++)
        for (uint32_t a = 0; a < count; a++)
            for (uint32_t b = 0; b < count; b++)
                sample.distance[a][b] =
                    fmin(sample.distance[a][b], sample.distance[a][via] + sample.distance[via][b]);
    return sample;
}

static void check_paths(const struct sample *sample, const struct cw_shortest_paths *paths,
                        uint32_t a, uint32_t b)
{
    uint32_t reached = 0;
    for (uint32_t vertex = 0; vertex < sample->vertex_count; vertex++) {
        double cost = fmin(sample->distance[a][vertex], sample->distance[b][vertex]);
        uint32_t arc = paths->arc[vertex];
        assert_true(paths->cost[vertex] == cost);
        assert_int_equal(arc == CW_NONE, vertex == a || vertex == b || isinf(cost));
        reached += !isinf(cost);
        if (arc != CW_NONE) {
            uint32_t before = sample->arcs[arc].from + sample->arcs[arc].to - vertex;
            assert_true(paths->cost[before] + sample->costs[arc] == cost);
        }
    }
    assert_int_equal(paths->count, reached);
    for (uint32_t i = 1; i < paths->count; i++)
        assert_true(paths->cost[paths->order[i - 1]] <= paths->cost[paths->order[i]]);
}

TEST(paths_from_two_sources_are_shortest_also_after_a_search_that_stopped_early)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        enum cw_graph_direction direction = (enum cw_graph_direction)(1 + seed % 3);
        struct sample sample = draw(seed, direction, true);
        uint32_t last = sample.vertex_count - 1;
        struct cw_graph graph =
            cw_graph_make(last + 1, CW_ARCS(sample.arcs, sample.arc_count), direction);
        struct cw_shortest_paths paths = cw_shortest_paths_make(last + 1);
        for (uint32_t source = 0; source <= last; source++) {
            cw_shortest_paths_reset(&paths);
            cw_shortest_paths_offer(&paths, last - source, 0, 1);
            assert_int_equal(cw_shortest_paths_settle(&paths, 1), CW_NONE);
            cw_shortest_paths_reset(&paths);
            cw_shortest_paths_offer(&paths, source, CW_NONE, 0);
            cw_shortest_paths_offer(&paths, last, CW_NONE, 0);
            cw_shortest_paths_run(&paths, &graph, sample.costs);
            check_paths(&sample, &paths, source, last);
        }
        cw_shortest_paths_free(&paths);
        cw_graph_free(&graph);
    }
}

TEST(without_costs_the_search_is_breadth_first_in_the_order_of_the_arcs)
{
    const uint32_t arcs[][2] = {{0, 2}, {1, 3}, {0, 1}, {2, 3}, {0, 2}};
    struct cw_graph graph = cw_graph_make(4, CW_ARCS(arcs, CW_COUNT(arcs)), CW_FORWARDS);
    struct cw_shortest_paths paths = cw_shortest_paths_make(4);
    cw_shortest_paths_offer(&paths, 0, CW_NONE, 0);
    cw_shortest_paths_run(&paths, &graph, NULL);
    const uint32_t order[] = {0, 2, 1, 3}, last_arcs[] = {CW_NONE, 2, 0, 3};
    assert_memory_equal(paths.order, order, sizeof order);
    assert_memory_equal(paths.arc, last_arcs, sizeof last_arcs);
    assert_true(paths.cost[3] == 2);
    cw_shortest_paths_free(&paths);
    cw_graph_free(&graph);
}

TEST(components_hold_the_vertices_that_reach_each_other)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct sample sample = draw(seed, CW_BOTH_WAYS, false);
        struct cw_union_find parts =
            cw_union_find_make(sample.vertex_count, CW_ARCS(sample.arcs, sample.arc_count));
        for (uint32_t a = 0; a < sample.vertex_count; a++) {
            uint32_t root = cw_union_find_root(&parts, a), size = 0;
            for (uint32_t b = 0; b < sample.vertex_count; b++) {
                assert_int_equal(cw_union_find_root(&parts, b) == root,
                                 !isinf(sample.distance[a][b]));
                size += !isinf(sample.distance[a][b]);
            }
            assert_int_equal(parts.sizes[root], size);
            assert_true(size <= parts.sizes[parts.largest]);
        }
        assert_int_equal(cw_union_find_root(&parts, parts.largest), parts.largest);
        uint32_t last = sample.vertex_count - 1;
        assert_int_equal(cw_union_find_join(&parts, 0, last), isinf(sample.distance[0][last]) != 0);
        cw_union_find_free(&parts);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            paths_from_two_sources_are_shortest_also_after_a_search_that_stopped_early),
        cmocka_unit_test(without_costs_the_search_is_breadth_first_in_the_order_of_the_arcs),
        cmocka_unit_test(components_hold_the_vertices_that_reach_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
