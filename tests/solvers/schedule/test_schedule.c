/* Schedules against the radio's ground truth, and against programmes over every possible slot. */
#include "solvers/schedule/frame.h"
#include "tests/solvers/routing/field.h"

enum {
    JOBS = 10
};

static bool is_valid_slot(const struct field *field, const struct cw_slot_link *members,
                          size_t count)
{
    bool is_busy[FIELD_MAX_NODES] = {0};
    for (size_t i = 0; i < count; i++) {
        struct cw_radio_link link = field->graph.links[members[i].link];
        double others_w = 3.16e-12;
        for (size_t k = 0; k < count; k++)
            if (k != i && members[k].channel == members[i].channel)
                others_w += field->power_w[field->graph.links[members[k].link].from][link.to];
        if (is_busy[link.from] || is_busy[link.to] ||
            members[i].channel >= field->graph.settings.channels ||
            field->power_w[link.from][link.to] < sqrt(10) * others_w)
            return false;
        is_busy[link.from] = is_busy[link.to] = true;
    }
    return true;
}

static struct cw_tdma_schedule checked_schedule(const struct field *field,
                                                enum cw_scheduler scheduler, const uint64_t *needs)
{
    struct cw_tdma_schedule schedule =
        cw_tdma_schedule(scheduler, &(struct cw_routing_request){.graph = &field->graph}, needs);
    uint64_t *given = cw_alloc(field->graph.link_count, sizeof *given), length = 0;
    for (size_t i = 0; i < schedule.groups.count; i++) {
        const struct cw_link_group *group = &schedule.groups.items[i];
        require(is_valid_slot(field, group->members.items, group->members.count),
                "seed %d: group %zu is not valid", (int)field->seed, i);
        for (size_t k = 0; k < group->members.count; k++)
            given[group->members.items[k].link] += group->slots;
        length += group->slots;
    }
    assert_memory_equal(given, needs, field->graph.link_count * sizeof *given);
    assert_int_equal(length, schedule.length);
    assert_true(schedule.bound <= length);
    free(given);
    return schedule;
}

/* Whether the jobs in `set` fit one slot on some choice of up to two channels. */
static bool fit_together(const struct field *field, const struct cw_frame *frame, unsigned set)
{
    for (unsigned second = field->graph.settings.channels > 1 ? set : 0;;
         second = (second - 1) & set) {
        struct cw_slot_link members[JOBS];
        size_t count = 0;
        for (uint32_t job = 0; job < frame->job_count; job++)
            if (set >> job & 1)
                members[count++] = (struct cw_slot_link){frame->links[job], second >> job & 1};
        if (is_valid_slot(field, members, count))
            return true;
        if (second == 0)
            return false;
    }
}

/* Also checks the search for the dearest slot. */
static struct cw_lp cover_with_all_slots(struct field *field, const uint64_t *needs)
{
    struct cw_frame frame = cw_frame_make(&field->graph, needs);
    struct cw_lp lp = {0};
    double prices[JOBS] = {0}, dearest = 0, work_left = INFINITY, little_work = 300;
    for (uint32_t job = 0; job < frame.job_count; job++) {
        cw_lp_add_row(&lp, CW_LP_AT_LEAST, (double)frame.needs[job], "job");
        prices[job] = cw_random_unit(&field->random);
    }
    for (unsigned set = 1; set < 1U << frame.job_count; set++) {
        if (!fit_together(field, &frame, set))
            continue;
        uint32_t column = cw_lp_add_column(&lp, (struct cw_lp_column){1, 0, INFINITY, true}, "set");
        double total = 0;
        for (uint32_t job = 0; job < frame.job_count; job++)
            if (set >> job & 1) {
                cw_lp_add_term(&lp, job, column, 1);
                total += prices[job];
            }
        dearest = fmax(dearest, total);
    }
    struct cw_open_slot slot = {.frame = &frame};
    assert_near(cw_slot_fill_best(&slot, prices, 0, &work_left), dearest, 1e-12);
    assert_true(cw_slot_fill_best(&slot, prices, 0, &little_work) >= dearest - 1e-12);
    free(slot.members.items);
    cw_frame_free(&frame);
    return lp;
}

