#include "emulator/world/world.h"

#include "emulator/world/measurement.h"
#include "radio/sensing.h"

static void connect_nodes(struct cw_world *world, const struct cw_scenario_link *link)
{
    struct cw_world_node *a = &world->nodes[link->a], *b = &world->nodes[link->b];
    struct cw_impairment impairment = cw_scenario_impairment(world->scenario, link);
    uint32_t at_a = (uint32_t)a->arcs.count, at_b = (uint32_t)b->arcs.count;
    CW_PUSH(a->arcs, (struct cw_arc){link->b, at_b, false, impairment});
    CW_PUSH(b->arcs, (struct cw_arc){link->a, at_a, false, impairment});
}

void cw_world_init(struct cw_world *world, const struct cw_scenario *scenario)
{
    *world = (struct cw_world){
        .scenario = scenario,
        .nodes = cw_alloc(scenario->nodes.count, sizeof *world->nodes),
        .surroundings = cw_surroundings_clone(&scenario->surroundings),
        .node_tree = cw_kdtree_of(&scenario->nodes.items->at, scenario->nodes.count,
                                  sizeof *scenario->nodes.items),
    };
    for (size_t i = 0; i < scenario->links.count; i++)
        connect_nodes(world, &scenario->links.items[i]);
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        for (uint32_t i = 0; i < world->surroundings.sites[kind].count; i++)
            cw_index_put(&world->site_of_key[kind],
                         cw_id_key(world->surroundings.sites[kind].items[i].id), i);
}

void cw_world_free(struct cw_world *world)
{
    for (size_t i = 0; i < world->scenario->nodes.count; i++) {
        free(world->nodes[i].arcs.items);
        free(world->nodes[i].disk.items);
    }
    free(world->nodes);
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_index_free(&world->site_of_key[kind]);
    cw_sensing_free(world->sensing);
    cw_surroundings_free(&world->surroundings);
    cw_surroundings_free(&world->sensed);
    cw_kdtree_free(&world->node_tree);
}

void cw_world_store(struct cw_world *world, uint32_t node, struct cw_bytes memory)
{
    if (memory.size == 0)
        return;
    free(world->nodes[node].disk.items);
    world->nodes[node].disk.items = cw_clone(memory.data, memory.size, 1);
    world->nodes[node].disk.count = memory.size;
}

const struct cw_surroundings *cw_world_sense(struct cw_world *world, uint32_t node)
{
    static const struct cw_surroundings nothing;
    if (world->hides_sites)
        return &nothing;
    if (!world->sensing)
        world->sensing = cw_sensing_new(&world->scenario->spectrum, &world->surroundings);
    cw_sensing_at(world->sensing, CW_TERMINAL_OF(&world->scenario->nodes.items[node]),
                  &world->sensed);
    if (world->scenario->spectrum.propagation)
        cw_measure_surroundings(world->scenario, &world->scenario->nodes.items[node],
                                &world->sensed);
    return &world->sensed;
}

const struct cw_site *cw_world_site(const struct cw_world *world, enum cw_site_kind kind,
                                    uint64_t key)
{
    uint32_t position = cw_index_get(&world->site_of_key[kind], key);
    return position == CW_NONE ? NULL : &world->surroundings.sites[kind].items[position];
}

bool cw_world_link_works(const struct cw_world *world, uint32_t node, const struct cw_arc *arc)
{
    const struct cw_world_node *other = &world->nodes[arc->to];
    return world->nodes[node].state == CW_NODE_RUNNING && other->state == CW_NODE_RUNNING &&
           arc->impairment.loss < 1 && cw_world_is_open(world, node, arc) &&
           !other->arcs.items[arc->back].is_cut;
}

uint32_t cw_world_find_arc(const struct cw_world *world, uint32_t node, uint32_t other)
{
    for (uint32_t i = 0; i < world->nodes[node].arcs.count; i++)
        if (world->nodes[node].arcs.items[i].to == other)
            return i;
    return CW_NONE;
}

