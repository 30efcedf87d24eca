/* Runs each target on its generated seeds and on its files in corpus/, without libFuzzer. */
#include <glob.h>

#include "common/output.h"
#include "tests/fuzz/target.h"

static char running[1024]; /* the input in hand; still set if it has failed */

static size_t replay_seeds(const struct fuzz_target *target)
{
    fuzz_buffer seed = {0};
    size_t number = 0;
    for (; target->make_seed && target->make_seed(number, &seed); number++) {
        snprintf(running, sizeof running, "generated seed %zu", number);
        target->run(fuzz_bytes(&seed));
        seed.count = 0;
    }
    free(seed.items);
    return number;
}

static size_t replay_files(const struct fuzz_target *target)
{
    const char *source = getenv("srcdir");
    char *pattern = cw_format("%s/tests/fuzz/corpus/%s/*", source ? source : ".", target->name);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        snprintf(running, sizeof running, "%s", found.gl_pathv[i]);
        fuzz_buffer input = fuzz_read_file(found.gl_pathv[i]);
        target->run(fuzz_bytes(&input));
        free(input.items);
    }
    globfree(&found);
    free(pattern);
    return count;
}

static void replay(void **state)
{
    const struct fuzz_target *target = *state;
    size_t count = replay_seeds(target) + replay_files(target);
    running[0] = '\0';
    require(count > 0, "no inputs: set srcdir to the top of the source tree");
    target->run((struct cw_bytes){(const uint8_t *)"", 0});
}

static int name_failed_input(void **state)
{
    (void)state;
    if (running[0])
        print_message("# failed on %s\n", running);
    return 0;
}

int main(void)
{
    CW_LIST(struct CMUnitTest) tests = {0};
    for (size_t i = 0; fuzz_targets[i]; i++)
        CW_PUSH(tests, (struct CMUnitTest){fuzz_targets[i]->name, replay, NULL, name_failed_input,
                                           (void *)fuzz_targets[i]});
    int failures = _cmocka_run_group_tests("replay", tests.items, tests.count, NULL, NULL);
    free(tests.items);
    return failures;
}
