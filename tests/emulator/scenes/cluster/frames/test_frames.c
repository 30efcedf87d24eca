/* The frame player. */
#include "emulator/scenes/cluster/frames/channel.h"
#include "emulator/scenes/cluster/frames/frames.h"
#include "tests/support/unit.h"

static const struct cw_frame_settings paper = {
    .radio = {8, 4, 2, 1e6, 5, 0.008, 0, 1e-12, 1e-10, 1.9e9, 10},
    .window_ms = 100,
    .sources = {{1, 1.35, 20, 32e3, 0, 20}, {1.47, 1.92, 5, 256e3, 0.5, 75}}};

/* Link 1 relays link 0, and link 2 runs beside link 0. Link 3 is far away. */
static const struct cw_point nodes[] = {{0, 0},   {30, 0},  {60, 0},  {0, 10},
                                        {30, 10}, {9e3, 0}, {9e3, 30}};

static struct cw_frame_player *start(const struct cw_frame_settings *settings, uint32_t classes)
{
    struct cw_frame_link links[] = {
        {0, 1, classes}, {1, 2, classes}, {3, 4, classes}, {5, 6, classes}};
    return cw_frames_new(settings, 1, nodes, CW_COUNT(nodes), links, CW_COUNT(links));
}

/* `slots` has a bit for each. */
static void give(struct cw_frame_player *player, uint32_t link, unsigned slots, uint32_t subcarrier)
{
    struct cw_cluster_cell cells[4];
    size_t count = 0;
    for (uint32_t slot = 0; slot < 4; slot++)
        if (slots >> slot & 1)
            cells[count++] = (struct cw_cluster_cell){slot, subcarrier, 0.008};
    cw_frames_install(player, link, cells, count);
}

/* Link 0's throughput in one frame, with another link on a subcarrier in the same slot. */
static double beside_bps(uint32_t other, uint32_t subcarrier)
{
    struct cw_frame_player *player = start(&paper, 1U << CW_DATA);
    give(player, 0, 1, 0);
    give(player, other, 1, subcarrier);
    cw_frames_advance(player, 30 * CW_MILLISECOND);
    double throughput_bps = cw_frames_report(player, 0).throughput_bps;
    cw_frames_free(player);
    return throughput_bps;
}

static double median_gain(double distance_m)
{
    struct cw_propagation propagation = cw_cluster_propagation(&paper.radio);
    return cw_gain_at_distance(&propagation, distance_m);
}

TEST(the_path_gain_is_ercegs)
{
    assert_near(10 * log10(median_gain(100)), -78.02, 0.01);
    assert_near(10 * log10(median_gain(1000)), -78.02 - 57.85, 0.01);
    assert_near(10 * log10(median_gain(10)), -58.02, 0.01);
}

TEST(shadowing_is_log_normal_and_fading_is_rayleigh_and_drifts)
{
    struct cw_frame_settings settings = paper;
    settings.shadowing_db = 10.6;
    settings.coherence_ms = 100;
    double squares = 0, mean = 0, deep = 0, soon = 0, late = 0, count = 20000;
    for (uint32_t seed = 0; seed < count; seed++) {
        struct cw_fading_path channel = cw_fading_path_between(&settings, seed, nodes, 0, 1);
        squares += pow(10 * log10(channel.mean_gain / median_gain(30)), 2);
        double gains[3];
        for (size_t i = 0; i < 3; i++) {
            struct cw_fading fading =
                cw_fading_path_at(&settings, channel, (cw_time[]){0, 2, 200}[i] * CW_MILLISECOND);
            gains[i] = cw_fading_gain(&fading, 3);
        }
        mean += gains[0];
        deep += gains[0] < 0.1;
        soon += (gains[0] - 1) * (gains[1] - 1);
        late += (gains[0] - 1) * (gains[2] - 1);
    }
    assert_near(sqrt(squares / count), 10.6, 0.2);
    assert_near(mean / count, 1, 0.03);
    assert_near(deep / count, 1 - exp(-0.1), 0.01);
    assert_near(soon / count, 1, 0.08);
    assert_near(late / count, 0, 0.04);
}

TEST(a_cell_carries_its_shannon_rate_unless_others_spoil_it)
{
    struct cw_frame_player *player = start(&paper, 0);
    double gains[8];
    cw_frames_gains(player, 0, gains);
    cw_frames_free(player);
    double alone_bps = 1e6 * log2(1 + 0.008 * gains[0]) / 6;
    assert_near(beside_bps(2, 1), alone_bps, 1e-3);
    assert_near(beside_bps(3, 0), alone_bps, 1);
    assert_true(beside_bps(2, 0) > 0 && beside_bps(2, 0) < 0.9 * alone_bps);
    assert_true(beside_bps(1, 5) == 0);
}

TEST(odd_cells_are_ignored_and_power_is_limited)
{
    struct cw_frame_player *player = start(&paper, 1U << CW_DATA);
    struct cw_cluster_cell cells[] = {{0, 0, 5}, {0, 0, 5}, {4, 0, 1}, {0, 8, 1}, {1, 1, NAN}};
    cw_frames_install(player, 0, cells, CW_COUNT(cells));
    cw_frames_advance(player, 30 * CW_MILLISECOND);
    assert_near(cw_frames_report(player, 0).throughput_bps, beside_bps(2, 1), 1e-3);
    cw_frames_free(player);
}

