/* Two sessions at the ends of one link, in virtual time. */
#include "protocol/session.h"

#include "common/heap.h"
#include "common/random.h"
#include "tests/support/unit.h"

#define HEARTBEAT (1200 * CW_MILLISECOND)

struct end {
    struct cw_session session;
    struct cw_pace pace;
    double loss; /* of what it sends */
    size_t sent, falls;
    cw_time beat_at, rose_at, fell_at, doubted_at;
};

struct flying {
    struct end *to;
    Cw__Wire__Packet packet;
    uint64_t acks[CW_MAX_ACKS];
};

struct link {
    struct end ends[2];
    cw_time now, delay;
    struct cw_heap air;
    struct cw_random random;
};

static struct link new_link(uint64_t seed, cw_time delay)
{
    struct link link = {.delay = delay, .random = cw_random_stream(seed, "link")};
    for (uint32_t i = 0; i < 2; i++) {
        link.ends[i].pace = (struct cw_pace){i + 1, HEARTBEAT, CW_NEVER, 0};
        cw_session_init(&link.ends[i].session);
    }
    return link;
}

static void free_link(struct link *link)
{
    for (struct cw_heap_item item; cw_heap_pop(&link->air, CW_NEVER, &item);)
        free(item.value);
    cw_heap_free(&link->air);
    cw_session_free(&link->ends[0].session);
    cw_session_free(&link->ends[1].session);
}

static void send_packet(struct link *link, struct end *from, struct end *to)
{
    struct flying flying = {to, CW__WIRE__PACKET__INIT, {0}};
    cw_session_stamp(&from->session, &from->pace, &flying.packet, from->session.must_probe,
                     link->now);
    for (size_t i = 0; i < flying.packet.n_acks; i++)
        flying.acks[i] = flying.packet.acks[i];
    if (from->session.state == CW_LINK_UP)
        flying.packet.beat_in_ms = HEARTBEAT / CW_MILLISECOND;
    from->sent++;
    from->beat_at = link->now + HEARTBEAT;
    if (cw_random_unit(&link->random) >= from->loss)
        cw_heap_push(&link->air, link->now + link->delay, cw_clone(&flying, 1, sizeof flying));
}

/* Returns when it is to be tended again. */
static cw_time tend(struct link *link, struct end *end, struct end *other)
{
    struct cw_session *session = &end->session;
    bool was_down = session->state == CW_LINK_DOWN;
    cw_session_tick(session, &end->pace, link->now);
    bool is_up = session->state == CW_LINK_UP;
    if (!was_down && session->state == CW_LINK_DOWN) {
        end->falls++;
        end->fell_at = link->now;
    }
    if (is_up && end->rose_at <= end->fell_at)
        end->rose_at = link->now;
    if (!end->doubted_at && cw_session_is_in_doubt(session, &end->pace, link->now))
        end->doubted_at = link->now;
    if (session->must_probe || link->now >= session->ack_at || (is_up && link->now >= end->beat_at))
        send_packet(link, end, other);
    cw_time deadline = cw_session_deadline(session, &end->pace);
    require(deadline > link->now && deadline < CW_NEVER, "the deadline spins or is lost");
    return is_up ? CW_MIN(deadline, end->beat_at) : deadline;
}

static void run_for(struct link *link, cw_time duration)
{
    for (cw_time limit = link->now + duration, next; link->now < limit; link->now = next) {
        for (struct cw_heap_item item; cw_heap_pop(&link->air, link->now, &item);) {
            struct flying *flying = item.value;
            flying->packet.acks = flying->acks;
            cw_session_receive(&flying->to->session, &flying->to->pace, &flying->packet, link->now);
            free(flying);
        }
        next = limit;
        for (size_t i = 0; i < 2; i++)
            cw_time_lower(&next, tend(link, &link->ends[i], &link->ends[1 - i]));
        if (cw_heap_first(&link->air))
            cw_time_lower(&next, cw_heap_first(&link->air)->rank);
    }
}

TEST(a_good_link_is_up_in_a_round_trip_and_then_only_beats)
{
    struct link link = new_link(1, 5 * CW_MILLISECOND);
    run_for(&link, 100 * HEARTBEAT);
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(link.ends[i].rose_at, 10 * CW_MILLISECOND);
        assert_int_equal(link.ends[i].session.round_trip, 10 * CW_MILLISECOND);
        assert_int_equal(link.ends[i].falls + (size_t)link.ends[i].doubted_at, 0);
        assert_in_range(link.ends[i].sent, 100, 102);
    }
    free_link(&link);
}

