/* These searches walk the TLI's own lists of edges, which change with every record. On a grid of
 * 100 nodes a plain queue takes 0.4 us, and building a cw_graph for cw_shortest_paths 2.7 us. */
#include "protocol/topology.h"

#include "common/random.h"

/* A search for a way round ends this far beyond the scope. */
enum {
    MAX_DETOUR_HOPS = 64,
    MAX_DETOUR_NODES = 128,
};

void cw_topology_free(struct cw_topology *topology)
{
    free(topology->wanted.items);
    free(topology->queue.items);
}

static void span_to(cw_entries *queue, struct cw_entry *entry, uint32_t span)
{
    if (entry->span != CW_NONE)
        return;
    entry->span = span;
    CW_PUSH(*queue, entry);
}

static void measure_spans(struct cw_topology *topology, struct cw_tli *tli)
{
    cw_entries *queue = &topology->queue;
    queue->count = topology->wanted.count = 0;
    span_to(queue, tli->self, 0);
    for (size_t next = 0; next < queue->count; next++) {
        struct cw_entry *entry = queue->items[next];
        if (next > 0 && entry->span <= tli->self->scope)
            CW_PUSH(topology->wanted, entry);
        for (size_t i = 0; i < entry->edges.count; i++)
            span_to(queue, entry->edges.items[i].to, entry->span + 1);
        /* The peers of a node that has never spoken are those who list it. */
        if (!cw_entry_has_record(entry) && entry->presence != CW_AWAITED &&
            entry->span < tli->self->scope)
            for (size_t slot = 0; slot < tli->slots.count; slot++)
                if (tli->slots.items[slot] && cw_entry_edge(tli->slots.items[slot], entry))
                    span_to(queue, tli->slots.items[slot], entry->span + 1);
    }
}

static void expect(cw_entries *stack, struct cw_entry *entry)
{
    if (entry->hops != CW_NONE || entry->is_expected)
        return;
    entry->is_expected = true;
    CW_PUSH(*stack, entry);
}

/* Marks an entry as expected, and those that only it leads to. */
static void expect_from(struct cw_entry *first)
{
    CW_SCRATCH cw_entries stack = {0};
    for (expect(&stack, first); stack.count > 0;) {
        const struct cw_entry *entry = stack.items[--stack.count];
        for (size_t i = 0; i < entry->edges.count; i++)
            if (entry->edges.items[i].state != CW_LINK_DOWN)
                expect(&stack, entry->edges.items[i].to);
    }
}

/* Queues the nodes one hop beyond those at `begin` to `end`. False if some record is lacking. */
static bool reach_further(cw_entries *queue, size_t begin, size_t end)
{
    bool is_complete = true;
    for (size_t next = begin; next < end; next++) {
        const struct cw_entry *entry = queue->items[next];
        is_complete &= cw_entry_has_record(entry);
        for (size_t i = 0; i < entry->edges.count; i++) {
            struct cw_edge edge = entry->edges.items[i];
            if (edge.state == CW_LINK_UP && edge.to->hops == CW_NONE) {
                edge.to->hops = entry->hops + 1;
                edge.to->via = entry->hops == 0 ? (uint32_t)i : entry->via;
                CW_PUSH(*queue, edge.to);
            }
        }
    }
    for (size_t next = begin; next < end; next++) {
        const struct cw_entry *entry = queue->items[next];
        for (size_t i = 0; i < entry->edges.count; i++)
            if (entry->edges.items[i].state == CW_LINK_OPENING &&
                entry->edges.items[i].to->span <= queue->items[0]->scope)
                expect_from(entry->edges.items[i].to);
    }
    return is_complete;
}

/* Whether every wanted node is either within `level` hops, or is walled in by such nodes, so that
 * looking further cannot find it. */
