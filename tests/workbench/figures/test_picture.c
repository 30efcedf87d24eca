#include "common/output.h"
#include "tests/support/unit.h"
#include "workbench/figures/picture.h"

static char *drawn(const char *title, const struct cw_figure *figures, size_t count)
{
    struct cw_picture picture = {0};
    struct cw_memory_file file;
    cw_picture_title(&picture, "%s", title);
    for (size_t i = 0; i < count; i++)
        cw_picture_add(&picture, figures[i]);
    cw_picture_write_svg(&picture, cw_memory_file_open(&file));
    cw_picture_free(&picture);
    return cw_memory_file_close(&file);
}

TEST(texts_stay_text)
{
    const char *hostile = "<b>&\1\xff";
    char *svg = drawn(hostile, &(struct cw_figure){CW_DOT, .legend = hostile, .text = hostile}, 1);
    assert_null(strstr(svg, "<b>"));
    assert_null(strpbrk(svg, "\1\xff"));
    assert_non_null(strstr(svg, "<title>&#60;b&#62;&#38; ?</title>"));
    free(svg);
}

TEST(a_map_is_to_scale)
{
    char *svg = drawn("", &(struct cw_figure){CW_BOX, .b = {300, 100}}, 1);
    char *at = strstr(strstr(svg, "y, m"), "d='M");
    double left = strtod(at + 4, &at), bottom = strtod(at, &at), right = strtod(at + 1, &at);
    assert_float_equal((float)((right - left) / (bottom - strtod(at + 1, NULL))), 3, 0.01F);
    free(svg);
}

TEST(nothing_a_point_and_infinity_all_have_a_frame)
{
    struct cw_figure figures[] = {{CW_DOT, .a = {1e9, 1e9}}, {CW_LINE, .b = {INFINITY, 0}}};
    for (size_t count = 0; count <= CW_COUNT(figures); count++) {
        char *svg = drawn("", figures, count);
        assert_null(strstr(svg, "nan"));
        assert_null(strstr(svg, "inf"));
        free(svg);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texts_stay_text),
        cmocka_unit_test(a_map_is_to_scale),
        cmocka_unit_test(nothing_a_point_and_infinity_all_have_a_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
