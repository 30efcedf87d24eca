/* A scenario, checked and fully worked out: what is generated or left out has been filled in. */
#ifndef CW_EMULATOR_SCENARIO_H
#define CW_EMULATOR_SCENARIO_H

#include <stdio.h>

#include "common/error.h"
#include "common/kdtree.h"
#include "common/schema/schema.h"
#include "emulator/scenario/gains.h"
#include "emulator/scenario/movement.h"
#include "node/config/impairment.h"
#include "node/core/settings.h"
#include "radio/backhaul.h"
#include "radio/hearing.h"
#include "radio/network.h"

enum {
    CW_MAX_NODES = 100000,
    CW_MAX_LINKS = 2000000, /* and as many pairs of rivals */
    CW_MAX_INCIDENTS = 100000,
    CW_MAX_SCENARIO_SECTIONS = 32,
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

struct cw_scenario_part {
    const struct cw_field *field; /* see section.h */
    bool needs_nodes;             /* otherwise a scenario may have this section and no nodes */
};

/* What scenes, backends and tools add to the keys and rules that all scenarios have. */
struct cw_scenario_parts {
    const struct cw_role_rules *rules[CW_MAX_ROLES]; /* by role; NULL for none */
    struct cw_scenario_part sections[CW_MAX_SCENARIO_SECTIONS];
    size_t section_count;
};

/* Adds a section, unless it is NULL. */
void cw_scenario_parts_add(struct cw_scenario_parts *parts, const struct cw_field *section,
                           bool needs_nodes);

/* How well agents know the gains. */
struct cw_sensing_settings {
    double error_db;  /* the standard deviation of an error that is drawn once for each pair */
    double reporting; /* the share of users that tell their station what else they hear */
};

/* What gains follow from, beside positions. `spectrum` and `backhaul` point into it. */
struct cw_radio_map {
    struct cw_gains gains;
    struct cw_mounts mounts;
    struct cw_propagation of_spectrum, of_backhaul;
};

struct cw_scenario {
    uint32_t format;
    uint64_t seed;
    struct cw_spectrum spectrum; /* zeros if no node has the cell role, and it is left out */
    struct cw_backhaul backhaul;
    struct cw_propagation propagation; /* as written: see cw_scenario_propagation */
    struct cw_sensing_settings sensing;

    /* NULL if each role's own law gives its gains from distance, and agents know them exactly.
     * Otherwise no id stands in two lists. */
    struct cw_radio_map *radio_map;

    /* Every node and site has a position. If this is set, some were left out and have been guessed
     * from the gains: they are good for a picture, but are not the real ones. */
    bool positions_estimated;
    CW_LIST(struct cw_node) nodes;
    struct cw_surroundings surroundings; /* at time 0 */
    CW_LIST(struct cw_scenario_link) links;
    struct cw_impairment network;
    struct cw_settings agent;
    struct cw_mobility mobility;
    CW_LIST(struct cw_incident) incidents; /* in time order, and as written among equals */
    double duration_s;                     /* NAN: stop once converged after the last incident */
    double give_up_after_s; /* without a duration: the wait after the last incident */

    struct cw_scenario_parts parts;
    void *sections[CW_MAX_SCENARIO_SECTIONS]; /* by the parts' sections; see cw_scenario_section */

    /* By role, as positions in `nodes`: the pairs that must hear of each other, and those of them
     * with no path of at most `scope_hops` links. */
    cw_pairs partners[CW_MAX_ROLES], uncoordinated[CW_MAX_ROLES];
};

/* Changes to a scenario from the command line, each KEY=VALUE. */
struct cw_overrides {
    const char *const *items;
    size_t count;
};

/* Takes over the document. `needed`, unless NULL, is a top-level key that the caller cannot do
 * without, such as "nodes". On failure nothing is left to free. */
bool cw_scenario_read(const struct cw_scenario_parts *parts, struct cw_document *document,
                      const char *needed, struct cw_overrides overrides,
                      struct cw_scenario *scenario, struct cw_error *error);
void cw_scenario_free(struct cw_scenario *scenario);

/* Writes one JSON object that loads as exactly this scenario. */
void cw_scenario_write(const struct cw_scenario *scenario, FILE *stream);

/* Writes a line for each thing that is allowed but probably not meant, such as uncoordinated
 * rivals. */
void cw_scenario_warn(const struct cw_scenario *scenario, FILE *stream);

/* Only the lines on propagation, and on keys of the world that no role heeds. */
void cw_scenario_warn_of_radio(const struct cw_scenario *scenario, FILE *stream);

/* Like cw_scenario_warn, but names every case of a kind and not just the first few. */
void cw_scenario_warn_fully(const struct cw_scenario *scenario, FILE *stream);

/* The propagation for a role whose law is `own` unless the scenario names another model. */
struct cw_propagation cw_scenario_propagation(const struct cw_scenario *scenario,
                                              struct cw_propagation own);

/* How far a station of the cell role usually reaches; 0 with no spectrum or with measured gains. */
double cw_scenario_reach_m(const struct cw_scenario *scenario);

/* Finds the nodes that a terminal hears, by their position in `nodes`. The caller frees it. */
struct cw_hearing *cw_scenario_hear_nodes(const struct cw_scenario *scenario,
                                          struct cw_propagation propagation);

bool cw_scenario_has_role(const struct cw_scenario *scenario, uint32_t role);

struct cw_impairment cw_scenario_impairment(const struct cw_scenario *scenario,
                                            const struct cw_scenario_link *link);

/* The incident's key in a file, such as "add_primary_user". */
const char *cw_incident_name(const struct cw_incident *incident);

#endif
