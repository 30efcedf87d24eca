/* Plays random fault schedules in the simulator, and prints each seed that fails.
 *
 *   campaign                        a quick slice for each role, as a test
 *   campaign ROLE FIRST LAST [N]    those seeds, stopping at the Nth failure
 *   campaign ROLE SEED              print that seed's scenario, for `cellweave run` */
#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/output.h"
#include "emulator/backends/table.h"
#include "emulator/scenes/cell/scene.h"
#include "emulator/scenes/cell/shared/scene.h"
#include "emulator/scenes/table.h"
#include "tests/campaign/schedule.h"
#include "workbench/loader/load.h"

static const struct cast *const casts[] = {&cast_cell,  &cast_scheduled, &cast_wifi,
                                           &cast_relay, &cast_cover,     &cast_cluster};

/* With a shorter reclaim_after_s, a run of lost messages is as good as a partition. Such schedules
 * only show that the network recovers. */
#define LEAST_SAFE_RECLAIM_S 10

struct totals {
    uint64_t schedules, failures, events, messages, changes, verdicts, false_verdicts,
        reclaim_clashes;
};

static const struct cw_breaches *breaches_of_cells(const struct cw_run *run)
{
    const struct cw_shared_audit *shared = cw_shared_audit_of(run);
    return shared ? &shared->breaches : &cw_cell_audit_of(run)->breaches;
}

/* NULL if there is none. */
static const char *find_fault(const struct cast *cast, const struct cw_run *run)
{
    if (run->world.scenario->agent.reclaim_after_s >= LEAST_SAFE_RECLAIM_S &&
        (breaches_of_cells(run)->count[CW_BREACH_PROTOCOL] > 0 ||
         safety_figure(run, cast->name, "clashes") > 0))
        return "clash";
    if (!run->observer.has_converged)
        return "not converged";
    if ((!cw_shared_audit_of(run) && cw_cell_audit_of(run)->standing > 0) ||
        safety_figure(run, cast->name, "standing") > 0)
        return "a clash outlasts the heal";
    return cast->find_fault(run);
}

static void judge(const struct cast *cast, const struct cw_run *run, struct totals *totals)
{
    const struct cw_scenario *scenario = run->world.scenario;
    const struct cw_audit *audit = &run->audit;
    const struct cw_breaches *breaches = breaches_of_cells(run);
    const char *fault = find_fault(cast, run);
    if (fault)
        printf("# seed %" PRIu64 ": %s", scenario->seed, fault);
    if (breaches->count[CW_BREACH_PROTOCOL] > 0)
        printf(" of b%u and b%u at %.6f s", breaches->first.a, breaches->first.b,
               cw_time_to_s(breaches->first.since));
    if (fault)
        putchar('\n');
    totals->failures += fault != NULL;
    totals->events += scenario->incidents.count;
    totals->messages += (uint64_t)run->observer.traffic.total.messages;
    totals->changes += run->observer.journal.action_count;
    totals->verdicts += audit->verdicts;
    totals->false_verdicts += audit->false_verdicts;
    totals->reclaim_clashes += breaches->count[CW_BREACH_RECLAIM] +
                               (safety_figure(run, cast->name, "reclaim_clash_s") > 0);
}

static void play(const struct cast *cast, uint64_t seed, struct totals *totals)
{
    struct cw_memory_file file;
    schedule_write(cast, seed, cw_memory_file_open(&file));
    const uint8_t *text = (const uint8_t *)cw_memory_file_close(&file);
    struct cw_scenario scenario;
    struct cw_error error;
    totals->schedules++;
    bool is_played = cw_scenario_parse((struct cw_bytes){text, file.size}, "schedule",
                                       (struct cw_overrides){0}, &scenario, &error);
    if (is_played) {
        struct cw_run run;
        is_played = cw_run_play(&run, &scenario, cw_scenes, &cw_backend_sim, NULL, NULL, &error);
        if (is_played)
            judge(cast, &run, totals);
        cw_run_free(&run);
        cw_scenario_free(&scenario);
    }
    if (!is_played) {
        printf("# seed %" PRIu64 ": %s\n", seed, error.message);
        totals->failures++;
    }
    free(file.text);
}

static bool play_all(const struct cast *cast, uint64_t first, uint64_t last, uint64_t most_failures)
{
    struct totals totals = {0};
    for (uint64_t seed = first; seed <= last && totals.failures < most_failures; seed++)
        play(cast, seed, &totals);
    printf("# %" PRIu64 " events, %" PRIu64 " messages, %" PRIu64 " changes, %" PRIu64
           " verdicts (%" PRIu64 " false), %" PRIu64 " clashes after a reclaim\n",
           totals.events, totals.messages, totals.changes, totals.verdicts, totals.false_verdicts,
           totals.reclaim_clashes);
    printf("%s - %s: %" PRIu64 " of %" PRIu64 " fault schedules fail\n",
           totals.failures ? "not ok" : "ok", cast->name, totals.failures, totals.schedules);
    return totals.failures == 0;
}

int main(int argc, char **argv)
{
    bool is_sound = true;
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (argc == 1) {
        printf("1..%zu\n", CW_COUNT(casts));
        for (size_t i = 0; i < CW_COUNT(casts); i++)
            is_sound &= play_all(casts[i], 1, casts[i]->quick_seeds, UINT64_MAX);
        return !is_sound;
    }
    const struct cast *cast = NULL;
    for (size_t i = 0; argc > 2 && i < CW_COUNT(casts); i++)
        cast = strcmp(argv[1], casts[i]->name) == 0 ? casts[i] : cast;
    if (!cast) {
        fputs("usage: campaign [ROLE SEED | ROLE FIRST LAST [MOST_FAILURES]]\n", stderr);
        return CW_BAD_INPUT;
    }
    uint64_t first = strtoull(argv[2], NULL, 10);
    if (argc == 3)
        schedule_write(cast, first, stdout);
    else
        is_sound = play_all(cast, first, strtoull(argv[3], NULL, 10),
                            argc > 4 ? strtoull(argv[4], NULL, 10) : UINT64_MAX);
    return !is_sound;
}
