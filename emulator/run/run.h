/* Plays a scenario on a backend. */
#ifndef CW_EMULATOR_RUN_RUN_H
#define CW_EMULATOR_RUN_RUN_H

#include "emulator/run/audit.h"
#include "emulator/run/backend.h"

/* Scenes may read all of it. */
struct cw_run {
    const struct cw_backend *backend;
    void *backend_state; /* NULL once the run has ended */
    struct cw_world world;
    struct cw_observer observer;
    cw_open_scenes scenes;
    cw_time duration; /* so far */
    cw_time now;      /* the latest time that scenes have been given */

    /* At the end. */
    struct cw_backend_outcome outcome;
    struct cw_audit audit;
    json_t *sections; /* the scenes' parts of the result */
};

/* Called often while a run goes on. */
typedef void cw_progress(void *context, const struct cw_run *run, cw_time now);

/* Plays those of `scenes`, which ends in NULL, that the scenario calls for. `run` must not move,
 * and is to be freed either way. A run that does not converge is no failure. `progress` may be
 * NULL. */
bool cw_run_play(struct cw_run *run, const struct cw_scenario *scenario,
                 const struct cw_scene *const *scenes, const struct cw_backend *backend,
                 cw_progress *progress, void *context, struct cw_error *error);
void cw_run_free(struct cw_run *run);

/* The state of a scene, or NULL if it is not played. */
void *cw_run_find_scene(const struct cw_run *run, const struct cw_scene *scene);

/* A node's position, or CW_NONE. */
static inline uint32_t cw_run_find_node(const struct cw_run *run, const char *id)
{
    return cw_index_get(&run->observer.node_of_key, cw_id_key(id));
}

/* For scenes. A node that is not running misses the reading. */
void cw_run_feed(struct cw_run *run, uint32_t node, uint32_t role, const ProtobufCMessage *reading);

#endif
