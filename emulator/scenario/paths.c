/* Distances over the links: in hops between partners, and in time across the whole network. */
#include "common/shortest_paths.h"
#include "emulator/scenario/loader.h"

enum {
    SWEEPS = 7,       /* searches for each part's centre */
    HANDLING_MS = 1,  /* allowed for an agent to pass a message on */
    HEADROOM_MS = 10, /* allowed once, for a real host's scheduler */
    BATCH = 64,       /* searches by hops that run as one, a bit of a word each */
};

struct vertex {
    uint32_t part;          /* the first node that it is connected with */
    uint32_t parent, depth; /* in the tree that the last flood of its part took */
    bool is_in_tree;        /* its part has no loop */
    double latest;          /* of all the floods' arrivals */
};

struct graph {
    struct vertex *vertices;
    cw_pairs arcs;
    double *delays; /* by arc, the longest, as a cw_time */
    struct cw_graph links;
    struct cw_shortest_paths flood;
};

static struct graph graph_of(const struct cw_scenario *scenario)
{
    uint32_t count = (uint32_t)scenario->nodes.count;
    struct graph graph = {.vertices = cw_alloc(count, sizeof *graph.vertices),
                          .delays = cw_alloc(scenario->links.count, sizeof *graph.delays),
                          .flood = cw_shortest_paths_make(count)};
    for (uint32_t i = 0; i < count; i++)
        graph.vertices[i].part = CW_NONE;
    for (size_t i = 0; i < scenario->links.count; i++) {
        const struct cw_scenario_link *link = &scenario->links.items[i];
        struct cw_impairment impairment = cw_scenario_impairment(scenario, link);
        /* A link that loses everything is no path. */
        if (impairment.loss >= 1)
            continue;
        graph.delays[graph.arcs.count] = (double)cw_time_from_ms(
            impairment.delay_ms + impairment.jitter_ms + scenario->agent.batch_ms + HANDLING_MS);
        CW_PUSH(graph.arcs, (struct cw_pair){link->a, link->b});
    }
    graph.links = cw_graph_make(count, CW_ARCS(graph.arcs.items, graph.arcs.count), CW_BOTH_WAYS);
    return graph;
}

/* Floods at every link's longest delay. Returns the last node reached. */
static uint32_t flood(struct graph *graph, uint32_t source)
{
    struct cw_shortest_paths *paths = &graph->flood;
    cw_shortest_paths_reset(paths);
    cw_shortest_paths_offer(paths, source, CW_NONE, 0);
    cw_shortest_paths_run(paths, &graph->links, graph->delays);
    for (uint32_t i = 0; i < paths->count; i++) {
        struct vertex *vertex = &graph->vertices[paths->order[i]];
        vertex->latest = CW_MAX(vertex->latest, paths->cost[paths->order[i]]);
    }
    return paths->order[paths->count - 1];
}

/* Notes in the vertices of a part the tree that the last flood took. */
static void keep_tree(struct graph *graph, uint32_t part)
{
    const struct cw_shortest_paths *paths = &graph->flood;
    size_t ends = 0;
    for (uint32_t i = 0; i < paths->count; i++)
        ends += cw_graph_degree(&graph->links, paths->order[i]);
    for (uint32_t i = 0; i < paths->count; i++) {
        uint32_t node = paths->order[i];
        struct vertex *vertex = &graph->vertices[node];
        vertex->part = part;
        vertex->is_in_tree = ends < 2 * (size_t)paths->count;
        if (i > 0) {
            struct cw_pair arc = graph->arcs.items[paths->arc[node]];
            vertex->parent = arc.a == node ? arc.b : arc.a;
            vertex->depth = graph->vertices[vertex->parent].depth + 1;
        }
    }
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
        cw_time_lower(&bound, 2 * (cw_time)graph->flood.cost[source]);
        for (size_t i = 0; sweep % 2 == 1 && i < graph->flood.count; i++)
            if (graph->vertices[graph->flood.order[i]].latest < graph->vertices[source].latest)
                source = graph->flood.order[i];
    }
    keep_tree(graph, first);
    return bound;
}

/* The hops between two nodes of one part by way of the last flood's tree, or `most` + 1. */
static uint32_t hops_in_tree(const struct vertex *vertices, struct cw_pair ends, uint32_t most)
{
    uint32_t hops = 0;
    for (; ends.a != ends.b && hops <= most; hops++) {
        uint32_t *deeper = vertices[ends.a].depth > vertices[ends.b].depth ? &ends.a : &ends.b;
        *deeper = vertices[*deeper].parent;
    }
    return hops;
}

/* Of one node, a bit for each search of a batch. */
struct marks {
    uint64_t seen, wanted;
    uint64_t arriving; /* those that first reach it at the hop in hand */
};

struct front_entry {
    uint32_t node;
    uint64_t searches;
};

/* Breadth-first searches from several nodes at once, which share the work wherever they are at one
 * node at the same hop. Where links take long ways round, each may have to cover the network.
 * Loading 10,000 stations with two random links each takes 0.6 s of CPU so, and 3.2 s with one
 * search at a time, which is why this does not use cw_shortest_paths. */
struct batch {
    const struct graph *graph;
    struct marks *marks;
    cw_positions touched, arrivals;
    CW_LIST(struct front_entry) front;
    size_t missing[BATCH]; /* the wanted nodes that each search has yet to meet */
    uint64_t active;       /* the searches that miss any */
    CW_LIST(bool) is_near; /* by pair: known without a search to be within `max_hops` */
    uint32_t max_hops, most_hops;
};

