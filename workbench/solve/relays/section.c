/* The section `placement`, which `solve relays` reads. */
#include "node/config/keys.h"
#include "solvers/relay_sites/placement.h"
#include "workbench/loader/load.h"

#define POWER_RANGE .least = 1e-30, .most = CW_MAX_POWER_W
#define PLACES_RANGE .least = 1, .most = CW_PLACEMENT_MAX_PLACES

static const struct cw_field candidate_keys[] = {
    {CW_KEY(struct cw_placement_place, id, id)},
    {CW_INCLUDE(cw_keys_point, offsetof(struct cw_placement_place, at))},
    {0},
};

static const struct cw_field subscriber_keys[] = {
    {CW_INCLUDE(candidate_keys, 0)},
    {CW_KEY(struct cw_placement_place, demand_bps, number), .most = 1e15},
    {0},
};

static const struct cw_field candidate = {CW_ITEM(struct cw_placement_place, map),
                                          .fields = candidate_keys};
static const struct cw_field subscriber = {CW_ITEM(struct cw_placement_place, map),
                                           .fields = subscriber_keys};

static const char *const relayings[] = {
    [CW_RELAYING_COOPERATIVE] = "cooperative",
    [CW_RELAYING_NON_COOPERATIVE] = "non-cooperative",
    NULL,
};

static const struct cw_field placement_keys[] = {
    {CW_KEY(struct cw_placement, relays, integer), PLACES_RANGE},
    {CW_KEY(struct cw_placement, bandwidth_hz, number), .above_least = true, .most = 1e15},
    {CW_KEY(struct cw_placement, station_power_w, number), POWER_RANGE},
    {CW_KEY(struct cw_placement, relay_power_w, number), POWER_RANGE},
    {CW_KEY(struct cw_placement, noise_w, number), POWER_RANGE},
    {CW_KEY(struct cw_placement, path_loss_exponent, number), .least = 1, .most = 10},
    {CW_KEY(struct cw_placement, relaying, enum), .names = relayings, .fallback = "cooperative"},
    {CW_KEY(struct cw_placement, station, map), .fields = cw_keys_point},
    {CW_KEY(struct cw_placement, candidates, list), .item = &candidate, .has_ids = true,
     PLACES_RANGE},
    {CW_KEY(struct cw_placement, subscribers, list), .item = &subscriber, .has_ids = true,
     PLACES_RANGE},
    {0},
};

static bool check_placement(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_placement *placement = target;

    size_t sites = placement->candidates.count, subscribers = placement->subscribers.count;
    struct cw_place relays = cw_place_key(place, "relays");
    if (placement->relays > sites)
        return cw_place_fail(&relays, error,
                             "is %u; it can be at most the number of candidates, %zu",
                             placement->relays, sites);
    return sites <= CW_PLACEMENT_MAX_PAIRS / subscribers ||
           cw_place_fail(place, error,
                         "has %zu candidates x %zu subscribers; the limit is %d pairs", sites,
                         subscribers, CW_PLACEMENT_MAX_PAIRS);
}

const struct cw_field cw_section_placement = {"placement", CW_ITEM(struct cw_placement, map),
                                              .fields = placement_keys, .check = check_placement};
