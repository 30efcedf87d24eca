#include "common/id.h"

#include <jansson.h>

#include "common/index.h"
#include "common/memory.h"
#include "common/random.h"
#include "tests/support/unit.h"

TEST(an_id_has_1_to_63_bytes)
{
    char id[CW_ID_SIZE + 2] = "";
    assert_false(cw_id_is_valid(id));
    for (size_t length = 1; length <= CW_ID_SIZE; length++) {
        id[length - 1] = 'x';
        assert_int_equal(cw_id_is_valid(id), length <= 63);
    }
    memcpy(id + 61, "é", 3);
    assert_true(cw_id_is_valid(id));
    memcpy(id + 61, "€", 4);
    assert_false(cw_id_is_valid(id));
}

static bool is_printable_utf8(const uint8_t *text)
{
    for (const uint8_t *at = text; *at; at++)
        if (*at < 0x20 || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0))
            return false;
    json_t *string = json_string((const char *)text);
    bool is_utf8 = string != NULL;
    json_decref(string);
    return is_utf8;
}

TEST(agrees_with_jansson_on_what_is_utf8)
{
    static const uint8_t tails[] = {0, 'a', 0x80, 0xbf, 0xc0};
    for (unsigned start = 0x100; start <= 0xffff; start++) {
        for (size_t tail = 0; tail < CW_COUNT(tails) * CW_COUNT(tails); tail++) {
            const uint8_t id[] = {(uint8_t)(start >> 8), (uint8_t)start,
                                  tails[tail / CW_COUNT(tails)], tails[tail % CW_COUNT(tails)], 0};
            require(cw_id_is_valid((const char *)id) == is_printable_utf8(id),
                    "wrong about %04x%02x%02x", start, id[2], id[3]);
        }
    }
}

TEST(a_copy_is_padded_with_zeros_and_never_overruns)
{
    char copy[CW_ID_SIZE], expected[CW_ID_SIZE] = "b1", endless[100];
    memset(copy, 'x', sizeof copy);
    cw_id_copy(copy, "b1");
    assert_memory_equal(copy, expected, sizeof copy);
    memset(endless, 'x', sizeof endless);
    cw_id_copy(copy, endless);
    assert_int_equal(strlen(copy), 63);
}

/* Keys appear on the wire, so they may never change. */
TEST(a_key_is_the_mixed_fnv1a_hash)
{
    assert_int_equal(cw_id_key("a"), cw_mix(0xaf63dc4c8601ec8cU));
    assert_int_equal(cw_id_key("foobar"), cw_mix(0x85944171f73967e8U));
    assert_int_equal(cw_id_key("é"), cw_mix(0x0ac21707b7181e01U));
}

TEST(numbered_ids_have_distinct_keys)
{
    struct cw_index seen = {0};
    for (uint32_t i = 0; i < 100000; i++) {
        char id[CW_ID_SIZE];
        snprintf(id, sizeof id, "b%u", i);
        cw_index_put(&seen, cw_id_key(id), i);
    }
    assert_int_equal(seen.count, 100000);
    cw_index_free(&seen);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_id_has_1_to_63_bytes),
        cmocka_unit_test(agrees_with_jansson_on_what_is_utf8),
        cmocka_unit_test(a_copy_is_padded_with_zeros_and_never_overruns),
        cmocka_unit_test(a_key_is_the_mixed_fnv1a_hash),
        cmocka_unit_test(numbered_ids_have_distinct_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
