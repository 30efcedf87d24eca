/* Times `kkt` in CPU time as each size grows, and with `quality` holds it against `exact`. */
#include <stdio.h>
#include <string.h>

#include "node/host/clock.h"
#include "solvers/cluster/schedule.h"

enum shape {
    APART, /* no two links have a node in common */
    ROUTES,
    STAR,
};

struct kind {
    const char *name;
    uint32_t links, subcarriers, slots;
    double load; /* a link's demand, in bit/s for each hertz of an equal share of the band */
    enum shape shape;
    enum cw_cluster_utility utility;
};

static const struct kind timed[] = {
    {"the paper's size", 25, 100, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"links x 2", 50, 100, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"links x 4", 100, 100, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"subcarriers x 2", 25, 200, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"subcarriers x 4", 25, 400, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"slots x 2", 25, 100, 8, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"slots x 4", 25, 100, 16, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"no demands", 25, 100, 4, 0, APART, CW_CLUSTER_THROUGHPUT},
    {"heavy demands", 25, 100, 4, 3, APART, CW_CLUSTER_THROUGHPUT},
    {"proportional-fair", 25, 100, 4, 0.5, APART, CW_CLUSTER_PROPORTIONAL},
    {"half-duplex routes", 25, 100, 4, 0.5, ROUTES, CW_CLUSTER_THROUGHPUT},
    {"one sender", 25, 100, 4, 0.2, STAR, CW_CLUSTER_THROUGHPUT},
    {"overload", 25, 100, 4, 6, APART, CW_CLUSTER_THROUGHPUT},
    {"one sender, heavy", 25, 100, 4, 1, STAR, CW_CLUSTER_THROUGHPUT},
    {"one sender, overload", 25, 100, 4, 3, STAR, CW_CLUSTER_THROUGHPUT},
};

static const struct kind judged[] = {
    {"3 x 8 x 1", 3, 8, 1, 1.5, APART, CW_CLUSTER_THROUGHPUT},
    {"5 x 16 x 1", 5, 16, 1, 1.5, APART, CW_CLUSTER_THROUGHPUT},
    {"4 x 6 x 2, routes", 4, 6, 2, 1, ROUTES, CW_CLUSTER_THROUGHPUT},
    {"3 x 8 x 1, one sender", 3, 8, 1, 1, STAR, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4", 25, 100, 4, 0.5, APART, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4, heavy", 25, 100, 4, 3, APART, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4, routes", 25, 100, 4, 0.5, ROUTES, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4, tight", 25, 100, 4, 4, APART, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4, one, tight", 25, 100, 4, 1, STAR, CW_CLUSTER_THROUGHPUT},
    {"25 x 100 x 4, one sender", 25, 100, 4, 0.2, STAR, CW_CLUSTER_THROUGHPUT},
};

static cw_time cpu_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (cw_time)now.tv_sec * CW_SECOND + now.tv_nsec / 1000;
}

/* Rayleigh fading round means that span 13 dB. The problem lasts until the next is drawn. */
static struct cw_cluster_problem draw(const struct kind *kind, uint64_t seed)
{
    static struct cw_cluster_link links[100];
    static double gains[100][400];
    struct cw_random random = cw_random_stream(seed, "cluster");
    for (uint32_t i = 0; i < kind->links; i++) {
        double mean = 1500 * pow(20, cw_random_unit(&random));
        for (uint32_t n = 0; n < kind->subcarriers; n++)
            gains[i][n] = -mean * log(1 - cw_random_unit(&random));
        uint32_t along = i + i / 5;
        links[i] = (struct cw_cluster_link){.sender = kind->shape == STAR ? 0 : along,
                                            .receiver = kind->shape == ROUTES ? along + 1 : CW_NONE,
                                            .max_power_w = 0.008,
                                            .min_rate_bps =
                                                kind->load * 1e6 * kind->subcarriers / kind->links,
                                            .gain_to_noise_per_w = gains[i]};
    }
    return (struct cw_cluster_problem){.links = links,
                                       .link_count = kind->links,
                                       .subcarriers = kind->subcarriers,
                                       .slots = kind->slots,
                                       .subcarrier_width_hz = 1e6,
                                       .utility = kind->utility};
}

static void time_kind(const struct kind *kind, uint32_t seeds)
{
    double total_ms = 0, worst_ms = 0, short_links = 0;
    for (uint32_t seed = 1; seed <= seeds; seed++) {
        struct cw_cluster_problem problem = draw(kind, seed);
        cw_time start = cpu_now();
        struct cw_cluster_schedule schedule = cw_cluster_kkt(&problem);
        double taken_ms = 1e3 * cw_time_to_s(cpu_now() - start);
        total_ms += taken_ms;
        worst_ms = fmax(worst_ms, taken_ms);
        short_links += schedule.short_count;
        cw_cluster_schedule_free(&schedule);
    }
    printf("%-20s %3u x %3u x %2u: mean %.2f ms, worst %.2f ms, %.1f links short\n", kind->name,
           kind->links, kind->subcarriers, kind->slots, total_ms / seeds, worst_ms,
           short_links / seeds);
}

static void judge_kind(const struct kind *kind, uint32_t seeds)
{
    double total = 0, worst = 1, of_best = 0;
    uint32_t feasible = 0, missed = 0, proven = 0;
    for (uint32_t seed = 1; seed <= seeds; seed++) {
        struct cw_cluster_problem problem = draw(kind, seed);
        struct cw_cluster_schedule kkt = cw_cluster_kkt(&problem);
        struct cw_cluster_schedule exact =
            cw_cluster_exact(&problem, cw_deadline_after(cpu_now, 0.1));
        if (exact.short_count == 0) {
            feasible++;
            missed += kkt.short_count > 0;
            proven += exact.is_optimal;
            total += kkt.utility / exact.bound;
            of_best += kkt.utility / exact.utility;
            worst = fmin(worst, kkt.utility / exact.bound);
        }
        cw_cluster_schedule_free(&kkt);
        cw_cluster_schedule_free(&exact);
    }
    printf("%-25s %u feasible, %u missed, %u proven; of the bound: mean %.4f, worst %.4f; of the "
           "best found %.4f\n",
           kind->name, feasible, missed, proven, total / feasible, worst, of_best / feasible);
}

int main(int count, char **arguments)
{
    if (count > 1 && strcmp(arguments[1], "quality") == 0)
        for (size_t i = 0; i < CW_COUNT(judged); i++)
            judge_kind(&judged[i], judged[i].links < 25 ? 50 : 10);
    else
        for (size_t i = 0; i < CW_COUNT(timed); i++)
            time_kind(&timed[i], i ? 20 : 200);
    return 0;
}
