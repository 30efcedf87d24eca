/* A fleet that mostly leaves one depot, so that its relays would choose the same posts, for a few
 * busy squares that may need more relays than there are. */
#include "emulator/world/reach.h"
#include "tests/campaign/schedule.h"

enum {
    SIDE_SQUARES = 9
};

static void write_map(struct draft *draft)
{
    double reclaim_s = PICK(draft, 0, 0, 30, 12, 1);
    uint32_t players = draft->nodes - (draft->nodes > 2 && below(draft, 4) == 0);
    draft->side_m = PICK(draft, 0, 0, 900);
    /* A fleet waits for ever for a missing relay if it never reclaims, or hears it one way. */
    draft->mends_links = true;
    draft->mends_nodes = reclaim_s == 0 || below(draft, 2);
    if (reclaim_s == 0)
        fputs("agent: {reclaim_after_s: never, ", draft->stream);
    else
        fprintf(draft->stream, "agent: {reclaim_after_s: %g, ", reclaim_s);
    fprintf(draft->stream, "cover: {speed_mps: %g, ", PICK(draft, 50, 200));
    fprintf(draft->stream, "search_every_s: %g, ", PICK(draft, 5, 60));
    fprintf(draft->stream, "replace_early: %s}}\n", below(draft, 4) ? "true" : "false");
    fputs("disaster: {square_m: 100, range_m: 170, busy: [", draft->stream);
    for (uint32_t left = 1 + below(draft, 4); left--;) {
        fprintf(draft->stream, "[%u, ", below(draft, SIDE_SQUARES));
        fprintf(draft->stream, "%u]%s", below(draft, SIDE_SQUARES), left ? ", " : "");
    }
    fputs("]}\nnodes:\n", draft->stream);
    for (uint32_t node = 0; node < draft->nodes; node++) {
        fprintf(draft->stream, "  - {id: b%u, ", node);
        draft_place(draft);
        fprintf(draft->stream, ", roles: [%s]}\n", node < players ? "cover" : "");
    }
}

/* Whether the relays that have not stopped all run, and can reach each other. */
static bool fleet_is_whole(const struct cw_world *world)
{
    struct cw_reach reach = {0};
    cw_reach_note(&reach, world, 0, CW_NONE);
    const uint32_t *components = reach.epochs.items->components;
    uint32_t fleet = CW_NONE;
    bool is_whole = true;
    for (uint32_t node = 0; node < world->scenario->nodes.count; node++) {
        if (!world->scenario->nodes.items[node].roles ||
            world->nodes[node].state == CW_NODE_STOPPED)
            continue;
        fleet = fleet == CW_NONE ? components[node] : fleet;
        is_whole &= components[node] != CW_NONE && components[node] == fleet;
    }
    cw_reach_free(&reach);
    return is_whole;
}

/* The run converges only with every square covered or no relay to spare, which leaves the surplus.
 */
static const char *find_fault(const struct cw_run *run)
{
    const json_t *steps = json_object_get(json_object_get(run->sections, "cover"), "steps");
    const json_t *last = json_array_get(steps, json_array_size(steps) - 1);
    return fleet_is_whole(&run->world) &&
                   cw_json_number(last, "in_use") > cw_json_number(last, "optimum")
               ? "settled with more relays than the optimum"
               : NULL;
}

const struct cast cast_cover = {"cover", 200, 0, write_map, NULL, find_fault};
