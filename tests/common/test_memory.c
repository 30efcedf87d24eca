#include "common/memory.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/error.h"
#include "tests/support/unit.h"

TEST(an_empty_request_still_gets_memory)
{
    size_t capacity = 0;
    void *blocks[] = {cw_alloc(0, 8), cw_alloc(8, 0), cw_resize(cw_alloc(1, 1), 0, 8),
                      cw_clone(NULL, 0, 8), cw_grow(NULL, &capacity, 0, 8)};
    for (size_t i = 0; i < CW_COUNT(blocks); i++) {
        assert_non_null(blocks[i]);
        free(blocks[i]);
    }
}

TEST(a_list_keeps_its_items_and_seldom_grows)
{
    CW_LIST(size_t) list = {0};
    size_t growths = 0;
    for (size_t i = 0; i < 100000; i++) {
        size_t capacity = list.capacity;
        CW_PUSH(list, 3 * i + 1);
        growths += list.capacity != capacity;
    }
    assert_in_range(growths, 1, 30);
    CW_RESERVE(list, 500000);
    assert_true(list.capacity >= 500000);
    for (size_t i = 0; i < list.capacity; i++)
        assert_int_equal(list.items[i], i < 100000 ? 3 * i + 1 : 0);
    free(list.items);
}

static int compare_letters(const void *a, const void *b)
{
    return *(const char *)a - *(const char *)b;
}

TEST(a_clone_is_sorted_apart_from_its_original)
{
    char original[] = "weave", *clone = cw_clone(original, sizeof original, 1);
    cw_sort(NULL, 0, 1, compare_letters);
    cw_sort(clone, strlen(clone), 1, compare_letters);
    assert_string_equal(clone, "aeevw");
    assert_string_equal(original, "weave");
    free(clone);
}

TEST(running_out_ends_the_process_with_status_3)
{
    int ends[2], status;
    char message[64] = "";
    assert_int_equal(pipe(ends), 0);
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDERR_FILENO);
        _exit(cw_need(NULL) == message);
    }
    close(ends[1]);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status) && WEXITSTATUS(status) == CW_SYSTEM);
    assert_true(read(ends[0], message, sizeof message - 1) > 0);
    assert_contains(message, "out of memory");
    close(ends[0]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_request_still_gets_memory),
        cmocka_unit_test(a_list_keeps_its_items_and_seldom_grows),
        cmocka_unit_test(a_clone_is_sorted_apart_from_its_original),
        cmocka_unit_test(running_out_ends_the_process_with_status_3),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
