/* The targets under libFuzzer. FUZZ_TARGET names the one to run; without it their names are
 * printed. If FUZZ_SEEDS names a folder, the generated seeds are first written there. */
#include "common/error.h"
#include "common/output.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct fuzz_target *target;

static void write_seeds(const char *folder)
{
    fuzz_buffer seed = {0};
    for (size_t number = 0; target->make_seed(number, &seed); number++) {
        char *path = cw_format("%s/seed-%zu", folder, number);
        fuzz_write_file(path, fuzz_bytes(&seed));
        free(path);
        seed.count = 0;
    }
    free(seed.items);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    const char *name = getenv("FUZZ_TARGET"), *folder = getenv("FUZZ_SEEDS");
    target = name ? fuzz_target_named(name) : NULL;
    if (!target) {
        for (size_t i = 0; fuzz_targets[i]; i++)
            puts(fuzz_targets[i]->name);
        exit(name ? CW_BAD_INPUT : CW_OK);
    }
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (folder && target->make_seed)
        write_seeds(folder);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    target->run((struct cw_bytes){data, size});
    return 0;
}
