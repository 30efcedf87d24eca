/* usage: cooperative LEAST_GAIN SCENARIO...
 *
 * Plays what cooperative agents can afford: priced moves, then one joint move led by each station
 * in a random order. LEAST_GAIN is for each claim, in channel widths. Prints a CSV row for each
 * scenario, with counts per station and processor time per call. */
#include <stdio.h>
#include <time.h>

#include "common/random.h"
#include "emulator/scenario/scenario.h"
#include "emulator/scenes/cell/scenario.h"
#include "solvers/cells/cooperative.h"
#include "workbench/loader/load.h"

struct timing {
    double calls, total_us, longest_us;
};

static struct timing priced, joint;

static double now_us(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

static void record(struct timing *timing, double start_us)
{
    double spent_us = now_us() - start_us;
    timing->calls++;
    timing->total_us += spent_us;
    timing->longest_us = fmax(timing->longest_us, spent_us);
}

static double timed_priced(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    double start_us = now_us(), gain_bps = cw_move_priced(neighbourhood, move);
    record(&priced, start_us);
    return gain_bps;
}

static void play(const char *name, const struct cw_network *network, uint64_t seed,
                 double least_gain)
{
    struct cw_central central;
    cw_central_init(&central, network);
    priced = joint = (struct timing){0};
    size_t moves = cw_central_settle(&central, timed_priced), wins = 0, claims = 0, repairs = 0;
    struct cw_random random = cw_random_stream(seed, "leaders");
    uint32_t *order = cw_alloc(central.count, sizeof *order);
    for (uint32_t i = 0; i < central.count; i++) {
        uint32_t place = cw_random_below(&random, i + 1);
        order[i] = order[place];
        order[place] = i;
    }
    struct cw_joint_pass pass = {seed, CW_JOINT_EFFORT,
                                 least_gain * network->spectrum.channel_width_hz};
    cw_positions changed = {0};
    for (size_t i = 0; i < central.count; i++) {
        double start_us = now_us();
        claims += cw_central_lead(&central, order[i], pass, &changed);
        record(&joint, start_us);
        wins += changed.count > 0;
        repairs += cw_central_repair(&central, timed_priced, &changed);
    }
    struct cw_plan plan = {0};
    cw_central_to_plan(&central, &plan);
    double count = (double)central.count;
    printf("%s,%.0f,%.2f,%.2f,%.2f,%.2f,%.1f,%.0f,%.0f,%.0f\n", name,
           cw_plan_throughput_bps(network, &plan), (double)moves / count, (double)wins / count,
           (double)claims / count, (double)repairs / count, priced.total_us / priced.calls,
           priced.longest_us, joint.total_us / joint.calls, joint.longest_us);
    free(plan.links.items);
    free(changed.items);
    free(order);
    cw_central_free(&central);
}

int main(int argc, char **argv)
{
    char *end = NULL;
    double least_gain = argc > 2 ? strtod(argv[1], &end) : 0;
    if (!end || *end || !(least_gain >= 0)) {
        fputs("usage: cooperative LEAST_GAIN SCENARIO...\n", stderr);
        return 2;
    }
    puts("scenario,throughput_bps,priced_moves,joint_moves,joint_claims,repairs,"
         "priced_us,longest_priced_us,joint_with_rooms_us,longest_joint_with_rooms_us");
    for (int i = 2; i < argc; i++) {
        struct cw_scenario scenario;
        struct cw_error error = {0};
        if (!cw_scenario_load(argv[i], (struct cw_overrides){0}, &scenario, &error)) {
            fprintf(stderr, "%s\n", error.message);
            return 2;
        }
        struct cw_network network = cw_scenario_network(&scenario);
        play(argv[i], &network, scenario.seed, least_gain);
        free(network.stations.items);
        cw_scenario_free(&scenario);
    }
    return 0;
}
