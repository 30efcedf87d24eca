/* Compares the routing algorithms by the packets that they deliver, with users who stand still,
 * and times them. usage: routing [SEEDS [SECONDS [FIRST_SEED]]] */
#include <stdio.h>
#include <time.h>

#include "common/memory.h"
#include "tests/emulator/scenes/relay/packets/grid.h"
#include "tests/solvers/routing/layout.h"

static const struct contender contenders[] = {
    {"flow", false},          {"flow", true},    {"plain-flow", false},
    {"shortest-path", false}, {"2-hear", false},
};

struct trial {
    unsigned first_seed, seeds;
    double seconds;
};

static double cpu_ms(void)
{
    return 1e3 * (double)clock() / CLOCKS_PER_SEC;
}

/* Prints a row. The first one's lead over the better of the last two has its standard error. */
static void compare(struct setting setting, struct trial trial)
{
    enum {
        COUNT = CW_COUNT(contenders)
    };
    double percent[COUNT] = {0}, delay_ms[COUNT] = {0}, lead_squared[COUNT] = {0};
    for (unsigned seed = trial.first_seed; seed < trial.first_seed + trial.seeds; seed++) {
        double first = 0;
        for (size_t i = 0; i < COUNT; i++) {
            struct cw_packets_report report =
                grid_play(contenders[i], setting, seed, trial.seconds);
            double delivered = 100 * (double)report.delivered / (double)report.sent;
            first = i == 0 ? delivered : first;
            percent[i] += delivered / trial.seeds;
            delay_ms[i] += 1e3 * report.mean_delay_s / trial.seeds;
            lead_squared[i] += pow(first - delivered, 2) / trial.seeds;
        }
    }
    printf("| %s | %u%s | %.0f |", setting.gateway == CORNER ? "corner" : "centre", setting.users,
           setting.crowd ? ", crowd" : "", setting.noise_dbm);
    for (size_t i = 0; i < COUNT; i++)
        printf(" %.1f%%, %.0f ms |", percent[i], delay_ms[i]);
    size_t rival = percent[COUNT - 1] > percent[COUNT - 2] ? COUNT - 1 : COUNT - 2;
    double lead = percent[0] - percent[rival];
    printf(" %.2f ± %.2f |\n", lead,
           sqrt(fmax(lead_squared[rival] - lead * lead, 0) / (trial.seeds - 1)));
}

static void time_routing(uint32_t side, double spacing_m)
{
    struct cw_random random = cw_random_stream(1, "layout");
    struct layout layout = layout_grid(&cw_backhaul_defaults, side, spacing_m, &random);
    for (uint32_t i = 0; i < layout.count; i++) {
        layout.nodes[i].gateway = i % 100 == 12;
        layout.nodes[i].load_bps =
            cw_random_below(&random, 5) * cw_backhaul_user_load_bps(&cw_backhaul_defaults);
    }
    printf("%4u relays %3.0f m apart:", layout.count, spacing_m);
    for (const struct cw_routing *row = cw_routings; row->name; row++) {
        if (!row->route)
            continue;
        double start_ms = cpu_ms();
        cw_traffic_route(row->route, &cw_backhaul_defaults, layout.nodes, layout.count,
                         layout.routes);
        printf("  %s %.1f ms", row->name, cpu_ms() - start_ms);
    }
    putchar('\n');
    layout_free(&layout);
}

int main(int argc, char **argv)
{
    static const struct setting settings[] = {
        {CENTRE, 15, -85, false}, {CENTRE, 30, -85, false}, {CENTRE, 45, -85, false},
        {CENTRE, 60, -85, false}, {CENTRE, 45, -90, false}, {CENTRE, 45, -80, false},
        {CENTRE, 45, -85, true},  {CORNER, 30, -85, false}, {CORNER, 45, -85, false},
        {CORNER, 60, -85, false}, {CORNER, 45, -90, false}, {CORNER, 45, -80, false},
        {CORNER, 45, -85, true},
    };
    long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 40;
    double seconds = argc > 2 ? strtod(argv[2], NULL) : 30;
    long first_seed = argc > 3 ? strtol(argv[3], NULL, 10) : 1;
    if (seeds < 2 || seeds > 100000 || !(seconds >= 1) || first_seed < 0 ||
        first_seed > INT32_MAX) {
        fputs("usage: routing [SEEDS [SECONDS [FIRST_SEED]]], with at least 2 seeds and 1 second\n",
              stderr);
        return 2;
    }
    fputs("| Gateway | Users | Noise, dBm |", stdout);
    for (size_t i = 0; i < CW_COUNT(contenders); i++)
        printf(" `%s`%s |", contenders[i].algorithm, contenders[i].blind ? ", blind" : "");
    puts(" Lead |\n|---|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < CW_COUNT(settings); i++)
        compare(settings[i], (struct trial){(unsigned)first_seed, (unsigned)seeds, seconds});
    time_routing(5, SPACING_M);
    time_routing(10, SPACING_M);
    time_routing(10, 20);
    time_routing(32, SPACING_M);
    double start_ms = cpu_ms();
    struct cw_packets_report report = grid_play(contenders[0], settings[3], 1, 600);
    printf("600 s of 60 users, %.0f transmissions: %.0f ms\n", (double)report.transmissions,
           cpu_ms() - start_ms);
    return 0;
}
