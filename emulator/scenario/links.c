/* Who must hear of whom, and who can talk to whom. */
#include "emulator/scenario/rules.h"

static uint64_t link_key(uint32_t a, uint32_t b)
{
    return cw_mix((uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b));
}

struct cw_kdtree cw_scenario_tree_of_role(const struct cw_scenario *scenario, uint32_t role)
{
    struct cw_kdtree tree = {0};
    for (uint32_t i = 0; i < scenario->nodes.count; i++)
        if (cw_node_plays(&scenario->nodes.items[i], role))
            cw_kdtree_add(&tree, scenario->nodes.items[i].at, i);
    cw_kdtree_build(&tree);
    return tree;
}

static bool collect(void *context, struct cw_kdtree_point point)
{
    cw_positions *found = context;
    CW_PUSH(*found, point.position);
    return false;
}

void cw_scenario_find_pairs(const struct cw_scenario *scenario, uint32_t role, double range_m,
                            cw_pairs *pairs)
{
    const struct cw_node *nodes = scenario->nodes.items;
    struct cw_kdtree tree = cw_scenario_tree_of_role(scenario, role);
    cw_positions near = {0};
    for (uint32_t a = 0; a < scenario->nodes.count && pairs->count <= CW_MAX_LINKS; a++) {
        if (!cw_node_plays(&nodes[a], role))
            continue;
        struct cw_disc range = cw_disc_around(nodes[a].at, range_m);
        near.count = 0;
        cw_kdtree_search(&tree, range, range, collect, &near);
        cw_positions_sort(&near);
        for (size_t i = 0; i < near.count; i++)
            if (a < near.items[i])
                CW_PUSH(*pairs, (struct cw_pair){a, near.items[i]});
    }
    free(near.items);
    cw_kdtree_free(&tree);
}

static void add_links(struct cw_scenario *scenario, const cw_pairs *pairs, struct cw_index *linked)
{
    for (size_t i = 0; i < pairs->count; i++) {
        struct cw_pair pair = pairs->items[i];
        if (cw_index_get(linked, link_key(pair.a, pair.b)) == CW_NONE)
            CW_PUSH(scenario->links,
                    (struct cw_scenario_link){pair.a, pair.b, {NAN, NAN, NAN, NAN, 0}});
        cw_index_put(linked, link_key(pair.a, pair.b), 0);
    }
}

static bool check_pairs(const struct cw_place *root, size_t count, const char *complaint,
                        struct cw_error *error)
{
    struct cw_place nodes = cw_place_key(root, "nodes");
    return count <= CW_MAX_LINKS ||
           cw_place_fail(&nodes, error, "more than the limit of %d pairs %s", CW_MAX_LINKS,
                         complaint ? complaint
                                   : "must hear of each other; spread them out, or use fewer");
}

static bool find_partners(const struct cw_place *root, struct cw_scenario *scenario, uint32_t role,
                          struct cw_error *error)
{
    const struct cw_role_rules *rules = scenario->parts.rules[role];
    struct cw_place nodes = cw_place_key(root, "nodes");
    if (rules->by_distance && scenario->positions_estimated)
        return cw_place_fail(&nodes, error,
                             "the %s role %s by distance, so give everything its x_m and y_m",
                             cw_role_names[role], rules->by_distance);
    if (rules->check && !rules->check(root, scenario, error))
        return false;
    if (rules->find_partners)
        rules->find_partners(scenario, &scenario->partners[role]);
    return check_pairs(root, scenario->partners[role].count, rules->too_many_partners, error) &&
           (!rules->check_with_partners || rules->check_with_partners(root, scenario, error));
}

