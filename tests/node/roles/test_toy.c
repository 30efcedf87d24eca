/* A role added from here has its key, its verb, its reading and its action. */
#include "node/config/config.h"
#include "node/ctl/verbs.h"
#include "node/daemon/control/request.h"
#include "tests/node/fixture.h"
#include "tests/node/roles/toy.h"
#include "tests/support/unit.h"

static struct cw_bytes bytes_of(const char *text)
{
    return (struct cw_bytes){(const uint8_t *)text, strlen(text)};
}

static const char *command(struct bench *bench, char *lux)
{
    struct cw_error error;
    struct cw_request request;
    char *line = cw_verbs_request((char *[]){"light", lux}, 2, &error);
    require(line && cw_request_parse(bytes_of(line), &(struct cw_spectrum){0}, &request, &error),
            "%s", error.message);
    bench_feed(bench, 'a', request.role, request.reading);
    cw_request_free(&request);
    free(line);
    return bench_run(bench, 1);
}

TEST(a_verb_leads_to_an_action_as_the_key_says)
{
    struct cw_config config;
    struct cw_error error;
    require(cw_config_parse(bytes_of("{node: {id: a, x_m: 0, y_m: 0, roles: toy}, insecure: true, "
                                     "listen: '127.0.0.1:0', agent: {toy: {dark_lux: 50}}}"),
                            "toy.yaml", &config, &error),
            "%s", error.message);
    struct bench *bench = bench_new("ab");
    bench_node(bench, 'a')->options.node = config.node;
    bench_node(bench, 'a')->options.settings = config.agent;
    bench_start(bench, "a");
    assert_string_equal(command(bench, "60"), "");
    assert_string_equal(command(bench, "40"), "1.000 a does lamp, lit: true\n");
    bench_free(bench);
    cw_config_free(&config);
}

int main(void)
{
    toy_role_add();
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_verb_leads_to_an_action_as_the_key_says)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