static void arrive(struct batch *batch, uint32_t node, uint64_t searches)
{
    struct marks *marks = &batch->marks[node];
    searches &= ~marks->seen;
    if (!searches)
        return;
    if (!marks->seen)
        CW_PUSH(batch->touched, node);
    if (!marks->arriving)
        CW_PUSH(batch->arrivals, node);
    marks->seen |= searches;
    marks->arriving |= searches;
    for (uint64_t met = searches & marks->wanted; met; met &= met - 1)
        if (--batch->missing[__builtin_ctzll(met)] == 0)
            batch->active &= ~(met & -met);
}

/* Takes every search one hop further. Returns whether any met a node that it wanted. */
static bool advance(struct batch *batch)
{
    const struct graph *graph = batch->graph;
    batch->front.count = 0;
    CW_RESERVE(batch->front, batch->arrivals.count);
    for (size_t i = 0; i < batch->arrivals.count; i++) {
        uint32_t node = batch->arrivals.items[i];
        batch->front.items[batch->front.count++] =
            (struct front_entry){node, batch->marks[node].arriving};
        batch->marks[node].arriving = 0;
    }
    batch->arrivals.count = 0;
    for (size_t i = 0; i < batch->front.count; i++) {
        struct front_entry entry = batch->front.items[i];

        uint64_t searches = entry.searches & batch->active;
        if (searches)
            for (CW_EACH_EDGE(edge, &graph->links, entry.node))
                arrive(batch, edge->neighbour, searches);
    }
    uint64_t met = 0;
    for (size_t i = 0; i < batch->arrivals.count; i++) {
        const struct marks *marks = &batch->marks[batch->arrivals.items[i]];
        met |= marks->arriving & marks->wanted;
    }
    return met != 0;
}

/* Notes whether a pair is known to be near. The flood's tree settles it if that is the only way, or
 * is no longer than the way of some earlier pair. Loading a random tree of 10,000 stations then
 * takes 0.15 s of CPU in place of 0.6 s. */
static bool needs_search(struct batch *batch, struct cw_pair pair)
{
    const struct vertex *vertices = batch->graph->vertices;
    bool is_joined = vertices[pair.a].part == vertices[pair.b].part;
    bool is_only_way = vertices[pair.a].is_in_tree;
    uint32_t enough = is_only_way ? batch->max_hops : batch->most_hops;
    uint32_t hops = is_joined ? hops_in_tree(vertices, pair, enough) : UINT32_MAX;
    CW_PUSH(batch->is_near, hops <= enough);
    if (hops <= enough)
        batch->most_hops = CW_MAX(batch->most_hops, hops);
    return is_joined && !is_only_way && hops > enough;
}

/* Starts a search for each run of pairs with one `a`, and returns how many pairs that takes in. */
static size_t start_batch(struct batch *batch, const struct cw_pair *pairs, size_t count)
{
    size_t taken = batch->is_near.count = 0;
    batch->active = 0;
    for (size_t search = 0; search < BATCH && taken < count; search++) {
        uint32_t source = pairs[taken].a;
        uint64_t bit = (uint64_t)1 << search;
        arrive(batch, source, bit);
        batch->missing[search] = 0;
        for (; taken < count && pairs[taken].a == source; taken++) {
            uint32_t other = pairs[taken].b;
            if (!needs_search(batch, pairs[taken]) || batch->marks[other].wanted & bit)
                continue;
            batch->marks[other].wanted |= bit;
            batch->missing[search]++;
            batch->active |= bit;
        }
    }
    return taken;
}

/* Lists the pairs whose search did not meet `b`, and wipes the marks. */
static void end_batch(struct batch *batch, const struct cw_pair *pairs, size_t count,
                      cw_pairs *too_far)
{
    for (size_t i = 0, search = 0; i < count; i++) {
        search += i > 0 && pairs[i].a != pairs[i - 1].a;
        if (!batch->is_near.items[i] && !(batch->marks[pairs[i].b].seen >> search & 1))
            CW_PUSH(*too_far, pairs[i]);
        batch->marks[pairs[i].b].wanted = 0;
    }
    for (size_t i = 0; i < batch->touched.count; i++)
        batch->marks[batch->touched.items[i]] = (struct marks){0};
    batch->touched.count = batch->arrivals.count = 0;
}

/* Lists the pairs that are more than `max_hops` apart, and returns the most hops among the rest. */
static uint32_t measure_pairs(const struct graph *graph, size_t nodes, const cw_pairs *pairs,
                              uint32_t max_hops, cw_pairs *too_far)
{
    struct batch batch = {.graph = graph,
                          .marks = cw_alloc(nodes, sizeof *batch.marks),
                          .max_hops = max_hops,
                          .most_hops = 1};
    for (size_t first = 0, count; first < pairs->count; first += count) {
        count = start_batch(&batch, pairs->items + first, pairs->count - first);
        for (uint32_t hops = 1; hops <= max_hops && batch.active; hops++)
            if (advance(&batch))
                batch.most_hops = CW_MAX(batch.most_hops, hops);
        end_batch(&batch, pairs->items + first, count, too_far);
    }
    free(batch.marks);
    free(batch.touched.items);
    free(batch.arrivals.items);
    free(batch.front.items);
    free(batch.is_near.items);
    return batch.most_hops;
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
    size_t nodes = scenario->nodes.count;
    uint32_t most_hops = 1;
    for (size_t role = 0; role < CW_MAX_ROLES; role++) {
        uint32_t hops = measure_pairs(&graph, nodes, &scenario->partners[role], limit,
                                      &scenario->uncoordinated[role]);
        most_hops = CW_MAX(most_hops, hops);
    }
    if (agent->scope_hops == CW_AUTO)
        agent->scope_hops = most_hops;
    free(graph.vertices);
    free(graph.arcs.items);
    free(graph.delays);
    cw_graph_free(&graph.links);
    cw_shortest_paths_free(&graph.flood);
}
