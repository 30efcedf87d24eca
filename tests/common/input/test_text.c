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

TEST(a_mix_of_utf8_and_other_bytes_is_ambiguous)
{
    expect_refusal(BYTES("id\nZürich\nx\xA0y\n"), "f:3: this is not UTF-8 (byte 0xA0), but line 2");
    expect_refusal(BYTES("\xE9\r\n\xE8 \xE0\r\nZürich"), "f:1: this is not UTF-8 (byte 0xE9)");
    expect_refusal(BYTES("Москва\xFF"), "ambiguous");
    expect_refusal(BYTES("Zürich \xE2\x82"), "ambiguous");
}

TEST(other_code_pages_are_refused)
{
    const char *message = "f:2: this is not UTF-8 or Windows-1252 text, but seems";
    expect_refusal(BYTES("id\n\xCC\xEE\xF1\xEA\xE2\xE0"), message); /* CP1251 */
    expect_refusal(BYTES("id\n\xEF\xCD\xD3\xCB"
                         "1"),
                   message);                                         /* KOI8-R */
    expect_refusal(BYTES("id\n\x8E\xAC\xE1\xAA"), message);          /* CP866 */
    expect_refusal(BYTES("id\n\xC1\xE8\xDE\xED\xE1"), message);      /* CP1253 */
    expect_refusal(BYTES("id\n\xB1\xB1\xBE\xA9"), message);          /* GBK */
    expect_refusal(BYTES("id\nA\xC7\xF8\xBB\xF9\xD5\xBE"), message); /* GBK */
    expect_refusal(BYTES("id\n\x93\x8C\x8B\x9E"), message);          /* SHIFT_JIS */
    expect_refusal(BYTES("id\n\xBC\xAD\xBF\xEF"), message);          /* EUC-KR */
}

TEST(western_text_is_not_taken_for_another_code_page)
{
    expect_text(BYTES("\x84"
                      "Fu\xDF\x93"),
                "„Fuß“");
    expect_text(BYTES("Z\xFCrich, S\xE3o Jo\xE3o, Concei\xE7\xE3o"), "Zürich, São João, Conceição");
    expect_text(BYTES("\xDE\xF3r\xF0ur \xFE\xFD\xF0ing"), "Þórður þýðing");
    expect_text(BYTES("j\xE4\xE4\xE4\xE4r, H\xE4meenlinna"), "jäääär, Hämeenlinna");
    expect_text(BYTES("\xAB\xA0\xC9t\xE9\xA0\xBB \xE0 5\xA0\x80"), "«\u00A0Été\u00A0» à 5\u00A0€");
    expect_text(BYTES("\x93\x85\x94\x97\x93\xBD\x94 \xB1"
                      "5\xB0"),
                "“…”—“½” ±5°");
    expect_text(BYTES("\x97\x97\x97\x97 \xB0\xB0\xB0\xB0"), "———— °°°°");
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
        cmocka_unit_test(a_mix_of_utf8_and_other_bytes_is_ambiguous),
        cmocka_unit_test(other_code_pages_are_refused),
        cmocka_unit_test(western_text_is_not_taken_for_another_code_page),
        cmocka_unit_test(binary_files_are_refused),
        cmocka_unit_test(a_file_may_be_as_large_as_the_limit),
        cmocka_unit_test(folders_and_missing_files_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
