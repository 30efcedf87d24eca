/* Positions for a graph that has none. Each part is drawn by stochastic descent on its stress: in
 * turn, each pair of nodes moves towards the distance of its hops. Only a node's nearest and a few
 * pivots count as pairs, so the time grows with the size and not with its square. */
#include "common/box.h"
#include "common/graph.h"
#include "common/random.h"
#include "workbench/import/steps.h"

#define HOP_M 100.0
#define GAP_HOPS 6.0 /* between parts */
#define LAST_STEP 0.1

enum {
    ROUNDS = 30,
    PIVOTS = 16,
    NEAR_PAIRS = 400000, /* in the whole graph, if that leaves each node the least */
    LEAST_NEAR = 16,
};

/* Only `node` moves if the other is a pivot, which thousands would pull at. */
struct term {
    uint32_t node, other, hops;
    bool is_pivot;
};

struct box {
    cw_positions members;
    struct cw_point low, size;
};

struct layout {
    struct cw_inventory_site *sites;
    struct cw_graph links;
    uint32_t *hops, *visits, visit; /* of the last search that reached each node; 0 for none */
    cw_positions reached;
    uint32_t *to_pivot; /* hops to the nearest */
    CW_LIST(struct term) terms;
    struct cw_random random;
    size_t near;
};

/* Finds the hops to the `most` nodes that are nearest the source. It keeps a plain queue: with
 * cw_shortest_paths and its heap, importing 3,000 nodes took 0.31 s of CPU in place of 0.17 s. */
static void search(struct layout *layout, uint32_t source, size_t most)
{
    layout->reached.count = 0;
    CW_PUSH(layout->reached, source);
    layout->visits[source] = ++layout->visit;
    layout->hops[source] = 0;
    for (size_t at = 0; at < layout->reached.count; at++) {
        uint32_t node = layout->reached.items[at], degree = cw_graph_degree(&layout->links, node);
        const struct cw_graph_edge *edges = layout->links.edges + layout->links.first[node];
        /* Starting anywhere spreads the pairs over all the leaves of a hub. */
        uint32_t first = degree ? cw_random_below(&layout->random, degree) : 0;
        for (uint32_t i = 0; i < degree && layout->reached.count < most; i++) {
            uint32_t next = edges[(first + i) % degree].neighbour;
            if (layout->visits[next] == layout->visit)
                continue;
            layout->visits[next] = layout->visit;
            layout->hops[next] = layout->hops[node] + 1;
            CW_PUSH(layout->reached, next);
        }
    }
}

static void add_terms(struct layout *layout, uint32_t other, bool is_pivot)
{
    for (size_t i = 1; i < layout->reached.count; i++) {
        uint32_t node = layout->reached.items[i];
        CW_PUSH(layout->terms, (struct term){node, other, layout->hops[node], is_pivot});
    }
}

/* Each pivot is the furthest from those before. The first four give a rough start, free of folds.
 */
static void add_pivots(struct layout *layout, const cw_positions *members)
{
    uint32_t pivot = members->items[members->count - 1];
    for (size_t number = 0; number < CW_MIN(PIVOTS, members->count); number++) {
        search(layout, pivot, SIZE_MAX);
        if (members->count > layout->near)
            add_terms(layout, pivot, true);
        for (size_t i = 0; i < members->count; i++) {
            uint32_t node = members->items[i], hops = layout->hops[node];
            struct cw_point *at = &layout->sites[node].at;
            if (number < 4)
                *(number < 2 ? &at->x_m : &at->y_m) += (number % 2 ? 0.5 : -0.5) * hops;
            layout->to_pivot[node] = number ? CW_MIN(layout->to_pivot[node], hops) : hops;
        }
        for (size_t i = 0; i < members->count; i++)
            if (layout->to_pivot[members->items[i]] > layout->to_pivot[pivot])
                pivot = members->items[i];
    }
}

static void relax(struct cw_inventory_site *sites, struct term term, double step)
{
    struct cw_point *a = &sites[term.node].at, *b = &sites[term.other].at;
    double east = a->x_m - b->x_m, north = a->y_m - b->y_m, hops = term.hops;
    double apart = fmax(sqrt(east * east + north * north), 1e-9);
    double share = fmin(step / (hops * hops), 1) * (apart - hops) / apart / 2;
    *a = (struct cw_point){a->x_m - share * east, a->y_m - share * north};
    if (!term.is_pivot)
        *b = (struct cw_point){b->x_m + share * east, b->y_m + share * north};
}

