#include "common/input/csv.h"

#include <stdio.h>

#include "common/random.h"
#include "tests/support/unit.h"

static struct cw_csv parsed(const char *text)
{
    struct cw_csv csv;
    struct cw_error error;
    require(cw_csv_parse(text, "f", &csv, &error), "%s", error.message);
    return csv;
}

/* `expected` has each row as its line and then its cells: 1[a][b]. */
static void expect_rows(const char *text, const char *expected)
{
    struct cw_csv csv = parsed(text);
    char shown[256] = "";
    FILE *stream = fmemopen(shown, sizeof shown, "w");
    for (size_t row = 0; row < csv.rows.count; row++) {
        fprintf(stream, "%u", csv.rows.items[row].line);
        for (size_t column = 0; column < csv.rows.items[row].cell_count; column++)
            fprintf(stream, "[%s]", cw_csv_cell(&csv, row, column));
    }
    fclose(stream);
    assert_string_equal(shown, expected);
    cw_csv_free(&csv);
}

static void expect_refusal(const char *text, const char *message)
{
    struct cw_csv csv;
    struct cw_error error;
    require(!cw_csv_parse(text, "f", &csv, &error), "parsed, despite %s", message);
    assert_int_equal(error.status, CW_BAD_INPUT);
    assert_contains(error.message, message);
}

/* The first cell is `expected`, or with a `message`, is refused. */
static void expect_number(const char *text, double expected, const char *message)
{
    struct cw_csv csv = parsed(text);
    struct cw_error error = {0};
    double value = 0;
    if (cw_csv_number(&csv, 0, 0, &value, &error))
        require(!message && value == expected, "%s gave %g", text, value);
    else
        require(message && strstr(error.message, message), "%s", error.message);
    cw_csv_free(&csv);
}

TEST(every_line_end_counts_once)
{
    expect_rows("", "");
    expect_rows("a,b\r\nc,d\re,f\r\r\ng,h\ni,j", "1[a][b]2[c][d]3[e][f]4[g][h]5[i][j]");
    expect_rows("\n,\n \n\"\"\n", "12[][]34[]");
}

TEST(quotes_hold_delimiters_and_lines)
{
    expect_rows("\"a;\"\"b\",\"c\r\nd\"\ne,f", "1[a;\"b][c\nd]3[e][f]");
    expect_rows(" a , \" b \" ,\u00A0à\u00A0", "1[a][b][à]");
    expect_refusal("a,b\nc,\"d\ne,f\n", "f:2: cell 2 opens a quote");
    expect_refusal("a,b\nc,d\"e\n", "f:2: cell 2 has a stray quote");
}

TEST(finds_the_delimiter)
{
    expect_rows("1,5;2,5", "1[1,5][2,5]");
    expect_rows("1,5\t2\n\t\n\t\"3\"", "1[1,5][2]2[][]3[][3]");
    expect_rows("1,\t2\t\n3,\t4", "1[1][2]2[3][4]");
    expect_rows("Sites, 2024\na;b\nc;d", "1[Sites, 2024]2[a][b]3[c][d]");
    expect_rows("id,tags\n1,a;b;c\n2,d", "1[id][tags]2[1][a;b;c]3[2][d]");
    expect_rows("sep=;\r\n1,5\r\n", "2[1,5]");
    expect_rows("\"sep=|\"\na|b", "2[a][b]");
}

TEST(the_file_shows_its_decimal_mark)
{
    expect_number("1.234,2", 1.234, NULL);
    expect_number("1,234;2", 1.234, NULL);
    expect_number("1.234;0,5", 1234, NULL);
    expect_number("\"1,234\",0.5", 1234, NULL);
    expect_number("\"1,5\",2", 1.5, NULL);
    expect_number("1.234,\"Smith, J\"", 1.234, NULL);
    expect_number("1,5;2.5", 1.5, NULL);
    expect_number("\"1,234\",2", 0, "may start the decimals or separate thousands");
    expect_number("1.234;1,5;2.5", 0, "may start the decimals");
}

TEST(errors_name_the_cell)
{
    expect_number("sep=,\nNaN,1", 0, "f:2: cell 1 is 'NaN', not a number");
    expect_number("1e999", 0, "beyond the largest");
    expect_number("\n", 0, "cell 1 is '', not a number");
    expect_number("xéééééééééééééééééééééééé", 0, "'xééééééééééééééééééé...'");
}

TEST(limits_are_enforced)
{
    char *text = cw_alloc(CW_CSV_MAX_ROWS + 2, 1);
    memset(text, 'x', CW_CSV_MAX_CELL_BYTES + 1);
    expect_refusal(text, "f:1: a cell passes the limit of 65536 bytes");
    memset(text, '\n', CW_CSV_MAX_ROWS + 1);
    expect_refusal(text, "limit of 5000000 rows");
    free(text);
}

TEST(any_text_is_read_or_refused)
{
    static const char *const pieces[] = {",", ";", "\t", "\"",     "\r",   "\n",
                                         " ", "1", ".",  "\u00A0", "sep=", "à"};
    struct cw_random random = cw_random_stream(1, "csv");
    for (int round = 0; round < 10000; round++) {
        char text[64] = "", *end = text;
        for (uint32_t left = cw_random_below(&random, 14); left > 0; left--)
            end = stpcpy(end, pieces[cw_random_below(&random, CW_COUNT(pieces))]);
        struct cw_csv csv;
        struct cw_error error;
        if (!cw_csv_parse(text, "f", &csv, &error))
            assert_contains(error.message, "quote");
        size_t ones = 0;
        for (size_t row = 0; row < csv.rows.count; row++)
            for (size_t column = 0; column < csv.rows.items[row].cell_count; column++)
                ones += strchr(cw_csv_cell(&csv, row, column), '1') != NULL;
        require(!csv.name || (ones > 0) == (strchr(text, '1') != NULL), "lost a cell of %s", text);
        cw_csv_free(&csv);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_line_end_counts_once),
        cmocka_unit_test(quotes_hold_delimiters_and_lines),
        cmocka_unit_test(finds_the_delimiter),
        cmocka_unit_test(the_file_shows_its_decimal_mark),
        cmocka_unit_test(errors_name_the_cell),
        cmocka_unit_test(limits_are_enforced),
        cmocka_unit_test(any_text_is_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
