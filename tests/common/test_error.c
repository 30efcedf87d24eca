#include "common/error.h"

#include <stdio.h>

#include "tests/support/unit.h"

TEST(an_error_gains_context_and_keeps_its_status)
{
    struct cw_error error;
    assert_false(cw_fail(&error, CW_SYSTEM, "%d%% full", 100));
    assert_false(cw_wrap(&error, "%s", "100%s.yaml"));
    assert_false(cw_wrap(&error, "run %d", 2));
    assert_string_equal(error.message, "run 2: 100%s.yaml: 100% full");
    assert_int_equal(error.status, CW_SYSTEM);
}

TEST(a_long_message_is_cut_at_the_end)
{
    struct cw_error error;
    const int room = sizeof error.message - 1;
    for (int width = room - 10; width <= room + 10; width++) {
        char whole[2 * sizeof error.message];
        snprintf(whole, sizeof whole, "%*s: cause", width, "context");
        whole[room] = '\0';
        cw_error_set(&error, CW_BAD_INPUT, "cause");
        cw_error_prefix(&error, "%*s", width, "context");
        assert_string_equal(error.message, whole);
        cw_error_set(&error, CW_BAD_INPUT, "%*s: cause", width, "context");
        assert_string_equal(error.message, whole);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_gains_context_and_keeps_its_status),
        cmocka_unit_test(a_long_message_is_cut_at_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
