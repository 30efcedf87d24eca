#include "solvers/shared_air/central.h"

#include "solvers/shared_air/allowance.h"
#include "solvers/shared_air/coupling.h"
#include "solvers/shared_air/improve.h"
#include "solvers/shared_air/start.h"

enum {
    GROUP_STATIONS = 32, /* in a network of more than CW_MAX_MOVERS */
    ONLOOKERS = 40,
    WORK =
        45000000, /* steps times stations, which a small network gets within the next two limits */
    FEWEST_STEPS = 6000, /* for each station */
    MOST_STEPS = 100000,
    STEPS_PER_CHOICE = 200, /* and a tiny one only so many for each level of each radio */
    USUAL_USERS = 8,        /* a station with more takes fewer steps, as each costs more */
};

/* In a pass every station moves. The first is short, to have a fair plan early. */
static const struct pass {
    double share, heat;
} passes[] = {{0.02, 0.3}, {0.2, 1}, {0.2, 1}, {0.2, 1}, {0.19, 0.6}, {0.19, 0.4}};

size_t cw_air_count_off(const struct cw_air *air, const struct cw_air_plan *plan)
{
    size_t on = 0;
    for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
        on += plan->levels[radio] > 0;
    return air->spectrum->air == CW_AIR_WIFI ? air->stations.count - on : 0;
}

static struct cw_air_plan start_by(const struct cw_air_problem *problem, enum cw_start_rule rule)
{
    struct cw_random random = cw_random_stream(problem->seed, "start");
    uint16_t *ceilings = cw_allowed_levels(problem->air, 0);
    struct cw_air_plan plan = cw_air_start(problem->air, rule, ceilings, &random);
    free(ceilings);
    return plan;
}

/* The greatest share of a limit that would be taken if a station joined a channel at level 1. */
static double strain_with(const struct cw_air *air, const double *sums_w, uint32_t station,
                          uint32_t channel)
{
    const cw_air_paths *paths = &air->stations.items[station].primaries;
    double most = 0;
    for (const struct cw_air_path *path = paths->items; path < paths->items + paths->count;
         path++) {
        const struct cw_air_primary *primary = &air->primaries.items[path->to];
        if (primary->channel == channel)
            most = fmax(most, (sums_w[path->to] + cw_air_power_w(air, station, 1) * path->gain) /
                                  primary->limit_w);
    }
    return most;
}

/* Where equal allowances leave an access point off, all may still fit at their lowest level. */
static void start_quietly(const struct cw_air *air, struct cw_air_plan *plan)
{
    uint32_t channels = air->spectrum->channels;
    double *sums_w = cw_alloc(air->primaries.count, sizeof *sums_w);
    for (uint32_t station = 0; station < air->stations.count; station++) {
        uint32_t best = CW_NONE;
        double least = 1 - 1e-9;
        for (uint32_t channel = 0; channel < channels; channel++) {
            double strain = strain_with(air, sums_w, station, channel);
            plan->levels[station * channels + channel] = 0;
            best = strain < least ? channel : best;
            least = fmin(least, strain);
        }
        if (best == CW_NONE)
            continue;
        plan->levels[station * channels + best] = 1;
        const cw_air_paths *paths = &air->stations.items[station].primaries;
        for (size_t i = 0; i < paths->count; i++)
            if (air->primaries.items[paths->items[i].to].channel == best)
                sums_w[paths->items[i].to] +=
                    cw_air_power_w(air, station, 1) * paths->items[i].gain;
    }
    free(sums_w);
    cw_air_start_users(air, plan);
}

static double steps_per_station(const struct cw_air *air)
{
    double stations = (double)air->stations.count, users = (double)air->users.count;
    double most = fmin(MOST_STEPS, STEPS_PER_CHOICE * (double)cw_air_radio_count(air) *
                                       air->spectrum->power_levels);
    return fmin(fmax(WORK / (stations * stations), FEWEST_STEPS), most) *
           fmax(fmin(USUAL_USERS * stations / (users + 1), 1), 0.01);
}

