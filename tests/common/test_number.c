#include "common/number.h"

#include <float.h>
#include <stdio.h>

#include "common/memory.h"
#include "common/random.h"
#include "tests/support/unit.h"

static void expect(const char *text, char decimal_mark, double expected)
{
    double value;
    require(cw_number_parse(text, decimal_mark, &value) == CW_NUMBER_OK, "refused %s", text);
    require(value == expected, "%s gave %.17g", text, value);
}

TEST(reads_the_usual_spellings)
{
    expect("+.5", '.', 0.5);
    expect("5.", '.', 5);
    expect("-1,5E+03", ',', -1500);
    expect("\u22122.5e\u22121", '.', -0.25);
    expect("1,234,567.5", '.', 1234567.5);
    expect("1.234,5", ',', 1234.5);
    expect("1'234.5", '.', 1234.5);
    expect("1\u202F234,5", ',', 1234.5);
    expect("1.7976931348623157e308", '.', DBL_MAX);
    expect("1e-99999999999", '.', 0);
}

TEST(refuses_everything_else)
{
    const char *const texts[] = {"",    "-",     ".",        "e5",   "1e",  "nan",   "inf", "0x10",
                                 "1,5", "0,123", "1234,567", ",123", "1 2", "1.2.3", "--1", "5 km"};
    double value;
    for (size_t i = 0; i < CW_COUNT(texts); i++)
        require(cw_number_parse(texts[i], '.', &value) == CW_NUMBER_INVALID, "took %s", texts[i]);
    assert_int_equal(cw_number_parse("1.8e308", '.', &value), CW_NUMBER_TOO_LARGE);
    assert_int_equal(cw_number_parse("-1e99999999999", '.', &value), CW_NUMBER_TOO_LARGE);
}

TEST(length_has_a_limit)
{
    char text[CW_NUMBER_MAX_BYTES + 2] = "";
    double value;
    memset(text, '0', CW_NUMBER_MAX_BYTES);
    expect(text, '.', 0);
    text[CW_NUMBER_MAX_BYTES] = '0';
    assert_int_equal(cw_number_parse(text, '.', &value), CW_NUMBER_INVALID);
}

TEST(rounds_as_strtod_does)
{
    struct cw_random random = cw_random_stream(1, "numbers");
    for (int i = 0; i < 50000; i++) {
        int reach = i % 2 ? 100 : 1020;
        int exponent = (int)cw_random_below(&random, 2U * (unsigned)reach) - reach;
        double value = ldexp(cw_random_normal(&random), exponent);
        char text[64];
        snprintf(text, sizeof text, "%.*g", 1 + (int)cw_random_below(&random, 20), value);
        expect(text, '.', strtod(text, NULL));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_usual_spellings),
        cmocka_unit_test(refuses_everything_else),
        cmocka_unit_test(length_has_a_limit),
        cmocka_unit_test(rounds_as_strtod_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
