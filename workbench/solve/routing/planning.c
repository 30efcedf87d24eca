/* The keys of the section `planning`. */
#include "workbench/solve/routing/planning.h"

#include "common/random.h"
#include "emulator/scenario/loader.h"
#include "node/roles/relay/role.h"
#include "workbench/loader/load.h"

enum {
    MAX_LISTED = 100000
};

#define SETTING(member, kind)                                                                      \
    CW_KEY_AT(#member, struct cw_planning, settings.member, kind),                                 \
        .optional = true, .initial = &cw_link_defaults.member

static const char *const rates[] = {"shannon", "fixed", NULL};
static const char *const objectives[] = {"concurrent", "sum", NULL};
const char *const cw_allocation_names[] = {"lmx", "max-min", "throughput", NULL};
static const double unset = NAN;

static const struct cw_field link_keys[] = {
    {CW_KEY(struct cw_planned_link, from, node_name)},
    {CW_KEY(struct cw_planned_link, to, node_name)},
    {CW_KEY(struct cw_planned_link, slots, integer), .most = 1e6, .fallback = "0"},
    {0},
};

static const struct cw_field demand_keys[] = {
    {CW_KEY(struct cw_planned_demand, node, node_name)},
    {CW_KEY(struct cw_planned_demand, demand_bps, number), .most = 1e12},
    {0},
};

static const struct cw_field link_item = {CW_ITEM(struct cw_planned_link, map),
                                          .fields = link_keys};
static const struct cw_field demand_item = {CW_ITEM(struct cw_planned_demand, map),
                                            .fields = demand_keys};

static const struct cw_field keys[] = {
    {CW_KEY(struct cw_planning, demand_bps, number), .most = 1e12, .initial = &unset,
     .optional = true},
    {CW_KEY(struct cw_planning, demands, list), .item = &demand_item, .most = MAX_LISTED,
     .optional = true},
    {CW_KEY(struct cw_planning, links, list), .item = &link_item, .most = MAX_LISTED,
     .optional = true},
    {SETTING(links_per_node, integer), .least = 2, .most = 256},
    {SETTING(rate, enum), .names = rates},
    {SETTING(interference_range, number), .least = 1, .most = 100},
    {SETTING(protocol_range, number), .least = 1, .most = 100},
    {SETTING(objective, enum), .names = objectives},
    {SETTING(epsilon, number), .least = 0.001, .most = 0.5},
    {SETTING(subcarriers, integer), .least = 1, .most = CW_MAX_LINK_SUBCARRIERS},
    {SETTING(channels, integer), .least = 1, .most = CW_MAX_LINK_CHANNELS},
    {SETTING(switch_cost, number), .most = 1000},
    {SETTING(stay_cost, number), .most = 1000},
    {SETTING(allocation, enum), .names = cw_allocation_names},
    {CW_KEY(struct cw_planning, routing, text), .optional = true},
    {SETTING(period_s, number), .least = 1e-6, .most = 3600},
    {SETTING(effort, number), .least = 0.001, .most = 1000},
    {0},
};

static bool check_role(const struct cw_place *entry, const char *key, uint32_t position,
                       bool may_be_gateway, struct cw_error *error)
{
    const struct cw_loader *loader = entry->context;
    const struct cw_node *node = &loader->scenario->nodes.items[position];
    struct cw_place place = cw_place_key(entry, key);
    if (node->roles & 1U << CW_ROLE_GATEWAY)
        return may_be_gateway ||
               cw_place_fail(&place, error, "'%s' is a gateway, where traffic ends; name a relay",
                             node->id);
    return node->roles & 1U << CW_ROLE_RELAY ||
           cw_place_fail(&place, error, "'%s' needs the role relay or gateway", node->id);
}

/* Fails if an earlier entry of the list had this key. */
static bool check_new(const struct cw_place *entry, uint64_t key, struct cw_index *seen,
                      struct cw_error *error)
{
    uint32_t earlier = cw_index_get(seen, cw_mix(key));
    cw_index_put(seen, cw_mix(key), (uint32_t)entry->position);
    return earlier == CW_NONE ||
           cw_place_fail(entry, error, "repeats %s[%u]; keep one", entry->parent->key, earlier);
}

static bool check_lists(const struct cw_place *section, const struct cw_planning *planning,
                        struct cw_error *error)
{
    struct cw_place links = cw_place_key(section, "links");
    struct cw_place demands = cw_place_key(section, "demands");
    CW_SCOPED(cw_index) seen = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < planning->links.count; i++) {
        struct cw_planned_link link = planning->links.items[i];
        struct cw_place entry = cw_place_item(&links, i);
        sound = check_role(&entry, "from", link.from, true, error) &&
                check_role(&entry, "to", link.to, true, error) &&
                (link.from != link.to || cw_place_fail(&entry, error, "from and to must differ")) &&
                check_new(&entry, (uint64_t)(link.from + 1) << 32 | link.to, &seen, error);
    }
    for (size_t i = 0; sound && i < planning->demands.count; i++) {
        struct cw_place entry = cw_place_item(&demands, i);
        sound = check_role(&entry, "node", planning->demands.items[i].node, false, error) &&
                check_new(&entry, planning->demands.items[i].node, &seen, error);
    }
    return sound;
}

static bool check_planning(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_planning *planning = target;
    if (!check_lists(place, planning, error))
        return false;
    return planning->settings.stay_cost >= planning->settings.switch_cost ||
           cw_place_fail(place, error, "stay_cost is %g, and must be at least switch_cost, %g",
                         planning->settings.stay_cost, planning->settings.switch_cost);
}

const struct cw_field cw_section_planning = {"planning", CW_ITEM(struct cw_planning, map),
                                             .fields = keys, .check = check_planning};
