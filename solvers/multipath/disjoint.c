/* Suurballe's algorithm on the virtual network. One search from the sink gives every node its first
 * path, and the reduced costs that let the second search be Dijkstra's too. Both paths may use an
 * arc inside a node. In the real network they may then still cross a link in opposite directions,
 * or pass a node twice, which is mended last. */
#include "solvers/multipath/channel_graph.h"

/* A vertex, in the search from one node. */
struct visit {
    uint32_t search; /* the node, plus 1, that the rest is for */
    uint32_t back;   /* the arc by which the first path enters */
    uint32_t via;    /* the arc by which the second does, forwards or backwards */
    double cost;
};

struct search {
    const struct cw_net *net;
    struct cw_virtual graph;
    uint32_t source;
    struct visit *visits;
    int *uses; /* by arc */
    struct cw_heap heap;
    CW_LIST(uint32_t) used;
};

static struct visit *visit(struct search *search, uint32_t vertex)
{
    struct visit *found = &search->visits[vertex];
    if (found->search != search->source + 1)
        *found = (struct visit){search->source + 1, CW_NONE, CW_NONE, INFINITY};
    return found;
}

static void use(struct search *search, uint32_t arc, int change)
{
    search->uses[arc] += change;
    CW_PUSH(search->used, arc);
}

static void take_first_path(struct search *search)
{
    const struct cw_virtual *graph = &search->graph;
    for (uint32_t vertex = search->source; vertex != graph->sink;) {
        uint32_t arc = graph->vertices.items[vertex].onward;
        use(search, arc, 1);
        vertex = graph->arcs.items[arc].to;
        visit(search, vertex)->back = arc;
    }
}

static void offer(struct search *search, uint32_t vertex, uint32_t via, double cost)
{
    struct visit *next = visit(search, vertex);
    if (cost < next->cost) {
        next->cost = cost;
        next->via = via;
        cw_heap_push(&search->heap, cw_cost_rank(cost), next);
    }
}

static void expand(struct search *search, uint32_t vertex)
{
    const struct cw_virtual_vertex *vertices = search->graph.vertices.items;
    const struct cw_virtual_arc *arcs = search->graph.arcs.items;
    struct visit here = search->visits[vertex];
    if (here.back != CW_NONE)
        offer(search, arcs[here.back].from, here.back, here.cost);
    for (uint32_t arc = vertices[vertex].first_out; arc != CW_NONE; arc = arcs[arc].next_out) {
        double reduced =
            arcs[arc].cost + vertices[arcs[arc].to].distance - vertices[vertex].distance;
        if (arcs[arc].link == CW_NONE || search->uses[arc] == 0)
            offer(search, arcs[arc].to, arc, here.cost + CW_MAX(reduced, 0));
    }
}

static bool take_second_path(struct search *search)
{
    const struct cw_virtual *graph = &search->graph;
    const struct visit *sink = visit(search, graph->sink);
    search->heap.tree.count = 0;
    offer(search, search->source, CW_NONE, 0);
    for (struct cw_heap_item item;
         cw_heap_pop(&search->heap, cw_cost_rank(sink->cost) - 1, &item);) {
        const struct visit *here = item.value;
        if (item.rank == cw_cost_rank(here->cost))
            expand(search, (uint32_t)(here - search->visits));
    }
    if (sink->via == CW_NONE)
        return false;
    for (uint32_t vertex = graph->sink; vertex != search->source;) {
        uint32_t via = search->visits[vertex].via;
        const struct cw_virtual_arc *arc = &graph->arcs.items[via];
        use(search, via, arc->to == vertex ? 1 : -1);
        vertex = arc->to == vertex ? arc->from : arc->to;
    }
    return true;
}

/* Follows arcs that are in use, and uses them up. */
static void read_path(struct search *search, struct cw_net_path *path)
{
    const struct cw_virtual *graph = &search->graph;
    for (uint32_t vertex = search->source; vertex != graph->sink;) {
        uint32_t arc = graph->vertices.items[vertex].first_out;
        while (search->uses[arc] == 0)
            arc = graph->arcs.items[arc].next_out;
        search->uses[arc]--;
        if (graph->arcs.items[arc].link != CW_NONE)
            CW_PUSH(path->links, graph->arcs.items[arc].link);
        vertex = graph->arcs.items[arc].to;
    }
}

static void cut_loops(const struct cw_net *net, struct cw_net_path *path)
{
    uint32_t *links = path->links.items;
    size_t kept = 0;
    for (size_t i = 0; i < path->links.count; i++) {
        for (size_t later = path->links.count - 1; later > i; later--)
            if (net->links[links[later]].from == net->links[links[i]].from)
                i = later;
        links[kept++] = links[i];
    }
    path->links.count = kept;
}

/* The head of one path up to before `end`, and the other from after `start`. */
static struct cw_net_path splice(const struct cw_net_path *head, size_t end,
                                 const struct cw_net_path *tail, size_t start)
{
    struct cw_net_path path = {0};
    for (size_t i = 0; i < end; i++)
        CW_PUSH(path.links, head->links.items[i]);
    for (size_t i = start + 1; i < tail->links.count; i++)
        CW_PUSH(path.links, tail->links.items[i]);
    return path;
}

/* Where the paths cross a link in opposite directions, they can swap their ends and do without. */
static bool uncross(const struct cw_net *net, struct cw_net_path *a, struct cw_net_path *b)
{
    for (size_t i = 0; i < a->links.count; i++)
        for (size_t k = 0; k < b->links.count; k++) {
            const struct cw_net_link *there = &net->links[a->links.items[i]];
            const struct cw_net_link *back = &net->links[b->links.items[k]];
            if (there->from != back->to || there->to != back->from)
                continue;
            struct cw_net_path new_a = splice(a, i, b, k), new_b = splice(b, k, a, i);
            free(a->links.items);
            free(b->links.items);
            *a = new_a;
            *b = new_b;
            return true;
        }
    return false;
}

static void find_pair(struct search *search, const struct cw_metric *metric,
                      struct cw_net_paths *paths)
{
    struct cw_net_path first = {0}, second = {0};
    take_first_path(search);
    if (take_second_path(search))
        read_path(search, &second);
    read_path(search, &first);
    while (search->used.count > 0)
        search->uses[search->used.items[--search->used.count]] = 0;
    do {
        cut_loops(search->net, &first);
        cut_loops(search->net, &second);
    } while (uncross(search->net, &first, &second));
    first.cost = cw_metric_cost(metric, &first);
    second.cost = cw_metric_cost(metric, &second);
    bool swaps = second.links.count > 0 && second.cost < first.cost;
    paths->path[CW_PRIMARY_PATH] = swaps ? second : first;
    paths->path[CW_BACKUP_PATH] = swaps ? first : second;
}

void cw_find_disjoint_paths(const struct cw_net *net, const struct cw_metric *metric,
                            struct cw_net_paths *paths)
{
    struct search search = {.net = net, .graph = cw_virtual_make(net, metric)};
    search.visits = cw_alloc(search.graph.vertices.count, sizeof *search.visits);
    search.uses = cw_alloc(search.graph.arcs.count, sizeof *search.uses);
    for (; search.source < net->node_count; search.source++)
        if (search.graph.vertices.items[search.source].onward != CW_NONE)
            find_pair(&search, metric, &paths[search.source]);
    cw_virtual_free(&search.graph);
    cw_heap_free(&search.heap);
    free(search.visits);
    free(search.uses);
    free(search.used.items);
}
