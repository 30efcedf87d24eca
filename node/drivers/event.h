/* One event of the agent, as JSON for the hook and for those who watch. */
#ifndef CW_NODE_DRIVERS_EVENT_H
#define CW_NODE_DRIVERS_EVENT_H

#include "node/core/role.h"
#include "node/host/json_line.h"

struct cw_event {
    const struct cw_action_kind *kind;
    uint32_t role;
    char *members; /* of a JSON object, from "event" on; the owner frees it */
    cw_time decided_at;
    bool is_due; /* the drivers have yet to be given it */
};

/* For an action of the step that the agent has just taken. */
struct cw_event cw_event_of_action(const struct cw_agent *agent, const struct cw_actions *actions,
                                   size_t position, cw_time now);

/* The caller frees it. */
char *cw_event_line(const struct cw_event *event, const char *node, cw_time now);

#endif
