#include <stdio.h>
#include <unistd.h>

#include "node/daemon/runner/state.h"
#include "tests/support/scratch.h"
#include "tests/support/unit.h"

static const struct cw_log quiet = {.id = "test", .is_quiet = true};

static void save(const char *path, const uint8_t *memory, size_t size)
{
    struct cw_state_file file = {.path = path, .log = &quiet};
    cw_state_file_remember(&file, (struct cw_bytes){memory, size});
    assert_int_equal(cw_state_save(&file, 7, 0), CW_NEVER);
    cw_state_file_free(&file);
}

TEST(memory_of_any_length_comes_back_whole)
{
    static uint8_t memory[9002];
    for (size_t i = 0; i < sizeof memory; i++)
        memory[i] = (uint8_t)(i * i / 7);
    static const size_t sizes[] = {0, 1, 2, 3, 2999, 3000, 3001, sizeof memory};
    for (size_t i = 0; i < CW_COUNT(sizes); i++) {
        struct cw_state_file file = {.path = scratch_path("state"), .log = &quiet};
        save(file.path, memory, sizes[i]);
        assert_true(cw_state_load(&file));
        assert_int_equal(file.lives, 7);
        assert_int_equal(file.memory.count, sizes[i]);
        assert_true(sizes[i] == 0 || memcmp(file.memory.items, memory, sizes[i]) == 0);
        cw_state_file_free(&file);
    }
}

TEST(a_changed_byte_of_memory_sets_the_file_aside)
{
    static const uint8_t memory[300];
    struct cw_state_file file = {.path = scratch_path("flipped"), .log = &quiet};
    save(file.path, memory, sizeof memory);
    FILE *stream = fopen(file.path, "r+");
    fseek(stream, -100, SEEK_END);
    fputc('B', stream);
    fclose(stream);
    assert_false(cw_state_load(&file));
    assert_int_equal(file.memory.count, 0);
    assert_int_equal(unlink(scratch_path("flipped.damaged")), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_of_any_length_comes_back_whole),
        cmocka_unit_test(a_changed_byte_of_memory_sets_the_file_aside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
