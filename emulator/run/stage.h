/* Scenes: the world's side of the roles that have sensors and actions of their own. A scene moves
 * what those roles serve, feeds each agent what it could sense, carries out its actions, and judges
 * the outcome from the ground truth. It decides nothing for any agent.
 *
 * A new one is a file that defines a cw_scene, and a row in the table of stage.c. */
#ifndef CW_EMULATOR_RUN_STAGE_H
#define CW_EMULATOR_RUN_STAGE_H

#include "emulator/run/backend.h"

struct cw_stage;

/* The times that a scene is given never go back. */
struct cw_scene {
    const char *name; /* of its section in a result */
    enum cw_role_id
        role; /* it is played if some node has this role, and sees that role's actions */

    /* At time 0, with every agent started. */
    void *(*open)(struct cw_stage *stage);
    void (*close)(void *scene);

    /* Moves on to `now`, and feeds the agents. Returns when to be called again, at the latest. */
    cw_time (*tend)(void *scene, cw_time now);

    /* Carries out an agent's Action. True if that is a change which counts towards convergence. */
    bool (*see)(void *scene, uint32_t node, cw_time time, const ProtobufCMessage *action);

    /* The world and the agents have just undergone an incident. */
    void (*undergo)(void *scene, const struct cw_incident *incident, cw_time now);

    /* Whether the agents have done what the world as it stands asks of them. */
    bool (*is_settled)(void *scene);

    /* Its section of the result, once it has been tended to the end; and that, for a person. */
    json_t *(*describe)(void *scene);
    void (*print)(const json_t *section, FILE *stream);
};

extern const struct cw_scene cw_scene_relay;
extern const struct cw_scene cw_scene_cover;
extern const struct cw_scene cw_scene_cluster;

/* Scenes may read `world` and `observer`. */
struct cw_stage {
    const struct cw_world *world;
    struct cw_observer *observer;
    const struct cw_backend *backend;
    void *backend_state;
    void *scenes[CW_ROLES]; /* by their rows; NULL for those not played */
    cw_time now;
};

/* The first four members must be filled in. The stage must not move. */
void cw_stage_open(struct cw_stage *stage);
void cw_stage_close(struct cw_stage *stage);

/* Brings the scenes and the observer up to date. Returns when to be called again. */
cw_time cw_stage_tend(struct cw_stage *stage, cw_time now);
void cw_stage_undergo(struct cw_stage *stage, const struct cw_incident *incident, cw_time now);

/* An object with a member for each scene. */
json_t *cw_stage_describe(struct cw_stage *stage);
void cw_stage_print(const json_t *result, FILE *stream);

/* For scenes: a node's position, or CW_NONE. */
static inline uint32_t cw_stage_find_node(const struct cw_stage *stage, const char *id)
{
    return cw_index_get(&stage->observer->node_of_key, cw_id_key(id));
}

/* For scenes. A node that is not running misses the reading. */
void cw_stage_feed(struct cw_stage *stage, uint32_t node, enum cw_role_id role,
                   const ProtobufCMessage *reading);

#endif
