#include "node/daemon/discovery/candidates.h"
#include "tests/support/unit.h"

static struct cw_candidates candidates;

/* The candidates differ by their ports. */
static void hear(long port, enum cw_prospect prospect, int second)
{
    union cw_endpoint address = cw_endpoint_of(&(struct sockaddr){.sa_family = AF_INET}, port);
    cw_candidates_hear(&candidates, &address, prospect, second * CW_SECOND);
}

/* 0 if no turn starts. */
static long next(int second)
{
    const struct cw_candidate_address *candidate =
        cw_candidates_next(&candidates, second * CW_SECOND);
    return candidate ? cw_endpoint_port(&candidate->address) : 0;
}

TEST(the_most_promising_goes_first_and_turns_double)
{
    static const long turns[28] = {[0] = 3, [2] = 2, [4] = 3, [8] = 2, [12] = 3, [20] = 2};
    for (int second = 0; second < 28; second++) {
        hear(1, CW_PROSPECT_NO_ROUTE, second);
        hear(2, CW_PROSPECT_ROUTED, second);
        hear(3, CW_PROSPECT_ON_LINK, second);
        assert_int_equal(next(second), turns[second]);
    }
    cw_candidates_clear(&candidates);
}

TEST(a_new_address_is_called_soon_and_a_silent_one_is_forgotten)
{
    for (int second = 0; second < 100; second++) {
        hear(1, CW_PROSPECT_IN_USE, second);
        next(second);
    }
    for (int second = 100; second < 200; second++) {
        hear(2, CW_PROSPECT_ROUTED, second);
        long port = next(second);
        assert_true(port == 2 || (port == 0 && second > 100));
    }
    assert_int_equal(candidates.list.count, 1);
    cw_candidates_clear(&candidates);
}

TEST(each_gets_turns_for_ever)
{
    for (long count = 1; count <= CW_MAX_CANDIDATES; count++) {
        int last[CW_MAX_CANDIDATES + 1] = {0};
        for (int second = 0; second < 4000; second++) {
            for (long port = 1; port <= count; port++)
                hear(port, port % 2 ? CW_PROSPECT_ON_LINK : CW_PROSPECT_ROUTED, second);
            last[next(second)] = second;
        }
        for (long port = 1; port <= count; port++)
            assert_true(last[port] >= 4000 - count * 30);
        cw_candidates_clear(&candidates);
    }
}

TEST(the_list_is_bounded)
{
    for (long port = 1; port < 1000; port++)
        hear(port, CW_PROSPECT_NO_ROUTE, 0);
    hear(1000, CW_PROSPECT_ROUTED, 0);
    assert_int_equal(candidates.list.count, CW_MAX_CANDIDATES);
    assert_int_equal(next(0), 1000);
    cw_candidates_clear(&candidates);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_most_promising_goes_first_and_turns_double),
        cmocka_unit_test(a_new_address_is_called_soon_and_a_silent_one_is_forgotten),
        cmocka_unit_test(each_gets_turns_for_ever),
        cmocka_unit_test(the_list_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
