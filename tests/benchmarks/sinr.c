/* Times the summing of interference for 45,000 links on 8 channels. */
#include <stdio.h>

#include "common/random.h"
#include "node/host/clock.h"
#include "solvers/cells/sinr.h"

enum {
    LINKS = 45000,
    CHANNELS = 8,
    SIDE_M = 100000,
};

int main(void)
{
    struct cw_random random = cw_random_stream(1, "sinr");
    struct cw_network network = {.spectrum = {.channels = CHANNELS,
                                              .power_levels = 5,
                                              .channel_width_hz = 1e6,
                                              .max_power_w = 1,
                                              .noise_w = 5e-12}};
    struct cw_plan plan = {0};
    for (uint32_t i = 0; i < LINKS; i++) {
        struct cw_site site = {.at.x_m = cw_random_between(&random, 0, SIDE_M)};
        site.at.y_m = cw_random_between(&random, 0, SIDE_M);
        CW_PUSH(network.stations, site);
        site.at.x_m += cw_random_between(&random, -400, 400);
        CW_PUSH(network.surroundings.sites[CW_USERS], site);
        CW_PUSH(plan.links, (struct cw_plan_link){i, i, i % CHANNELS, 1 + i % 5});
    }
    for (int halves = 4; halves <= 8; halves++) {
        network.spectrum.path_loss_exponent = halves / 2.0;
        cw_time start = cw_clock_now();
        free(cw_plan_sinr_rates_bps(&network, &plan));
        printf("path-loss exponent %.1f: %.2f s\n", halves / 2.0,
               cw_time_to_s(cw_clock_now() - start));
    }
    free(plan.links.items);
    free(network.stations.items);
    cw_surroundings_free(&network.surroundings);
    return 0;
}
