/* Minimum-cost flow by the network simplex method, in exact integers. Arcs may be parallel, loop,
 * have lower bounds and cost less than nothing. The same network always gives the same flows.
 *
 * Every number is a signed integer of `words` 64-bit words (solvers/assignment/wide.h), so with one
 * word it is an int64_t. The caller picks a width that holds eight times each of these: the largest
 * cost times (nodes + 1), and the sum of the sizes of all supplies and bounds. */
#ifndef CW_SOLVERS_FLOW_FLOW_H
#define CW_SOLVERS_FLOW_FLOW_H

#include "common/memory.h"
#include "solvers/assignment/wide.h"
#include "solvers/deadline.h"

enum cw_flow_field {
    CW_FLOW_LOWER,
    CW_FLOW_UPPER, /* at least the lower bound */
    CW_FLOW_COST,
    CW_FLOW_AMOUNT, /* the answer */
    CW_FLOW_FIELDS,
};

struct cw_flow_arc {
    uint32_t from, to;
    bool unlimited; /* it has no upper bound */
};

struct cw_flow {
    size_t words; /* at most CW_WIDE_MAX_WORDS */
    uint32_t node_count;
    uint64_t *supplies;
    CW_LIST(struct cw_flow_arc) arcs;
    CW_LIST(uint64_t) numbers;
    bool *flooded; /* by node; see cw_flow_solve */
};

enum cw_flow_status {
    CW_FLOW_OPTIMAL,
    CW_FLOW_UNBALANCED, /* supplies and demands differ in total */
    CW_FLOW_INFEASIBLE,
    CW_FLOW_UNBOUNDED, /* feasible, with a cycle of negative cost and no limit */
    CW_FLOW_OUT_OF_TIME,
};

/* Nodes count from 0, and start with no supply. */
struct cw_flow cw_flow_make(uint32_t node_count, size_t words);
void cw_flow_free(struct cw_flow *flow);

/* Returns the arc's index; they count from 0. A negative capacity is no limit. */
size_t cw_flow_add_arc(struct cw_flow *flow, uint32_t from, uint32_t to, int64_t capacity,
                       int64_t cost);

/* What a node puts in; a demand is negative. */
static inline uint64_t *cw_flow_supply(const struct cw_flow *flow, uint32_t node)
{
    return flow->supplies + node * flow->words;
}

static inline uint64_t *cw_flow_number(const struct cw_flow *flow, size_t arc,
                                       enum cw_flow_field field)
{
    return flow->numbers.items + (arc * CW_FLOW_FIELDS + field) * flow->words;
}

static inline bool cw_flow_is_negative(const uint64_t *number, size_t words)
{
    return number[words - 1] >> 63;
}

/* Sets every arc's CW_FLOW_AMOUNT, if the status is CW_FLOW_OPTIMAL. If it is CW_FLOW_INFEASIBLE,
 * `flooded` marks a set of nodes out of which more must flow than the bounds allow. */
enum cw_flow_status cw_flow_solve(struct cw_flow *flow, struct cw_deadline deadline);

#endif
