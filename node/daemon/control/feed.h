/* What has been fed in since the start, and the inputs that it makes for the agent. */
#ifndef CW_NODE_DAEMON_CONTROL_FEED_H
#define CW_NODE_DAEMON_CONTROL_FEED_H

#include "node/daemon/control/request.h"
#include "node/daemon/runner/runner.h"

struct cw_feeder {
    struct cw_runner *runner;
    struct cw_surroundings sensed;
};

void cw_feeder_init(struct cw_feeder *feeder, struct cw_runner *runner);
void cw_feeder_free(struct cw_feeder *feeder);

/* A request that fails changes nothing. */
bool cw_feeder_obey(struct cw_feeder *feeder, const struct cw_request *request,
                    struct cw_error *error);

/* Fails if the node has a role that must stay where it started. */
bool cw_feeder_check_move(const struct cw_node *node, struct cw_error *error);

/* Feeds in the parts of the file's readings that are not as in `old`, which is NULL at the start.
 */
void cw_feeder_follow_readings(struct cw_feeder *feeder, const struct cw_config *old,
                               const struct cw_config *new);

/* Feeds in what has changed in the configuration file, and keeps the rest of what was fed in. A
 * move must have passed cw_feeder_check_move. */
void cw_feeder_follow_file(struct cw_feeder *feeder, const struct cw_config *old,
                           const struct cw_config *new);

#endif
