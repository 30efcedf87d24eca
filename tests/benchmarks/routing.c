/* Compares the routing algorithms by the packets that they deliver, with users who stand still,
 * and times them. usage: routing [SEEDS [SECONDS]] */
#include <stdio.h>

#include "common/clock.h"
#include "common/memory.h"
#include "emulator/packets/packets.h"
#include "tests/solvers/routing/layout.h"

enum {
    SIDE = 5,
    RELAYS = SIDE * SIDE,
    USERS = 50,
    SPACING_M = 500,
};

struct setting {
    double noise_dbm, packets_per_s;
    uint32_t gateway;
};

static uint32_t nearest_relay(const struct layout *layout, struct cw_point at)
{
    uint32_t best = 0;
    for (uint32_t i = 1; i < layout->count; i++)
        if (cw_point_distance_squared(at, layout->places[i]) <
            cw_point_distance_squared(at, layout->places[best]))
            best = i;
    return best;
}

static struct cw_packets_report play(const struct cw_routing_algorithm *algorithm,
                                     struct setting setting, uint64_t seed, double seconds)
{
    struct cw_backhaul backhaul = cw_backhaul_defaults;
    backhaul.noise_w = pow(10, setting.noise_dbm / 10 - 3);
    backhaul.packets_per_s = setting.packets_per_s;
    struct cw_random random = cw_random_stream(seed, "layout");
    struct layout layout = layout_grid(&backhaul, SIDE, SPACING_M, &random);
    struct cw_packets_node nodes[RELAYS];
    layout.nodes[setting.gateway].gateway = true;
    for (uint32_t i = 0; i < RELAYS; i++)
        nodes[i] = (struct cw_packets_node){layout.places[i], layout.nodes[i].gateway};
    struct cw_packets *packets = cw_packets_new(&backhaul, nodes, RELAYS, USERS, seed);
    for (uint32_t user = 0; user < USERS; user++) {
        struct cw_point at;
        at.x_m = SPACING_M * cw_random_between(&random, -0.5, SIDE - 0.5);
        at.y_m = SPACING_M * cw_random_between(&random, -0.5, SIDE - 0.5);
        uint32_t relay = nearest_relay(&layout, at);
        layout.nodes[relay].load_bps += cw_backhaul_user_load_bps(&backhaul);
        cw_packets_place_user(packets, user, at, relay);
    }
    cw_routing_solve(algorithm, &backhaul, layout.nodes, RELAYS, layout.routes);
    for (uint32_t i = 0; i < RELAYS; i++)
        cw_packets_set_hops(packets, i, layout.routes[i].hops, layout.routes[i].hop_count);
    cw_packets_advance(packets, cw_time_from_s(seconds));
    struct cw_packets_report report = cw_packets_report(packets);
    cw_packets_free(packets);
    layout_free(&layout);
    return report;
}

/* The gap to the first algorithm is taken seed by seed, and given with its standard error. */
static void compare(struct setting setting, unsigned seeds, double seconds)
{
    double *first = cw_alloc(seeds, sizeof *first);
    for (const struct cw_routing_algorithm *row = cw_routing_algorithms; row->name; row++) {
        double delivery = 0, delay_ms = 0, p95_ms = 0, hops = 0, gap = 0, gap_squared = 0;
        for (unsigned seed = 0; seed < seeds; seed++) {
            struct cw_packets_report report = play(row, setting, seed + 1, seconds);
            double percent = 100 * (double)report.delivered / (double)report.sent;
            if (row == cw_routing_algorithms)
                first[seed] = percent;
            delivery += percent / seeds;
            gap += (percent - first[seed]) / seeds;
            gap_squared += pow(percent - first[seed], 2) / seeds;
            delay_ms += 1e3 * report.mean_delay_s / seeds;
            p95_ms += 1e3 * report.p95_delay_s / seeds;
            hops += report.mean_hops / seeds;
        }
        printf("gateway %2u, %3.0f dBm, %2.0f packets/s, %-13s delivers %5.2f%% (%+.2f +- %.2f), "
               "delay %6.1f ms, p95 %6.1f ms, %.2f hops\n",
               setting.gateway, setting.noise_dbm, setting.packets_per_s, row->name, delivery, gap,
               sqrt((gap_squared - gap * gap) / (seeds - 1)), delay_ms, p95_ms, hops);
    }
    free(first);
}

static void time_routing(uint32_t side, double spacing_m)
{
    struct cw_random random = cw_random_stream(1, "layout");
    struct layout layout = layout_grid(&cw_backhaul_defaults, side, spacing_m, &random);
    for (uint32_t i = 0; i < layout.count; i++) {
        layout.nodes[i].gateway = i % 100 == 55;
        layout.nodes[i].load_bps =
            cw_random_below(&random, 5) * cw_backhaul_user_load_bps(&cw_backhaul_defaults);
    }
    for (const struct cw_routing_algorithm *row = cw_routing_algorithms; row->name; row++) {
        cw_time best = CW_NEVER;
        for (int repeat = 0; repeat < 3; repeat++) {
            cw_time start = cw_clock_now();
            cw_routing_solve(row, &cw_backhaul_defaults, layout.nodes, layout.count, layout.routes);
            cw_time_lower(&best, cw_clock_now() - start);
        }
        printf("%4u nodes %3.0f m apart, %-13s %.1f ms\n", layout.count, spacing_m, row->name,
               1e3 * cw_time_to_s(best));
    }
    layout_free(&layout);
}

int main(int argc, char **argv)
{
    static const struct setting settings[] = {
        {-90, 4, RELAYS / 2}, {-85, 4, RELAYS / 2},  {-80, 4, RELAYS / 2}, {-85, 1, RELAYS / 2},
        {-85, 8, RELAYS / 2}, {-85, 12, RELAYS / 2}, {-85, 4, 0},          {-85, 8, 0},
    };
    long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 20;
    double seconds = argc > 2 ? strtod(argv[2], NULL) : 30;
    if (seeds < 2 || seeds > 100000 || !(seconds >= 1)) {
        fputs("usage: routing [SEEDS [SECONDS]], with at least 2 seeds and 1 second\n", stderr);
        return 2;
    }
    for (size_t i = 0; i < CW_COUNT(settings); i++)
        compare(settings[i], (unsigned)seeds, seconds);
    time_routing(10, SPACING_M);
    time_routing(32, SPACING_M);
    time_routing(32, 20);
    cw_time start = cw_clock_now();
    struct cw_packets_report report = play(cw_routing_algorithms, settings[1], 1, 900);
    printf("900 s, %.0f transmissions: %.2f s\n", (double)report.transmissions,
           cw_time_to_s(cw_clock_now() - start));
    return 0;
}
