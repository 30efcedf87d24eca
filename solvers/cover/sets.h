/* Weighted set cover: choose sets of least total cost that hold every element between them. */
#ifndef CW_SOLVERS_COVER_SETS_H
#define CW_SOLVERS_COVER_SETS_H

#include "common/kdtree.h"
#include "solvers/deadline.h"

/* Borrowed positions, ascending. */
struct cw_span {
    const uint32_t *items;
    size_t count;
};

/* Start from zeros and `elements`. Every element must end up in some set. */
struct cw_sets {
    size_t elements;
    cw_positions costs;               /* by set, above 0 */
    cw_positions members, starts;     /* set after set */
    uint32_t *holders, *first_holder; /* element after element, once indexed */
};

void cw_sets_free(struct cw_sets *sets);

/* Returns the set's position. The index is then out of date. */
uint32_t cw_sets_add(struct cw_sets *sets, struct cw_span members, uint32_t cost);

/* Drops each set that lies within another of no greater cost. The rest keep their order. */
void cw_sets_drop_dominated(struct cw_sets *sets);

/* Lists the holders of each element, which all that follows needs. */
void cw_sets_index(struct cw_sets *sets);

static inline struct cw_span cw_span_of(const cw_positions *list)
{
    return (struct cw_span){list->items, list->count};
}

static inline struct cw_span cw_sets_members(const struct cw_sets *sets, size_t set)
{
    const uint32_t *start = &sets->starts.items[set];
    return (struct cw_span){sets->members.items + start[0], start[1] - start[0]};
}

static inline struct cw_span cw_sets_holders(const struct cw_sets *sets, size_t element)
{
    const uint32_t *start = &sets->first_holder[element];
    return (struct cw_span){sets->holders + start[0], start[1] - start[0]};
}

/* Completes `chosen` to a cover, each time with the set of most new elements for its cost. */
void cw_sets_greedy(const struct cw_sets *sets, cw_positions *chosen);

/* No cover has fewer sets. */
size_t cw_sets_bound(const struct cw_sets *sets);

struct cw_sets_limits {
    uint64_t effort; /* in table entries visited */
    uint64_t enough; /* a cost at which to stop */
    uint64_t seed;
    struct cw_deadline deadline;
};

/* A cost that no cover is below, by Lagrangian relaxation. It nears the linear programme's bound
 * where that is too large to solve. `limits.enough` must be the cost of some cover. */
uint64_t cw_sets_relax(const struct cw_sets *sets, struct cw_sets_limits limits);

/* Replaces the cover `chosen` if local search finds a cheaper one, and returns its cost. */
uint64_t cw_sets_improve(const struct cw_sets *sets, struct cw_sets_limits limits,
                         cw_positions *chosen);

#endif
