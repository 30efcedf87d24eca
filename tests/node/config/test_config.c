#include <unistd.h>

#include "common/output.h"
#include "node/config/config.h"
#include "node/roles/cell/role.h"
#include "tests/support/scratch.h"
#include "tests/support/unit.h"

#define BASE                                                                                       \
    "node: {id: a, x_m: 1, y_m: 2}\n"                                                              \
    "spectrum: {channels: 4, channel_width_hz: 1e6, power_levels: 5, max_power_w: 1, "             \
    "noise_w: 1e-12, path_loss_exponent: 3, receive_threshold_w: 1e-10, "                          \
    "interference_threshold_w: 1e-11}\n"
#define LISTENING BASE "listen: 127.0.0.1:7400\n"
#define OPEN LISTENING "insecure: true\n"
#define KEYED LISTENING "key_file: a.key\n"
#define KEY_1 "0.-:+0=^!/0*?&<0>()[0]{}@0%$#a0bbbb0cccc"
#define KEY_2 "1111122222333334444455555666667777788888"

static struct cw_config config;
static struct cw_error error;

static bool parse(const char *text, const char *path)
{
    cw_config_free(&config);
    return cw_config_parse((struct cw_bytes){(const uint8_t *)text, strlen(text)}, path, &config,
                           &error);
}

static void accept(const char *text, const char *path)
{
    require(parse(text, path), "%s", error.message);
}

static void write_and_read_back(const char *path)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    cw_config_write(&config, stream);
    fclose(stream);
    accept(text, path);
    free(text);
}

TEST(defaults)
{
    accept(OPEN, "f");
    assert_true(config.insecure && config.node.roles == 1U << CW_ROLE_CELL &&
                config.peers.count == 0);
    assert_true(config.agent.scope_hops == 1 && config.agent.quiet_ms == 1000);
    assert_true(config.agent.reclaim_after_s == 30 && config.agent.heartbeat_s == 1.2);
    assert_true(config.agent.batch_ms == 1 &&
                cw_cell_settings(&config.agent)->cell_algorithm == CW_CELL_COOPERATIVE);
}

TEST(a_written_file_loads_the_same)
{
    accept(
        KEYED
        "agent: {reclaim_after_s: never, scope_hops: 7}\n"
        "peers:\n"
        "- {id: b, address: '[fe80::1%eth0]:1', public_keys: ['" KEY_1 "', '" KEY_2 "']}\n"
        "- {id: c, public_keys: '0000000000000000000000000000000000000000', emulate: {loss: 0.1}}\n"
        "users: [{id: u, x_m: 0.30000000000000004, y_m: 0}]\n"
        "primary_stations: [{id: u, x_m: 0, y_m: 0, channel: 3, power_w: 2}]\n",
        "/etc/f");
    for (int pass = 0; pass < 2; pass++, write_and_read_back("/elsewhere/f")) {
        const struct cw_peer_config *peers = config.peers.items;
        assert_string_equal(config.key_file, "/etc/a.key");
        assert_string_equal(peers[0].address, "[fe80::1%eth0]:1");
        assert_string_equal(peers[0].public_keys.items[0].z85, KEY_1);
        assert_string_equal(peers[0].public_keys.items[1].z85, KEY_2);
        assert_true(!*peers[1].address && peers[1].emulate.loss == 0.1 &&
                    peers[1].emulate.delay_ms == 0);
        assert_true(isinf(config.agent.reclaim_after_s) && config.agent.scope_hops == 7);
        assert_true(config.surroundings.sites[CW_USERS].items[0].at.x_m == 0.1 + 0.2);
        assert_true(config.surroundings.sites[CW_PRIMARY_STATIONS].items[0].power_w == 2);
    }
}

