#include "emulator/scenes/cluster/traffic.h"

#include "emulator/scenario/rules.h"
#include "emulator/scenario/section.h"
#include "node/roles/cluster/role.h"

#define FLOW_KEY(member, kind) CW_KEY(struct cw_cluster_flow, member, kind)
#define KEY(member, kind) CW_KEY(struct cw_cluster_traffic, member, kind)

static const char *const class_names[] = {"voice", "video", "data", NULL};
static const uint32_t all_classes = CW_ALL_CLASSES;

static const struct cw_field flow_keys[] = {
    {FLOW_KEY(from, node_name)},
    {FLOW_KEY(to, node_name)},
    {FLOW_KEY(classes, flags), .names = class_names, .initial = &all_classes, .optional = true},
    {FLOW_KEY(start_s, number), .most = CW_MAX_TIME_S, .fallback = "0"},
    {FLOW_KEY(stop_s, number), .most = CW_MAX_TIME_S, .word = {"never", INFINITY},
     .fallback = "never"},
    {0},
};

static const struct cw_field flow_item = {CW_ITEM(struct cw_cluster_flow, map),
                                          .fields = flow_keys};

static const struct cw_field traffic_keys[] = {
    {KEY(flows, list), .item = &flow_item, .most = CW_MAX_NODES, .optional = true},
    {KEY(classes, flags), .names = class_names, .initial = &all_classes, .optional = true},
    {KEY(reading_ms, number), .least = 10, .most = 6e4, .fallback = "100"},
    /* All but the first row, which includes the radio's keys. */
    {CW_INCLUDE(cw_keys_frames + 1, offsetof(struct cw_cluster_traffic, settings))},
    {0},
};

const struct cw_field cw_section_cluster_traffic = {"cluster_traffic",
                                                    CW_ITEM(struct cw_cluster_traffic, map),
                                                    .fields = traffic_keys, .fallback = "{}"};

/* The nearest node to a sender so far. */
struct nearest {
    struct cw_kdtree_point sender;
    uint32_t node;
    double distance_m2;
    uint64_t hash;
};

/* Equals are told apart by a hash, or a whole grid would send one way. */
static bool keep_if_nearer(void *context, struct cw_kdtree_point point)
{
    struct nearest *nearest = context;
    uint32_t from = nearest->sender.position, to = point.position;
    double distance_m2 = cw_point_distance_squared(nearest->sender.at, point.at);
    uint64_t hash = cw_mix((uint64_t)CW_MIN(from, to) << 32 | CW_MAX(from, to));
    if (to != from && (distance_m2 < nearest->distance_m2 ||
                       (distance_m2 == nearest->distance_m2 && hash < nearest->hash)))
        *nearest = (struct nearest){nearest->sender, to, distance_m2, hash};
    return false;
}

/* Each node sends to its nearest rival. */
static void make_up_flows(struct cw_scenario *scenario)
{
    const struct cw_node *nodes = scenario->nodes.items;
    struct cw_cluster_traffic *traffic = cw_cluster_traffic_of(scenario);
    CW_SCOPED(cw_kdtree) tree = cw_scenario_tree_of_role(scenario, CW_ROLE_CLUSTER);
    for (uint32_t from = 0; from < scenario->nodes.count; from++) {
        if (!cw_node_plays(&nodes[from], CW_ROLE_CLUSTER))
            continue;
        struct nearest nearest = {{nodes[from].at, from}, CW_NONE, INFINITY, 0};
        struct cw_disc rivals = cw_disc_around(
            nodes[from].at, cw_cluster_rivalry_m(cw_cluster_settings(&scenario->agent)));
        cw_kdtree_search(&tree, rivals, rivals, keep_if_nearer, &nearest);
        if (nearest.node != CW_NONE)
            CW_PUSH(traffic->flows,
                    (struct cw_cluster_flow){from, nearest.node, traffic->classes, 0, INFINITY});
    }
}

static bool check_flow(const struct cw_place *entry, const struct cw_scenario *scenario,
                       const struct cw_cluster_flow *flow, struct cw_error *error)
{
    const struct cw_node *from = &scenario->nodes.items[flow->from];
    const struct cw_node *to = &scenario->nodes.items[flow->to];
    const struct cw_node *end = cw_node_plays(from, CW_ROLE_CLUSTER) ? to : from;
    struct cw_place name = cw_place_key(entry, end == to ? "to" : "from");
    struct cw_place stop = cw_place_key(entry, "stop_s");
    if (!cw_node_plays(end, CW_ROLE_CLUSTER))
        return cw_place_fail(&name, error, "'%s' lacks the cluster role; add it to its `roles`",
                             end->id);
    if (from == to)
        return cw_place_fail(&name, error, "'%s' sends to itself; from and to must differ", to->id);
    return flow->stop_s > flow->start_s || cw_place_expect(&stop, error, "later than start_s");
}

static bool check_flows(const struct cw_place *flows, const struct cw_scenario *scenario,
                        struct cw_error *error)
{
    const struct cw_cluster_traffic *traffic = cw_cluster_traffic_of(scenario);
    CW_SCRATCH uint32_t *counts = cw_alloc(scenario->nodes.count, sizeof *counts);
    CW_SCOPED(cw_index) pairs = {0};
    bool sound = true;
    for (uint32_t i = 0; sound && i < traffic->flows.count; i++) {
        const struct cw_cluster_flow *flow = &traffic->flows.items[i];
        struct cw_place entry = cw_place_item(flows, i);
        uint64_t pair = cw_mix((uint64_t)flow->from << 32 | flow->to);
        sound = check_flow(&entry, scenario, flow, error);
        if (sound && cw_index_get(&pairs, pair) != CW_NONE)
            sound = cw_place_fail(&entry, error,
                                  "has the same ends as flows[%u]; give one flow all the classes",
                                  cw_index_get(&pairs, pair));
        if (sound && ++counts[flow->from] > CW_CLUSTER_MAX_LOADS)
            sound = cw_place_fail(&entry, error, "'%s' sends more than the limit of %d flows",
                                  scenario->nodes.items[flow->from].id, CW_CLUSTER_MAX_LOADS);
        cw_index_put(&pairs, pair, i);
    }
    return sound;
}

bool cw_cluster_traffic_settle(const struct cw_place *root, struct cw_scenario *scenario,
                               struct cw_error *error)
{
    struct cw_place section = cw_place_key(root, "cluster_traffic");
    if (!cw_scenario_default_section(scenario, &cw_section_cluster_traffic, root, error))
        return false;
    cw_cluster_traffic_of(scenario)->settings.radio = cw_cluster_settings(&scenario->agent)->radio;
    if (cw_cluster_traffic_of(scenario)->flows.count == 0) {
        make_up_flows(scenario);
        return true;
    }
    struct cw_place flows = cw_place_key(&section, "flows");
    return check_flows(&flows, scenario, error);
}
