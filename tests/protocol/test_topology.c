#include "protocol/topology.h"

#include "common/random.h"
#include "tests/protocol/records.h"
#include "tests/support/unit.h"

enum {
    NODES = 12,
    FAR = 1000,
    GRAPHS = 400,
};

struct graph {
    bool is_linked[NODES][NODES];
    enum cw_link_state states[NODES][NODES];
};

struct distances {
    uint32_t between[NODES][NODES];
};

static const char *const ids[NODES] = {"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"};

static void join(struct graph *graph, size_t a, size_t b, enum cw_link_state state)
{
    graph->is_linked[a][b] = graph->is_linked[b][a] = true;
    graph->states[a][b] = graph->states[b][a] = state;
}

static struct graph random_graph(uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "graph");
    struct graph graph = {0};
    double density = cw_random_between(&random, 0.1, 0.5);
    for (size_t a = 0; a < NODES; a++)
        for (size_t b = 0; b < a; b++)
            if (cw_random_unit(&random) < density)
                join(&graph, a, b, cw_random_below(&random, 3) ? CW_LINK_UP : CW_LINK_DOWN);
    return graph;
}

static struct distances floyd_warshall(const struct graph *graph, bool must_be_up)
{
    struct distances found;
    for (size_t a = 0; a < NODES; a++) {
        for (size_t b = 0; b < NODES; b++) {
            bool counts =
                graph->is_linked[a][b] && (!must_be_up || graph->states[a][b] == CW_LINK_UP);
            found.between[a][b] = a == b ? 0 : counts ? 1 : FAR;
        }
    }
    for (size_t via = 0; via < NODES; via++)
        for (size_t a = 0; a < NODES; a++)
            for (size_t b = 0; b < NODES; b++)
                found.between[a][b] =
                    CW_MIN(found.between[a][b], found.between[a][via] + found.between[via][b]);
    return found;
}

static void start(struct cw_tli *tli, const struct graph *graph, size_t node, uint32_t scope)
{
    cw_tli_init(tli, ids[node], 1);
    tli->self->scope = tli->self->radius = scope;
    for (size_t peer = 0; peer < NODES; peer++)
        if (graph->is_linked[node][peer])
            records_link(tli, ids[peer], graph->states[node][peer]);
    cw_tli_publish_links(tli);
}

static void learn(struct cw_tli *tli, const struct graph *graph, size_t node)
{
    struct cw_tli owner;
    start(&owner, graph, node, tli->self->scope);
    assert_int_equal(records_copy(tli, &owner), CW_MERGED);
    cw_tli_free(&owner);
}

static void start_knowing_all(struct cw_tli *tli, const struct graph *graph, size_t node,
                              uint32_t scope)
{
    start(tli, graph, node, scope);
    for (size_t other = 0; other < NODES; other++)
        if (other != node)
            learn(tli, graph, other);
}

static void check_distances(const struct graph *graph, uint32_t scope)
{
    struct distances spans = floyd_warshall(graph, false), hops = floyd_warshall(graph, true);
    struct cw_tli tli;
    struct cw_topology topology = {0};
    start_knowing_all(&tli, graph, 0, scope);
    cw_topology_update(&topology, &tli);
    size_t wanted = 0;
    for (size_t node = 1; node < NODES; node++) {
        const struct cw_entry *entry = records_entry(&tli, ids[node]);
        uint32_t span = spans.between[0][node], path = hops.between[0][node];
        assert_int_equal(entry->span, span == FAR ? CW_NONE : span);
        wanted += span <= scope;
        /* Paths to the rest are not looked for. */
        if (span <= scope || path <= tli.self->radius || entry->hops != CW_NONE)
            assert_int_equal(entry->hops, path == FAR ? CW_NONE : path);
        if (entry->hops == CW_NONE)
            continue;
        assert_true(span > scope || path <= tli.self->radius);
        size_t first = (size_t)(tli.self->edges.items[entry->via].to->id[0] - 'a');
        assert_int_equal(hops.between[0][first], 1);
        assert_int_equal(hops.between[first][node], path - 1);
    }
    assert_int_equal(topology.wanted.count, wanted);
    for (size_t i = 0; i < wanted; i++)
        assert_in_range(topology.wanted.items[i]->span, 1, scope);
    assert_false(topology.is_searching);
    cw_topology_free(&topology);
    cw_tli_free(&tli);
}