static void descend(struct layout *layout)
{
    struct term *terms = layout->terms.items;
    double longest = 1;
    for (uint32_t i = 0; i < layout->terms.count; i++) {
        uint32_t other = cw_random_below(&layout->random, i + 1);
        struct term term = terms[i];
        terms[i] = terms[other];
        terms[other] = term;
        longest = fmax(longest, term.hops);
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        double step =
            LAST_STEP * pow(longest * longest / LAST_STEP, 1 - (double)round / (ROUNDS - 1));
        for (size_t i = 0; i < layout->terms.count; i++)
            relax(layout->sites, terms[i], step);
    }
}

static struct box draw_part(struct layout *layout, uint32_t first)
{
    search(layout, first, SIZE_MAX);
    struct box box = {.members = layout->reached};
    layout->reached = (cw_positions){0};
    layout->terms.count = 0;
    for (size_t i = 0; i < box.members.count; i++) {
        struct cw_point *at = &layout->sites[box.members.items[i]].at;
        at->x_m = cw_random_unit(&layout->random);
        at->y_m = cw_random_unit(&layout->random);
        search(layout, box.members.items[i], layout->near);
        add_terms(layout, box.members.items[i], false);
    }
    add_pivots(layout, &box.members);
    descend(layout);
    struct cw_box bounds = cw_box_empty();
    for (size_t i = 0; i < box.members.count; i++)
        cw_box_cover(&bounds, layout->sites[box.members.items[i]].at);
    box.low = bounds.low;
    box.size = (struct cw_point){bounds.high.x_m - box.low.x_m + GAP_HOPS,
                                 bounds.high.y_m - box.low.y_m + GAP_HOPS};
    return box;
}

static int compare_heights(const void *first, const void *second)
{
    const struct box *a = first, *b = second;
    if (a->size.y_m != b->size.y_m)
        return a->size.y_m > b->size.y_m ? -1 : 1;
    return a->members.items[0] < b->members.items[0] ? -1 : 1;
}

/* In rows that fill about a square, the tallest first. */
static void pack(struct cw_inventory_site *sites, struct box *boxes, size_t count)
{
    double area = 0, next_row = 0;
    struct cw_point corner = {0, 0};
    cw_sort(boxes, count, sizeof *boxes, compare_heights);
    for (size_t i = 0; i < count; i++)
        area += boxes[i].size.x_m * boxes[i].size.y_m;
    for (const struct box *box = boxes; box < boxes + count; box++) {
        if (corner.x_m > sqrt(area))
            corner = (struct cw_point){0, next_row};
        for (size_t i = 0; i < box->members.count; i++) {
            struct cw_point *at = &sites[box->members.items[i]].at;
            *at = cw_import_round((struct cw_point){HOP_M * (at->x_m - box->low.x_m + corner.x_m),
                                                    HOP_M * (at->y_m - box->low.y_m + corner.y_m)});
        }
        corner.x_m += box->size.x_m;
        next_row = fmax(next_row, corner.y_m + box->size.y_m);
        free(box->members.items);
    }
}

void cw_import_lay_out(struct cw_inventory *graph, uint64_t seed)
{
    size_t count = graph->sites.count, parts = 0;
    struct layout layout = {.sites = graph->sites.items,
                            .links = cw_graph_make((uint32_t)count,
                                                   CW_ARCS(graph->links.items, graph->links.count),
                                                   CW_BOTH_WAYS),
                            .hops = cw_alloc(count, sizeof(uint32_t)),
                            .visits = cw_alloc(count, sizeof(uint32_t)),
                            .to_pivot = cw_alloc(count, sizeof(uint32_t)),
                            .random = cw_random_stream(seed, "layout"),
                            .near = CW_MAX(LEAST_NEAR, NEAR_PAIRS / count)};
    struct box *boxes = cw_alloc(count, sizeof *boxes);
    for (uint32_t i = 0; i < count; i++)
        if (layout.visits[i] == 0)
            boxes[parts++] = draw_part(&layout, i);
    pack(layout.sites, boxes, parts);
    free(boxes);
    cw_graph_free(&layout.links);
    free(layout.hops);
    free(layout.visits);
    free(layout.reached.items);
    free(layout.to_pivot);

    free(layout.terms.items);
    graph->in_degrees = false;
}
