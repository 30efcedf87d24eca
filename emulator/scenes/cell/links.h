/* What is on air, judged by the radio model and the true positions of things. It shares no
 * reasoning with the agents' planners, and no search or range with what feeds their sensors. */
#ifndef CW_EMULATOR_SCENES_CELL_LINKS_H
#define CW_EMULATOR_SCENES_CELL_LINKS_H

#include "emulator/run/journal.h"
#include "emulator/run/neighbours.h"
#include "emulator/world/world.h"
#include "solvers/cells/plan.h"

struct cw_air_station {
    CW_LIST(struct cw_journal_link) links;
    double throughput_bps;
    cw_positions primaries[CW_SITE_KINDS]; /* the world's that could matter to a link of it */
    size_t primaries_version;              /* the air's, when those were found */
};

/* What one user has received. */
struct cw_meter {
    double bits, rate_bps;
    cw_time since;
};

struct cw_air {
    const struct cw_world *world;
    const struct cw_journal *journal;
    struct cw_air_station *stations; /* by node */
    struct cw_meter *meters;         /* by the journal's users */
    double throughput_bps;
    struct cw_neighbours neighbours; /* the nodes that are close enough to clash */
    size_t primaries_version;        /* rises when a primary comes, moves or goes */
};

void cw_air_init(struct cw_air *air, const struct cw_world *world,
                 const struct cw_journal *journal);
void cw_air_free(struct cw_air *air);

/* Takes in a CW_JOURNAL_AIR. True if it adds or raises a link. */
bool cw_air_set(struct cw_air *air, const struct cw_journal_entry *entry);

/* Works out a node's throughput again, after its users may have moved. */
void cw_air_reckon(struct cw_air *air, uint32_t node, cw_time now);

/* Whether a node breaks a rule whatever others do: a link is too weak or jammed, harms a primary
 * user, or shares its channel or user with another of the node's. */
bool cw_air_is_at_fault(struct cw_air *air, uint32_t node);

bool cw_air_do_clash(const struct cw_air *air, uint32_t a, uint32_t b);

/* Call after the world has applied an incident of a site. Sets `concerned` to the nodes that have a
 * link to that user, or one in trouble with that primary where it is now. */
void cw_air_see_site(struct cw_air *air, const struct cw_incident *incident,
                     cw_positions *concerned);

/* Appends the links to users that exist, with the nodes as stations. */
void cw_air_to_plan(const struct cw_air *air, struct cw_plan *plan);

/* The sum of all that such a plan delivers at a primary user, on its channel. */
double cw_air_interference_w(const struct cw_world *world, const struct cw_plan *plan,
                             const struct cw_site *primary);

/* The mean rate since time 0 of each user that exists now. The caller frees it. */
double *cw_air_mean_rates_bps(struct cw_air *air, cw_time now);

#endif
