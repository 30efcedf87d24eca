#include "common/random.h"
#include "emulator/scenes/relay/packets/channel.h"
#include "tests/emulator/scenes/relay/packets/grid.h"
#include "tests/support/unit.h"

static const struct cw_backhaul *const radio = &cw_backhaul_defaults;

/* Within four standard errors. */
static void assert_share(uint64_t hits, uint64_t trials, double chance)
{
    assert_near((double)hits / (double)trials, chance,
                4 * sqrt(chance * (1 - chance) / (double)trials));
}

/* Rayleigh fading against noise. */
static double success(double power_w, double distance_m)
{
    return exp(-pow(10, radio->sinr_threshold_db / 10) * radio->noise_w / power_w *
               pow(distance_m, radio->path_loss_exponent));
}

static void route(struct cw_packets *packets, uint32_t from, uint32_t to)
{
    cw_packets_set_hops(packets, from, &(struct cw_hop){to, 1}, 1);
}

/* A gateway, two relays in a line from it, and a user at the further one. */
static struct cw_packets *chain(const struct cw_backhaul *backhaul, double spacing_m)
{
    const struct cw_packets_node nodes[] = {
        {{0, 0}, true}, {{spacing_m, 0}, false}, {{2 * spacing_m, 0}, false}};
    struct cw_packets *packets = cw_packets_new(backhaul, nodes, 3, 1, 1);
    route(packets, 2, 1);
    route(packets, 1, 0);
    cw_packets_place_user(packets, 0, nodes[2].at, 2);
    return packets;
}

static struct cw_packets_report finish(struct cw_packets *packets, double seconds)
{
    cw_packets_advance(packets, cw_time_from_s(seconds));
    cw_packets_silence_user(packets, 0);
    cw_packets_advance(packets, CW_NEVER);
    struct cw_packets_report report = cw_packets_report(packets);
    cw_packets_free(packets);
    assert_int_equal(report.in_flight, 0);
    return report;
}

TEST(one_hop_fails_as_rayleigh_fading_says)
{
    struct cw_backhaul backhaul = *radio;
    for (backhaul.retries = 0; backhaul.retries <= 3; backhaul.retries++) {
        struct cw_packets *packets = chain(&backhaul, 1);
        cw_packets_place_user(packets, 0, (struct cw_point){0, 550}, 0);
        struct cw_packets_report report = finish(packets, 5000);
        assert_int_equal(report.sent, 20000);
        assert_share(report.delivered, report.transmissions, success(radio->user_power_w, 550));
        assert_share(report.dropped[CW_DROP_RETRIES], report.sent,
                     pow(1 - success(radio->user_power_w, 550), backhaul.retries + 1));
    }
}

TEST(hops_fail_independently_and_take_a_slot_each)
{
    struct cw_backhaul backhaul = *radio;
    backhaul.retries = 0;
    struct cw_packets_report report = finish(chain(&backhaul, 800), 5000);
    double slot_s = 8.0 * radio->packet_bytes / cw_backhaul_rate_bps(radio);
    assert_share(report.delivered, report.sent, pow(success(radio->relay_power_w, 800), 2));
    assert_near(report.mean_hops, 3, 0);
    assert_near(report.mean_delay_s / slot_s, 3.5, 0.02); /* half a slot waiting for the first */
    assert_near(report.p95_delay_s / slot_s, 3.95, 0.05);
}

TEST(a_hidden_sender_spoils_packets_as_the_closed_form_says)
{
    struct cw_channel channel = cw_channel_make(radio, 3, 1);
    const double x_m[] = {0, -600, 800};
    for (uint32_t i = 0; i < 3; i++)
        cw_channel_place(&channel, i, (struct cw_point){x_m[i], 0}, radio->relay_power_w);
    uint64_t received = 0, slots = 20000;
    for (uint64_t slot = 0; slot < slots; slot++) {
        cw_channel_begin_slot(&channel);
        cw_channel_transmit(&channel, (struct cw_channel_attempt){1, 0});
        assert_true(!cw_channel_is_clear(&channel, 0) && cw_channel_is_clear(&channel, 2));
        cw_channel_transmit(&channel, (struct cw_channel_attempt){2, 1});
        received += cw_channel_receive(&channel, channel.on_air.items[0]);
        assert_false(cw_channel_receive(&channel, channel.on_air.items[1]));
    }
    double ratio = pow(600.0 / 800, radio->path_loss_exponent);
    assert_share(received, slots,
                 success(radio->relay_power_w, 600) / (1 + cw_backhaul_threshold(radio) * ratio));
    cw_channel_free(&channel);
}

TEST(next_hops_are_taken_in_proportion)
{
    struct cw_packets *packets = chain(radio, 1);
    cw_packets_set_hops(packets, 2, (struct cw_hop[]){{1, 3}, {2, 0}, {0, 1}}, 3);
    struct cw_packets_report report = finish(packets, 2500);
    assert_share(report.transmissions - 2 * report.sent, report.sent, 0.75);
}

