#include "common/random.h"
#include "solvers/alignment/cliques.h"
#include "solvers/alignment/model.h"
#include "tests/support/unit.h"

enum {
    VERTICES = 10,
    NODES = 8,
    SESSIONS = 3,
};

struct small_graph {
    uint32_t neighbours[VERTICES];
    unsigned visits[1 << VERTICES];
};

static bool are_joined(void *context, uint32_t a, uint32_t b)
{
    return ((struct small_graph *)context)->neighbours[a] >> b & 1;
}

static bool count_visit(void *context, const uint32_t *clique, uint32_t size)
{
    uint32_t set = 0;
    for (uint32_t i = 0; i < size; i++)
        set |= 1U << clique[i];
    ((struct small_graph *)context)->visits[set]++;
    return true;
}

TEST(every_maximal_clique_is_visited_once)
{
    for (uint64_t seed = 0; seed <= 100; seed++) {
        struct cw_random random = cw_random_stream(seed, "graph");
        struct small_graph graph = {0};
        for (uint32_t b = 0; b < VERTICES; b++) {
            for (uint32_t a = 0; a < b; a++) {
                uint32_t joined = cw_random_below(&random, 100) < seed;
                graph.neighbours[a] |= joined << b;
                graph.neighbours[b] |= joined << a;
            }
        }
        assert_true(
            cw_cliques_visit(&(struct cw_clique_graph){VERTICES, are_joined, count_visit, &graph}));
        for (uint32_t set = 0; set < 1 << VERTICES; set++) {
            uint32_t joined_to_all = 0;
            for (uint32_t vertex = 0; vertex < VERTICES; vertex++)
                joined_to_all |= (uint32_t) !(set & ~graph.neighbours[vertex] & ~(1U << vertex))
                                 << vertex;
            assert_int_equal(graph.visits[set], joined_to_all == set);
        }
    }
}

static bool are_in_different_parts(void *context, uint32_t a, uint32_t b)
{
    (void)context;
    return a % 3 != b % 3;
}

static bool count_down(void *context, const uint32_t *clique, uint32_t size)
{
    (void)clique;
    assert_int_equal(size, 3);
    return --*(int *)context > 0;
}

TEST(cliques_span_words_and_can_be_stopped)
{
    int left = 200000;
    struct cw_clique_graph graph = {150, are_in_different_parts, count_down, &left};
    assert_true(cw_cliques_visit(&graph));
    assert_int_equal(left, 200000 - 50 * 50 * 50);
    assert_false(cw_cliques_visit(&graph));
    assert_int_equal(left, 0);
}

/* Powers have no geometry, so that groups overlap in every way. Links need 1 W, and 0.1 W disturbs.
 */
static struct cw_link_graph draw_net(uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "net");
    struct cw_heard_power heard[NODES][NODES];
    struct cw_routing_node nodes[NODES];
    for (uint32_t a = 0; a < NODES; a++) {
        nodes[a] = (struct cw_routing_node){.heard = heard[a], .heard_count = NODES};
        for (uint32_t b = 0; b <= a; b++) {
            double kind = cw_random_unit(&random);
            double power_w = kind < 0.3 ? 1 + 30 * kind : kind < 0.7 ? 0.5 : 0.01;
            heard[a][b] = (struct cw_heard_power){b, true, power_w};
            heard[b][a] = (struct cw_heard_power){a, true, power_w};
        }
    }
    struct cw_backhaul radio = {.bandwidth_hz = 1e6, .noise_w = 1};
    return cw_link_graph_make(&radio, &cw_link_defaults, nodes, NODES);
}

static const struct cw_align_session sessions[SESSIONS] = {{0, 1}, {2, 3}, {4, 5}};

static double whole_programme_bps(const struct cw_align_request *request)
{
    struct cw_lp lp = cw_align_exact_model(request);
    struct cw_lp_answer answer = {0};
    assert_int_equal(cw_lp_solve(&lp, &(struct cw_lp_options){0}, &answer), CW_LP_OPTIMAL);
    double best_bps = answer.objective;
    cw_lp_answer_free(&answer);
    cw_lp_free(&lp);
    return best_bps;
}

/* Checks that the plan and its bound lie on either side of the optimum. */
static double throughput_by(cw_align_solver *solver, const struct cw_align_request *request,
                            double best_bps)
{
    struct cw_align_plan plan = cw_align_plan_make(request);
    solver(request, &plan);
    assert_int_not_equal(plan.stop, CW_ALIGN_NUMERICAL_TROUBLE);
    assert_true(plan.throughput_bps <= best_bps + 1 && best_bps <= plan.bound_bps + 1);
    cw_align_plan_free(&plan);
    return plan.throughput_bps;
}

static cw_time ticks;

static cw_time tick(void)
{
    return ticks++;
}

TEST(column_generation_agrees_with_the_whole_programme)
{
    unsigned helped = 0, cut_short = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct cw_link_graph graph = draw_net(seed);
        double best_bps[CW_SHARING_NONE + 1];
        for (enum cw_sharing sharing = 0; sharing <= CW_SHARING_NONE; sharing++) {
            struct cw_link_sets sets;
            assert_true(cw_link_sets_find(&sets, &graph, 0.1, sharing, &(struct cw_error){0}));
            struct cw_align_request request = {&sets, sessions, SESSIONS, 0.05, 3, {0}};
            double best = best_bps[sharing] = whole_programme_bps(&request);
            assert_near(throughput_by(cw_align_exact, &request, best), best, 1);
            if (sharing == CW_SHARING_GROUP && sets.sets.count < 60) {
                throughput_by(cw_align_greedy, &request, best);
                throughput_by(cw_align_branch, &request, best);
            }
            request.deadline = (struct cw_deadline){tick, ticks + (cw_time)(8 * seed)};
            cut_short += throughput_by(cw_align_exact, &request, best) < best - 1;
            cw_link_sets_free(&sets);
        }
        assert_true(best_bps[CW_SHARING_GROUP] + 1 >= best_bps[CW_SHARING_PAIRWISE]);
        assert_true(best_bps[CW_SHARING_PAIRWISE] + 1 >= best_bps[CW_SHARING_NONE]);
        helped += best_bps[CW_SHARING_GROUP] > best_bps[CW_SHARING_NONE] + 1;
        cw_link_graph_free(&graph);
    }
    assert_true(helped >= 3 && cut_short >= 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_maximal_clique_is_visited_once),
        cmocka_unit_test(cliques_span_words_and_can_be_stopped),
        cmocka_unit_test(column_generation_agrees_with_the_whole_programme),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
