/* Paths between nodes: the largest part, the relays' range and gateway, and links for rivals. */
#include "common/union_find.h"
#include "emulator/scenes/cell/scenario.h"
#include "workbench/import/steps.h"

#define FIRST_RANGE_IN_SPACINGS 1.5
#define RANGE_GROWTH 1.2
#define CONNECTED_SHARE 0.9

enum {
    GROWTHS = 12
};

static double length_m(const struct cw_inventory *nodes, uint32_t a, uint32_t b)
{
    return sqrt(cw_point_distance_squared(nodes->sites.items[a].at, nodes->sites.items[b].at));
}

/* False once a node has more in range than it may have links. */
static bool join_within(const struct cw_inventory *nodes, double range_m,
                        struct cw_union_find *parts)
{
    const struct cw_inventory_site *sites = nodes->sites.items;
    struct cw_kdtree tree = cw_kdtree_of(&sites->at, nodes->sites.count, sizeof *sites);
    cw_positions near = {0};
    for (uint32_t a = 0; a < nodes->sites.count && near.count <= CW_MAX_PEERS; a++) {
        cw_kdtree_find(&tree, sites[a].at, range_m, &near);
        for (size_t i = 0; i < near.count; i++)
            cw_union_find_join(parts, a, near.items[i]);
    }
    cw_kdtree_free(&tree);
    free(near.items);
    return near.count <= CW_MAX_PEERS;
}

/* For sites without links: about the shortest range that connects most of them. */
static double grow_range_m(const struct cw_import *import, struct cw_union_find *parts)
{
    double range_m = fmin(FIRST_RANGE_IN_SPACINGS * import->spacing_m, CW_IMPORT_MAX_REACH_M);
    double enough = CONNECTED_SHARE * (double)import->nodes.sites.count;
    for (size_t i = 0; join_within(&import->nodes, range_m, parts) && i < GROWTHS &&
                       parts->sizes[parts->largest] < enough;
         i++)
        range_m = fmin(range_m * RANGE_GROWTH, CW_IMPORT_MAX_REACH_M);
    return range_m;
}

static void tune_relays(struct cw_import *import)
{
    const struct cw_inventory *nodes = &import->nodes;
    struct cw_backhaul *backhaul = &import->backhaul;
    *backhaul = cw_backhaul_defaults;
    for (size_t i = 0; i < nodes->links.count; i++)
        import->relay_range_m = fmax(import->relay_range_m, length_m(nodes, nodes->links.items[i].a,
                                                                     nodes->links.items[i].b));
    import->relay_range_m =
        fmin(1.01 * fmax(import->relay_range_m, import->spacing_m), CW_IMPORT_MAX_REACH_M);
    struct cw_propagation propagation = cw_backhaul_propagation(backhaul);
    double scale =
        cw_backhaul_sensitivity_w(backhaul) /
        (backhaul->relay_power_w * cw_gain_at_distance(&propagation, import->relay_range_m));
    backhaul->relay_power_w = cw_import_round_up(backhaul->relay_power_w * scale);
    backhaul->user_power_w = cw_import_round_up(backhaul->user_power_w * scale);
}

void cw_import_connect(struct cw_import *import)
{
    struct cw_inventory *nodes = &import->nodes;
    if (!import->request->has_relays && !import->request->keeps_largest)
        return;
    struct cw_union_find parts =
        cw_union_find_make(nodes->sites.count, CW_ARCS(nodes->links.items, nodes->links.count));
    if (!nodes->is_graph)
        import->relay_range_m = grow_range_m(import, &parts);
    for (uint32_t i = 0; i < nodes->sites.count; i++)
        if (cw_union_find_root(&parts, i) != parts.largest)
            nodes->sites.items[i].fate = CW_UNCONNECTED;
    cw_union_find_free(&parts);
    cw_inventory_sweep(nodes);
    cw_import_measure(import);
    tune_relays(import);
}

void cw_import_choose_gateway(struct cw_inventory *nodes)
{
    struct cw_inventory_site *sites = nodes->sites.items, *best = sites;
    struct cw_point mean = {0, 0};
    for (size_t i = 0; i < nodes->sites.count; i++) {
        if (sites[i].is_gateway)
            return;
        mean.x_m += sites[i].at.x_m / (double)nodes->sites.count;
        mean.y_m += sites[i].at.y_m / (double)nodes->sites.count;
    }
    for (size_t i = 0; i < nodes->sites.count; i++)
        if (cw_point_distance_squared(sites[i].at, mean) <
            cw_point_distance_squared(best->at, mean))
            best = &sites[i];
    best->is_gateway = true;
    cw_phrase_add(cw_inventory_note(nodes), "the gateway is '%s', the node nearest the middle",
                  best->id);
}

struct gap {
    double length_m;
    struct cw_pair pair;
};

static int compare_gaps(const void *first, const void *second)
{
    const struct gap *a = first, *b = second;
    if (a->length_m != b->length_m)
        return a->length_m < b->length_m ? -1 : 1;
    return cw_inventory_pair_key(a->pair.a, a->pair.b) < cw_inventory_pair_key(b->pair.a, b->pair.b)
               ? -1
               : 1;
}

void cw_import_link_rivals(struct cw_import *import)
{
    struct cw_inventory *nodes = &import->nodes;
    const cw_pairs *pairs = &import->scenario.uncoordinated[CW_ROLE_CELL];
    struct gap *gaps = cw_alloc(pairs->count, sizeof *gaps);
    for (size_t i = 0; i < pairs->count; i++)
        gaps[i] =
            (struct gap){length_m(nodes, pairs->items[i].a, pairs->items[i].b), pairs->items[i]};
    cw_sort(gaps, pairs->count, sizeof *gaps, compare_gaps);
    struct cw_union_find parts =
        cw_union_find_make(nodes->sites.count, CW_ARCS(nodes->links.items, nodes->links.count));
    for (size_t i = 0; i < pairs->count; i++) {
        struct cw_pair pair = gaps[i].pair;
        if (!cw_union_find_join(&parts, pair.a, pair.b))
            continue;
        CW_PUSH(nodes->links, (struct cw_inventory_link){pair.a, pair.b, NAN, NAN, CW_KEPT});
        import->added_links++;
    }
    cw_union_find_free(&parts);
    free(gaps);
}
