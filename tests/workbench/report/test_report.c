#include <jansson.h>

#include "tests/support/unit.h"
#include "workbench/report/report.h"

static char *render(const char *title, const char *scenario, const char *result)
{
    char *page = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&page, &size);
    require(stream, "no stream");
    cw_report_write(&(struct cw_report){title, scenario, result, result}, stream);
    assert_int_equal(fclose(stream), 0);
    assert_int_equal(strlen(page), size);
    return page;
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

/* The element that opens with `tag` holds the same value as `json`, and no '<' before its end. */
static void assert_carries(const char *page, const char *tag, const char *json)
{
    const char *start = strstr(page, tag);
    require(start, "no %s", tag);
    start += strcspn(start, ">") + 1;
    size_t size = strcspn(start, "<");
    assert_memory_equal(start + size, "</script>", strlen("</script>"));
    json_t *carried = json_loadb(start, size, 0, NULL), *expected = json_loads(json, 0, NULL);
    assert_true(json_equal(carried, expected));
    json_decref(carried);
    json_decref(expected);
}

TEST(the_page_is_whole_and_stands_alone)
{
    char *page = render("town.yaml", "{}", "{}");
    assert_ptr_equal(strstr(page, "<!DOCTYPE html>"), page);
    assert_contains(page, "<h1>town.yaml</h1>");
    assert_contains(page, "--channel-0:");
    assert_contains(page, "\nmain();");
    assert_contains(page, "</html>");
    assert_int_equal(occurrences(page, "</script"), 4);
    const char *absent[] = {"<!--", "\nimport ", "\nexport ", "src=", "href=", "url(", "@import"};
    for (size_t i = 0; i < sizeof absent / sizeof *absent; i++)
        require(!strstr(page, absent[i]), "the page has %s", absent[i]);
    free(page);
}

TEST(json_keeps_its_value_and_cannot_end_its_element)
{
    const char *scenario = "{\"id\": \"</script><!--<script>\", \"<\": \"\\\\<<\"}";
    const char *result = "[\"</SCRIPT >\", \"\xe2\x80\xa8 &amp; %s\"]";
    char *page = render("t", scenario, result);
    assert_carries(page, "<script id=\"scenario\"", scenario);
    assert_carries(page, "<script id=\"result\"", result);
    assert_carries(page, "<script id=\"history\"", result);
    free(page);
}

TEST(the_title_is_escaped)
{
    char *page = render("</title>&\"Zürich\"", "{}", "{}");
    assert_int_equal(occurrences(page, "&#60;/title&#62;&#38;&#34;Zürich&#34;"), 2);
    assert_int_equal(occurrences(page, "</title>"), 1);
    free(page);
}

TEST(a_title_in_another_encoding_leaves_the_page_utf8)
{
    char *page = render("Z\xfcrich", "{}", "{}");
    assert_contains(page, "<h1>Z?rich</h1>");
    free(page);
}

TEST(markers_in_users_text_are_not_filled_in)
{
    char *page = render("{{script}}", "[\"{{result}}\"]", "[\"{{nothing}}\"]");
    assert_contains(page, "<h1>{{script}}</h1>");
    assert_carries(page, "<script id=\"scenario\"", "[\"{{result}}\"]");
    assert_carries(page, "<script id=\"result\"", "[\"{{nothing}}\"]");
    free(page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_page_is_whole_and_stands_alone),
        cmocka_unit_test(json_keeps_its_value_and_cannot_end_its_element),
        cmocka_unit_test(the_title_is_escaped),
        cmocka_unit_test(a_title_in_another_encoding_leaves_the_page_utf8),
        cmocka_unit_test(markers_in_users_text_are_not_filled_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