static void choose_group(const struct cw_air *air, uint32_t leader, cw_positions *group)
{
    group->count = 0;
    if (air->stations.count <= CW_MAX_MOVERS) {
        for (uint32_t station = 0; station < air->stations.count; station++)
            CW_PUSH(*group, station);
        return;
    }
    /* Growing in rings fills the group even where each station is coupled with only a few. */
    CW_PUSH(*group, leader);
    for (size_t before = 0; before < group->count && group->count < GROUP_STATIONS;) {
        before = group->count;
        cw_air_add_coupled(air, group, GROUP_STATIONS - before);
    }
}

/* Groups overlap, so each takes half the steps. `moves` counts by station, over all passes. */
static void run_pass(const struct cw_air_problem *problem, uint32_t number, uint32_t *moves,
                     struct cw_random *random, struct cw_air_plan *plan)
{
    const struct cw_air *air = problem->air;
    uint32_t count = (uint32_t)air->stations.count, first = cw_random_below(random, count);
    double steps = passes[number].share * steps_per_station(air);
    cw_positions group = {0};
    for (uint32_t i = 0; i < count && !cw_deadline_has_passed(problem->deadline); i++) {
        uint32_t leader = (first + i) % count;
        if (moves[leader] > number)
            continue;
        choose_group(air, leader, &group);
        for (size_t k = 0; k < group.count; k++)
            moves[group.items[k]] = number + 1;
        struct cw_air_request request = {
            .air = air,
            .objective = problem->objective,
            .movers = group.items,
            .mover_count = group.count,
            .onlookers = ONLOOKERS,
            .steps = (uint64_t)ceil(steps * (double)group.count / (count > CW_MAX_MOVERS ? 2 : 1)),
            .heat = passes[number].heat,
            .random = random,
            .deadline = problem->deadline};
        cw_air_improve(&request, plan);
    }
    free(group.items);
    cw_air_associate(air, plan);
}

static struct cw_air_answer solve_by_annealing(const struct cw_air_problem *problem)
{
    const struct cw_air *air = problem->air;
    bool is_wifi = air->spectrum->air == CW_AIR_WIFI;
    struct cw_air_answer answer = {
        .plan = start_by(problem, is_wifi ? CW_START_LEAST_USED : CW_START_FULL_REUSE)};
    if (cw_air_count_off(air, &answer.plan) > 0)
        start_quietly(air, &answer.plan);
    struct cw_random random = cw_random_stream(problem->seed, "annealing");
    uint32_t *moves = cw_alloc(air->stations.count, sizeof *moves);
    for (uint32_t pass = 0;
         pass < CW_COUNT(passes) && air->stations.count > 0 && !answer.is_cut_short; pass++) {
        run_pass(problem, pass, moves, &random, &answer.plan);
        answer.is_cut_short = cw_deadline_has_passed(problem->deadline);
    }
    free(moves);
    return answer;
}

static struct cw_air_answer solve_by_least_used(const struct cw_air_problem *problem)
{
    return (struct cw_air_answer){.plan = start_by(problem, CW_START_LEAST_USED)};
}

static struct cw_air_answer solve_at_random(const struct cw_air_problem *problem)
{
    return (struct cw_air_answer){.plan = start_by(problem, CW_START_RANDOM)};
}

static struct cw_air_answer solve_by_full_reuse(const struct cw_air_problem *problem)
{
    return (struct cw_air_answer){.plan = start_by(problem, CW_START_FULL_REUSE)};
}

const struct cw_air_solver cw_air_annealing = {"cooperative", solve_by_annealing};
const struct cw_air_solver cw_air_least_used = {"least-used", solve_by_least_used};
const struct cw_air_solver cw_air_random = {"random", solve_at_random};
const struct cw_air_solver cw_air_full_reuse = {"full-reuse", solve_by_full_reuse};

const struct cw_air_solver *const cw_air_solvers[] = {
    &cw_air_annealing, &cw_air_exact, &cw_air_least_used, &cw_air_random, &cw_air_full_reuse, NULL};
