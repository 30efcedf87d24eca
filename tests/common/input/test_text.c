#include "common/input/text.h"

#include "tests/support/scratch.h"
#include "tests/support/unit.h"

#define BYTES(literal) ((struct cw_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static void expect_text(struct cw_bytes bytes, const char *expected)
{
    struct cw_text text;
    struct cw_error error;
    require(cw_text_decode(bytes, "f", &text, &error), "%s", error.message);
    assert_string_equal(text.data, expected);
    assert_int_equal(text.size, strlen(expected));
    free(text.data);
}

static void expect_refusal(struct cw_bytes bytes, const char *message)
{
    struct cw_text text;
    struct cw_error error;
    require(!cw_text_decode(bytes, "f", &text, &error), "decoded, despite %s", message);
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_contains(error.message, message);
    assert_null(text.data);
}

static void expect_unreadable(const char *path, size_t max_bytes, const char *message)
{
    struct cw_text text;
    struct cw_error error;
    require(!cw_text_read(path, max_bytes, &text, &error), "read %s", path);
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_contains(error.message, path);
    assert_contains(error.message, message);
}

TEST(every_encoding_gives_the_same_text)
{
    expect_text(BYTES("é,€\n"), "é,€\n");
    expect_text(BYTES("\xEF\xBB\xBFé,€\n"), "é,€\n");
    expect_text(BYTES("\xE9,\x80\n"), "é,€\n");
    expect_text(BYTES("\xFF\xFE\xE9\0,\0\xAC\x20\n\0"), "é,€\n");
    expect_text(BYTES("\xFE\xFF\0\xE9\0,\x20\xAC\0\n"), "é,€\n");
    expect_text(BYTES("\xE9\0,\0\xAC\x20\n\0"), "é,€\n");
    expect_text(BYTES("\0\xE9\0,\x20\xAC\0\n"), "é,€\n");
    expect_text(BYTES("\xFF\xFE\0\0\xE9\0\0\0"), "é");
    expect_text(BYTES("\xFF\xFE\x3D\xD8\xE1\xDC"), "📡");
}

TEST(markers_are_dropped)
{
    expect_text((struct cw_bytes){0}, "");
    expect_text(BYTES("\xFF\xFE"), "");
    expect_text(BYTES("\xEF\xBB\xBF\xEF\xBB\xBFx\r\n\x1A"), "x\r\n");
}

TEST(damage_is_reported_with_its_line)
{
    expect_refusal(BYTES("\xEF\xBB\xBFx\r\ny\r\xE9"), "f:3: this is not UTF-8");
    expect_refusal(BYTES("\xEF\xBB\xBF\xED\xA0\x80"), "not UTF-8");
    expect_refusal(BYTES("\xEF\xBB\xBF\xF4\x90\x80\x80"), "not UTF-8");
    expect_refusal(BYTES("\xEF\xBB\xBF\xC0\x80"), "not UTF-8");
    expect_refusal(BYTES("é ô\n\xE9"), "f:2: this is not UTF-8");
    expect_refusal(BYTES("\xFF\xFEx\0\n\0y"), "f:2: this is not UTF-16LE");
    expect_refusal(BYTES("x\x81"), "not UTF-8 or Windows-1252");
}

TEST(binary_files_are_refused)
{
    expect_refusal(BYTES("some text\nand a\0zero"), "f:2: this is binary");
    expect_refusal(BYTES("\0\0\0\0"), "binary");
    expect_refusal(BYTES("PK\3\4...."), "workbook");
    expect_refusal(BYTES("\x1F\x8B\x08"), "gunzip");
}

TEST(a_file_may_be_as_large_as_the_limit)
{
    const char *path = scratch_file("five.txt", "12345", 5);
    struct cw_text text;
    struct cw_error error;
    require(cw_text_read(path, 5, &text, &error), "%s", error.message);
    assert_string_equal(text.data, "12345");
    free(text.data);
    expect_unreadable(path, 4, "limit of 4 bytes");
    expect_unreadable("/dev/zero", 1 << 20, "limit of 1 MiB");
}

TEST(folders_and_missing_files_are_named)
{
    expect_unreadable(scratch_path("."), 100, "folder");
    expect_unreadable(scratch_path("absent"), 100, "No such file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(markers_are_dropped),
        cmocka_unit_test(damage_is_reported_with_its_line),
        cmocka_unit_test(binary_files_are_refused),
        cmocka_unit_test(a_file_may_be_as_large_as_the_limit),
        cmocka_unit_test(folders_and_missing_files_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
