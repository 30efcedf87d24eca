#include <stdio.h>

#include "common/random.h"
#include "emulator/scenes/cell/bound.h"
#include "solvers/cells/plan.h"
#include "tests/support/unit.h"

static const struct cw_spectrum spectrum = {.channels = 2,
                                            .power_levels = 2,
                                            .channel_width_hz = 1e6,
                                            .max_power_w = 1,
                                            .noise_w = 5e-12,
                                            .path_loss_exponent = 3.5,
                                            .receive_threshold_w = 1e-10,
                                            .interference_threshold_w = 1e-11};

static void add_site(cw_sites *sites, double x_m, double y_m)
{
    struct cw_site site = {.at = {x_m, y_m}};
    snprintf(site.id, sizeof site.id, "s%zu", sites->count);
    CW_PUSH(*sites, site);
}

static void free_network(struct cw_network *network)
{
    free(network->stations.items);
    cw_surroundings_free(&network->surroundings);
}

static double received_w(const struct cw_network *network, struct cw_plan_link link, uint32_t user)
{
    struct cw_point from = network->stations.items[link.station].at;
    struct cw_point to = network->surroundings.sites[CW_USERS].items[user].at;
    return link.level / 2.0 * pow(fmax(hypot(from.x_m - to.x_m, from.y_m - to.y_m), 1), -3.5);
}

static bool fits(const struct cw_network *network, const struct cw_plan_link *links, uint32_t slot)
{
    struct cw_plan_link own = links[slot];
    for (const struct cw_plan_link *other = links; other < links + slot; other++)
        if (other->level > 0 &&
            (other->user == own.user || (other->channel == own.channel &&
                                         fmax(received_w(network, own, other->user),
                                              received_w(network, *other, own.user)) >= 1e-11)))
            return false;
    return received_w(network, own, own.user) >= 1e-10;
}

/* Tries everything for each channel of each station, from `slot` on. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static double brute_force_bps(const struct cw_network *network, struct cw_plan_link *links,
                              uint32_t slot)
{
    if (slot == 2 * network->stations.count)
        return 0;
    links[slot].level = 0;
    double best_bps = brute_force_bps(network, links, slot + 1);
    for (uint32_t i = 0; i < 2 * network->surroundings.sites[CW_USERS].count; i++) {
        links[slot] = (struct cw_plan_link){slot / 2, i / 2, slot % 2, 1 + i % 2};
        if (!fits(network, links, slot))
            continue;
        double rate_bps = 1e6 * log2(1 + received_w(network, links[slot], i / 2) / 5e-12);
        best_bps = fmax(best_bps, rate_bps + brute_force_bps(network, links, slot + 1));
    }
    return best_bps;
}

TEST(a_small_network_gets_its_optimum)
{
    for (uint64_t seed = 0; seed < 25; seed++) {
        struct cw_random random = cw_random_stream(seed, "bound");
        struct cw_network network = {.spectrum = spectrum};
        for (int i = 0; i < 10; i++) {
            double x_m = 2500 * cw_random_unit(&random), y_m = 600 * cw_random_unit(&random);
            add_site(i < 3 ? &network.stations : &network.surroundings.sites[CW_USERS], x_m, y_m);
        }
        struct cw_plan_link links[6];
        double optimum_bps = brute_force_bps(&network, links, 0);
        struct cw_bound bound = cw_bound_of(&network);
        require(bound.kind == CW_BOUND_OPTIMUM && fabs(bound.throughput_bps - optimum_bps) < 10,
                "seed %d: %f, not %f", (int)seed, bound.throughput_bps, optimum_bps);
        free_network(&network);
    }
}

/* Stations far apart, each with three users and two channels: the bound is what they carry. */
TEST(a_large_one_gets_a_bound_without_interference)
{
    struct cw_network network = {.spectrum = spectrum};
    for (int row = 0; row < 100; row++)
        for (int column = 0; column < 100; column++) {
            add_site(&network.stations, 1e4 * column, 1e4 * row);
            for (int user = 3; user > 0; user--)
                add_site(&network.surroundings.sites[CW_USERS], 1e4 * column + 100 * user,
                         1e4 * row);
        }
    double each_bps = 1e6 * (log2(1 + pow(100, -3.5) / 5e-12) + log2(1 + pow(200, -3.5) / 5e-12));
    struct cw_bound bound = cw_bound_of(&network);
    assert_int_equal(bound.kind, CW_BOUND_NO_INTERFERENCE);
    assert_true(fabs(bound.throughput_bps / 1e4 - each_bps) < 1);
    free_network(&network);
}

TEST(a_middling_one_gets_the_same_bound_every_time_and_no_plan_beats_it)
{
    struct cw_random random = cw_random_stream(1, "bound");
    struct cw_network network = {.spectrum = spectrum};
    for (int i = 0; i < 250; i++) {
        double x_m = 4000 * cw_random_unit(&random), y_m = 4000 * cw_random_unit(&random);
        add_site(i < 30 ? &network.stations : &network.surroundings.sites[CW_USERS], x_m, y_m);
    }
    struct cw_bound bound = cw_bound_of(&network);
    assert_int_equal(bound.kind, CW_BOUND_PRICES);
    assert_true(cw_bound_of(&network).throughput_bps == bound.throughput_bps);
    struct cw_plan plan = {0};
    struct cw_error error = {0};
    assert_true(
        cw_cells_greedy.solve(&(struct cw_cells_request){.network = &network}, &plan, &error));
    assert_true(cw_plan_throughput_bps(&network, &plan) < bound.throughput_bps);
    free(plan.links.items);
    free_network(&network);
}

TEST(nothing_can_be_carried_without_stations_or_users)
{
    struct cw_network network = {.spectrum = spectrum};
    assert_true(cw_bound_of(&network).throughput_bps == 0);
    add_site(&network.surroundings.sites[CW_USERS], 0, 0);
    assert_true(cw_bound_of(&network).throughput_bps == 0);
    free_network(&network);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_network_gets_its_optimum),
        cmocka_unit_test(a_large_one_gets_a_bound_without_interference),
        cmocka_unit_test(a_middling_one_gets_the_same_bound_every_time_and_no_plan_beats_it),
        cmocka_unit_test(nothing_can_be_carried_without_stations_or_users),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
