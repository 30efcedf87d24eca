#include "common/json.h"
#include "common/output.h"
#include "common/random.h"
#include "tests/support/unit.h"

static json_t *random_text(struct cw_random *random)
{
    char text[16] = {0};
    for (size_t i = 0; i < 8; i++)
        text[i] = (char)cw_random_below(random, 0x80);
    return json_sprintf("%s%s", text, cw_random_below(random, 2) ? "\u00e9\u2028" : "");
}

// NOLINTNEXTLINE(misc-no-recursion)
static json_t *random_tree(struct cw_random *random, unsigned depth)
{
    double scale = pow(10, (double)cw_random_below(random, 41) - 20);
    switch (cw_random_below(random, depth ? 10 : 6)) {
    case 0:
        return json_null();
    case 1:
        return json_boolean(cw_random_below(random, 2));
    case 2:
        return json_integer((json_int_t)cw_random_next(random));
    case 3:
        return json_real(cw_random_normal(random) * scale);
    case 4:
        return json_real(round(cw_random_normal(random)) * scale);
    case 5:
        return random_text(random);
    default:
        break;
    }
    json_t *tree = cw_random_below(random, 2) ? json_object() : json_array();
    for (size_t count = cw_random_below(random, 5); count > 0; count--) {
        json_t *key = random_text(random), *item = random_tree(random, depth - 1);
        if (json_is_object(tree))
            json_object_set_new(tree, json_string_value(key), item);
        else
            json_array_append_new(tree, item);
        json_decref(key);
    }
    return tree;
}

TEST(trees_are_written_as_jansson_writes_them)
{
    struct cw_random random = cw_random_stream(1, "trees");
    for (size_t i = 0; i < 4000; i++) {
        json_t *tree = random_tree(&random, 4);
        struct cw_memory_file file;
        struct cw_writer writer =
            cw_json_writer(cw_memory_file_open(&file), i % 2 ? CW_JSON_COMPACT : CW_JSON_LINE);
        cw_json_write(tree, &writer);
        char *expected = json_dumps(tree, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15) |
                                              (i % 2 ? JSON_COMPACT : 0));
        assert_string_equal(cw_memory_file_close(&file), expected);
        free(expected);
        free(file.text);
        json_decref(tree);
    }
}

TEST(a_list_may_have_an_item_a_line)
{
    struct cw_memory_file file;
    struct cw_writer writer = {.stream = cw_memory_file_open(&file), .layout = CW_JSON_LINE};
    cw_writer_open(&writer, '[');
    cw_writer_break(&writer);
    cw_writer_seconds(&writer, 2 * CW_SECOND + CW_MILLISECOND);
    cw_writer_break(&writer);
    cw_writer_text(&writer, "\n\u2028");
    cw_writer_break(&writer);
    cw_writer_close(&writer, ']');
    assert_string_equal(cw_memory_file_close(&file), "[\n2.001000,\n\"\\u000a\\u2028\"\n]");
    free(file.text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_are_written_as_jansson_writes_them),
        cmocka_unit_test(a_list_may_have_an_item_a_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
