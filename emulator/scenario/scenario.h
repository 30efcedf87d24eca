/* A scenario, checked and fully worked out: what is generated or left out has been filled in. */
#ifndef CW_EMULATOR_SCENARIO_H
#define CW_EMULATOR_SCENARIO_H

#include <stdio.h>

#include "common/error.h"
#include "common/kdtree.h"
#include "emulator/scenario/movement.h"
#include "node/config/impairment.h"
#include "node/core/settings.h"
#include "radio/backhaul.h"
#include "radio/network.h"

enum {
    CW_MAX_NODES = 100000,
    CW_MAX_LINKS = 2000000, /* and as many pairs of rivals */
    CW_MAX_INCIDENTS = 100000,
};

/* A link that loses more is judged down again and again, so it counts as no path for safety. */
#define CW_WORST_USABLE_LOSS 0.7

/* Two nodes that can talk, both ways. */
struct cw_scenario_link {
    uint32_t a, b;            /* positions in `nodes` */
    struct cw_impairment own; /* NAN where `network` applies: see cw_scenario_impairment */
};

enum cw_incident_kind {
    CW_INCIDENT_KILL,
    CW_INCIDENT_RESTART, /* of a running node too, which is killed first */
    CW_INCIDENT_LEAVE,
    CW_INCIDENT_PAUSE,
    CW_INCIDENT_RESUME,
    CW_INCIDENT_PARTITION, /* replaces any earlier partition */
    CW_INCIDENT_CUT,       /* a link carries nothing */
    CW_INCIDENT_ONE_WAY,   /* a link carries messages from `node` to `other` only */
    CW_INCIDENT_HEAL,      /* ends every partition, cut and one-way link */
    CW_INCIDENT_ADD,
    CW_INCIDENT_MOVE,
    CW_INCIDENT_REMOVE,
};

/* An entry of the scenario's `events`. It may find nothing to do, as when it kills a dead node. */
struct cw_incident {
    double at_s;
    enum cw_incident_kind kind;
    uint32_t node, other;         /* positions in `nodes` */
    CW_LIST(cw_positions) groups; /* of a partition; nodes not named form one more group */
    enum cw_site_kind site_kind;
    struct cw_site site; /* whole: as it stands after an add or a move, or before a removal */
};

struct cw_scenario {
    uint64_t seed;
    struct cw_spectrum spectrum; /* zeros if no node has the cell role, and it is left out */
    struct cw_backhaul backhaul;
    CW_LIST(struct cw_node) nodes;
    struct cw_surroundings surroundings; /* at time 0 */
    CW_LIST(struct cw_scenario_link) links;
    struct cw_impairment network;
    struct cw_settings agent;
    struct cw_mobility mobility;
    CW_LIST(struct cw_incident) incidents; /* in time order, and as written among equals */
    double duration_s;                     /* NAN: stop once converged after the last incident */
    double give_up_after_s; /* without a duration: the wait after the last incident */

#define CW_SECTION(name) struct cw_##name *name; /* see section.h */
#include "emulator/scenario/sections.inc"
#undef CW_SECTION

    /* Worked out over every place that a user ever takes, as positions in `nodes`. */
    cw_pairs rivals;
    cw_pairs uncoordinated; /* the rivals with no path of at most `scope_hops` links between them */

    /* The same two for the other roles: see casting.h. */
    cw_pairs partners, strangers;
};

/* Changes to a scenario from the command line, each KEY=VALUE. */
struct cw_overrides {
    const char *const *items;
    size_t count;
};

/* On failure nothing is left to free. `name` stands for the file in errors. */
bool cw_scenario_load(const char *path, struct cw_overrides overrides, struct cw_scenario *scenario,
                      struct cw_error *error);
/* The same, for a caller that cannot do without one top-level key, such as "nodes". */
bool cw_scenario_load_with(const char *key, const char *path, struct cw_overrides overrides,
                           struct cw_scenario *scenario, struct cw_error *error);
bool cw_scenario_parse(struct cw_bytes bytes, const char *name, struct cw_overrides overrides,
                       struct cw_scenario *scenario, struct cw_error *error);
void cw_scenario_free(struct cw_scenario *scenario);

/* Writes one JSON object that loads as exactly this scenario. */
void cw_scenario_write(const struct cw_scenario *scenario, FILE *stream);

/* Writes a line for each thing that is allowed but probably not meant, such as uncoordinated
 * rivals. */
void cw_scenario_warn(const struct cw_scenario *scenario, FILE *stream);

/* The same, but names every case of a kind and not just the first few. */
void cw_scenario_warn_fully(const struct cw_scenario *scenario, FILE *stream);

bool cw_scenario_has_role(const struct cw_scenario *scenario, uint32_t role);

/* Whether two relays receive each other well enough to carry packets. */
bool cw_scenario_are_in_range(const struct cw_scenario *scenario, uint32_t a, uint32_t b);

/* How many of the users at time 0 some station could serve, primaries aside. */
size_t cw_scenario_users_in_reach(const struct cw_scenario *scenario);

struct cw_impairment cw_scenario_impairment(const struct cw_scenario *scenario,
                                            const struct cw_scenario_link *link);

/* The nodes with the cell role, in order, and the surroundings at time 0. The caller frees
 * `stations.items`; the rest is borrowed. */
struct cw_network cw_scenario_network(const struct cw_scenario *scenario);

/* The incident's key in a file, such as "add_primary_user". */
const char *cw_incident_name(const struct cw_incident *incident);

#endif