TEST(distances_and_routes_agree_with_floyd_warshall)
{
    for (uint32_t seed = 0; seed < GRAPHS; seed++) {
        struct graph graph = random_graph(seed);
        check_distances(&graph, 1 + seed % 4);
    }
}

/* The node is given only the records that it asks for, round after round. */
TEST(a_search_finds_every_wanted_node_that_has_a_path)
{
    for (uint32_t seed = 0; seed < GRAPHS; seed++) {
        struct graph graph = random_graph(seed);
        struct distances spans = floyd_warshall(&graph, false), hops = floyd_warshall(&graph, true);
        struct cw_tli tli;
        struct cw_topology topology = {0};
        start(&tli, &graph, 0, 1 + seed % 2);
        for (size_t round = 0; round < NODES; round++) {
            for (size_t node = 1; node < NODES; node++)
                if (hops.between[0][node] <= tli.self->radius)
                    learn(&tli, &graph, node);
            cw_topology_update(&topology, &tli);
        }
        assert_false(topology.is_searching);
        for (size_t i = 0; i < topology.wanted.count; i++) {
            const struct cw_entry *entry = topology.wanted.items[i];
            size_t node = (size_t)(entry->id[0] - 'a');
            assert_true(spans.between[0][node] <= tli.self->scope);
            assert_int_equal(cw_entry_has_record(entry), hops.between[0][node] < FAR);
        }
        cw_topology_free(&topology);
        cw_tli_free(&tli);
    }
}

TEST(the_radius_widens_only_while_there_is_a_detour_to_find)
{
    static const struct {
        size_t ring; /* of so many nodes, closed by a link from the first to the last */
        enum cw_link_state closing;
        uint32_t radius;
    } cases[] = {
        {5, CW_LINK_UP, 1}, {5, CW_LINK_OPENING, 1}, {5, CW_LINK_DOWN, 4}, {2, CW_LINK_DOWN, 1}};
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        struct graph graph = {0};
        struct cw_tli tli;
        struct cw_topology topology = {0};
        size_t last = cases[i].ring - 1;
        for (size_t node = 0; node < last; node++)
            join(&graph, node, node + 1, CW_LINK_UP);
        join(&graph, 0, last, cases[i].closing);
        start_knowing_all(&tli, &graph, 0, 1);
        cw_topology_update(&topology, &tli);
        assert_int_equal(tli.self->radius, cases[i].radius);
        assert_int_equal(records_entry(&tli, ids[last])->is_expected,
                         cases[i].closing == CW_LINK_OPENING);
        cw_topology_free(&topology);
        cw_tli_free(&tli);
    }
}

TEST(a_digest_covers_exactly_the_records_within_its_radius)
{
    for (uint32_t seed = 0; seed < GRAPHS / 4; seed++) {
        struct graph graph = random_graph(seed);
        struct distances hops = floyd_warshall(&graph, true);
        struct cw_tli centre, other;
        struct cw_topology topology = {0};
        uint32_t radius = 1 + seed % 3;
        start_knowing_all(&centre, &graph, 0, 1);
        start_knowing_all(&other, &graph, 7, 1);
        uint32_t digest = cw_topology_digest(&topology, &centre, centre.self, radius);
        for (size_t node = 0; node < NODES; node++) {
            struct cw_version *version = &records_entry(&other, ids[node])->version;
            uint64_t *part = seed % 2 ? &version->sequence : &version->incarnation;
            ++*part;
            uint32_t seen =
                cw_topology_digest(&topology, &other, records_entry(&other, "a"), radius);
            assert_int_equal(seen != digest, hops.between[0][node] < radius);
            --*part;
        }
        cw_topology_free(&topology);
        cw_tli_free(&centre);
        cw_tli_free(&other);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_and_routes_agree_with_floyd_warshall),
        cmocka_unit_test(a_search_finds_every_wanted_node_that_has_a_path),
        cmocka_unit_test(the_radius_widens_only_while_there_is_a_detour_to_find),
        cmocka_unit_test(a_digest_covers_exactly_the_records_within_its_radius),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
