/* One action of the agent, kept for the drivers and for those who watch the control socket. */
#ifndef CW_NODE_DRIVERS_EVENT_H
#define CW_NODE_DRIVERS_EVENT_H

#include "node/core/role.h"
#include "node/host/json_line.h"

struct cw_event {
    const struct cw_action_kind *kind;
    uint32_t role;
    char *members;          /* of a JSON object, from "event" on; the owner frees it */
    struct cw_bytes action; /* for cw_action_decode; it is freed with `members` */
    cw_time decided_at;
    bool is_due; /* the drivers have yet to be given it */
};

/* For an action of the step that the agent has just taken. */
struct cw_event cw_event_of_action(const struct cw_agent *agent, const struct cw_actions *actions,
                                   size_t position, cw_time now);

/* The caller frees it. */
char *cw_event_line(const struct cw_event *event, const char *node, cw_time now);

#endif
