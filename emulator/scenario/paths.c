/* Distances over the links: in hops between rivals, and in time across the whole network. */
#include "common/heap.h"
#include "emulator/scenario/loader.h"

enum {
    SWEEPS = 7,       /* searches for each part's centre */
    HANDLING_MS = 1,  /* allowed for an agent to pass a message on */
    HEADROOM_MS = 10, /* allowed once, for a real host's scheduler */
};

struct arc {
    uint32_t to;
    cw_time longest;
};

struct vertex {
    size_t first_arc, end_arc;
    uint32_t part;        /* the first node that it is connected with */
    uint32_t visit, hops; /* the last search by hops that reached it, and how far that went */
    uint32_t wanted;      /* the search that looks for it */
    uint32_t flood;       /* the last flood that reached it, and when */
    cw_time arrival;
    cw_time latest; /* of all its arrivals */
};

struct graph {
    struct vertex *vertices;
    struct arc *arcs;
    cw_positions reached; /* by the last search or flood, nearest first */
    uint32_t searches;
};

static struct graph graph_of(const struct cw_scenario *scenario)
{
    struct vertex *vertices = cw_alloc(scenario->nodes.count, sizeof *vertices);
    struct arc *arcs = cw_alloc(2 * scenario->links.count, sizeof *arcs);
    for (size_t i = 0; i < scenario->links.count; i++) {
        vertices[scenario->links.items[i].a].end_arc++;
        vertices[scenario->links.items[i].b].end_arc++;
    }
    for (size_t i = 0, used = 0; i < scenario->nodes.count; i++) {
        size_t degree = vertices[i].end_arc;
        vertices[i] = (struct vertex){.first_arc = used, .end_arc = used, .part = CW_NONE};
        used += degree;
    }
    for (size_t i = 0; i < scenario->links.count; i++) {
        const struct cw_scenario_link *link = &scenario->links.items[i];
        struct cw_impairment impairment = cw_scenario_impairment(scenario, link);
        /* A link that loses everything is no path. */
        if (impairment.loss >= 1)
            continue;
        cw_time longest = cw_time_from_ms(impairment.delay_ms + impairment.jitter_ms +
                                          scenario->agent.batch_ms + HANDLING_MS);
        arcs[vertices[link->a].end_arc++] = (struct arc){link->b, longest};
        arcs[vertices[link->b].end_arc++] = (struct arc){link->a, longest};
    }
    return (struct graph){.vertices = vertices, .arcs = arcs};
}

/* Dijkstra's search, at every link's longest delay. Returns the last node reached. */
static uint32_t flood(struct graph *graph, uint32_t source)
{
    uint32_t mark = ++graph->searches, last = source;
    struct cw_heap heap = {0};
    struct cw_heap_item item;
    graph->reached.count = 0;
    graph->vertices[source].flood = mark;
    graph->vertices[source].arrival = 0;
    cw_heap_push(&heap, 0, &graph->vertices[source]);
    while (cw_heap_pop(&heap, CW_NEVER, &item)) {
        struct vertex *vertex = item.value;
        if (item.rank > vertex->arrival)
            continue;
        last = (uint32_t)(vertex - graph->vertices);
        CW_PUSH(graph->reached, last);
        vertex->latest = CW_MAX(vertex->latest, vertex->arrival);
        for (size_t i = vertex->first_arc; i < vertex->end_arc; i++) {
            struct vertex *next = &graph->vertices[graph->arcs[i].to];
            cw_time arrival = item.rank + graph->arcs[i].longest;
            if (next->flood == mark && next->arrival <= arrival)
                continue;
            next->flood = mark;
            next->arrival = arrival;
            cw_heap_push(&heap, arrival, next);
        }
    }
    cw_heap_free(&heap);
    return last;
}

/* Labels the part of the network that `first` is in, and bounds the time that a flood takes there.
 * None takes more than twice as long as one from any given node, so a few floods, in turn from the
 * rim and from the likeliest centre, give a tight bound without one from every node. */