static bool all_accounted_for(const struct cw_topology *topology, struct cw_tli *tli,
                              uint32_t level)
{
    CW_SCRATCH cw_entries stack = {0};
    uint64_t seen = cw_tli_new_mark(tli);
    for (size_t i = 0; i < topology->wanted.count; i++) {
        struct cw_entry *entry = topology->wanted.items[i];
        if (entry->hops > level && !entry->is_expected) {
            entry->mark = seen;
            CW_PUSH(stack, entry);
        }
    }
    bool is_walled_in = true;
    while (stack.count > 0 && is_walled_in) {
        const struct cw_entry *entry = stack.items[--stack.count];
        is_walled_in =
            cw_entry_has_record(entry) && (entry->hops <= level || entry->hops == CW_NONE);
        for (size_t i = 0; entry->hops == CW_NONE && i < entry->edges.count; i++) {
            struct cw_entry *peer = entry->edges.items[i].to;
            if (peer->mark != seen) {
                peer->mark = seen;
                CW_PUSH(stack, peer);
            }
        }
    }
    return is_walled_in;
}

/* Each widening costs a round trip to the rim, so long detours grow by leaps. */
static uint32_t widened(uint32_t scope, uint32_t level)
{
    uint32_t detour = level - scope;
    return scope + (detour <= 4 ? detour : detour <= 16 ? 16 : MAX_DETOUR_HOPS);
}

/* A node must hold whatever its neighbours want through it. */
static uint32_t radius_owed(const struct cw_entry *self)
{
    uint32_t radius = self->scope;
    for (size_t i = 0; i < self->edges.count; i++)
        if (self->edges.items[i].state == CW_LINK_UP && self->edges.items[i].to->radius > radius)
            radius = self->edges.items[i].to->radius - 1;
    return radius;
}

static void measure_hops(struct cw_topology *topology, struct cw_tli *tli)
{
    struct cw_entry *self = tli->self;
    cw_entries *queue = &topology->queue;
    queue->count = 0;
    self->hops = 0;
    CW_PUSH(*queue, self);
    self->radius = radius_owed(self);
    topology->is_searching = false;
    bool is_decided = false, is_complete = true;
    size_t begin = 0;
    for (uint32_t level = 0; !is_decided || level <= self->radius; level++) {
        size_t end = queue->count;
        is_complete &= reach_further(queue, begin, end);
        begin = end;
        bool is_exhausted = queue->count == end;
        if (!is_decided && (level >= self->scope || is_exhausted)) {
            bool is_done = all_accounted_for(topology, tli, level);
            topology->is_searching = !is_done && !is_complete;
            is_decided = is_done || !is_complete || is_exhausted ||
                         level >= self->scope + MAX_DETOUR_HOPS ||
                         end > topology->wanted.count + MAX_DETOUR_NODES;
            if (level > self->scope)
                self->radius = CW_MAX(self->radius, widened(self->scope, level));
        }
        if (is_exhausted)
            break;
    }
}

void cw_topology_update(struct cw_topology *topology, struct cw_tli *tli)
{
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        struct cw_entry *entry = tli->slots.items[slot];
        if (entry) {
            entry->span = entry->hops = entry->via = CW_NONE;
            entry->is_expected = false;
        }
    }
    measure_spans(topology, tli);
    measure_hops(topology, tli);
}

uint32_t cw_topology_digest(struct cw_topology *topology, struct cw_tli *tli,
                            struct cw_entry *centre, uint32_t radius)
{
    cw_entries *queue = &topology->queue;
    uint64_t seen = centre->mark = cw_tli_new_mark(tli), sum = 0;
    queue->count = 0;
    CW_PUSH(*queue, centre);
    for (size_t next = 0, level = 0; level < radius && next < queue->count; level++) {
        for (size_t end = queue->count; next < end; next++) {
            const struct cw_entry *entry = queue->items[next];
            sum +=
                cw_mix(cw_mix(entry->key ^ entry->version.incarnation) + entry->version.sequence);
            for (size_t i = 0; level + 1 < radius && i < entry->edges.count; i++) {
                struct cw_edge edge = entry->edges.items[i];
                if (edge.state == CW_LINK_UP && edge.to->mark != seen) {
                    edge.to->mark = seen;
                    CW_PUSH(*queue, edge.to);
                }
            }
        }
    }
    return (uint32_t)sum | 1;
}
