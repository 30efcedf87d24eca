/* The maximal concurrent link sets of Guo's chapter 6, over the backhaul's links.
 *
 * Two links can be on air together if they share no node, and either neither disturbs the other or,
 * with alignment, each does. Within a set, links that all disturb each other form a group. Each
 * link has up to one degree of freedom, and a group of n links has n / 2 between them. */
#ifndef CW_SOLVERS_ALIGNMENT_SETS_H
#define CW_SOLVERS_ALIGNMENT_SETS_H

#include "common/error.h"
#include "solvers/routing/model/link_graph.h"

enum {
    CW_SETS_MAX_LINKS = 1000,
    CW_SETS_MAX = 200000,
    CW_SETS_MAX_ENTRIES = 10000000, /* links in all sets and groups */
};

enum cw_sharing {
    CW_SHARING_GROUP,    /* the chapter's: groups are as large as they can be */
    CW_SHARING_PAIRWISE, /* every two links that disturb each other are a group */
    CW_SHARING_NONE,     /* no alignment */
};

/* Positions in a list, from `first` to before `end`. */
struct cw_sets_span {
    uint32_t first, end;
};

struct cw_link_set {
    struct cw_sets_span members, groups;
};

struct cw_link_sets {
    const struct cw_link_graph *graph;
    CW_LIST(struct cw_link_set) sets;
    CW_LIST(uint32_t) members;           /* links */
    CW_LIST(struct cw_sets_span) groups; /* in `grouped`; each has two links or more */
    CW_LIST(uint32_t) grouped;           /* positions in `members` */
};

/* A sender disturbs a receiver that hears `threshold_w` or more of it. It fails at the limits
 * above, and is to be freed either way. */
bool cw_link_sets_find(struct cw_link_sets *sets, const struct cw_link_graph *graph,
                       double threshold_w, enum cw_sharing sharing, struct cw_error *error);
void cw_link_sets_free(struct cw_link_sets *sets);

/* The degrees of freedom of a group. */
static inline double cw_link_sets_allowance(struct cw_sets_span group)
{
    return (group.end - group.first) / 2.0;
}

/* Raises one member's degrees of freedom, among `freedoms` by member, as far as its set allows. */
void cw_link_sets_top_up(const struct cw_link_sets *sets, const struct cw_link_set *set,
                         uint32_t member, double *freedoms);

#endif
