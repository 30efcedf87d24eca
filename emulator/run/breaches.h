/* What the audits of all roles share: why a rule was broken, and for how long. */
#ifndef CW_EMULATOR_RUN_BREACHES_H
#define CW_EMULATOR_RUN_BREACHES_H

#include "common/json.h"
#include "emulator/world/reach.h"

/* Only the first is the protocol's fault. */
enum cw_breach_cause {
    CW_BREACH_PROTOCOL,
    CW_BREACH_UNCOORDINATED, /* the two have no control path within the scope */
    CW_BREACH_RECLAIM,       /* one was out of the other's reach for reclaim_after_s */
    CW_BREACH_SENSING,       /* something moved or appeared, and a station has yet to act on it */
    CW_BREACH_CAUSES,
};

struct cw_breach {
    uint32_t a, b; /* nodes; the same twice for a fault of one alone */
    enum cw_breach_cause cause;
    cw_time since;
};

static inline bool cw_breach_is_between(struct cw_breach breach, uint32_t a, uint32_t b)
{
    return (breach.a == a && breach.b == b) || (breach.a == b && breach.b == a);
}

/* The world, played again from time 0, to tell which nodes could have agreed. */
struct cw_causes {
    struct cw_world world;
    struct cw_reach reach;
    struct cw_index uncoordinated;
    cw_positions told; /* the nodes that the run told of the last incident's site */
};

/* `uncoordinated` are the role's pairs that have no path within the scope. */
void cw_causes_init(struct cw_causes *causes, const struct cw_scenario *scenario,
                    const cw_pairs *uncoordinated);
void cw_causes_free(struct cw_causes *causes);
void cw_causes_apply(struct cw_causes *causes, const struct cw_incident *incident, cw_time now);
enum cw_breach_cause cw_causes_between(const struct cw_causes *causes, uint32_t a, uint32_t b,
                                       cw_time now);

/* Whether the two of a breach can talk now, and so should end it. */
bool cw_causes_can_settle(const struct cw_causes *causes, struct cw_breach breach);

/* All zeros is none, at time 0. */
struct cw_breaches {
    size_t count[CW_BREACH_CAUSES]; /* even those that ended at once */
    cw_time time[CW_BREACH_CAUSES]; /* during which there was at least one */
    struct cw_breach first;         /* of those that are the protocol's fault */
    CW_LIST(struct cw_breach) open; /* the caller closes them, and frees this */
    cw_time now;
};

/* The first is for a breach that takes no time. The second is false if the pair has one open. */
void cw_breaches_count(struct cw_breaches *breaches, struct cw_breach breach);
bool cw_breaches_open(struct cw_breaches *breaches, struct cw_breach breach);

void cw_breaches_pass_time(struct cw_breaches *breaches, cw_time now);

/* The open ones that their nodes could settle. */
size_t cw_breaches_count_standing(const struct cw_breaches *breaches,
                                  const struct cw_causes *causes);

/* The `safety` of a role's section. */
json_t *cw_breaches_json(const struct cw_breaches *breaches, const struct cw_scenario *scenario,
                         size_t standing);

#endif
