/* Watches the agents from outside: it journals what they do, counts their messages, and tells when
 * the network is calm. That is when every running agent has settled, and is right about which of
 * its links work, and every scene has settled too. No agent ever hears from it. */
#ifndef CW_EMULATOR_RUN_OBSERVER_H
#define CW_EMULATOR_RUN_OBSERVER_H

#include "emulator/run/journal.h"
#include "emulator/run/scene.h"
#include "emulator/run/traffic.h"
#include "emulator/world/world.h"
#include "protocol/tli.h"

struct cw_observed_node {
    bool is_settled, is_at_rest;
    bool is_restless;            /* as counted in the observer's `restless` */
    enum cw_link_state *beliefs; /* by arc */
    uint32_t wrong_beliefs;
};

/* Who took an action, and when. */
struct cw_actor {
    uint32_t node;
    cw_time time;
};

struct cw_observer {
    const struct cw_world *world;
    const cw_open_scenes *scenes;
    struct cw_journal journal;
    struct cw_traffic traffic;
    struct cw_index node_of_key;
    struct cw_observed_node *nodes;
    size_t restless;

    /* The run keeps the first up to date, and hands the queued actions over to the scenes. */
    bool has_unsettled_scene;
    struct cw_actions unseen;
    CW_LIST(struct cw_actor) actors; /* of those */

    bool is_calm;
    bool has_converged; /* it has been calm since the last incident and the last change on air */
    cw_time calm_since, calm_before; /* the latter is the total of the earlier spells */
    cw_time last_change;             /* on air, or in a scene on the way to convergence */
};

void cw_observer_init(struct cw_observer *observer, const struct cw_world *world,
                      const cw_open_scenes *scenes);
void cw_observer_free(struct cw_observer *observer);

/* Takes in what one step of an agent gave. Only the types and sizes of messages are read. */
void cw_observer_see(struct cw_observer *observer, uint32_t node, cw_time time,
                     const struct cw_update *update);

/* Gives an action to its role's scene, if there is one, and returns what `on_action` does. */
bool cw_observer_tell_scene(const struct cw_observer *observer, uint32_t node, cw_time time,
                            uint32_t role, struct cw_bytes action);

/* An agent has been given something to act on. */
void cw_observer_unsettle(struct cw_observer *observer, uint32_t node);

/* An agent has acted on the surroundings that it was last given. */
void cw_observer_sensed(struct cw_observer *observer, uint32_t node, cw_time time);

/* A node's radio has been turned off, whatever its agent last asked for. */
void cw_observer_go_off_air(struct cw_observer *observer, uint32_t node, cw_time time);

/* An agent is gone, and its radio with it. */
void cw_observer_lose(struct cw_observer *observer, uint32_t node, cw_time time);

/* Call after the world has applied the incident. */
void cw_observer_incident(struct cw_observer *observer, uint32_t incident, cw_time time);

/* Decides whether the network is calm. All that agents did up to now must have been seen. */
void cw_observer_judge(struct cw_observer *observer, cw_time now);

/* At the end of a run of fixed length, a network that only waits to reclaim has converged too. */
void cw_observer_conclude(struct cw_observer *observer);

/* How long the network has been calm in all. */
cw_time cw_observer_idle_time(const struct cw_observer *observer, cw_time now);

#endif
