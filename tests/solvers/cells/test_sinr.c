#include "solvers/cells/sinr.h"
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

static double arriving_w(const struct cw_network *network, struct cw_site from, struct cw_point at)
{
    return from.power_w * pow(fmax(hypot(from.at.x_m - at.x_m, from.at.y_m - at.y_m), 1),
                              -network->spectrum.path_loss_exponent);
}

/* Station i serves user i. Returns the worst relative error in noise plus interference. */
static double worst_error(uint32_t count, double exponent, double side_m)
{
    struct cw_network network =
        trial_network(count, (struct trial_size){count, count, 2, 4, 20, side_m});
    struct cw_site *stations = network.stations.items,
                   *users = network.surroundings.sites[CW_USERS].items;
    const cw_sites *towers = &network.surroundings.sites[CW_PRIMARY_STATIONS];
    struct cw_plan plan = {0};
    network.spectrum.path_loss_exponent = exponent;
    for (uint32_t i = 0; i < count; i++) {
        users[i].at = (struct cw_point){stations[i].at.x_m + i % 300, stations[i].at.y_m};
        stations[i].power_w = (1 + i % 4) / 4.0;
        CW_PUSH(plan.links, (struct cw_plan_link){i, i, stations[i].channel, 1 + i % 4});
    }
    double *rates_bps = cw_plan_sinr_rates_bps(&network, &plan), worst = 0;
    for (uint32_t i = 0; i < count; i += 1 + count / 300) {
        double true_w = network.spectrum.noise_w;
        for (uint32_t j = 0; j < count + towers->count; j++) {
            struct cw_site source = j < count ? stations[j] : towers->items[j - count];
            if (j != i && source.channel == stations[i].channel)
                true_w += arriving_w(&network, source, users[i].at);
        }
        double found_w =
            arriving_w(&network, stations[i], users[i].at) / expm1(rates_bps[i] / 1e6 * log(2));
        worst = fmax(worst, fabs(found_w / true_w - 1));
    }
    free(rates_bps);
    free(plan.links.items);
    trial_network_free(&network);
    return worst;
}

TEST(small_networks_are_summed_exactly)
{
    assert_near(worst_error(1, 3.5, 1000), 0, 1e-9);
    assert_near(worst_error(700, 2, 30000), 0, 1e-9);
}

TEST(large_networks_stay_within_the_tolerance)
{
    for (int exponent = 1; exponent <= 6; exponent++) {
        double error = worst_error(4000, exponent, 50000);
        require(error > 1e-12 && error < CW_SINR_TOLERANCE, "exponent %d: %g", exponent, error);
    }
    assert_near(worst_error(1500, 3, 0), 0, CW_SINR_TOLERANCE); /* all on one mast */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_networks_are_summed_exactly),
        cmocka_unit_test(large_networks_stay_within_the_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
