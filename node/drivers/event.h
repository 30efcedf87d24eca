/* One event of the agent, as JSON for the hook and for those who watch. */
#ifndef CW_NODE_DRIVERS_EVENT_H
#define CW_NODE_DRIVERS_EVENT_H

#include "node/core/agent.h"
#include "node/host/json_line.h"

struct cw_event_kind {
    const char *event;
    const char *topic; /* under which the plan shows the latest; NULL for a passing event */
    bool is_setting;   /* it replaces its role's last one; anything else is only a report */
    bool is_lasting;   /* it still holds after a time off air */
    bool is_promised;  /* its role tells others at once, so the runner must withhold that */
};

struct cw_event {
    const struct cw_event_kind *kind;
    enum cw_role_id role;
    char *members; /* of a JSON object, from "event" on; the owner frees it */
    cw_time decided_at;
    bool is_due, is_unconfirmed; /* for the radio: not yet run; not yet succeeded */
};

struct cw_event cw_event_of_air(const cw_transmissions *air, const struct cw_spectrum *spectrum,
                                cw_time now);
struct cw_event cw_event_of_action(const struct cw_actions *actions, size_t position, cw_time now);

/* The caller frees it. */
char *cw_event_line(const struct cw_event *event, const char *node, cw_time now);

/* Writes the member "links". */
void cw_put_links(struct cw_writer *writer, const cw_transmissions *air,
                  const struct cw_spectrum *spectrum);

#endif