static cw_time survey_part(struct graph *graph, uint32_t first)
{
    cw_time bound = CW_NEVER;
    uint32_t source = first;
    for (size_t sweep = 0; sweep < SWEEPS; sweep++) {
        source = flood(graph, source);
        cw_time_lower(&bound, 2 * graph->vertices[source].arrival);
        for (size_t i = 0; i < graph->reached.count; i++) {
            struct vertex *vertex = &graph->vertices[graph->reached.items[i]];
            vertex->part = first;
            if (sweep % 2 == 1 && vertex->latest < graph->vertices[source].latest)
                source = graph->reached.items[i];
        }
    }
    return bound;
}

/* Breadth first, until it has met `missing` nodes that are wanted by `mark`. */
static void search(struct graph *graph, uint32_t source, uint32_t mark, size_t missing,
                   uint32_t max_hops)
{
    graph->reached.count = 0;
    CW_PUSH(graph->reached, source);
    graph->vertices[source].visit = mark;
    graph->vertices[source].hops = 0;
    for (size_t at = 0; missing > 0 && at < graph->reached.count; at++) {
        const struct vertex *vertex = &graph->vertices[graph->reached.items[at]];
        if (vertex->hops == max_hops)
            break;
        for (size_t i = vertex->first_arc; i < vertex->end_arc; i++) {
            struct vertex *next = &graph->vertices[graph->arcs[i].to];
            if (next->visit == mark)
                continue;
            next->visit = mark;
            next->hops = vertex->hops + 1;
            missing -= next->wanted == mark;
            CW_PUSH(graph->reached, graph->arcs[i].to);
        }
    }
}

/* Lists the pairs that are more than `max_hops` apart, and returns the most hops among the rest.
 */
static uint32_t measure_pairs(struct graph *graph, const cw_pairs *all, uint32_t max_hops,
                              cw_pairs *too_far)
{
    const struct cw_pair *pairs = all->items;
    uint32_t most_hops = 1;
    for (size_t first = 0, end = 0; first < all->count; first = end) {
        uint32_t source = pairs[first].a, mark = ++graph->searches;
        size_t connected = 0;
        for (; end < all->count && pairs[end].a == source; end++) {
            graph->vertices[pairs[end].b].wanted = mark;
            connected += graph->vertices[pairs[end].b].part == graph->vertices[source].part;
        }
        search(graph, source, mark, connected, max_hops);
        for (size_t i = first; i < end; i++) {
            const struct vertex *other = &graph->vertices[pairs[i].b];
            if (other->visit == mark)
                most_hops = CW_MAX(most_hops, other->hops);
            else
                CW_PUSH(*too_far, pairs[i]);
        }
    }
    return most_hops;
}

void cw_paths_work_out(struct cw_scenario *scenario)
{
    struct cw_settings *agent = &scenario->agent;
    struct graph graph = graph_of(scenario);
    cw_time slowest = 0;
    for (uint32_t i = 0; i < scenario->nodes.count; i++) {
        cw_time bound = graph.vertices[i].part == CW_NONE ? survey_part(&graph, i) : 0;
        slowest = CW_MAX(slowest, bound);
    }
    if (agent->quiet_ms == CW_AUTO)
        agent->quiet_ms =
            fmin(ceil((double)slowest / CW_MILLISECOND) + HEADROOM_MS, CW_MAX_QUIET_MS);
    uint32_t limit = agent->scope_hops == CW_AUTO ? CW_MAX_SCOPE_HOPS : agent->scope_hops;
    uint32_t for_rivals = measure_pairs(&graph, &scenario->rivals, limit, &scenario->uncoordinated);
    uint32_t for_partners = measure_pairs(&graph, &scenario->partners, limit, &scenario->strangers);
    if (agent->scope_hops == CW_AUTO)
        agent->scope_hops = CW_MAX(for_rivals, for_partners);
    free(graph.vertices);
    free(graph.arcs);
    free(graph.reached.items);
}
