/* What the layout alone rules out: sharing a cell with a near node, and sending to one that sends.
 */
#include "solvers/subcarriers/allocation.h"

static bool is_near(const struct cw_uplink *uplink, uint32_t a, uint32_t b)
{
    return uplink->is_near[a * uplink->node_count + b];
}

/* Equation 3.9: the senders in range of any one node all differ. */
bool *cw_uplink_conflicts(const struct cw_uplink *uplink)
{
    size_t count = uplink->node_count;
    bool *conflicts = cw_alloc(count * count, sizeof *conflicts);
    for (uint32_t a = 1; a < count; a++)
        for (uint32_t b = 1; b <= a; b++) {
            uint32_t to_a = uplink->nodes[a].receiver, to_b = uplink->nodes[b].receiver;
            bool conflict = to_a == to_b || is_near(uplink, a, to_b) || is_near(uplink, b, to_a);
            for (uint32_t node = 0; node < count && !conflict; node++)
                conflict = is_near(uplink, node, a) && is_near(uplink, node, b);
            conflicts[a * count + b] = conflicts[b * count + a] = conflict;
        }
    return conflicts;
}

/* A relay sends in its share of the slots, and listens in the rest. Relays start in different
 * slots, which evens out the load. */
uint64_t *cw_uplink_turns(const struct cw_uplink *uplink)
{
    uint64_t *turns = cw_alloc(uplink->node_count, sizeof *turns);
    CW_SCRATCH double *heard = cw_alloc(uplink->node_count, sizeof *heard);
    for (uint32_t node = 1; node < uplink->node_count; node++)
        heard[uplink->nodes[node].receiver] += uplink->nodes[node].share;
    for (uint32_t node = 1, start = 0; node < uplink->node_count; node++) {
        const struct cw_uplink_node *it = &uplink->nodes[node];
        double left = uplink->slots;
        if (heard[node] > 0)
            left = fmax(fmin(round(left * it->share / (it->share + heard[node])), left - 1), 1);
        for (uint32_t i = 0; i < uplink->slots && left > 0; i++) {
            uint64_t slot = (uint64_t)1 << start++ % uplink->slots;
            if (!(turns[it->receiver] & slot)) {
                turns[node] |= slot;
                left--;
            }
        }
    }
    return turns;
}
