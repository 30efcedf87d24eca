/* What a relay tells the leading gateway: the traffic that it expects until the next routes. */
#ifndef CW_NODE_ROLES_RELAY_LOAD_H
#define CW_NODE_ROLES_RELAY_LOAD_H

#include "node/roles/relay/users.h"

enum {
    CW_MAX_ONWARD = 16
};

struct cw_load {
    float own_bps;
    uint32_t count;
    uint64_t keys[CW_MAX_ONWARD];
    float onward_bps[CW_MAX_ONWARD];
};

/* All zeros but `user_bps` is a new one. */
struct cw_load_reporter {
    double user_bps;
    struct cw_load told;
    uint64_t told_to; /* a hash of the leader and its life */
    cw_time due_at, repeat_at;
};

/* Returns when to be called again. */
cw_time cw_load_report(struct cw_load_reporter *reporter, const struct cw_users *users,
                       const struct cw_entry *leader, struct cw_routes_version latest);

#endif
