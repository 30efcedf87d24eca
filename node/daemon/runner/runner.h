/* Steps the agent core in real time, and carries out what each step gives: the log, the radio, the
 * messages, the state file and the next deadline. */
#ifndef CW_NODE_DAEMON_RUNNER_RUNNER_H
#define CW_NODE_DAEMON_RUNNER_RUNNER_H

#include "node/core/agent.h"
#include "node/daemon/runner/state.h"
#include "node/daemon/transport/shaper.h"
#include "node/drivers/queue.h"
#include "node/host/worker.h"

/* Sees a step before its messages are sent. `lateness` is how long past its deadline it came. */
struct cw_step_watcher {
    void (*see)(void *context, const struct cw_input *input, const struct cw_update *update,
                cw_time lateness);
    void *context;
};

struct cw_runner_counts {
    uint64_t sent[CW_MESSAGE_TYPES], sent_bytes, received, received_bytes, withheld;
    uint64_t notices[CW_NOTICE_KINDS], air_changes, actions;
};

/* The owner fills in the first group, and leaves the rest zero. */
struct cw_runner {
    struct cw_loop *loop;
    const struct cw_log *log;
    const struct cw_config *config;
    uint64_t seed; /* different at every start */
    struct cw_state_file state_file;
    struct cw_shaper shaper;
    struct cw_step_watcher watcher; /* optional */

    struct cw_agent *agent; /* NULL until it is started */
    struct cw_update update;
    struct cw_worker workers[CW_MAX_ROLES];
    struct cw_drivers drivers;
    struct cw_driver_queue *radio; /* NULL unless some driver acts */
    bool is_leaving;
    cw_time started_at;
    struct cw_runner_counts counts;
};

/* Opens the drivers. Free it either way. */
bool cw_runner_open(struct cw_runner *runner, struct cw_error *error);
void cw_runner_free(struct cw_runner *runner);

void cw_runner_start(struct cw_runner *runner, const struct cw_surroundings *sensed);

/* Fills in the input's time. Stops the loop once the agent has left. */
void cw_runner_step(struct cw_runner *runner, struct cw_input input);

/* Goes off air, and then tells its peers. If the radio will not, it stops the loop and tells none.
 */
void cw_runner_leave(struct cw_runner *runner);

/* Call when the loop's timer fires. */
void cw_runner_tend(struct cw_runner *runner, cw_time now);

/* Gives the agent the peers of a new configuration, which it borrows. */
void cw_runner_reconfigure(struct cw_runner *runner, const struct cw_config *config);

#endif