/* With one slot in six, a voice packet born up to 5 ms after it ends waits more than 20 ms. */
TEST(sources_offer_the_papers_load_and_late_packets_are_dropped)
{
    struct cw_frame_settings settings = paper;
    settings.sources[CW_VOICE].interval_ms = 7;
    struct cw_frame_player *player = start(&settings, 1U << CW_VOICE | 1U << CW_VIDEO);
    give(player, 0, 15, 0);
    give(player, 3, 1, 1);
    cw_frames_advance(player, 600 * CW_SECOND);
    struct cw_frame_report served = cw_frames_report(player, 0), rare = cw_frames_report(player, 3);
    assert_near(served.classes[CW_VOICE].throughput_bps, 32e3 / 2.35, 2e3);
    assert_near(served.classes[CW_VIDEO].throughput_bps, 256e3 * 1.47 / 3.39, 15e3);
    assert_true(served.classes[CW_VOICE].drop_rate == 0 && served.classes[CW_DATA].tally.bits == 0);
    /* A third of the packets wait out 5 ms of control slots on average, and sending takes time. */
    assert_near(served.classes[CW_VOICE].delay_ms, 5.0 / 3 + 0.3, 0.3);
    assert_near(rare.classes[CW_VOICE].drop_rate, 1.0 / 6, 0.02);
    assert_true(rare.classes[CW_VOICE].tally.worst_delay_ms <= 20);
    assert_true(cw_frames_report(player, 2).classes[CW_VIDEO].drop_rate == 1);
    cw_frames_free(player);
}

TEST(a_node_that_is_down_neither_offers_nor_receives)
{
    struct cw_frame_settings settings = paper;
    settings.sources[CW_VIDEO].off_s = 0;
    struct cw_frame_player *player = start(&settings, CW_ALL_CLASSES);
    give(player, 0, 5, 0);
    cw_frames_advance(player, CW_SECOND);
    struct cw_cluster_demand starved = cw_frames_demand(player, 1);
    assert_true(starved.wanted_bps[CW_VIDEO] == 256e3 && starved.drop_rate[CW_VIDEO] == 1);
    assert_near(starved.recent_bps[CW_VIDEO], 256e3, 50e3);
    assert_near(starved.backlog_bits[CW_VIDEO], 256 * 75, 5e3);
    cw_frames_set_up(player, 1, false);
    double bits = cw_frames_report(player, 0).classes[CW_DATA].tally.bits;
    cw_frames_advance(player, 2 * CW_SECOND);
    struct cw_class_tally silent = cw_frames_report(player, 1).classes[CW_VIDEO].tally;
    assert_true(silent.offered == 200 && silent.dropped == 200);
    assert_true(cw_frames_report(player, 0).classes[CW_DATA].tally.bits == bits);
    cw_frames_set_up(player, 1, true);
    cw_frames_advance(player, 3 * CW_SECOND);
    assert_true(cw_frames_report(player, 0).classes[CW_DATA].tally.bits > 1.5 * bits);
    cw_frames_free(player);
}

static struct cw_frame_report play_in_steps(cw_time step)
{
    struct cw_frame_settings settings = paper;
    settings.coherence_ms = 50;
    struct cw_frame_player *player = start(&settings, CW_ALL_CLASSES);
    struct cw_random random = cw_random_stream(1, "changes");
    for (cw_time now = 0; now < 5 * CW_SECOND;) {
        cw_time next = now + 2500 * (cw_time)cw_random_below(&random, 40);
        for (double gains[8]; now < next; cw_frames_gains(player, 0, gains))
            cw_frames_advance(player, now = CW_MIN(now + step, next));
        uint32_t bits = (uint32_t)cw_random_next(&random);
        give(player, bits & 3, bits >> 2 & 15, bits >> 6 & 1);
        cw_frames_set_up(player, bits >> 7 & 3, bits >> 9 & 3);
    }
    struct cw_frame_report report = cw_frames_report(player, CW_NONE);
    cw_frames_free(player);
    return report;
}

TEST(how_advances_are_cut_up_changes_nothing)
{
    struct cw_frame_report whole = play_in_steps(CW_SECOND);
    assert_true(whole.deaf_cells && whole.interfered_cells && whole.classes[CW_VOICE].delay_ms > 0);
    for (cw_time step = 777; step < 30000; step *= 5) {
        struct cw_frame_report cut = play_in_steps(step);
        assert_memory_equal(&cut, &whole, sizeof whole);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_path_gain_is_ercegs),
        cmocka_unit_test(shadowing_is_log_normal_and_fading_is_rayleigh_and_drifts),
        cmocka_unit_test(a_cell_carries_its_shannon_rate_unless_others_spoil_it),
        cmocka_unit_test(odd_cells_are_ignored_and_power_is_limited),
        cmocka_unit_test(sources_offer_the_papers_load_and_late_packets_are_dropped),
        cmocka_unit_test(a_node_that_is_down_neither_offers_nor_receives),
        cmocka_unit_test(how_advances_are_cut_up_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
