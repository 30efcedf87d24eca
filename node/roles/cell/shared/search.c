#include "node/roles/cell/shared/search.h"

#include <string.h>

#include "solvers/shared_air/improve.h"

enum {
    ONLOOKERS = 24,
    STEPS_PER_MOVER = 1000,
    USUAL_STATIONS = 80, /* in view; with fewer, each step is cheaper, so it takes more */
    LARGE_VIEW = 50,     /* beyond this, steps on scheduled air cost most, and it takes fewer */
    REPAIR_STEPS_PER_MOVER = 150,
};

/* In nats for each user, so about a share of its rate. A newcomer's change of channel costs just
 * enough to break ties. */
#define NEWCOMER_COST 0.002
#define LEAST_GAIN 0.005
#define LEAST_GAIN_PER_DB 0.02
#define COST_PER_DB 0.05

/* These trade a little of the model's score for that of real radios (docs/design/shared-air.md). */
#define STARVATION_COST 1.0
#define CAPTURE_COST 1.0

static size_t count_users(const struct cw_shared_search *search)
{
    size_t count = 0;
    for (size_t user = 0; user < search->local.air.users.count; user++)
        for (size_t i = 0; i < search->movers.count; i++)
            count +=
                search->local.air.users.items[user].stations.items->to == search->movers.items[i];
    return count;
}

/* Gains with errors do not repay a long search. */
static uint64_t steps_per_mover(const struct cw_shared_search *search)
{
    if (search->is_repair)
        return REPAIR_STEPS_PER_MOVER;
    if (search->local.error_db > 0)
        return STEPS_PER_MOVER * 2 / 3;
    size_t stations = search->local.air.stations.count;
    if (stations > LARGE_VIEW && search->spectrum.air == CW_AIR_SCHEDULED)
        return STEPS_PER_MOVER * 2 / 5;
    return STEPS_PER_MOVER * CW_MIN(CW_MAX(USUAL_STATIONS / stations, 1), 3);
}

static void improve(struct cw_shared_search *search, const struct cw_air_request *request,
                    double least_gain)
{
    struct cw_air_plan plan = cw_air_plan_clone(request->air, &search->plan);
    if (cw_air_improve(request, &plan) <= least_gain) {
        cw_air_plan_free(&plan);
        return;
    }
    cw_air_plan_free(&search->plan);
    search->plan = plan;
    if (!cw_air_is_steered(&search->spectrum))
        cw_air_associate(request->air, &search->plan);
}

/* Newcomers plan freely around the others. Established stations then change only for a gain that
 * pays for the change, and that errors in the gains would not produce by chance. */
static void run(struct cw_job *job)
{
    struct cw_shared_search *search = (struct cw_shared_search *)job;
    double error_db = search->local.error_db;
    bool is_unsteered = !cw_air_is_steered(&search->spectrum);
    struct cw_air_request request = {
        .air = &search->local.air,
        .objective = search->objective,
        .error_db = error_db,
        .movers = search->newcomers.items,
        .mover_count = search->newcomers.count,
        .ceilings = search->local.ceilings,
        .onlookers = search->is_repair ? ONLOOKERS / 2 : ONLOOKERS,
        .starvation_cost = is_unsteered ? STARVATION_COST : 0,
        .capture_cost = is_unsteered && error_db == 0 ? CAPTURE_COST : 0,
        .change_cost = NEWCOMER_COST,
        .steps = steps_per_mover(search) * search->newcomers.count,
        .heat = 1,
        .random = &search->random,
    };
    search->plan = cw_air_plan_clone(request.air, &search->local.plan);
    if (search->newcomers.count > 0)
        improve(search, &request, 0);
    if (search->newcomers.count == search->movers.count)
        return;
    double least_gain = (LEAST_GAIN + LEAST_GAIN_PER_DB * error_db) * (double)count_users(search);
    request.movers = search->movers.items;
    request.mover_count = search->movers.count;
    request.change_cost = search->change_cost + COST_PER_DB * error_db;
    request.steps = 0;
    if (cw_air_is_steered(&search->spectrum))
        improve(search, &request, least_gain / (double)search->movers.count);
    request.steps = steps_per_mover(search) * search->movers.count;
    request.heat = search->is_repair ? 0 : 0.6;
    improve(search, &request, least_gain);
}

static void release(struct cw_job *job)
{
    struct cw_shared_search *search = (struct cw_shared_search *)job;
    cw_local_air_free(&search->local);
    cw_air_plan_free(&search->plan);
    free(search->movers.items);
    free(search->newcomers.items);
    free(search);
}

struct cw_shared_search *cw_shared_search_new(struct cw_shared_station *station,
                                              struct cw_local_air local, bool is_repair)
{
    struct cw_shared_search *search = cw_alloc(1, sizeof *search);
    *search = (struct cw_shared_search){
        .job = {.run = run, .release = release},
        .spectrum = *station->spectrum,
        .local = local,
        .random = {cw_random_next(&station->random)},
        .objective = cw_objective_named(station->settings->objective),
        .change_cost = station->settings->change_cost > 0 ? station->settings->change_cost
                                                          : CW_USUAL_CHANGE_COST,
        .is_repair = is_repair,
    };
    search->local.air.spectrum = &search->spectrum;
    return search;
}

static bool has_changed(const struct cw_shared_search *search, uint32_t station)
{
    const struct cw_air_plan *old = &search->local.plan, *new = &search->plan;
    const cw_air_paths *users = &search->local.air.stations.items[station].users;
    size_t channels = search->spectrum.channels, first = station * channels;
    for (size_t i = 0; cw_air_is_steered(&search->spectrum) && i < users->count; i++) {
        uint32_t before = old->radios[users->items[i].to], after = new->radios[users->items[i].to];
        if (before != after && (before / channels == station || after / channels == station))
            return true;
    }
    return memcmp(&old->levels[first], &new->levels[first], channels * sizeof *old->levels) != 0;
}

Cw__Shared__Plan cw_shared_search_plan(const struct cw_shared_search *search,
                                       struct cw_arena *arena)
{
    Cw__Shared__Plan plan = CW__SHARED__PLAN__INIT;
    CW_SCOPED(cw_on_air) radios = cw_on_air_new(&search->spectrum);
    plan.epoch = cw_next_epoch(search->local.epoch);
    plan.is_repair = search->is_repair;
    plan.shares = cw_arena_take(arena, search->movers.count, sizeof *plan.shares);
    for (size_t i = 0; i < search->movers.count; i++) {
        uint32_t station = search->movers.items[i];
        Cw__Shared__Plan__Share *share = cw_arena_take(arena, 1, sizeof *share);
        cw__shared__plan__share__init(share);
        share->key = search->local.station_keys.items[station];
        plan.shares[plan.n_shares++] = share;
        if (!has_changed(search, station))
            continue;
        cw_local_air_radios(&search->local, &search->plan, station, &radios);
        share->holding = cw_on_air_encode(&search->spectrum, &radios, arena);
        share->holding->n_epochs = 0;
    }
    bool fits = cw__shared__plan__get_packed_size(&plan) <= CW_MAX_PLAN_BYTES;
    for (size_t i = 0; !fits && i < plan.n_shares; i++)
        plan.shares[i]->holding = NULL;
    return plan;
}
