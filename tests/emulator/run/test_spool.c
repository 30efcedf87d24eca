#include "common/random.h"
#include "emulator/run/spool.h"
#include "tests/support/unit.h"

enum {
    RECORDS = 60000, /* about a dozen blocks */
    LARGE_WORDS = 100000,
};

/* A record is its number, so many times. */
static size_t words_of(uint32_t number)
{
    return number == RECORDS / 2 ? LARGE_WORDS : 1 + number % 17;
}

struct reading {
    const cw_time *times; /* by number */
    size_t count, most;
    uint32_t last;
};

static bool check_record(void *context, cw_time time, const void *record, size_t size)
{
    struct reading *reading = context;
    const uint32_t *words = record;
    uint32_t number = words[0];
    assert_int_equal(size, words_of(number) * sizeof *words);
    assert_int_equal(words[words_of(number) - 1], number);
    assert_int_equal(time, reading->times[number]);
    cw_time before = reading->times[reading->last];
    require(reading->count == 0 || before < time || (before == time && reading->last < number),
            "%u comes after %u", number, reading->last);
    reading->last = number;
    return ++reading->count < reading->most;
}

/* Time rises by one for each `per_tick` records. One in `late_every` is up to `lateness` late. */
static void require_order(uint32_t per_tick, uint32_t late_every, uint32_t lateness)
{
    struct cw_random random = cw_random_stream(1, "spool");
    struct cw_error failure = {0};
    struct cw_spool *spool = cw_spool_new(&failure);
    cw_time *times = cw_alloc(RECORDS, sizeof *times);
    for (uint32_t number = 0; number < RECORDS; number++) {
        times[number] = number / per_tick;
        if (number % late_every == 0)
            times[number] -= cw_random_below(&random, lateness + 1);
        uint32_t *words = cw_spool_add(spool, times[number], words_of(number) * sizeof *words);
        for (size_t i = 0; i < words_of(number); i++)
            words[i] = number;
    }
    assert_int_equal(cw_spool_count(spool), RECORDS);
    const size_t limits[] = {SIZE_MAX, RECORDS / 3};
    for (size_t i = 0; i < CW_COUNT(limits); i++) {
        struct reading reading = {.times = times, .most = limits[i]};
        cw_spool_read(spool, check_record, &reading);
        assert_int_equal(reading.count, CW_MIN(limits[i], (size_t)RECORDS));
    }
    assert_int_equal(failure.status, CW_OK);
    free(times);
    cw_spool_free(spool);
}

TEST(records_of_one_time_keep_their_order_across_blocks)
{
    require_order(RECORDS / 3, 1, 0);
}

TEST(late_records_find_their_place_however_late)
{
    require_order(10, 1, 5);
    require_order(10, 3000, RECORDS / 10);
    require_order(RECORDS, 1, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_of_one_time_keep_their_order_across_blocks),
        cmocka_unit_test(late_records_find_their_place_however_late),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
