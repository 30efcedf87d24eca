/* A schedule being worked on: who owns each cell, and the rates that water-filling then gives. Any
 * change can be undone. For use inside solvers/cluster.
 *
 * Powers are shares of the sender's limit, and rates are nats summed over the cells. */
#ifndef CW_SOLVERS_CLUSTER_RESOURCES_H
#define CW_SOLVERS_CLUSTER_RESOURCES_H

#include "solvers/cluster/schedule.h"
#include "solvers/cluster/water_filling.h"

/* A rate this close under its demand meets it. */
#define CW_RESOURCES_ROUNDING 1e-12

/* A link on a subcarrier, at full power. */
struct cw_resources_tone {
    double noise, log_snr; /* `noise` is INFINITY if it is of no use */
    double alone;          /* its rate */
};

/* A link in a slot. */
struct cw_resources_turn {
    uint32_t first; /* of its cells, or CW_NONE */
    double rate;
    double level, log_level, inverse_level; /* of the water; INFINITY if power is to spare */
};

struct cw_resources_link {
    uint32_t sender, receiver; /* a sender's number is that of its first link */
    uint32_t sibling;          /* the sender's next link, or CW_NONE */
    bool shares;               /* its sender has other links */
    bool is_refused;
    double power_w, demand;
    double capacity; /* its rate if it had every cell */

    double need;   /* what it is held to at present */
    double weight; /* what one more nat of it is worth */
    double rate, utility;
    double lack; /* the share of its need that is missing */

    double step, stride; /* the last change of its weight, and how boldly to make the next */
    double wet;          /* how many of its cells would take more power */
};

struct cw_resources_cell {
    uint32_t slot, subcarrier;
    uint32_t owner;          /* or CW_NONE */
    uint32_t next, previous; /* in the owner's turn */
};

struct cw_resources_score {
    double lack, utility;
};

/* A state to compare with or go back to. */
struct cw_resources_mark {
    size_t changes;
    struct cw_resources_score score;
};

struct cw_resources_change {
    double *value; /* NULL if a cell changed hands */
    double old;
    uint32_t cell, owner;
};

struct cw_resources {
    const struct cw_cluster_problem *problem;
    uint32_t link_count, subcarriers, slots, cell_count; /* of one period */
    bool is_fair, has_rivals, has_siblings;
    double bps_per_nat, most_rate;
    struct cw_water water;
    double margin; /* how closely links that share a sender are held to their needs */

    struct cw_resources_link *links;
    struct cw_resources_tone *tones;   /* by link, then subcarrier */
    struct cw_resources_turn *turns;   /* by link, then slot */
    struct cw_resources_cell *cells;   /* by slot, then subcarrier */
    uint32_t *sending, *receiving;     /* counts of cells, by node and then slot */
    struct cw_subchannel *subchannels; /* scratch, for one slot */
    CW_LIST(struct cw_resources_change) changes;

    /* Work is counted in visits to a cell, in place of time. Searches stop at `allowance`, and even
     * the paper's steps at `last_resort`. */
    uint64_t work, allowance, last_resort;
};

/* The problem has at least one link and one cell. No link has a need yet. */
void cw_resources_init(struct cw_resources *resources, const struct cw_cluster_problem *problem);
void cw_resources_free(struct cw_resources *resources);

/* Changes a cell's owner, which may be CW_NONE. Rates are stale until cw_resources_fill. */
void cw_resources_give(struct cw_resources *resources, uint32_t cell, uint32_t link);
void cw_resources_set(struct cw_resources *resources, double *value, double to);

struct cw_resources_score cw_resources_score(const struct cw_resources *resources);
struct cw_resources_mark cw_resources_mark(struct cw_resources *resources);
void cw_resources_undo(struct cw_resources *resources, struct cw_resources_mark mark);

/* Undoes the changes unless they lowered the lack, or kept it and raised the utility. */
bool cw_resources_keep_if_better(struct cw_resources *resources, struct cw_resources_mark mark);

/* power.c: shares out the power of a link's sender again after a change in one slot, or in any if
 * that is CW_NONE. The link may be CW_NONE too. */
void cw_resources_fill(struct cw_resources *resources, uint32_t link, uint32_t slot);

/* power.c: these change the resource grid and fill what they touch. */
void cw_resources_move(struct cw_resources *resources, uint32_t cell, uint32_t link);
void cw_resources_load(struct cw_resources *resources, const uint32_t *owners);
void cw_resources_hold(struct cw_resources *resources, uint32_t link, double need);

/* power.c: a link's rate in a slot with all its sender's power, on the subcarriers where `owners`
 * has it or nobody. */
double cw_resources_reach(struct cw_resources *resources, uint32_t link, const uint32_t *owners);

static inline const struct cw_resources_tone *
cw_resources_tone(const struct cw_resources *resources, uint32_t link, uint32_t subcarrier)
{
    return &resources->tones[link * resources->subcarriers + subcarrier];
}

static inline struct cw_resources_turn *cw_resources_turn(const struct cw_resources *resources,
                                                          uint32_t link, uint32_t slot)
{
    return &resources->turns[link * resources->slots + slot];
}

static inline bool cw_resources_is_spent(const struct cw_resources *resources)
{
    return resources->work >= resources->allowance;
}

/* Whether half-duplex keeps two links out of one slot. */
static inline bool cw_resources_are_rivals(const struct cw_resources *resources, uint32_t a,
                                           uint32_t b)
{
    return resources->links[a].sender == resources->links[b].receiver ||
           resources->links[a].receiver == resources->links[b].sender;
}

static inline bool cw_resources_may_send(const struct cw_resources *resources, uint32_t link,
                                         uint32_t slot)
{
    const struct cw_resources_link *it = &resources->links[link];
    return !it->is_refused && (!resources->has_rivals ||
                               (!resources->receiving[it->sender * resources->slots + slot] &&
                                !resources->sending[it->receiver * resources->slots + slot]));
}

static inline double cw_resources_utility(const struct cw_resources *resources, double rate)
{
    return resources->is_fair ? log1p(rate * resources->bps_per_nat) : rate;
}

/* The utility's slope. */
static inline double cw_resources_slope(const struct cw_resources *resources, double rate)
{
    return resources->is_fair ? 1 / (rate + 1 / resources->bps_per_nat) : 1;
}

/* A tone's rate at a turn's water level, less the rate that its power would bring elsewhere. Rate
 * is concave in power, so taking the cell gains at most this, and giving it up loses at least this.
 */
static inline double cw_resources_worth_at(const struct cw_resources *resources,
                                           const struct cw_resources_tone *tone,
                                           const struct cw_resources_turn *turn)
{
    if (tone->noise >= turn->level)
        return 0;
    double rate = tone->log_snr + turn->log_level, depth = tone->noise * turn->inverse_level;
    double worth = rate > resources->most_rate
                       ? resources->most_rate - resources->water.most_snr * depth
                       : rate - 1 + depth;
    return CW_MIN(worth, tone->alone);
}

static inline double cw_resources_worth(const struct cw_resources *resources, uint32_t link,
                                        uint32_t cell)
{
    const struct cw_resources_cell *it = &resources->cells[cell];
    return link == CW_NONE
               ? 0
               : cw_resources_worth_at(resources,
                                       cw_resources_tone(resources, link, it->subcarrier),
                                       cw_resources_turn(resources, link, it->slot));
}

static inline void cw_resources_set_level(struct cw_resources_turn *turn, double level)
{
    turn->level = level;
    turn->log_level = log(level);
    turn->inverse_level = 1 / level;
}

#endif
