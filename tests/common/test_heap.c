#include "common/heap.h"

#include "common/random.h"
#include "tests/support/unit.h"

enum {
    TURNS = 4000
};

TEST(gives_up_nothing_above_the_rank_asked_for)
{
    struct cw_heap heap = {0};
    struct cw_heap_item item;
    assert_null(cw_heap_first(&heap));
    assert_false(cw_heap_pop(&heap, INT64_MAX, &item));
    cw_heap_push(&heap, INT64_MAX, NULL);
    cw_heap_push(&heap, INT64_MIN, NULL);
    assert_true(cw_heap_pop(&heap, INT64_MIN, &item));
    assert_false(cw_heap_pop(&heap, INT64_MAX - 1, &item));
    assert_true(cw_heap_pop(&heap, INT64_MAX, &item));
    assert_null(cw_heap_first(&heap));
    cw_heap_free(&heap);
}

/* The model is the ranks in order of arrival, with INT64_MAX for those that have left. */
static void pop_and_compare(struct cw_heap *heap, int64_t *ranks, size_t count)
{
    size_t least = 0;
    for (size_t i = 0; i < count; i++)
        if (ranks[i] < ranks[least])
            least = i;
    struct cw_heap_item item;
    assert_ptr_equal(cw_heap_first(heap)->value, &ranks[least]);
    require(cw_heap_pop(heap, ranks[least], &item), "nothing came out");
    assert_ptr_equal(item.value, &ranks[least]);
    assert_int_equal(item.rank, ranks[least]);
    ranks[least] = INT64_MAX;
}

TEST(takes_the_least_and_among_equals_the_oldest)
{
    for (uint32_t spread = 1; spread <= 10000; spread *= 10) {
        struct cw_random random = cw_random_stream(spread, "heap");
        struct cw_heap heap = {0};
        int64_t ranks[TURNS];
        size_t pushed = 0, waiting = 0;
        for (size_t turn = 0; turn < TURNS || waiting > 0; turn++) {
            if (turn < TURNS && (waiting == 0 || cw_random_below(&random, 3))) {
                ranks[pushed] = (int64_t)cw_random_below(&random, spread) - 5;
                cw_heap_push(&heap, ranks[pushed], &ranks[pushed]);
                pushed++;
                waiting++;
            } else {
                pop_and_compare(&heap, ranks, pushed);
                waiting--;
            }
        }
        assert_null(cw_heap_first(&heap));
        cw_heap_free(&heap);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_up_nothing_above_the_rank_asked_for),
        cmocka_unit_test(takes_the_least_and_among_equals_the_oldest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
