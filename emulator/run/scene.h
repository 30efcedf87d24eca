/* A scene is the emulated world of one role. It moves what the role serves, feeds each agent what
 * it could sense, carries out the agent's actions, and judges the outcome from the ground truth. It
 * decides nothing for any agent.
 *
 * A new one is a folder of emulator/scenes that defines a cw_scene, and a row in the table there.
 */
#ifndef CW_EMULATOR_RUN_SCENE_H
#define CW_EMULATOR_RUN_SCENE_H

#include "common/json.h"
#include "emulator/scenario/rules.h"
#include "protocol/wire.h"

struct cw_run;
struct cw_world;

/* A number of a result. Lists of them end in a row of zeros. */
struct cw_result_figure {
    const char *path; /* such as "relay.packets.mean_delay_s" */
    const char *label;
    const char *column; /* if not NULL, every sweep has the figure, under this name */
};

/* What a scene's `safety` counts that no other role has. Lists end in a row of zeros. */
struct cw_safety_count {
    const char *key;
    const char *words; /* that follow the number in a summary */
};

/* What the entries of a list in a scene's section are on a map. */
enum cw_map_shape {
    CW_MAP_NODES,   /* each describes the node `id`, and may place it at `x_m` and `y_m` */
    CW_MAP_USERS,   /* each is a further user `id`, at `x_m` and `y_m` */
    CW_MAP_LINES,   /* between two nodes */
    CW_MAP_SERVICE, /* from a node to a user, both of which get its `rate_bps` */
    CW_MAP_GROUPS,  /* each node in the list `to` gets the entry's `from` */
    CW_MAP_TRACKS,  /* each has a name at `from`, and `points` */
};

/* Lists of them end in a row of zeros. */
struct cw_map_layer {
    const char *list;
    enum cw_map_shape shape;
    const char *kind;      /* of the features that it adds, if any */
    const char *from, *to; /* keys of an entry */
    const char *inner;   /* if not NULL, the entries are in this list of `list`, or of each in it */
    const char *counted; /* if not NULL, a list of an entry whose length is a figure */
};

typedef CW_LIST(int64_t) cw_track_numbers;

/* Only `name`, `role`, `open`, `close` and `describe` are needed. The times that a scene is given
 * never go back, unless it has an `off_action`. */
struct cw_scene {
    const char *name; /* of its section in a result */
    uint32_t role;    /* it is played if some node has this role, and sees that role's actions */
    bool is_always_played;
    const struct cw_role_rules *rules; /* its section of a scenario, checks, and who is linked */

    /* Another scene of the role, which is played in its place in the scenarios that
     * `is_for_variant` accepts. The rules and layers are those of this one. */
    const struct cw_scene *variant;
    bool (*is_for_variant)(const struct cw_scenario *scenario);

    /* `open` comes before the agents exist, and `start` at time 0, once they all run. A scene stays
     * open until the run is freed. */
    void *(*open)(struct cw_run *run);
    void (*start)(void *scene);
    void (*close)(void *scene);

    /* Moves on to `now`, and feeds the agents. Returns when to be called again, at the latest. */
    cw_time (*advance)(void *scene, cw_time now);

    /* Carries out an agent's Action. True if that is a change which counts towards convergence. */
    bool (*on_action)(void *scene, uint32_t node, cw_time time, const ProtobufCMessage *action);

    /* For a role whose actions say all that a node has on air: the action that says "nothing". Any
     * node that stops is taken to have made it. Such a role's actions reach `on_action` during the
     * agent's step, so it may feed no agent, and any change means converging anew. */
    const ProtobufCMessage *off_action;

    /* The world and the agents have just undergone an incident. */
    void (*on_incident)(void *scene, const struct cw_incident *incident, cw_time now);

    /* Whether the agents have done what the world as it stands asks of them. */
    bool (*is_settled)(void *scene);

    /* After `describe`: whether the agents kept up with a world that never let them rest. Such a
     * run counts as converged. */
    bool (*has_kept_up)(const void *scene);

    /* Writes its part of the progress line, such as "12 links on air, ". */
    void (*print_progress)(const void *scene, FILE *stream);

    /* Once the run has ended: audits the journal, and returns its section of the result, or NULL.
     * The section's `safety` is added to the result's, and is best made by cw_breaches_json. */
    json_t *(*describe)(void *scene);

    /* Adds what lies outside its section to a result that is otherwise complete. */
    void (*extend_result)(const void *scene, json_t *result);

    /* For a person: its section, and any lines that follow the one on safety. Without `print`, the
     * summary lists its figures. */
    void (*print)(const json_t *section, FILE *stream);
    void (*print_safety)(const json_t *result, FILE *stream);

    const struct cw_result_figure
        *figures;                      /* a sweep's columns, and a report's if it has no view */
    const struct cw_map_layer *layers; /* what `convert` takes from its section */
    const struct cw_safety_count *safety_counts;
    bool shares_spectrum; /* the summary counts clashes even if there are none */

    /* For the report: a named track of what each node has in force, which is empty while the node
     * is stopped. `record` appends an action's numbers, or is false if it leaves the track as is.
     */
    const char *track;
    bool (*record)(const void *scene, const ProtobufCMessage *action, cw_track_numbers *numbers);

    /* Optional: updates those of a node's numbers that depend on where sites stand. True if any
     * changed. */
    bool (*revise)(const void *scene, const struct cw_world *world, uint32_t node,
                   cw_track_numbers *numbers);

    /* Adds anything else that its view needs to the report's history. */
    void (*extend_history)(const void *scene, json_t *history);
};

/* A scene of a run. */
struct cw_open_scene {
    const struct cw_scene *scene;
    void *state;
};

typedef CW_LIST(struct cw_open_scene) cw_open_scenes;

#endif
