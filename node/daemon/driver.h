/* Steps the agent core in real time, and carries out what each step gives: the log, the messages,
 * the state file and the next deadline. */
#ifndef CW_NODE_DAEMON_DRIVER_H
#define CW_NODE_DAEMON_DRIVER_H

#include "node/agent.h"
#include "node/daemon/shaper.h"
#include "node/daemon/state.h"
#include "node/daemon/worker.h"

/* Sees a step before its messages are sent. `lateness` is how long past its deadline it came. */
struct cw_step_watcher {
    void (*see)(void *context, const struct cw_input *input, const struct cw_update *update,
                cw_time lateness);
    void *context;
};

/* The owner fills in the first group, and leaves the rest zero. */
struct cw_driver {
    struct cw_loop *loop;
    const struct cw_log *log;
    const struct cw_config *config;
    uint64_t seed; /* different at every start */
    struct cw_state_file state_file;
    struct cw_shaper shaper;
    struct cw_step_watcher watcher; /* optional */

    struct cw_agent *agent; /* NULL until it is started */
    struct cw_update update;
    struct cw_worker worker;
};

void cw_driver_free(struct cw_driver *driver);

void cw_driver_start(struct cw_driver *driver, const struct cw_surroundings *sensed);

/* Fills in the input's time. Stops the loop once the agent has left. */
void cw_driver_step(struct cw_driver *driver, struct cw_input input);

/* Call when the loop's timer fires. */
void cw_driver_tend(struct cw_driver *driver, cw_time now);

/* Gives the agent the peers and surroundings of a new configuration, which it borrows. */
void cw_driver_reconfigure(struct cw_driver *driver, const struct cw_config *config);

#endif
