#include "solvers/alignment/sets.h"

#include "solvers/alignment/cliques.h"

enum relation {
    CLASH,
    APART,
    MUTUAL,
};

struct finder {
    struct cw_link_sets *sets;
    enum cw_sharing sharing;
    uint8_t *relations; /* by two links */
    uint32_t first;     /* member of the set whose groups are being found */
};

static enum relation relate(const struct cw_link_graph *graph, double threshold_w, uint32_t one,
                            uint32_t other)
{
    const struct cw_radio_link *a = &graph->links[one], *b = &graph->links[other];
    bool disturbs = cw_heard_power_w(graph, a->from, b->to) >= threshold_w;
    bool is_disturbed = cw_heard_power_w(graph, b->from, a->to) >= threshold_w;
    if (cw_links_share_node(a, b) || disturbs != is_disturbed)
        return CLASH;
    return disturbs ? MUTUAL : APART;
}

static enum relation relation_of(const struct finder *finder, uint32_t a, uint32_t b)
{
    return finder->relations[a * finder->sets->graph->link_count + b];
}

static bool are_concurrent(void *context, uint32_t a, uint32_t b)
{
    const struct finder *finder = context;
    enum relation relation = relation_of(finder, a, b);
    return relation == APART || (relation == MUTUAL && finder->sharing != CW_SHARING_NONE);
}

static bool are_aligned(void *context, uint32_t a, uint32_t b)
{
    const struct finder *finder = context;
    const uint32_t *links = &finder->sets->members.items[finder->first];
    return relation_of(finder, links[a], links[b]) == MUTUAL;
}

static bool has_room(const struct cw_link_sets *sets)
{
    return sets->sets.count <= CW_SETS_MAX &&
           sets->members.count + sets->grouped.count <= CW_SETS_MAX_ENTRIES;
}

static bool add_group(void *context, const uint32_t *clique, uint32_t size)
{
    struct finder *finder = context;
    struct cw_link_sets *sets = finder->sets;
    if (size < 2)
        return true;
    uint32_t first = (uint32_t)sets->grouped.count;
    CW_PUSH(sets->groups, (struct cw_sets_span){first, first + size});
    for (uint32_t i = 0; i < size; i++)
        CW_PUSH(sets->grouped, finder->first + clique[i]);
    return has_room(sets);
}

static bool add_set(void *context, const uint32_t *clique, uint32_t size)
{
    struct finder *finder = context;
    struct cw_link_sets *sets = finder->sets;
    finder->first = (uint32_t)sets->members.count;
    struct cw_link_set set = {{finder->first, finder->first + size},
                              {(uint32_t)sets->groups.count, 0}};
    for (uint32_t i = 0; i < size; i++)
        CW_PUSH(sets->members, clique[i]);
    if (finder->sharing == CW_SHARING_GROUP)
        cw_cliques_visit(&(struct cw_clique_graph){size, are_aligned, add_group, finder});
    for (uint32_t b = 0; finder->sharing == CW_SHARING_PAIRWISE && b < size; b++)
        for (uint32_t a = 0; a < b; a++)
            if (are_aligned(finder, a, b))
                add_group(finder, (uint32_t[]){a, b}, 2);
    set.groups.end = (uint32_t)sets->groups.count;
    CW_PUSH(sets->sets, set);
    return has_room(sets);
}

bool cw_link_sets_find(struct cw_link_sets *sets, const struct cw_link_graph *graph,
                       double threshold_w, enum cw_sharing sharing, struct cw_error *error)
{
    *sets = (struct cw_link_sets){.graph = graph};
    uint32_t count = graph->link_count;
    if (count > CW_SETS_MAX_LINKS)
        return cw_fail(error, CW_BAD_INPUT, "there are %u links, and the limit is %d", count,
                       CW_SETS_MAX_LINKS);
    struct finder finder = {sets, sharing, cw_alloc(count, count), 0};
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = 0; b < count; b++)
            finder.relations[a * count + b] = (uint8_t)relate(graph, threshold_w, a, b);
    bool is_whole =
        cw_cliques_visit(&(struct cw_clique_graph){count, are_concurrent, add_set, &finder});
    free(finder.relations);
    return is_whole ||
           cw_fail(
               error, CW_BAD_INPUT,
               "the %u links form too many maximal concurrent sets: the limit is %d sets, with %d "
               "entries in all",
               count, CW_SETS_MAX, CW_SETS_MAX_ENTRIES);
}

void cw_link_sets_free(struct cw_link_sets *sets)
{
    free(sets->sets.items);
    free(sets->members.items);
    free(sets->groups.items);
    free(sets->grouped.items);
}

void cw_link_sets_top_up(const struct cw_link_sets *sets, const struct cw_link_set *set,
                         uint32_t member, double *freedoms)
{
    double room = 1 - freedoms[member];
    for (uint32_t i = set->groups.first; i < set->groups.end; i++) {
        struct cw_sets_span group = sets->groups.items[i];
        double left = cw_link_sets_allowance(group);
        bool belongs = false;
        for (uint32_t at = group.first; at < group.end; at++) {
            left -= freedoms[sets->grouped.items[at]];
            belongs |= sets->grouped.items[at] == member;
        }
        room = belongs ? CW_MIN(room, left) : room;
    }
    freedoms[member] += CW_MAX(room, 0);
}
