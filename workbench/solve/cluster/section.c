#include "workbench/solve/cluster/section.h"

#include <string.h>

#include "workbench/loader/load.h"

#define LINK_KEY(member) CW_KEY_AT(#member, struct cw_cluster_entry, link.member, number)
#define PROBLEM_KEY(member, kind) CW_KEY_AT(#member, struct cw_cluster, problem.member, kind)

static const struct cw_field gain_item = {CW_ITEM(double, number), .most = 1e30};

static const struct cw_field entry_keys[] = {
    {CW_KEY(struct cw_cluster_entry, id, id)},
    {CW_KEY(struct cw_cluster_entry, from, id), .optional = true},
    {CW_KEY(struct cw_cluster_entry, to, id), .optional = true},
    {LINK_KEY(max_power_w), .most = 1e9},
    {LINK_KEY(min_rate_bps), .most = 1e18, .fallback = "0"},
    {LINK_KEY(drop_rate), .most = 1, .fallback = "0"},
    {CW_KEY(struct cw_cluster_entry, gain_to_noise_per_w, list), .item = &gain_item, .least = 1,
     .most = CW_CLUSTER_MAX_SUBCARRIERS},
    {0},
};

static const struct cw_field entry_item = {CW_ITEM(struct cw_cluster_entry, map),
                                           .fields = entry_keys};

static const struct cw_field cluster_keys[] = {
    {PROBLEM_KEY(slots, integer), .least = 1, .most = CW_CLUSTER_MAX_SLOTS, .fallback = "1"},
    {PROBLEM_KEY(period_slots, integer), .least = 1, .most = CW_CLUSTER_MAX_SLOTS,
     .word = {"frame", 0}, .fallback = "frame"},
    {PROBLEM_KEY(subcarrier_width_hz, number), .least = 1, .most = 1e12},
    {PROBLEM_KEY(max_subcarrier_bps, number), .least = 1, .most = 1e15, .word = {"unlimited", 0},
     .fallback = "unlimited"},
    {CW_KEY(struct cw_cluster, utility, enum), .names = cw_cluster_utility_names,
     .fallback = "throughput"},
    {CW_KEY_AT("admission_control", struct cw_cluster, problem.controls_admission, boolean),
     .fallback = "false"},
    {CW_KEY_AT("links", struct cw_cluster, entries, list), .item = &entry_item, .has_ids = true,
     .least = 1, .most = CW_CLUSTER_MAX_LINKS},
    {0},
};

/* A node's number is the position of the first link that it sends on. */
static uint32_t number_of(const struct cw_cluster *cluster, const char *node)
{
    for (uint32_t i = 0; *node && i < cluster->entries.count; i++)
        if (strcmp(cluster->entries.items[i].from, node) == 0)
            return i;
    return CW_NONE;
}

static bool settle_link(struct cw_cluster *cluster, const struct cw_place *place,
                        struct cw_error *error)
{
    struct cw_cluster_entry *entries = cluster->entries.items, *entry = &entries[place->position];
    struct cw_place gains = cw_place_key(place, "gain_to_noise_per_w");
    struct cw_place to = cw_place_key(place, "to"), power = cw_place_key(place, "max_power_w");
    entry->link.sender = number_of(cluster, entry->from);
    entry->link.receiver = number_of(cluster, entry->to);
    entry->link.gain_to_noise_per_w = entry->gain_to_noise_per_w.items;
    if (entry->gain_to_noise_per_w.count != cluster->problem.subcarriers)
        return cw_place_fail(&gains, error,
                             "has %zu entries, but the first link has %u; give every link one for "
                             "each subcarrier",
                             entry->gain_to_noise_per_w.count, cluster->problem.subcarriers);
    if (*entry->to && strcmp(entry->from, entry->to) == 0)
        return cw_place_expect(&to, error, "another node than `from`");
    const struct cw_cluster_entry *first = *entry->from ? &entries[entry->link.sender] : entry;
    return first->link.max_power_w == entry->link.max_power_w ||
           cw_place_fail(&power, error, "must be %g as on link '%s', which has the same sender",
                         first->link.max_power_w, first->id);
}

static bool check_cluster(const struct cw_place *place, void *target, struct cw_error *error)
{
    struct cw_cluster *cluster = target;
    struct cw_cluster_problem *problem = &cluster->problem;
    problem->utility = cluster->utility;
    problem->link_count = (uint32_t)cluster->entries.count;
    problem->subcarriers = (uint32_t)cluster->entries.items[0].gain_to_noise_per_w.count;
    struct cw_place slots = cw_place_key(place, "slots"), links = cw_place_key(place, "links");
    struct cw_place period = cw_place_key(place, "period_slots");
    if (problem->slots * problem->subcarriers > CW_CLUSTER_MAX_CELLS)
        return cw_place_fail(&slots, error,
                             "%u slots x %u subcarriers passes the limit of %d cells",
                             problem->slots, problem->subcarriers, CW_CLUSTER_MAX_CELLS);
    if (problem->period_slots && problem->slots % problem->period_slots != 0)
        return cw_place_expect(&period, error, "a number that divides `slots`");
    for (size_t i = 0; i < cluster->entries.count; i++) {
        struct cw_place link = cw_place_item(&links, i);
        if (!settle_link(cluster, &link, error))
            return false;
    }
    return true;
}

const struct cw_field cw_section_cluster = {"cluster", CW_ITEM(struct cw_cluster, map),
                                            .fields = cluster_keys, .check = check_cluster};