TEST(every_loss_has_its_cause)
{
    struct cw_packets *packets = chain(radio, 1);
    cw_packets_place_user(packets, 0, (struct cw_point){0}, CW_NONE);
    assert_int_equal(finish(packets, 10).dropped[CW_DROP_NO_RELAY], 40);

    cw_packets_set_up(packets = chain(radio, 1), 1, false);
    assert_int_equal(finish(packets, 10).dropped[CW_DROP_DEAD_NODE], 40);

    cw_packets_set_up(packets = chain(radio, 1), 1, false);
    cw_packets_set_up(packets, 1, true);
    assert_int_equal(finish(packets, 10).dropped[CW_DROP_NO_ROUTE], 40);

    route(packets = chain(radio, 1), 1, 2);
    assert_int_equal(finish(packets, 10).dropped[CW_DROP_LOOPED], 40);
}

TEST(a_full_channel_carries_one_packet_a_slot)
{
    struct cw_backhaul backhaul = *radio;
    backhaul.packets_per_s = 1000;
    struct cw_packets *packets = chain(&backhaul, 1);
    cw_packets_place_user(packets, 0, (struct cw_point){0}, 0);
    struct cw_packets_report report = finish(packets, 10);
    assert_near((double)report.delivered,
                10 * cw_backhaul_rate_bps(radio) / 8 / radio->packet_bytes + radio->queue_packets,
                3);
    assert_int_equal(report.dropped[CW_DROP_QUEUE], 10000 - report.delivered);
}

static void change_something(struct cw_packets *packets, struct cw_random *random)
{
    uint32_t node = cw_random_below(random, 3), other = cw_random_below(random, 4);
    uint32_t kind = cw_random_below(random, 8);
    if (kind == 0)
        cw_packets_set_up(packets, node, other > 0);
    else if (kind == 1)
        cw_packets_silence_user(packets, 0);
    else if (kind < 5)
        cw_packets_set_hops(packets, node, (struct cw_hop[]){{other % 3, 1}, {0, 1}}, other % 3);
    else
        cw_packets_place_user(packets, 0, (struct cw_point){500.0 * node, 200},
                              other < 3 ? other : CW_NONE);
}

static struct cw_packets_report churn(uint64_t seed, uint32_t cuts)
{
    struct cw_backhaul backhaul = *radio;
    backhaul.packets_per_s = 200;
    struct cw_random random = cw_random_stream(seed, "changes"), cutter = {seed};
    struct cw_packets *packets = chain(&backhaul, 500);
    for (cw_time time = 0; time < 140 * CW_SECOND;) {
        uint32_t span = 1 + cw_random_below(&random, CW_SECOND);
        for (uint32_t i = 0; i < cuts; i++)
            cw_packets_advance(packets, time + cw_random_below(&cutter, span));
        cw_packets_advance(packets, time += span);
        change_something(packets, &random);
    }
    return finish(packets, 0);
}

/* With the queues drained, `finish` finds every packet delivered or dropped. */
TEST(packets_are_conserved_however_the_advances_are_cut)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct cw_packets_report whole = churn(seed, 0), cut = churn(seed, 20);
        assert_true(whole.delivered > 0 && whole.transmissions == cut.transmissions &&
                    whole.mean_delay_s == cut.mean_delay_s && whole.step == 2 * CW_SECOND);
        assert_memory_equal(whole.dropped, cut.dropped, sizeof whole.dropped);
        assert_memory_equal(whole.timeline, cut.timeline, sizeof whole.timeline);
        for (uint32_t i = 0; i < whole.step_count; i++) {
            cut.sent -= whole.timeline[i].sent;
            cut.delivered -= whole.timeline[i].delivered;
        }
        assert_true(cut.sent == 0 && cut.delivered == 0);
    }
}

TEST(flow_routing_delivers_more_and_sooner_than_the_others_under_load)
{
    double first_share = 0, first_delay_s = 0;
    for (const struct cw_routing *row = cw_routings; row->name; row++) {
        if (!row->route)
            continue;
        double share = 0, delay_s = 0;
        for (uint64_t seed = 0; seed < 6; seed++) {
            struct cw_packets_report report =
                grid_play((struct contender){row->name, false},
                          (struct setting){CORNER, 45, -85, false}, seed, 15);
            share += (double)report.delivered / (double)report.sent / 6;
            delay_s += report.mean_delay_s / 6;
        }
        if (row == cw_routings) {
            first_share = share;
            first_delay_s = delay_s;
        } else {
            require(first_share > fmax(0.85, share + 0.05) && first_delay_s < delay_s,
                    "%s: %g in %g s, against %g in %g s", row->name, share, delay_s, first_share,
                    first_delay_s);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_hop_fails_as_rayleigh_fading_says),
        cmocka_unit_test(hops_fail_independently_and_take_a_slot_each),
        cmocka_unit_test(a_hidden_sender_spoils_packets_as_the_closed_form_says),
        cmocka_unit_test(next_hops_are_taken_in_proportion),
        cmocka_unit_test(every_loss_has_its_cause),
        cmocka_unit_test(a_full_channel_carries_one_packet_a_slot),
        cmocka_unit_test(packets_are_conserved_however_the_advances_are_cut),
        cmocka_unit_test(flow_routing_delivers_more_and_sooner_than_the_others_under_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
