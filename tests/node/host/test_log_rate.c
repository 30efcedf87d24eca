#include <stdio.h>
#include <unistd.h>

#include "node/host/clock.h"
#include "node/host/log.h"
#include "tests/support/scratch.h"
#include "tests/support/unit.h"

TEST(a_flood_is_cut_to_the_stated_rate_and_counted)
{
    const long lines = 50000;
    FILE *file = fopen(scratch_path("log"), "w+");
    int usual = dup(STDERR_FILENO);
    dup2(fileno(file), STDERR_FILENO);
    cw_time start = cw_clock_now();
    for (long i = 0; i < lines; i++)
        cw_log_info(&(struct cw_log){0}, "again");
    cw_log_error(&(struct cw_log){0}, "failed");
    cw_log_flush();
    double taken_s = cw_time_to_s(cw_clock_now() - start);
    dup2(usual, STDERR_FILENO);
    close(usual);

    long written = 0, dropped = 0;
    char line[256] = "";
    rewind(file);
    while (fgets(line, sizeof line, file)) {
        const char *notice = strstr(line, "dropped ");
        written += strcmp(line, "cellweaved: again\n") == 0;
        dropped += notice ? strtol(notice + strlen("dropped "), NULL, 10) : 0;
    }
    fclose(file);
    assert_string_equal(line, "cellweaved: failed\n");
    assert_int_equal(written + dropped, lines);
    assert_in_range(written, 10000, 10001 + (long)(100 * taken_s));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flood_is_cut_to_the_stated_rate_and_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