static void add_sensing(const struct cw_world *world, enum cw_site_kind kind,
                        const struct cw_site *site, cw_positions *sensing)
{
    if (world->hides_sites)
        return;
    CW_SCRATCH cw_positions near = {0};
    cw_kdtree_find(&world->node_tree, site->at,
                   cw_sensing_range_m(&world->scenario->spectrum, kind, site), &near);
    for (size_t i = 0; i < near.count; i++)
        CW_PUSH(*sensing, near.items[i]);
}

static void change_site(struct cw_world *world, const struct cw_incident *incident,
                        cw_positions *sensing)
{
    enum cw_site_kind kind = incident->site_kind;
    cw_sites *sites = &world->surroundings.sites[kind];
    struct cw_index *index = &world->site_of_key[kind];
    uint64_t key = cw_id_key(incident->site.id);
    uint32_t position = cw_index_get(index, key);
    if (position != CW_NONE) {
        add_sensing(world, kind, &sites->items[position], sensing);
        sites->items[position] = sites->items[--sites->count];
        cw_index_put(index, cw_id_key(sites->items[position].id), position);
        cw_index_remove(index, key);
    }
    if (incident->kind != CW_INCIDENT_REMOVE) {
        add_sensing(world, kind, &incident->site, sensing);
        cw_index_put(index, key, (uint32_t)sites->count);
        CW_PUSH(*sites, incident->site);
    }
    cw_positions_sort(sensing);
    cw_sensing_free(world->sensing);
    world->sensing = NULL;
}

static void partition(struct cw_world *world, const struct cw_incident *incident)
{
    for (size_t i = 0; i < world->scenario->nodes.count; i++)
        world->nodes[i].group = 0;
    for (uint32_t group = 0; group < incident->groups.count; group++)
        for (size_t i = 0; i < incident->groups.items[group].count; i++)
            world->nodes[incident->groups.items[group].items[i]].group = group + 1;
}

static void cut(struct cw_world *world, const struct cw_incident *incident)
{
    struct cw_arc *forth =
        &world->nodes[incident->node]
             .arcs.items[cw_world_find_arc(world, incident->node, incident->other)];
    forth->is_cut = incident->kind == CW_INCIDENT_CUT;
    world->nodes[incident->other].arcs.items[forth->back].is_cut = true;
}

static void heal(struct cw_world *world)
{
    for (size_t i = 0; i < world->scenario->nodes.count; i++) {
        world->nodes[i].group = 0;
        for (size_t j = 0; j < world->nodes[i].arcs.count; j++)
            world->nodes[i].arcs.items[j].is_cut = false;
    }
}

void cw_world_apply(struct cw_world *world, const struct cw_incident *incident,
                    cw_positions *sensing)
{
    sensing->count = 0;
    switch (incident->kind) {
    case CW_INCIDENT_KILL:
    case CW_INCIDENT_LEAVE:
        world->nodes[incident->node].state = CW_NODE_STOPPED;
        break;
    case CW_INCIDENT_RESTART:
        world->nodes[incident->node].state = CW_NODE_RUNNING;
        break;
    case CW_INCIDENT_PAUSE:
    case CW_INCIDENT_RESUME:
        if (world->nodes[incident->node].state != CW_NODE_STOPPED)
            world->nodes[incident->node].state =
                incident->kind == CW_INCIDENT_PAUSE ? CW_NODE_PAUSED : CW_NODE_RUNNING;
        break;
    case CW_INCIDENT_PARTITION:
        partition(world, incident);
        break;
    case CW_INCIDENT_CUT:
    case CW_INCIDENT_ONE_WAY:
        cut(world, incident);
        break;
    case CW_INCIDENT_HEAL:
        heal(world);
        break;
    case CW_INCIDENT_ADD:
    case CW_INCIDENT_MOVE:
    case CW_INCIDENT_REMOVE:
        change_site(world, incident, sensing);
        break;
    }
}
