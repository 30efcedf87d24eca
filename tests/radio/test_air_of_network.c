/* A network too large to sum exactly, against summing it exactly. */
#include "common/random.h"
#include "radio/air_of_network.h"
#include "tests/support/unit.h"

enum {
    SIDE = 80, /* stations, 100 m apart */
    USERS = 60,
};

static double received_w(const struct cw_site *from, struct cw_point at)
{
    return from->power_w * pow(fmax(hypot(from->at.x_m - at.x_m, from->at.y_m - at.y_m), 1), -3.5);
}

/* Every station has one radio, which is busy. The limit is one that the nearest few break. */
static struct cw_network make_network(void)
{
    struct cw_network network = {.spectrum = {.air = CW_AIR_SCHEDULED,
                                              .channels = 1,
                                              .power_levels = 1,
                                              .channel_width_hz = 1e6,
                                              .max_power_w = 1,
                                              .noise_w = 1e-12,
                                              .path_loss_exponent = 3.5,
                                              .receive_threshold_w = 1e-7,
                                              .interference_threshold_w = 1e-7}};
    struct cw_random random = cw_random_stream(1, "users");
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            CW_PUSH(network.stations,
                    (struct cw_site){.at = {100.0 * column, 100.0 * row}, .power_w = 1 + row % 2});
    for (int i = 0; i < USERS; i++) {
        struct cw_site site = {
            .at = {cw_random_between(&random, 0, 100 * (SIDE - 1)), 100 * i + 30}};
        CW_PUSH(network.surroundings.sites[CW_USERS], site);
        CW_PUSH(network.surroundings.sites[CW_PRIMARY_USERS], site);
    }
    return network;
}

TEST(far_stations_are_sampled_closely_and_safely)
{
    struct cw_network network = make_network();
    struct cw_air air;
    cw_air_of_network(&air, &network);
    struct cw_air_plan plan = cw_air_plan_new(&air);
    for (size_t station = 0; station < air.stations.count; station++) {
        plan.levels[station] = 1;
        air.stations.items[station].has_other_users = true;
    }
    cw_air_associate(&air, &plan);
    double rates_bps[USERS], sinrs[USERS];
    cw_air_rates(&air, &plan, rates_bps, sinrs);
    for (uint32_t user = 0; user < USERS; user++) {
        double sum_w = 0, loudest_w = 0;
        for (size_t station = 0; station < air.stations.count; station++) {
            double power_w = received_w(&network.stations.items[station],
                                        network.surroundings.sites[CW_USERS].items[user].at);
            sum_w += power_w;
            loudest_w = fmax(loudest_w, power_w);
        }
        assert_true(air.users.items[user].stations.count <= 128);
        assert_near(sinrs[user] * (sum_w - loudest_w + 1e-12) / loudest_w, 1, 1e-3);
        const struct cw_air_primary *primary = &air.primaries.items[user];
        assert_true(primary->stations.count < 1000 && primary->limit_w >= 0.87e-7);
        assert_true(sum_w - cw_air_primary_w(&air, &plan, user) <= 1e-7 - primary->limit_w);
    }
    cw_air_plan_free(&plan);
    cw_air_free(&air);
    free(network.stations.items);
    cw_surroundings_free(&network.surroundings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(far_stations_are_sampled_closely_and_safely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
