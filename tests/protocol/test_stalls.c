/* A session over a transport that loses nothing, but answers late. */
#include "protocol/session.h"

#include "tests/support/unit.h"

#define HEARTBEAT (1200 * CW_MILLISECOND)
#define STALL (400 * CW_MILLISECOND)

static const struct cw_pace pace = {1, HEARTBEAT, CW_NEVER, 0};

struct talk {
    struct cw_session session;
    cw_time now;
};

/* Probes until `wait` has passed or the link is down, then has every probe answered. Returns how
 * long that took. */
static cw_time hold_answers(struct talk *talk, cw_time wait)
{
    struct cw_session *session = &talk->session;
    uint64_t numbers[CW_MAX_ACKS];
    Cw__Wire__Packet answer = CW__WIRE__PACKET__INIT;
    cw_time start = talk->now;
    cw_session_probe(session);
    for (; talk->now < start + wait && session->state != CW_LINK_DOWN;
         talk->now += CW_MILLISECOND) {
        Cw__Wire__Packet probe = CW__WIRE__PACKET__INIT;
        cw_session_tick(session, &pace, talk->now);
        if (session->must_probe)
            cw_session_stamp(session, &pace, &probe, true, talk->now);
        if (probe.number != 0 && answer.n_acks < CW_MAX_ACKS)
            numbers[answer.n_acks++] = probe.number;
    }
    answer.acks = numbers;
    answer.nonce = 2;
    answer.acked_nonce = pace.nonce;
    answer.beat_in_ms = HEARTBEAT / CW_MILLISECOND;
    cw_session_receive(session, &pace, &answer, talk->now);
    return talk->now - start;
}

/* How long a silence takes the link down, after some stalls and then a calm spell. */
static cw_time patience_after(size_t stalls, cw_time stall, cw_time calm)
{
    struct talk talk = {.now = CW_SECOND};
    cw_session_init(&talk.session);
    for (size_t i = 0; i <= stalls; i++) {
        if (i > 0)
            hold_answers(&talk, stall);
        for (cw_time end = talk.now + (i < stalls ? CW_SECOND : calm); talk.now < end;)
            hold_answers(&talk, 10 * CW_MILLISECOND);
    }
    cw_time patience = hold_answers(&talk, 60 * CW_SECOND);
    cw_session_free(&talk.session);
    return patience;
}

TEST(a_link_that_often_stalls_is_given_longer_but_not_for_ever)
{
    assert_in_range(patience_after(3, STALL, 2 * CW_SECOND), 7 * STALL, 9 * STALL);
    assert_in_range(patience_after(3, CW_SECOND, 2 * CW_SECOND), 6 * HEARTBEAT, 7 * HEARTBEAT);
}

TEST(stalls_that_are_few_or_short_or_old_do_not_hide_a_crash)
{
    assert_in_range(patience_after(2, STALL, 2 * CW_SECOND), HEARTBEAT, 3 * HEARTBEAT / 2);
    assert_in_range(patience_after(9, STALL / 4, 2 * CW_SECOND), HEARTBEAT, 3 * HEARTBEAT / 2);
    assert_in_range(patience_after(9, STALL, 61 * CW_SECOND), HEARTBEAT, 3 * HEARTBEAT / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_that_often_stalls_is_given_longer_but_not_for_ever),
        cmocka_unit_test(stalls_that_are_few_or_short_or_old_do_not_hide_a_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