/* Finds each role's partners, and its links if they are left out. */
static bool apply_rules(const struct cw_place *root, struct cw_scenario *scenario,
                        struct cw_error *error)
{
    bool has_links = cw_place_has(root, "links"), sound = true;
    struct cw_index linked = {0};
    size_t total = 0;
    for (uint32_t role = 0; sound && role < CW_MAX_ROLES; role++) {
        const struct cw_role_rules *rules = scenario->parts.rules[role];
        if (!rules || !cw_scenario_has_role(scenario, role))
            continue;
        sound = find_partners(root, scenario, role, error);
        if (!sound || has_links)
            continue;
        cw_pairs neighbours = {0};
        if (rules->find_neighbours)
            rules->find_neighbours(scenario, &neighbours);
        const cw_pairs *pairs = rules->find_neighbours ? &neighbours : &scenario->partners[role];
        sound = check_pairs(root, total += pairs->count, NULL, error);
        if (sound)
            add_links(scenario, pairs, &linked);
        free(neighbours.items);
    }
    cw_index_free(&linked);
    return sound;
}

static bool check_degrees(const struct cw_place *links, const struct cw_scenario *scenario,
                          struct cw_error *error)
{
    uint32_t *degrees = cw_alloc(scenario->nodes.count, sizeof *degrees);
    for (size_t i = 0; i < scenario->links.count; i++) {
        degrees[scenario->links.items[i].a]++;
        degrees[scenario->links.items[i].b]++;
    }
    bool sound = true;
    for (size_t i = 0; sound && i < scenario->nodes.count; i++)
        if (degrees[i] > CW_MAX_PEERS)
            sound = cw_place_fail(links, error, "'%s' has %u links, and the limit is %d; %s",
                                  scenario->nodes.items[i].id, degrees[i], CW_MAX_PEERS,
                                  cw_place_is_given(links)
                                      ? "drop some"
                                      : "without this key every pair of rivals is linked, so list "
                                        "fewer links or spread the nodes out");
    free(degrees);
    return sound;
}

static bool index_links(const struct cw_place *links, const struct cw_scenario *scenario,
                        struct cw_index *index, struct cw_error *error)
{
    const struct cw_node *nodes = scenario->nodes.items;
    for (uint32_t i = 0; i < scenario->links.count; i++) {
        const struct cw_scenario_link *link = &scenario->links.items[i];
        struct cw_place entry = cw_place_item(links, i);
        uint32_t earlier = cw_index_get(index, link_key(link->a, link->b));
        if (link->a == link->b)
            return cw_place_fail(&entry, error, "links '%s' to itself; a and b must differ",
                                 nodes[link->a].id);
        if (earlier != CW_NONE)
            return cw_place_fail(&entry, error,
                                 "links '%s' and '%s' as links[%u] does; one link works both ways",
                                 nodes[link->a].id, nodes[link->b].id, earlier);
        cw_index_put(index, link_key(link->a, link->b), i);
    }
    return true;
}

static bool check_link_incidents(const struct cw_place *root, const struct cw_index *index,
                                 struct cw_error *error)
{
    const struct cw_loader *loader = root->context;
    const struct cw_node *nodes = loader->scenario->nodes.items;
    struct cw_place events = cw_place_key(root, "events");
    for (size_t i = 0; i < loader->event_of.count; i++) {
        const struct cw_incident *incident = &loader->scenario->incidents.items[i];
        if ((incident->kind != CW_INCIDENT_CUT && incident->kind != CW_INCIDENT_ONE_WAY) ||
            cw_index_get(index, link_key(incident->node, incident->other)) != CW_NONE)
            continue;
        struct cw_place entry = cw_place_item(&events, loader->event_of.items[i]);
        struct cw_place place = cw_place_key(&entry, cw_incident_name(incident));
        return cw_place_fail(&place, error,
                             "there is no link between '%s' and '%s'; `cellweave check --json` "
                             "lists the links",
                             nodes[incident->node].id, nodes[incident->other].id);
    }
    return true;
}

bool cw_links_settle(const struct cw_place *root, struct cw_error *error)
{
    const struct cw_loader *loader = root->context;
    struct cw_place links = cw_place_key(root, "links");
    struct cw_index index = {0};
    bool sound = apply_rules(root, loader->scenario, error) &&
                 check_degrees(&links, loader->scenario, error) &&
                 index_links(&links, loader->scenario, &index, error) &&
                 check_link_incidents(root, &index, error);
    cw_index_free(&index);
    return sound;
}