TEST(the_key_file_is_found_beside_the_file)
{
    static const char *const cases[][2] = {
        {"f", "a.key"},          {"conf/f", "conf/a.key"}, {"/dev/shm/f", "/dev/shm/a.key"},
        {"/dev/stdin", "a.key"}, {"/dev/fd/63", "a.key"},  {"/proc/self/fd/3", "a.key"}};
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        accept(KEYED, cases[i][0]);
        assert_string_equal(config.key_file, cases[i][1]);
    }
    write_and_read_back("/elsewhere/f");
    char folder[CW_PATH_SIZE], *expected = cw_format("%s/a.key", getcwd(folder, sizeof folder));
    assert_string_equal(config.key_file, expected);
    free(expected);
}

TEST(loads_from_a_file_or_a_pipe)
{
    int ends[2];
    char path[32];
    cw_config_free(&config);
    require(cw_config_load(scratch_file("f", KEYED, strlen(KEYED)), &config, &error), "%s",
            error.message);
    assert_string_equal(config.key_file, scratch_path("a.key"));
    cw_config_free(&config);
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], OPEN, strlen(OPEN)), strlen(OPEN));
    close(ends[1]);
    snprintf(path, sizeof path, "/proc/self/fd/%d", ends[0]);
    require(cw_config_load(path, &config, &error), "%s", error.message);
    assert_string_equal(config.listen, "127.0.0.1:7400");
    close(ends[0]);
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {LISTENING, "key_file: is missing; make a key with `cellweave keygen`"},
        {KEYED "insecure: true", "f:5: insecure: contradicts key_file"},
        {KEYED "peers: [{id: b}]", "f:5: peers[0].public_keys: needs the public key"},
        {KEYED "peers: [{id: b, public_keys: [short]}]", "must be the 40 characters"},
        {KEYED "peers: [{id: b, public_keys: '#####22222333334444455555666667777788888'}]",
         "must be the 40 characters"},
        {KEYED "peers: [{id: b, public_keys: '" KEY_2 "'}, {id: c, public_keys: '" KEY_2 "'}]",
         "peers[1].public_keys: has a key of 'b'"},
        {OPEN "peers: [{id: a}]", "peers[0].id: 'a' is this node"},
        {OPEN "peers:\n- id: b\n- id: b",
         "f:7: peers[1].id: duplicate id 'b', already used by peers[0] on line 6"},
        {OPEN "peers: [{id: b, address: host}]", "must be host:port"},
        {OPEN "peers: [{id: b, address: 'host:0'}]", "must be host:port"},
        {OPEN "peers: [{id: b, address: '*:1'}]", "must be host:port"},
        {OPEN "peers: [{id: b, address: 'tcp://host:1'}]", "must be host:port"},
        {BASE "listen: host:65536", "listen: must be host:port"},
        {BASE "listen: '::1:7400'", "listen: must be host:port"},
        {OPEN "agent: {scope_hops: auto}", "agent.scope_hops: must be a number"},
        {OPEN "agent: {quiet_ms: auto}", "agent.quiet_ms: must be a number"},
        {OPEN "primary_users: [{id: p, x_m: 0, y_m: 0, channel: 4}]",
         "channel: must be from 0 to 3"},
        {OPEN "users: [&u {id: u, x_m: 0, y_m: 0}, *u]", "users[1].id: duplicate id"},
    };
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        require(!parse(cases[i][0], "f"), "accepted: %s", cases[i][0]);
        assert_int_equal(error.status, CW_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(peers_are_limited)
{
    static char text[20000] = OPEN "peers:\n";
    for (int i = 0; i <= CW_MAX_PEERS; i++) {
        if (i == CW_MAX_PEERS)
            accept(text, "f");
        snprintf(text + strlen(text), 24, "- id: p%d\n", i);
    }
    assert_false(parse(text, "f"));
    assert_contains(error.message, "peers: has 1025 entries; the limit is 1024");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(a_written_file_loads_the_same),
        cmocka_unit_test(the_key_file_is_found_beside_the_file),
        cmocka_unit_test(loads_from_a_file_or_a_pipe),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(peers_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
