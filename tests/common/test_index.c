#include "common/index.h"

#include "common/random.h"
#include "tests/support/unit.h"

TEST(an_empty_index_holds_nothing)
{
    struct cw_index index = {0};
    cw_index_remove(&index, 0);
    assert_int_equal(cw_index_get(&index, 0), CW_NONE);
    cw_index_put(&index, 0, 0);
    assert_int_equal(cw_index_get(&index, 0), 0);
    cw_index_free(&index);
    assert_int_equal(cw_index_get(&index, 0), CW_NONE);
}

/* The keys are `step` apart, so that large steps leave only their high bits to tell them apart. */
static void compare_with_a_list(uint32_t key_count, uint64_t step)
{
    struct cw_random random = cw_random_stream(key_count, "index");
    struct cw_index index = {0};
    uint32_t list[256];
    memset(list, 0xff, sizeof list);
    for (uint32_t turn = 0; turn < 2000; turn++) {
        uint32_t chosen = cw_random_below(&random, key_count), count = 0;
        list[chosen] = cw_random_below(&random, 3) ? turn : CW_NONE;
        if (list[chosen] == CW_NONE)
            cw_index_remove(&index, chosen * step);
        else
            cw_index_put(&index, chosen * step, turn);
        for (uint32_t i = 0; i < key_count; i++) {
            assert_int_equal(cw_index_get(&index, i * step), list[i]);
            count += list[i] != CW_NONE;
        }
        assert_int_equal(index.count, count);
    }
    cw_index_free(&index);
}

TEST(agrees_with_a_list)
{
    for (uint32_t key_count = 3; key_count <= 256; key_count *= 3) {
        compare_with_a_list(key_count, 1);
        compare_with_a_list(key_count, 0x2545f4914f6cdd1dU);
        compare_with_a_list(key_count, UINT64_C(1) << 56);
    }
}

TEST(keys_that_come_and_go_take_no_more_room)
{
    struct cw_index index = {0};
    for (uint64_t key = 0; key < 100000; key++) {
        cw_index_put(&index, key + 10, 1);
        cw_index_remove(&index, key);
    }
    assert_int_equal(index.count, 10);
    assert_in_range(index.capacity, 10, 32);
    cw_index_free(&index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_index_holds_nothing),
        cmocka_unit_test(agrees_with_a_list),
        cmocka_unit_test(keys_that_come_and_go_take_no_more_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
