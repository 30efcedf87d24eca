/* A schedule being worked on: who owns each cell, and the rates that water-filling then gives. Any
 * change can be undone. For use inside solvers/cluster.
 *
 * Powers are shares of the sender's limit, and rates are nats summed over the cells. */
#ifndef CW_SOLVERS_CLUSTER_SHEET_H
#define CW_SOLVERS_CLUSTER_SHEET_H

#include "solvers/cluster/schedule.h"
#include "solvers/cluster/water.h"

/* A rate this close under its demand meets it. */
#define CW_SHEET_ROUNDING 1e-12

/* A link on a subcarrier, at full power. */
struct cw_sheet_tone {
    double noise, log_snr; /* `noise` is INFINITY if it is of no use */
    double alone;          /* its rate */
};

/* A link in a slot. */
struct cw_sheet_turn {
    uint32_t first; /* of its cells, or CW_NONE */
    double rate;
    double level, log_level, inverse_level; /* of the water; INFINITY if power is to spare */
};

struct cw_sheet_link {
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

struct cw_sheet_cell {
    uint32_t slot, subcarrier;
    uint32_t owner;          /* or CW_NONE */
    uint32_t next, previous; /* in the owner's turn */
};

struct cw_sheet_score {
    double lack, utility;
};

/* A state to compare with or go back to. */
struct cw_sheet_mark {
    size_t changes;
    struct cw_sheet_score score;
};

struct cw_sheet_change {
    double *value; /* NULL if a cell changed hands */
    double old;
    uint32_t cell, owner;
};

struct cw_sheet {
    const struct cw_cluster_problem *problem;
    uint32_t link_count, subcarriers, slots, cell_count; /* of one period */
    bool is_fair, has_rivals, has_siblings;
    double bps_per_nat, most_rate;
    struct cw_water water;
    double margin; /* how closely links that share a sender are held to their needs */

    struct cw_sheet_link *links;
    struct cw_sheet_tone *tones;   /* by link, then subcarrier */
    struct cw_sheet_turn *turns;   /* by link, then slot */
    struct cw_sheet_cell *cells;   /* by slot, then subcarrier */
    uint32_t *sending, *receiving; /* counts of cells, by node and then slot */
    struct cw_vessel *vessels;     /* scratch, for one slot */
    CW_LIST(struct cw_sheet_change) changes;

    /* Work is counted in visits to a cell, in place of time. Searches stop at `allowance`, and even
     * the paper's steps at `last_resort`. */
    uint64_t work, allowance, last_resort;
};

/* The problem has at least one link and one cell. No link has a need yet. */
void cw_sheet_init(struct cw_sheet *sheet, const struct cw_cluster_problem *problem);
void cw_sheet_free(struct cw_sheet *sheet);

/* Changes a cell's owner, which may be CW_NONE. Rates are stale until cw_sheet_fill. */
void cw_sheet_give(struct cw_sheet *sheet, uint32_t cell, uint32_t link);
void cw_sheet_set(struct cw_sheet *sheet, double *value, double to);

struct cw_sheet_score cw_sheet_score(const struct cw_sheet *sheet);
struct cw_sheet_mark cw_sheet_mark(struct cw_sheet *sheet);
void cw_sheet_undo(struct cw_sheet *sheet, struct cw_sheet_mark mark);

/* Undoes the changes unless they lowered the lack, or kept it and raised the utility. */
bool cw_sheet_keep_if_better(struct cw_sheet *sheet, struct cw_sheet_mark mark);

/* power.c: shares out the power of a link's sender again after a change in one slot, or in any if
 * that is CW_NONE. The link may be CW_NONE too. */
void cw_sheet_fill(struct cw_sheet *sheet, uint32_t link, uint32_t slot);

/* power.c: these change the sheet and fill what they touch. */
void cw_sheet_move(struct cw_sheet *sheet, uint32_t cell, uint32_t link);
void cw_sheet_load(struct cw_sheet *sheet, const uint32_t *owners);
void cw_sheet_hold(struct cw_sheet *sheet, uint32_t link, double need);

/* power.c: a link's rate in a slot with all its sender's power, on the subcarriers where `owners`
 * has it or nobody. */
double cw_sheet_reach(struct cw_sheet *sheet, uint32_t link, const uint32_t *owners);

static inline const struct cw_sheet_tone *cw_sheet_tone(const struct cw_sheet *sheet, uint32_t link,
                                                        uint32_t subcarrier)
{
    return &sheet->tones[link * sheet->subcarriers + subcarrier];
}

static inline struct cw_sheet_turn *cw_sheet_turn(const struct cw_sheet *sheet, uint32_t link,
                                                  uint32_t slot)
{
    return &sheet->turns[link * sheet->slots + slot];
}

static inline bool cw_sheet_is_spent(const struct cw_sheet *sheet)
{
    return sheet->work >= sheet->allowance;
}

/* Whether half-duplex keeps two links out of one slot. */
static inline bool cw_sheet_are_rivals(const struct cw_sheet *sheet, uint32_t a, uint32_t b)
{
    return sheet->links[a].sender == sheet->links[b].receiver ||
           sheet->links[a].receiver == sheet->links[b].sender;
}

static inline bool cw_sheet_may_send(const struct cw_sheet *sheet, uint32_t link, uint32_t slot)
{
    const struct cw_sheet_link *it = &sheet->links[link];
    return !it->is_refused &&
           (!sheet->has_rivals || (!sheet->receiving[it->sender * sheet->slots + slot] &&
                                   !sheet->sending[it->receiver * sheet->slots + slot]));
}

static inline double cw_sheet_utility(const struct cw_sheet *sheet, double rate)
{
    return sheet->is_fair ? log1p(rate * sheet->bps_per_nat) : rate;
}

/* The utility's slope. */
static inline double cw_sheet_slope(const struct cw_sheet *sheet, double rate)
{
    return sheet->is_fair ? 1 / (rate + 1 / sheet->bps_per_nat) : 1;
}

/* A tone's rate at a turn's water level, less the rate that its power would bring elsewhere. Rate
 * is concave in power, so taking the cell gains at most this, and giving it up loses at least this.
 */
static inline double cw_sheet_worth_at(const struct cw_sheet *sheet,
                                       const struct cw_sheet_tone *tone,
                                       const struct cw_sheet_turn *turn)
{
    if (tone->noise >= turn->level)
        return 0;
    double rate = tone->log_snr + turn->log_level, depth = tone->noise * turn->inverse_level;
    double worth = rate > sheet->most_rate ? sheet->most_rate - sheet->water.most_snr * depth
                                           : rate - 1 + depth;
    return CW_MIN(worth, tone->alone);
}

static inline double cw_sheet_worth(const struct cw_sheet *sheet, uint32_t link, uint32_t cell)
{
    const struct cw_sheet_cell *it = &sheet->cells[cell];
    return link == CW_NONE ? 0
                           : cw_sheet_worth_at(sheet, cw_sheet_tone(sheet, link, it->subcarrier),
                                               cw_sheet_turn(sheet, link, it->slot));
}

static inline void cw_sheet_set_level(struct cw_sheet_turn *turn, double level)
{
    turn->level = level;
    turn->log_level = log(level);
    turn->inverse_level = 1 / level;
}

#endif
