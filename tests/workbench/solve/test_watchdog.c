#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "node/host/clock.h"
#include "tests/support/unit.h"
#include "workbench/solve/watchdog.h"

/* A child that is past its limit works for `work_s` of processor time, and then exits with 0.
 * Returns its status, and its standard output and error in `said`. */
static int overrun(double work_s, const char *draft, char *said, size_t size)
{
    int ends[2], status = 0;
    assert_int_equal(pipe(ends), 0);
    pid_t child = fork();
    if (child == 0) {
        struct cw_error error;
        struct cw_watchdog_refusal refusal = {"out,", "err", {NULL, draft}};
        if (dup2(ends[1], STDOUT_FILENO) < 0 || dup2(ends[1], STDERR_FILENO) < 0 ||
            !cw_watchdog_start(cw_clock_now(), refusal, &error))
            _exit(CW_SYSTEM);
        for (clock_t end = clock() + (clock_t)(work_s * CLOCKS_PER_SEC); clock() < end;)
            continue;
        cw_watchdog_stop();
        _exit(0);
    }
    close(ends[1]);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(read(ends[0], said, size - 1) >= 0 && WIFEXITED(status));
    close(ends[0]);
    return WEXITSTATUS(status);
}

TEST(work_within_the_margin_stands_and_work_past_it_is_refused)
{
    char draft[] = "watchdog-draft-XXXXXX", said[32] = "";
    assert_int_equal(close(mkstemp(draft)), 0);
    assert_int_equal(overrun(0.05, draft, said, sizeof said), 0);
    assert_string_equal(said, "");
    assert_int_equal(access(draft, F_OK), 0);
    assert_int_equal(overrun(2 * CW_WATCHDOG_MARGIN_S, draft, said, sizeof said), CW_NO_ANSWER);
    assert_string_equal(said, "out,err");
    assert_int_not_equal(unlink(draft), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_within_the_margin_stands_and_work_past_it_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
