/* The ground truth of a run: which nodes run, which links carry, and what stands where. */
#ifndef CW_EMULATOR_WORLD_WORLD_H
#define CW_EMULATOR_WORLD_WORLD_H

#include "common/index.h"
#include "emulator/scenario/scenario.h"

enum cw_node_state {
    CW_NODE_RUNNING,
    CW_NODE_PAUSED,
    CW_NODE_STOPPED,
};

/* One direction of a link. */
struct cw_arc {
    uint32_t to;
    uint32_t back; /* the position of the opposite arc among those of `to` */
    bool is_cut;
    struct cw_impairment impairment;
};

struct cw_world_node {
    enum cw_node_state state;
    uint32_t group;              /* of the partition */
    CW_LIST(struct cw_arc) arcs; /* in the order of its agent's peers */
    CW_LIST(uint8_t) disk;       /* the memory that its agent last gave */
};

struct cw_world {
    const struct cw_scenario *scenario;
    struct cw_world_node *nodes;
    struct cw_surroundings surroundings;
    struct cw_index site_of_key[CW_SITE_KINDS];
    struct cw_kdtree node_tree;
    struct cw_sensing *sensing; /* NULL while out of date */
    struct cw_surroundings sensed;
    bool hides_sites; /* no node senses any position: a scene gives readings instead */
};

/* The world at time 0. */
void cw_world_init(struct cw_world *world, const struct cw_scenario *scenario);
void cw_world_free(struct cw_world *world);

static inline bool cw_incident_is_of_site(const struct cw_incident *incident)
{
    return incident->kind >= CW_INCIDENT_ADD;
}

static inline bool cw_incident_ends_life(const struct cw_incident *incident)
{
    return incident->kind <= CW_INCIDENT_LEAVE;
}

/* Sets `sensing` to the nodes whose surroundings this changes. */
void cw_world_apply(struct cw_world *world, const struct cw_incident *incident,
                    cw_positions *sensing);

/* Keeps what a step gave for the next life, if anything. */
void cw_world_store(struct cw_world *world, uint32_t node, struct cw_bytes memory);

/* What a node senses now. It lasts until the next call. */
const struct cw_surroundings *cw_world_sense(struct cw_world *world, uint32_t node);

/* NULL if there is no such site now. */
const struct cw_site *cw_world_site(const struct cw_world *world, enum cw_site_kind kind,
                                    uint64_t key);

/* Whether a message from a node may set out along one of its arcs. */
static inline bool cw_world_is_open(const struct cw_world *world, uint32_t node,
                                    const struct cw_arc *arc)
{
    return !arc->is_cut && world->nodes[node].group == world->nodes[arc->to].group;
}

/* Whether both ends run, and messages can go both ways. */
bool cw_world_link_works(const struct cw_world *world, uint32_t node, const struct cw_arc *arc);

/* The position among a node's arcs of the one to `other`, or CW_NONE. */
uint32_t cw_world_find_arc(const struct cw_world *world, uint32_t node, uint32_t other);

#endif
