/* Suurballe's algorithm on the channel graph. One search from the sink gives every node its first
 * path, and the reduced costs that let the second search be Dijkstra's too. Both paths may use an
 * arc inside a node. In the real network they may then still cross a link in opposite directions,
 * or pass a node twice, which is mended last. */
#include "solvers/multipath/channel_graph.h"

struct search {
    const struct cw_link_graph *graph;
    struct cw_channel_graph channels;
    uint32_t source;
    uint32_t *entry;                 /* by vertex: the arc by which the first path enters, plus 1 */
    struct cw_shortest_paths second; /* which may follow those arcs backwards */
    int *uses;                       /* by arc */
    CW_LIST(uint32_t) used;
};

static void use(struct search *search, uint32_t arc, int change)
{
    search->uses[arc] += change;
    CW_PUSH(search->used, arc);
}

static void take_first_path(struct search *search)
{
    const struct cw_channel_graph *channels = &search->channels;
    for (uint32_t vertex = search->source; vertex != channels->sink;) {
        uint32_t arc = channels->to_sink.arc[vertex];
        use(search, arc, 1);
        vertex = channels->arcs.items[arc].to;
        search->entry[vertex] = arc + 1;
    }
}

static void offer_neighbours(struct search *search, uint32_t vertex)
{
    const struct cw_channel_arc *arcs = search->channels.arcs.items;
    const double *to_sink = search->channels.to_sink.cost;
    double cost = search->second.cost[vertex];
    uint32_t entry = search->entry[vertex];
    if (entry > 0)
        cw_shortest_paths_offer(&search->second, arcs[entry - 1].from, entry - 1, cost);
    for (CW_EACH_EDGE(edge, &search->channels.outgoing, vertex)) {
        double reduced = arcs[edge->arc].cost + to_sink[edge->neighbour] - to_sink[vertex];
        if (arcs[edge->arc].link == CW_NONE || search->uses[edge->arc] == 0)
            cw_shortest_paths_offer(&search->second, edge->neighbour, edge->arc,
                                    cost + CW_MAX(reduced, 0));
    }
}

static bool take_second_path(struct search *search)
{
    struct cw_shortest_paths *second = &search->second;
    uint32_t sink = search->channels.sink, vertex;
    cw_shortest_paths_reset(second);
    cw_shortest_paths_offer(second, search->source, CW_NONE, 0);
    while ((vertex = cw_shortest_paths_settle(second, second->cost[sink])) != CW_NONE)
        offer_neighbours(search, vertex);
    if (second->arc[sink] == CW_NONE)
        return false;
    for (vertex = sink; vertex != search->source;) {
        const struct cw_channel_arc *arc = &search->channels.arcs.items[second->arc[vertex]];
        use(search, second->arc[vertex], arc->to == vertex ? 1 : -1);
        vertex = arc->to == vertex ? arc->from : arc->to;
    }
    return true;
}

/* Follows arcs that are in use, and uses them up. */
static void read_path(struct search *search, struct cw_route_path *path)
{
    const struct cw_channel_graph *channels = &search->channels;
    for (uint32_t vertex = search->source; vertex != channels->sink;) {
        const struct cw_graph_edge *edge =
            channels->outgoing.edges + channels->outgoing.first[vertex];
        while (search->uses[edge->arc] == 0)
            edge++;
        search->uses[edge->arc]--;
        if (channels->arcs.items[edge->arc].link != CW_NONE)
            CW_PUSH(path->links, channels->arcs.items[edge->arc].link);
        vertex = edge->neighbour;
    }
}

static void cut_loops(const struct cw_link_graph *graph, struct cw_route_path *path)
{
    uint32_t *links = path->links.items;
    size_t kept = 0;
    for (size_t i = 0; i < path->links.count; i++) {
        for (size_t later = path->links.count - 1; later > i; later--)
            if (graph->links[links[later]].from == graph->links[links[i]].from)
                i = later;
        links[kept++] = links[i];
    }
    path->links.count = kept;
}

/* The head of one path up to before `end`, and the other from after `start`. */
static struct cw_route_path splice(const struct cw_route_path *head, size_t end,
                                   const struct cw_route_path *tail, size_t start)
{
    struct cw_route_path path = {0};
    for (size_t i = 0; i < end; i++)
        CW_PUSH(path.links, head->links.items[i]);
    for (size_t i = start + 1; i < tail->links.count; i++)
        CW_PUSH(path.links, tail->links.items[i]);
    return path;
}

/* Where the paths cross a link in opposite directions, they can swap their ends and do without. */
static bool uncross(const struct cw_link_graph *graph, struct cw_route_path *a,
                    struct cw_route_path *b)
{
    for (size_t i = 0; i < a->links.count; i++)
        for (size_t k = 0; k < b->links.count; k++) {
            const struct cw_radio_link *there = &graph->links[a->links.items[i]];
            const struct cw_radio_link *back = &graph->links[b->links.items[k]];
            if (there->from != back->to || there->to != back->from)
                continue;
            struct cw_route_path new_a = splice(a, i, b, k), new_b = splice(b, k, a, i);
            free(a->links.items);
            free(b->links.items);
            *a = new_a;
            *b = new_b;
            return true;
        }
    return false;
}

static void find_pair(struct search *search, const struct cw_metric *metric,
                      struct cw_route_paths *paths)
{
    struct cw_route_path first = {0}, second = {0};
    take_first_path(search);
    if (take_second_path(search))
        read_path(search, &second);
    read_path(search, &first);
    while (search->used.count > 0) {
        uint32_t arc = search->used.items[--search->used.count];
        search->uses[arc] = 0;
        search->entry[search->channels.arcs.items[arc].to] = 0;
    }
    do {
        cut_loops(search->graph, &first);
        cut_loops(search->graph, &second);
    } while (uncross(search->graph, &first, &second));
    first.cost = cw_metric_cost(metric, &first);
    second.cost = cw_metric_cost(metric, &second);
    bool swaps = second.links.count > 0 && second.cost < first.cost;
    paths->path[CW_PRIMARY_PATH] = swaps ? second : first;
    paths->path[CW_BACKUP_PATH] = swaps ? first : second;
}

void cw_find_disjoint_paths(const struct cw_link_graph *graph, const struct cw_metric *metric,
                            struct cw_route_paths *paths)
{
    struct search search = {.graph = graph, .channels = cw_channel_graph_make(graph, metric)};
    search.entry = cw_alloc(search.channels.vertex_count, sizeof *search.entry);
    search.second = cw_shortest_paths_make(search.channels.vertex_count);
    search.uses = cw_alloc(search.channels.arcs.count, sizeof *search.uses);
    for (; search.source < graph->node_count; search.source++)
        if (search.channels.to_sink.arc[search.source] != CW_NONE)
            find_pair(&search, metric, &paths[search.source]);
    cw_channel_graph_free(&search.channels);
    cw_shortest_paths_free(&search.second);
    free(search.entry);
    free(search.uses);
    free(search.used.items);
}