static uint64_t *draw_needs(struct field *field, int jobs, uint32_t most)
{
    uint64_t *needs = cw_alloc(field->graph.link_count, sizeof *needs);
    for (int i = 0; i < jobs; i++)
        needs[cw_random_below(&field->random, field->graph.link_count)] =
            1 + cw_random_below(&field->random, most);
    return needs;
}

TEST(small_frames_are_the_shortest)
{
    int beats_greedy = 0;
    for (uint64_t seed = 0; seed < 80; seed++) {
        struct cw_link_settings settings = cw_link_defaults;
        settings.channels = seed % 4 ? 1 : 2;
        struct field *field = field_new(seed, 24, 1000, settings);
        uint64_t *needs = draw_needs(field, JOBS, seed % 3 ? 9 : 1000);
        struct cw_lp lp = cover_with_all_slots(field, needs);
        struct cw_tdma_schedule best = checked_schedule(field, CW_SCHEDULER_COLUMNS, needs);
        struct cw_tdma_schedule greedy = checked_schedule(field, CW_SCHEDULER_GREEDY, needs);
        assert_near((double)best.length, field_optimum(&lp), 1e-6);
        for (size_t i = 0; i < lp.columns.count; i++)
            lp.columns.items[i].is_integer = false;
        assert_near((double)best.bound, ceil(field_optimum(&lp) - 1e-6), 0);
        beats_greedy += best.length < greedy.length;
        cw_tdma_schedule_free(&best);
        cw_tdma_schedule_free(&greedy);
        cw_lp_free(&lp);
        free(needs);
        field_free(field);
    }
    assert_true(beats_greedy > 0);
}

TEST(larger_frames_are_near_their_bounds)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        struct field *field = field_new(seed, 40, 1000, cw_link_defaults);
        uint64_t *needs = draw_needs(field, 50, 20), total = 0;
        for (uint32_t link = 0; link < field->graph.link_count; link++)
            total += needs[link];
        struct cw_tdma_schedule best = checked_schedule(field, CW_SCHEDULER_COLUMNS, needs);
        struct cw_tdma_schedule plain = checked_schedule(field, CW_SCHEDULER_TDMA, needs);
        assert_true(best.length <= best.bound + 2 && best.length < total);
        assert_int_equal(plain.length, total);
        cw_tdma_schedule_free(&best);
        cw_tdma_schedule_free(&plain);
        free(needs);
        field_free(field);
    }
}

TEST(slots_carry_every_packet_to_a_gateway)
{
    struct field *field = field_new(3, 25, 900, cw_link_defaults);
    const struct cw_link_graph *graph = &field->graph;
    struct cw_flows flows = field_route(field, "mcf-ropt");
    struct cw_route routes[FIELD_MAX_NODES];
    cw_next_hops(graph, flows.flow_bps, routes);
    uint64_t *needs = cw_slots_needed(graph, routes), sent[FIELD_MAX_NODES] = {0};
    for (uint32_t link = 0; link < graph->link_count; link++) {
        sent[graph->links[link].from] += needs[link];
        sent[graph->links[link].to] -= needs[link];
    }
    for (uint32_t node = 2; node < graph->node_count; node++)
        assert_int_equal(sent[node], ceil(field->nodes[node].load_bps / 4096));
    free(needs);
    cw_flows_free(&flows);
    field_free(field);
}

TEST(no_needs_make_an_empty_frame)
{
    struct field *field = field_new(0, 3, 900, cw_link_defaults);
    uint64_t *needs = draw_needs(field, 0, 1);
    assert_int_equal(checked_schedule(field, CW_SCHEDULER_COLUMNS, needs).length, 0);
    free(needs);
    field_free(field);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_frames_are_the_shortest),
        cmocka_unit_test(larger_frames_are_near_their_bounds),
        cmocka_unit_test(slots_carry_every_packet_to_a_gateway),
        cmocka_unit_test(no_needs_make_an_empty_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
