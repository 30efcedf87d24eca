#include "tests/support/unit.h"

#include "common/random.h"
#include "solvers/cover/exact.h"

enum {
    ELEMENTS = 12,
    SETS = 20,
    ALL = (1 << ELEMENTS) - 1,
};

/* Returns the least cost of a cover, by trying every union. */
static uint64_t draw(uint64_t seed, struct cw_sets *sets)
{
    struct cw_random random = cw_random_stream(seed, "sets");
    uint64_t least[ALL + 1] = {0};
    for (size_t mask = 1; mask <= ALL; mask++)
        least[mask] = UINT32_MAX;
    *sets = (struct cw_sets){.elements = ELEMENTS};
    for (uint32_t set = 0; set < SETS; set++) {
        uint32_t members[ELEMENTS], count = 0, mask = 0, cost = 1 + cw_random_below(&random, 9);
        for (uint32_t i = 0; i < ELEMENTS; i++)
            if (i == set || cw_random_below(&random, 4 + seed % 16) == 0)
                mask |= 1U << (members[count++] = i);
        cw_sets_add(sets, (struct cw_span){members, count}, cost);
        for (size_t wanted = ALL; wanted > 0; wanted--)
            least[wanted] = CW_MIN(least[wanted], least[wanted & ~mask] + cost);
    }
    cw_sets_drop_dominated(sets);
    cw_sets_index(sets);
    return least[ALL];
}

static uint64_t cost_of_cover(const struct cw_sets *sets, const cw_positions *chosen)
{
    uint64_t cost = 0, covered = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        struct cw_span members = cw_sets_members(sets, chosen->items[i]);
        for (size_t j = 0; j < members.count; j++)
            covered |= 1U << members.items[j];
        cost += sets->costs.items[chosen->items[i]];
    }
    assert_int_equal(covered, ALL);
    return cost;
}

TEST(weighted_covers_match_brute_force)
{
    size_t greedy_losses = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct cw_sets sets;
        cw_positions chosen = {0};
        uint64_t least = draw(seed, &sets);
        cw_sets_greedy(&sets, &chosen);
        greedy_losses += cost_of_cover(&sets, &chosen) > least;
        uint64_t claimed =
            seed % 2 ? cw_sets_solve_exactly(&sets, (struct cw_deadline){0}, &chosen)
                     : cw_sets_improve(&sets, (struct cw_sets_limits){.effort = 50000}, &chosen);
        require(claimed == least && cost_of_cover(&sets, &chosen) == least, "seed %d", (int)seed);
        assert_true(cw_sets_bound(&sets) <= chosen.count);
        free(chosen.items);
        cw_sets_free(&sets);
    }
    assert_true(greedy_losses > 20);
}

static cw_time late(void)
{
    return CW_SECOND;
}

TEST(a_deadline_leaves_a_cover_and_a_bound)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct cw_sets sets;
        cw_positions chosen = {0};
        struct cw_deadline passed = {late, 0};
        uint64_t least = draw(seed, &sets);
        cw_sets_greedy(&sets, &chosen);
        cw_sets_improve(&sets, (struct cw_sets_limits){UINT64_MAX, .deadline = passed}, &chosen);
        assert_in_range(cw_sets_solve_exactly(&sets, passed, &chosen), 1, least);
        assert_true(cost_of_cover(&sets, &chosen) >= least);
        free(chosen.items);
        cw_sets_free(&sets);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weighted_covers_match_brute_force),
        cmocka_unit_test(a_deadline_leaves_a_cover_and_a_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
