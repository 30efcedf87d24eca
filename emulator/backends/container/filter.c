#include "emulator/backends/container/filter.h"

#define TABLE "ip hub"
#define ARC "\"" CW_WIRING_PORT "\" . \"" CW_WIRING_PORT "\""

enum {
    MILLION = 1000000
};

/* Arcs with the same loss, in millionths, share a chain. */
static uint32_t loss_of(const struct cw_arc *arc)
{
    return (uint32_t)lround(arc->impairment.loss * MILLION);
}

static void write_chain(uint32_t loss, FILE *script)
{
    fprintf(script, "add chain " TABLE " loss_%u\n", loss);
    fprintf(script, "add rule " TABLE " loss_%u jump connecting\n", loss);
    if (loss < MILLION)
        fprintf(script, "add rule " TABLE " loss_%u numgen random mod %d >= %u accept\n", loss,
                MILLION, loss);
}

static void write_chains(const struct cw_world *world, FILE *script)
{
    CW_SCRATCH bool *is_written = cw_alloc(MILLION + 1, sizeof *is_written);
    for (size_t node = 0; node < world->scenario->nodes.count; node++) {
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            uint32_t loss = loss_of(&world->nodes[node].arcs.items[i]);
            if (!is_written[loss])
                write_chain(loss, script);
            is_written[loss] = true;
        }
    }
}

static bool is_stale(const struct cw_filter *filter, uint32_t node, size_t arc)
{
    const struct cw_world *world = filter->world;
    return filter->is_open[node][arc] !=
           cw_world_is_open(world, node, &world->nodes[node].arcs.items[arc]);
}

static void write_changes(struct cw_filter *filter, FILE *script)
{
    const struct cw_world *world = filter->world;
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++) {
        for (size_t i = 0; i < world->nodes[node].arcs.count; i++) {
            const struct cw_arc *arc = &world->nodes[node].arcs.items[i];
            if (!is_stale(filter, node, i))
                continue;
            filter->is_open[node][i] = !filter->is_open[node][i];
            if (filter->is_open[node][i])
                fprintf(script, "add element " TABLE " arcs { " ARC " : jump loss_%u }\n", node,
                        arc->to, loss_of(arc));
            else
                fprintf(script, "delete element " TABLE " arcs { " ARC " }\n", node, arc->to);
        }
    }
}

bool cw_filter_install(struct cw_filter *filter, struct cw_error *error)
{
    const struct cw_world *world = filter->world;
    filter->is_open = cw_alloc(world->scenario->nodes.count, sizeof *filter->is_open);
    for (size_t node = 0; node < world->scenario->nodes.count; node++)
        filter->is_open[node] = cw_alloc(world->nodes[node].arcs.count, sizeof(bool));
    struct cw_memory_file script;
    fputs("add table " TABLE "\n"
          "add map " TABLE " arcs { type ifname . ifname : verdict; }\n"
          "add chain " TABLE " forward { type filter hook forward priority 0; policy drop; }\n"
          "add rule " TABLE " forward iifname . oifname vmap @arcs\n"
          "add chain " TABLE " connecting\n"
          "add rule " TABLE " connecting accept\n",
          cw_memory_file_open(&script));
    write_chains(world, script.stream);
    write_changes(filter, script.stream);
    return cw_tool_obey(filter->nft, filter->namespaces, CW_HUB_NETWORK, &script, error);
}

void cw_filter_free(struct cw_filter *filter)
{
    for (size_t node = 0; filter->is_open && node < filter->world->scenario->nodes.count; node++)
        free(filter->is_open[node]);
    free(filter->is_open);
}

bool cw_filter_begin(struct cw_filter *filter, struct cw_error *error)
{
    struct cw_memory_file script;
    fputs("flush chain " TABLE " connecting\n", cw_memory_file_open(&script));
    return cw_tool_obey(filter->nft, filter->namespaces, CW_HUB_NETWORK, &script, error);
}

bool cw_filter_follow(struct cw_filter *filter, uint32_t node, struct cw_error *error)
{
    const struct cw_world_node *linked = &filter->world->nodes[node];
    for (size_t i = 0; i < linked->arcs.count; i++) {
        if (is_stale(filter, node, i) ||
            is_stale(filter, linked->arcs.items[i].to, linked->arcs.items[i].back)) {
            struct cw_memory_file script;
            write_changes(filter, cw_memory_file_open(&script));
            return cw_tool_obey(filter->nft, filter->namespaces, CW_HUB_NETWORK, &script, error);
        }
    }
    return true;
}
