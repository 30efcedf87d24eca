#include "solvers/cells/cooperative.h"

#include <string.h>

#include "common/random.h"

#define MOST_STEPS 2e8 /* of search, in all */

enum {
    MOST_PASSES = 8,
    MOST_EFFORT = 2 * CW_JOINT_EFFORT,
};

static uint32_t *room_for(const struct cw_central *central, uint32_t member,
                          const struct cw_index *group)
{
    const struct cw_central_station *station = &central->stations[member];
    CW_SCRATCH bool *is_inside = cw_alloc(station->rivals.count, sizeof *is_inside);
    for (size_t i = 0; i < station->rivals.count; i++)
        is_inside[i] = cw_index_get(group, station->rival_stations.items[i]) != CW_NONE;
    uint32_t *room =
        cw_alloc(station->cell.users.count * central->network->spectrum.channels, sizeof *room);
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(central, member);
    cw_move_room(&neighbourhood, is_inside, room);
    return room;
}

/* By rival; NULL for those that the move would leave out. */
static uint32_t **gather_rooms(const struct cw_central *central, uint32_t leader)
{
    const cw_positions *rivals = &central->stations[leader].rival_stations;
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(central, leader);
    CW_SCRATCH bool *is_member = cw_alloc(rivals->count, sizeof *is_member);
    CW_SCOPED(cw_index) group = {0};
    cw_index_put(&group, leader, 0);
    for (size_t i = 0; i < rivals->count; i++) {
        cw_index_put(&group, rivals->items[i], 0);
        is_member[i] = true;
    }
    cw_joint_choose_members(&neighbourhood, is_member);
    uint32_t **rooms = cw_alloc(rivals->count, sizeof *rooms);
    for (size_t i = 0; i < rivals->count; i++)
        if (is_member[i])
            rooms[i] = room_for(central, rivals->items[i], &group);
    return rooms;
}

static bool are_same(const cw_links *a, const cw_links *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

size_t cw_central_lead(struct cw_central *central, uint32_t leader, struct cw_joint_pass pass,
                       cw_positions *changed)
{
    const cw_positions *rivals = &central->stations[leader].rival_stations;
    CW_SCRATCH uint32_t **rooms = gather_rooms(central, leader);
    CW_SCRATCH cw_links *links = cw_alloc(1 + rivals->count, sizeof *links);
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(central, leader);
    cw_move_joint(&(struct cw_joint_request){&neighbourhood, (const uint32_t *const *)rooms,
                                             cw_mix(pass.seed) + leader, pass.effort,
                                             pass.least_gain_bps},
                  links);
    size_t claims = 0;
    changed->count = 0;
    for (size_t place = 0; place <= rivals->count; place++) {
        uint32_t station = place ? rivals->items[place - 1] : leader;
        if (!are_same(&central->stations[station].cell.links, &links[place])) {
            claims += cw_joint_needs_claim(&central->stations[station].cell.links, &links[place]);
            cw_links_copy(&central->stations[station].cell.links, &links[place]);
            CW_PUSH(*changed, station);
        }
        free(links[place].items);
    }
    for (size_t i = 0; i < rivals->count; i++)
        free(rooms[i]);
    return claims;
}

void cw_central_cooperate(struct cw_central *central, const struct cw_cells_request *request)
{
    cw_central_settle(central, cw_move_priced);
    double steps_each = MOST_STEPS / (double)CW_MAX(central->count, 1);
    uint32_t passes = (uint32_t)fmin(ceil(steps_each / MOST_EFFORT), MOST_PASSES);
    struct cw_joint_pass pass = {.effort = (uint32_t)fmin(steps_each / passes, MOST_EFFORT)};
    struct cw_random random = cw_random_stream(request->seed, "cooperative");
    CW_SCRATCH cw_positions changed = {0};
    for (uint32_t i = 0; i < passes; i++) {
        pass.seed = cw_random_next(&random);
        for (uint32_t leader = 0;
             leader < central->count && !cw_central_must_stop(central, request->deadline);
             leader++) {
            cw_central_lead(central, leader, pass, &changed);
            cw_central_repair(central, cw_move_priced, &changed);
        }
    }
}

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    (void)error;
    CW_SCOPED(cw_central) central;
    cw_central_init_by(&central, request->network, request->cutoff);
    cw_central_cooperate(&central, request);
    cw_central_to_plan(&central, plan);
    return true;
}

const struct cw_cells_solver cw_cells_cooperative = {"cooperative", solve};
