/* Mesh nodes in a few clusters, most of which interfere, with demands that come and go. */
#include "common/json.h"
#include "node/roles/cluster/settings.h"
#include "tests/campaign/schedule.h"

static void write_flows(struct draft *draft, uint32_t players)
{
    static const char *const classes[] = {"voice", "data", "data", "voice, data"};
    fputs("cluster_traffic: {reading_ms: 1000, voice: {interval_ms: 500, delay_bound_ms: 2000},\n"
          "  flows: [\n",
          draft->stream);
    for (uint32_t node = 0; node < players; node++) {
        if (node > 0 && below(draft, 6) == 0)
            continue;
        fprintf(draft->stream, "  {from: b%u, to: b%u, ", node,
                (node + 1 + below(draft, players - 1)) % players);
        fprintf(draft->stream, "classes: [%s], ", classes[below(draft, CW_COUNT(classes))]);
        fprintf(draft->stream, "start_s: %g", PICK(draft, 0, 0, 0, 3, 8, 15));
        fputs(below(draft, 6) ? "},\n" : ", stop_s: 16},\n", draft->stream);
    }
    fputs("]}\n", draft->stream);
}

static void write_map(struct draft *draft)
{
    static const char *const reclaims[] = {"never", "never", "30", "30", "12"};
    uint32_t players = draft->nodes - (draft->nodes > 2 && below(draft, 4) == 0);
    draft->side_m = PICK(draft, 50, 120, 250) * sqrt(draft->nodes);
    fprintf(draft->stream, "agent: {reclaim_after_s: %s, ",
            reclaims[below(draft, CW_COUNT(reclaims))]);
    fprintf(draft->stream, "cluster: {subcarriers: %g, ", PICK(draft, 2, 6, 12));
    fprintf(draft->stream, "keepers: %u, ", 1 + below(draft, 3));
    fprintf(draft->stream, "poll_ms: %g, slot_ms: 100, slots: 2}}\nnodes:\n",
            PICK(draft, 500, 1000));
    for (uint32_t node = 0; node < draft->nodes; node++) {
        fprintf(draft->stream, "  - {id: b%u, ", node);
        draft_place(draft);
        fprintf(draft->stream, ", roles: [%s]}\n", node < players ? "cluster" : "");
    }
    write_flows(draft, players);
}

static struct cw_point centre_of(const json_t *cluster)
{
    return (struct cw_point){cw_json_number(cluster, "x_m"), cw_json_number(cluster, "y_m")};
}

/* Whether a cluster with a demand lacks a subcarrier that is free, or that only clusters hold which
 * would stay well the richer without it. */
static bool is_deprived(const json_t *section, const json_t *cluster, json_int_t subcarrier)
{
    const json_t *clusters = json_object_get(section, "clusters");
    double wealth = (double)json_array_size(json_object_get(cluster, "subcarriers")) /
                    cw_json_number(cluster, "demand_bps");
    for (size_t i = 0; i < json_array_size(clusters); i++) {
        const json_t *other = json_array_get(clusters, i);
        const json_t *held = json_object_get(other, "subcarriers");
        double demand_bps = cw_json_number(other, "demand_bps");
        if (!cw_cluster_is_within(centre_of(cluster), centre_of(other),
                                  cw_json_number(section, "reach_m")))
            continue;
        for (size_t k = 0; k < json_array_size(held); k++)
            if (json_integer_value(json_array_get(held, k)) == subcarrier && demand_bps > 0 &&
                (double)(json_array_size(held) - 1) / demand_bps <= 1.11 * wealth)
                return false;
    }
    return true;
}

static const char *find_fault(const struct cw_run *run)
{
    const json_t *section = json_object_get(run->sections, "cluster");
    const json_t *clusters = json_object_get(section, "clusters");
    json_int_t subcarriers = json_integer_value(json_object_get(section, "subcarriers"));
    for (size_t i = 0; world_is_whole(&run->world) && i < json_array_size(clusters); i++) {
        const json_t *cluster = json_array_get(clusters, i);
        for (json_int_t n = 0; cw_json_number(cluster, "demand_bps") > 0 && n < subcarriers; n++)
            if (is_deprived(section, cluster, n))
                return "settled with a cluster short of its share";
    }
    return NULL;
}

const struct cast cast_cluster = {"cluster", 40, 0, write_map, NULL, find_fault};
