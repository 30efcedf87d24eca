/* The files of cellweaved: its configuration, its key and its state. */
#include <unistd.h>
#include <zmq.h>

#include "node/config/keypair.h"
#include "node/daemon/runner/state.h"
#include "tests/fuzz/reader.h"

static struct cw_bytes write_config(const struct cw_config *config, struct cw_memory_file *file)
{
    cw_config_write(config, cw_memory_file_open(file));
    return fuzz_close_json(file);
}

static void run_config(struct cw_bytes input)
{
    struct cw_config config, again;
    struct cw_error error;
    if (!cw_config_parse(input, "/etc/" FUZZ_FILE_NAME, &config, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    assert_int_not_equal(config.insecure, config.key_file[0] != '\0');
    for (size_t i = 0; i < config.peers.count; i++) {
        assert_true(config.insecure || config.peers.items[i].public_keys.count > 0);
        assert_string_not_equal(config.peers.items[i].id, config.node.id);
    }
    struct cw_memory_file first, second;
    require(cw_config_parse(write_config(&config, &first), "elsewhere/written", &again, &error),
            "%s", error.message);
    write_config(&again, &second);
    assert_string_equal(first.text, second.text);
    cw_config_free(&config);
    cw_config_free(&again);
    free(first.text);
    free(second.text);
}

const struct fuzz_target fuzz_config = {"config", run_config, NULL};

/* Guards nothing: it is here so that no key file need be kept in the repository. */
static const struct cw_key_text seed_secret = {"0a0secret0for0the0fuzzer0and0no0one0else"};

static void run_key(struct cw_bytes input)
{
    struct cw_keypair pair, again;
    struct cw_error error;
    if (!cw_keypair_load(fuzz_file(input), &pair, &error)) {
        fuzz_check_refusal(&error);
        require(!strstr(error.message, seed_secret.z85), "the secret is in: %s", error.message);
        return;
    }
    uint8_t binary[32];
    assert_non_null(zmq_z85_decode(binary, pair.public_key.z85));
    assert_non_null(zmq_z85_decode(binary, pair.secret_key.z85));
    struct cw_memory_file file;
    cw_keypair_write(&pair, cw_memory_file_open(&file));
    require(cw_keypair_load(fuzz_file(fuzz_close_json(&file)), &again, &error), "%s",
            error.message);
    assert_string_equal(again.public_key.z85, pair.public_key.z85);
    assert_string_equal(again.secret_key.z85, pair.secret_key.z85);
    free(file.text);
}

static bool make_key_seed(size_t number, fuzz_buffer *seed)
{
    if (number > 0)
        return false;
    struct cw_keypair pair = {.secret_key = seed_secret};
    assert_int_equal(zmq_curve_public(pair.public_key.z85, pair.secret_key.z85), 0);
    struct cw_memory_file file;
    cw_keypair_write(&pair, cw_memory_file_open(&file));
    struct cw_bytes written = fuzz_close_json(&file);
    fuzz_append(seed, written.data, written.size);
    free(file.text);
    return true;
}

const struct fuzz_target fuzz_key = {"key", run_key, make_key_seed};

static void check_set_aside(const char *path, struct cw_bytes input)
{
    char *aside = cw_format("%s.damaged", path);
    fuzz_buffer kept = fuzz_read_file(aside);
    assert_int_equal(kept.count, input.size);
    assert_memory_equal(kept.items, input.data, input.size);
    assert_int_not_equal(access(path, F_OK), 0);
    unlink(aside);
    free(kept.items);
    free(aside);
}

static void run_state(struct cw_bytes input)
{
    static const struct cw_log log = {.id = "fuzzed", .is_quiet = true};
    const char *path = fuzz_file(input);
    struct cw_state_file file = {.path = path, .log = &log};
    struct cw_state_file again = file;
    if (!cw_state_load(&file)) {
        check_set_aside(path, input);
        return;
    }
    unlink(path);
    cw_state_save(&file, file.lives, 0);
    assert_true(cw_state_load(&again));
    assert_int_equal(again.lives, file.lives);
    assert_int_equal(again.memory.count, file.memory.count);
    if (file.memory.count > 0)
        assert_memory_equal(again.memory.items, file.memory.items, file.memory.count);
    cw_state_file_free(&file);
    cw_state_file_free(&again);
}

const struct fuzz_target fuzz_state = {"state", run_state, NULL};
