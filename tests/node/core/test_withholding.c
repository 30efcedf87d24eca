/* A cover relay whose vehicle is slow to take its orders must not tell the fleet that it has. */
#include "node/roles/cover/role.h"
#include "tests/node/fixture.h"
#include "tests/support/unit.h"

static void tell(struct bench *bench, enum cw_radio_news news, uint32_t role)
{
    bench_step(bench, 'a', (struct cw_input){.kind = CW_INPUT_RADIO, .radio = news, .role = role});
}

/* Changes a's record, and says whether b comes to hold it. */
static bool news_gets_out(struct bench *bench)
{
    struct cw_tli *tli = &bench_mesh(bench, 'a')->tli;
    Cw__Cover__Point news = CW__COVER__POINT__INIT;
    news.x_m = (double)bench->now;
    cw_tli_publish(tli, cw_role_first_kind(CW_MAX_ROLES), &news.base);
    bench_run(bench, 20);
    const struct cw_entry *copy = bench_entry(bench, 'b', "a");
    assert_int_equal(copy->presence, CW_ALIVE);
    return copy->version.sequence == tli->self->version.sequence;
}

/* a has just been given a post. */
static struct bench *posted(void)
{
    struct bench *bench = bench_new("ab");
    struct cw_agent_options *options = &bench_node(bench, 'a')->options;
    options->node.roles = 1U << CW_ROLE_COVER;
    options->confirms_settings = true;
    *cw_cover_settings(&options->settings) =
        (struct cw_cover_settings){.square_m = 100, .range_m = 170, .search_every_s = INFINITY};
    bench_start(bench, "ab");
    bench_run(bench, 5);
    assert_true(news_gets_out(bench));
    Cw__Cover__Point at = CW__COVER__POINT__INIT;
    Cw__Cover__Reading reading = CW__COVER__READING__INIT;
    reading.at = &at;
    reading.squares = (int32_t[]){2, 0};
    reading.n_squares = 2;
    bench_feed(bench, 'a', CW_ROLE_COVER, &reading.base);
    assert_non_null(strstr(bench_run(bench, 1), "a does post"));
    return bench;
}

TEST(records_wait_for_the_confirmation_of_their_own_role)
{
    struct bench *bench = posted();
    assert_false(news_gets_out(bench));
    tell(bench, CW_RADIO_APPLIED, CW_ROLE_COVER + 1);
    assert_false(news_gets_out(bench));
    tell(bench, CW_RADIO_APPLIED, CW_ROLE_COVER);
    assert_false(cw_agent_awaits_radio(bench_node(bench, 'a')->agent));
    assert_true(news_gets_out(bench));
    bench_free(bench);
}

TEST(a_failed_radio_is_in_doubt_until_it_is_off_and_again_when_it_is_back)
{
    struct bench *bench = posted();
    tell(bench, CW_RADIO_APPLIED, CW_ROLE_COVER);
    tell(bench, CW_RADIO_LOST, CW_NONE);
    assert_false(news_gets_out(bench));
    tell(bench, CW_RADIO_APPLIED, CW_NONE);
    assert_true(news_gets_out(bench));
    tell(bench, CW_RADIO_BACK, CW_NONE);
    assert_false(news_gets_out(bench));
    tell(bench, CW_RADIO_APPLIED, CW_ROLE_COVER);
    assert_true(news_gets_out(bench));
    bench_free(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_wait_for_the_confirmation_of_their_own_role),
        cmocka_unit_test(a_failed_radio_is_in_doubt_until_it_is_off_and_again_when_it_is_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
