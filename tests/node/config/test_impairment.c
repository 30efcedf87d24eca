#include "node/config/impairment.h"

#include "tests/support/unit.h"

enum {
    KILOBYTE_MESSAGE = 1000 - 88 /* with its headers */
};

TEST(a_link_with_a_rate_passes_a_burst_then_queues_then_drops_then_recovers)
{
    struct cw_impairment link = {.rate_bps = 80000};
    cw_time free_at = 0, each = 100 * CW_MILLISECOND;
    for (cw_time i = 1; i <= 68; i++)
        assert_int_equal(cw_impairment_queue(&link, &free_at, KILOBYTE_MESSAGE, 0),
                         i > 3 ? (i - 3) * each : 0);
    assert_int_equal(cw_impairment_queue(&link, &free_at, KILOBYTE_MESSAGE, 0), CW_NEVER);
    assert_int_equal(cw_impairment_queue(&link, &free_at, KILOBYTE_MESSAGE, 68 * each), 0);
}

TEST(a_link_without_one_never_waits)
{
    cw_time free_at = 0;
    assert_int_equal(cw_impairment_queue(&(struct cw_impairment){0}, &free_at, 1 << 20, 0), 0);
    assert_int_equal(
        cw_impairment_queue(&(struct cw_impairment){.rate_bps = INFINITY}, &free_at, 1 << 20, 0),
        0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_with_a_rate_passes_a_burst_then_queues_then_drops_then_recovers),
        cmocka_unit_test(a_link_without_one_never_waits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