TEST(a_dead_link_is_doubted_then_down_then_retried_gently_until_it_heals)
{
    struct link link = new_link(1, 5 * CW_MILLISECOND);
    struct end *end = &link.ends[0];
    run_for(&link, 10 * CW_SECOND);
    link.ends[0].loss = link.ends[1].loss = 1;
    run_for(&link, 4 * CW_SECOND);
    assert_int_equal(end->session.state, CW_LINK_DOWN);
    assert_in_range(end->doubted_at, 10 * CW_SECOND, end->fell_at - 1);
    assert_false(cw_session_has_room(&end->session));

    end->sent = 0;
    run_for(&link, 3000 * HEARTBEAT);
    assert_in_range(end->sent, 3000, 4500);
    assert_in_range(end->session.flights.count, 1, 32);
    link.ends[0].loss = link.ends[1].loss = 0;
    run_for(&link, HEARTBEAT);
    assert_int_equal(end->session.state, CW_LINK_UP);
    assert_int_equal(end->falls, 1);
    free_link(&link);
}

TEST(a_lossy_link_stays_up)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct link link = new_link(seed, 5 * CW_MILLISECOND);
        link.ends[0].loss = link.ends[1].loss = 0.1 * (double)(1 + seed % 5);
        run_for(&link, 30 * CW_SECOND);
        size_t falls = link.ends[0].falls;
        run_for(&link, 600 * CW_SECOND);
        require(link.ends[0].falls == falls && link.ends[0].session.state == CW_LINK_UP,
                "seed %d: the link went down", (int)seed);
        free_link(&link);
    }
}

TEST(a_slow_link_comes_up_and_stays_up)
{
    for (cw_time delay = 50 * CW_MILLISECOND; delay < 4 * CW_SECOND; delay *= 2) {
        struct link link = new_link(1, delay);
        run_for(&link, 60 * CW_SECOND);
        size_t falls = link.ends[0].falls;
        for (int i = 0; i < 100; i++) {
            cw_session_probe(&link.ends[0].session);
            run_for(&link, 8 * CW_SECOND);
        }
        assert_int_equal(link.ends[0].falls, falls);
        assert_int_equal(link.ends[0].session.state, CW_LINK_UP);
        assert_near((double)link.ends[0].session.round_trip, 2.0 * (double)delay,
                    0.01 * (double)delay);
        free_link(&link);
    }
}

TEST(a_link_that_works_one_way_is_down_at_both_ends)
{
    for (cw_time whole_for = 0; whole_for <= 10 * CW_SECOND; whole_for += 10 * CW_SECOND) {
        struct link link = new_link(1, 5 * CW_MILLISECOND);
        run_for(&link, whole_for);
        link.ends[0].loss = 1;
        run_for(&link, 60 * CW_SECOND);
        for (size_t i = 0; i < 2; i++) {
            require(link.ends[i].session.state == CW_LINK_DOWN, "end %zu is not down", i);
            assert_int_equal(link.ends[i].falls, 1);
            assert_true(link.ends[i].fell_at < whole_for + 20 * CW_SECOND);
        }
        free_link(&link);
    }
}

TEST(a_stall_of_both_ends_is_no_failure)
{
    struct link link = new_link(1, 5 * CW_MILLISECOND);
    run_for(&link, 10 * CW_SECOND);
    link.now += 3600 * CW_SECOND;
    run_for(&link, 10 * CW_SECOND);
    assert_int_equal(link.ends[0].falls + link.ends[1].falls, 0);
    free_link(&link);
}

TEST(lives_are_told_apart_and_windows_are_bounded)
{
    struct link link = new_link(1, 0);
    struct cw_session *session = &link.ends[0].session;
    const struct cw_pace *pace = &link.ends[0].pace;
    Cw__Wire__Packet out = CW__WIRE__PACKET__INIT, in = CW__WIRE__PACKET__INIT;
    while (cw_session_has_room(session) && out.number < 100)
        cw_session_stamp(session, pace, &out, true, 0);
    assert_int_equal(out.number, 16);

    in.nonce = 7;
    in.acked_nonce = pace->nonce + 1;
    in.acks = (uint64_t[]){1};
    in.n_acks = 1;
    for (in.number = 1; in.number <= CW_MAX_ACKS + 1; in.number++)
        assert_false(cw_session_receive(session, pace, &in, 1));
    assert_int_equal(session->state, CW_LINK_OPENING);
    assert_int_equal(session->acks.count, CW_MAX_ACKS);

    in.nonce = 8;
    in.acked_nonce = pace->nonce;
    assert_true(cw_session_receive(session, pace, &in, 2));
    assert_int_equal(session->state, CW_LINK_UP);
    assert_true(cw_session_has_room(session));
    cw_session_stamp(session, pace, &out, false, 2);
    assert_int_equal(out.acked_nonce, 8);
    assert_int_equal(out.n_acks, 1);
    free_link(&link);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_link_is_up_in_a_round_trip_and_then_only_beats),
        cmocka_unit_test(a_dead_link_is_doubted_then_down_then_retried_gently_until_it_heals),
        cmocka_unit_test(a_lossy_link_stays_up),
        cmocka_unit_test(a_slow_link_comes_up_and_stays_up),
        cmocka_unit_test(a_link_that_works_one_way_is_down_at_both_ends),
        cmocka_unit_test(a_stall_of_both_ends_is_no_failure),
        cmocka_unit_test(lives_are_told_apart_and_windows_are_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
