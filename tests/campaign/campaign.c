/* Plays random fault schedules in the simulator, and prints each seed that fails.
 *
 *   campaign                   a quick slice, as a test
 *   campaign FIRST LAST [N]    those seeds, stopping at the Nth failure
 *   campaign SEED              print that seed's scenario, for `cellweave run --backend sim` */
#include <inttypes.h>
#include <string.h>

#include "common/output.h"
#include "emulator/run/audit.h"
#include "emulator/run/run.h"
#include "solvers/cells/board.h"
#include "tests/campaign/schedule.h"

enum {
    QUICK_SEEDS = 600
};

struct totals {
    uint64_t schedules, failures, events, messages, changes, verdicts, false_verdicts,
        reclaim_clashes;
};

static bool is_whole(const struct cw_world *world)
{
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++)
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++)
            if (!cw_world_link_works(world, node, &world->nodes[node].arcs.items[i]))
                return false;
    return true;
}

/* Whether some station could add to its throughput without troubling anyone. Once a network is
 * whole again that must not be so, or it has settled by getting stuck. */
static bool leaves_spectrum_idle(const struct cw_world *world, const struct cw_plan *plan)
{
    const struct cw_scenario *scenario = world->scenario;
    struct cw_network network = {scenario->spectrum, {0}, world->surroundings};
    for (size_t i = 0; i < scenario->nodes.count; i++)
        CW_PUSH(network.stations, (struct cw_site){.at = scenario->nodes.items[i].at});
    struct cw_board board;
    cw_board_init(&board, &network);
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        struct cw_cell *cell = &board.stations[link.station].cell;
        uint32_t user = cw_cell_find_user(
            cell, cw_id_key(world->surroundings.sites[CW_USERS].items[link.user].id));
        CW_PUSH(cell->links, (struct cw_link){user, link.channel, link.level});
    }
    cw_links move = {0};
    bool is_idle = false;
    for (uint32_t node = 0; node < board.count; node++) {
        struct cw_neighbourhood neighbourhood = cw_board_neighbourhood(&board, node);
        is_idle |= scenario->nodes.items[node].roles && cw_move_greedy(&neighbourhood, &move) > 1;
    }
    free(move.items);
    cw_board_free(&board);
    free(network.stations.items);
    return is_idle;
}

/* NULL if there is none. */
static const char *find_fault(const struct cw_run *run, const struct cw_audit *audit)
{
    if (audit->breaches[CW_BREACH_PROTOCOL] > 0)
        return "clash";
    if (!run->observer.has_converged)
        return "not converged";
    if (audit->standing > 0)
        return "a clash outlasts the heal";
    if (is_whole(&run->world) && leaves_spectrum_idle(&run->world, &audit->plan))
        return "settled with spectrum to spare";
    return NULL;
}

static void judge(const struct cw_scenario *scenario, struct totals *totals)
{
    struct cw_run run;
    struct cw_audit audit;
    struct cw_error error;
    cw_run_play(&run, scenario, &cw_backend_sim, NULL, NULL, &error);
    cw_audit_replay(&audit, scenario, &run.observer.journal, run.duration);
    const char *fault = find_fault(&run, &audit);
    if (fault)
        printf("# seed %" PRIu64 ": %s", scenario->seed, fault);
    if (audit.breaches[CW_BREACH_PROTOCOL] > 0)
        printf(" of b%u and b%u at %.6f s", audit.first.a, audit.first.b,
               cw_time_to_s(audit.first.since));
    if (fault)
        putchar('\n');
    totals->failures += fault != NULL;
    totals->events += scenario->incidents.count;
    totals->messages += (uint64_t)run.observer.traffic.total.messages;
    totals->changes += audit.samples.count - 1;
    totals->verdicts += audit.verdicts;
    totals->false_verdicts += audit.false_verdicts;
    totals->reclaim_clashes += audit.breaches[CW_BREACH_RECLAIM];
    cw_audit_free(&audit);
    cw_run_free(&run);
}

static void play(uint64_t seed, struct totals *totals)
{
    struct cw_memory_file file;
    schedule_write(seed, cw_memory_file_open(&file));
    const uint8_t *text = (const uint8_t *)cw_memory_file_close(&file);
    struct cw_scenario scenario;
    struct cw_error error;
    totals->schedules++;
    if (cw_scenario_parse((struct cw_bytes){text, file.size}, "schedule", (struct cw_overrides){0},
                          &scenario, &error)) {
        judge(&scenario, totals);
        cw_scenario_free(&scenario);
    } else {
        printf("# seed %" PRIu64 ": %s\n", seed, error.message);
        totals->failures++;
    }
    free(file.text);
}

int main(int argc, char **argv)
{
    uint64_t first = argc > 1 ? strtoull(argv[1], NULL, 10) : 1;
    uint64_t last = argc > 2 ? strtoull(argv[2], NULL, 10) : QUICK_SEEDS;
    uint64_t most_failures = argc > 3 ? strtoull(argv[3], NULL, 10) : UINT64_MAX;
    if (argc == 2) {
        schedule_write(first, stdout);
        return 0;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("1..1");
    struct totals totals = {0};
    for (uint64_t seed = first; seed <= last && totals.failures < most_failures; seed++)
        play(seed, &totals);
    printf("# %" PRIu64 " events, %" PRIu64 " messages, %" PRIu64 " changes on air, %" PRIu64
           " verdicts (%" PRIu64 " false), %" PRIu64 " clashes after a reclaim\n",
           totals.events, totals.messages, totals.changes, totals.verdicts, totals.false_verdicts,
           totals.reclaim_clashes);
    printf("%s 1 - %" PRIu64 " of %" PRIu64 " fault schedules fail\n",
           totals.failures ? "not ok" : "ok", totals.failures, totals.schedules);
    return totals.failures > 0;
}
