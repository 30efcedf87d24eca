#include "solvers/routing/mesh.h"

#define MAX_LOAD_BPS 1e12
#define MAX_POWER_W 1e9

static int by_node(const void *left, const void *right)
{
    const struct cw_heard *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

static int strongest_first(const void *left, const void *right)
{
    const struct cw_mesh_link *a = left, *b = right;
    if (a->signal_w != b->signal_w)
        return a->signal_w > b->signal_w ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static void copy_nodes(struct cw_mesh *mesh, const struct cw_routing_node *nodes)
{
    uint32_t *listed_by = cw_alloc(mesh->node_count, sizeof *listed_by); /* a node, plus 1 */
    for (uint32_t i = 0; i < mesh->node_count; i++) {
        struct cw_mesh_node *node = &mesh->nodes[i];
        node->gateway = nodes[i].gateway;
        node->load_bps = nodes[i].load_bps > 0 ? fmin(nodes[i].load_bps, MAX_LOAD_BPS) : 0;
        node->heard = cw_alloc(nodes[i].heard_count, sizeof *node->heard);
        for (size_t k = 0; k < nodes[i].heard_count; k++) {
            struct cw_heard heard = nodes[i].heard[k];
            if (heard.node >= mesh->node_count || heard.node == i ||
                listed_by[heard.node] == i + 1 || !isfinite(heard.power_w) || heard.power_w <= 0)
                continue;
            listed_by[heard.node] = i + 1;
            heard.power_w = CW_MIN(heard.power_w, MAX_POWER_W);
            node->heard[node->heard_count++] = heard;
        }
        cw_sort(node->heard, node->heard_count, sizeof *node->heard, by_node);
    }
    free(listed_by);
}

double cw_mesh_power_w(const struct cw_mesh *mesh, uint32_t sender, uint32_t hearer)
{
    const struct cw_mesh_node *node = &mesh->nodes[hearer];
    const struct cw_heard key = {.node = sender};
    const struct cw_heard *found =
        bsearch(&key, node->heard, node->heard_count, sizeof key, by_node);
    return found ? found->power_w : 0;
}

static void add_links_from(struct cw_mesh *mesh, uint32_t from)
{
    const struct cw_mesh_node *node = &mesh->nodes[from];
    size_t first = mesh->links.count;
    for (uint32_t k = 0; k < node->heard_count; k++) {
        struct cw_heard heard = node->heard[k];
        if (!heard.usable)
            continue;
        double reported_w = cw_mesh_power_w(mesh, from, heard.node);
        double signal_w = reported_w > 0 ? reported_w : heard.power_w;
        CW_PUSH(mesh->links, (struct cw_mesh_link){from, heard.node, signal_w,
                                                   signal_w / mesh->backhaul->noise_w, 0});
    }
    if (mesh->links.count > first)
        cw_sort(mesh->links.items + first, mesh->links.count - first, sizeof(struct cw_mesh_link),
                strongest_first);
}

static void index_links(struct cw_mesh *mesh)
{
    struct cw_mesh_node *nodes = mesh->nodes;
    for (uint32_t i = 0; i < mesh->node_count; i++)
        nodes[i].in_count = nodes[i].out_count = 0;
    for (size_t i = 0; i < mesh->links.count; i++) {
        nodes[mesh->links.items[i].from].out_count++;
        nodes[mesh->links.items[i].to].in_count++;
    }
    for (uint32_t i = 0, out = 0, in = 0; i < mesh->node_count; i++) {
        nodes[i].first_out = out;
        nodes[i].first_in = in;
        out += nodes[i].out_count;
        in += nodes[i].in_count;
        nodes[i].in_count = 0;
    }
    mesh->incoming = cw_resize(mesh->incoming, mesh->links.count, sizeof *mesh->incoming);
    for (uint32_t i = 0; i < mesh->links.count; i++) {
        struct cw_mesh_node *receiver = &nodes[mesh->links.items[i].to];
        mesh->incoming[receiver->first_in + receiver->in_count++] = i;
    }
}

/* Bounds the work in a dense network, and cuts nobody off. */
static void thin_links(struct cw_mesh *mesh)
{
    struct cw_paths paths = cw_paths_find(mesh);
    size_t kept = 0;
    for (uint32_t i = 0; i < mesh->links.count; i++) {
        struct cw_mesh_link link = mesh->links.items[i];
        if (i - mesh->nodes[link.from].first_out < CW_LINKS_PER_NODE ||
            i == paths.first_link[link.from])
            mesh->links.items[kept++] = link;
    }
    mesh->links.count = kept;
    cw_paths_free(&paths);
    index_links(mesh);
}

struct cw_mesh cw_mesh_make(const struct cw_backhaul *backhaul, const struct cw_routing_node *nodes,
                            uint32_t node_count)
{
    struct cw_mesh mesh = {.backhaul = backhaul,
                           .node_count = node_count,
                           .nodes = cw_alloc(node_count, sizeof *mesh.nodes)};
    copy_nodes(&mesh, nodes);
    for (uint32_t i = 0; i < node_count; i++)
        add_links_from(&mesh, i);
    index_links(&mesh);
    thin_links(&mesh);
    return mesh;
}

void cw_mesh_free(struct cw_mesh *mesh)
{
    for (uint32_t i = 0; i < mesh->node_count; i++)
        free(mesh->nodes[i].heard);
    free(mesh->nodes);
    free(mesh->links.items);
    free(mesh->incoming);
    *mesh = (struct cw_mesh){0};
}

int64_t cw_mesh_link_cost(const struct cw_mesh_link *link)
{
    double cost = 1e6 / link->sinr;
    return cost < (double)CW_MAX_LINK_COST ? (int64_t)cost + 1 : CW_MAX_LINK_COST;
}
