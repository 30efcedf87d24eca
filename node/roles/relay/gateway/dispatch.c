#include "node/roles/relay/gateway/dispatch.h"

#include "node/roles/relay/slots.h"

enum {
    PERCENT_STEP = 10,
    MAX_FOLLOWERS = 127, /* keeps a note within its limit; a larger branch is sent in parts */
};

struct branch {
    uint32_t node, parent; /* CW_NONE for one that is sent on its own */
    uint32_t size;
    uint32_t next; /* where its next child goes */
};

static uint32_t percent_of(struct cw_hop hop)
{
    return PERCENT_STEP * (uint32_t)lround(hop.share * 100 / PERCENT_STEP);
}

uint64_t cw_dispatch_hash(const struct cw_gateway_plan *plan)
{
    const struct cw_survey *survey = &plan->survey;
    const struct cw_route *routes = plan->routes;
    uint64_t hash = 0;
    for (uint32_t node = 0; node < survey->count; node++) {
        hash = cw_mix(hash ^ survey->keys[node]);
        for (uint32_t i = 0; i < plan->slots[node].count; i++) {
            struct cw_slot_run run = plan->slots[node].runs[i];
            hash = cw_mix(hash + ((uint64_t)run.first << 32 | run.count << 2 | run.hop));
        }
        for (uint32_t i = 0; i < routes[node].hop_count; i++)
            hash = cw_mix(hash + ((uint64_t)routes[node].hops[i].node << 8 |
                                  percent_of(routes[node].hops[i])));
    }
    return hash;
}

static Cw__Relay__Routes__Route *encode(const struct cw_gateway_plan *plan, struct cw_arena *arena)
{
    const struct cw_survey *survey = &plan->survey;
    const struct cw_route *routes = plan->routes;
    Cw__Relay__Routes__Route *encoded = cw_arena_take(arena, survey->count, sizeof *encoded);
    for (uint32_t node = 0; node < survey->count; node++) {
        Cw__Relay__Routes__Route *route = &encoded[node];
        cw__relay__routes__route__init(route);
        route->key = survey->keys[node];
        route->slots = cw_slots_encode(&plan->slots[node], arena);
        route->n_hops = route->n_percents = routes[node].hop_count;
        route->hops = cw_arena_take(arena, route->n_hops, sizeof *route->hops);
        route->percents = cw_arena_take(arena, route->n_hops, sizeof *route->percents);
    }
    for (uint32_t node = 0; node < survey->count; node++)
        for (uint32_t i = 0; i < routes[node].hop_count; i++)
            encoded[routes[node].hops[i].node].n_upstream++;
    for (uint32_t node = 0; node < survey->count; node++) {
        encoded[node].upstream = cw_arena_take(arena, encoded[node].n_upstream, sizeof(uint64_t));
        encoded[node].n_upstream = 0;
    }
    for (uint32_t node = 0; node < survey->count; node++) {
        for (uint32_t i = 0; i < routes[node].hop_count; i++) {
            Cw__Relay__Routes__Route *hop = &encoded[routes[node].hops[i].node];
            encoded[node].hops[i] = hop->key;
            encoded[node].percents[i] = percent_of(routes[node].hops[i]);
            hop->upstream[hop->n_upstream++] = survey->keys[node];
        }
    }
    return encoded;
}

/* Lists the routes so that each is followed by those beyond it. */
static void arrange(const struct cw_route *routes, uint32_t count,
                    Cw__Relay__Routes__Route *encoded, Cw__Relay__Routes__Route **list)
{
    CW_SCRATCH struct branch *branches = cw_alloc(count, sizeof *branches);
    CW_SCRATCH struct cw_ranked *order = cw_alloc(count, sizeof *order);
    for (uint32_t node = 0; node < count; node++) {
        const struct cw_route *route = &routes[node];
        branches[node] =
            (struct branch){node, route->hop_count ? route->hops[0].node : CW_NONE, 1, 0};
        order[node] = (struct cw_ranked){route->rank, node};
    }
    cw_sort_falling(order, count);
    for (uint32_t i = 0; i < count; i++) {
        struct branch *branch = &branches[order[i].item];
        if (branch->parent != CW_NONE &&
            branches[branch->parent].size + branch->size > MAX_FOLLOWERS)
            branch->parent = CW_NONE;
        if (branch->parent != CW_NONE)
            branches[branch->parent].size += branch->size;
    }
    for (uint32_t i = count, next_root = 0; i-- > 0;) {
        struct branch *branch = &branches[order[i].item];
        uint32_t *next = branch->parent == CW_NONE ? &next_root : &branches[branch->parent].next;
        list[*next] = &encoded[branch->node];
        list[*next]->followers = branch->size - 1;
        branch->next = *next + 1;
        *next += branch->size;
    }
}

void cw_dispatch_send(struct cw_mesh *mesh, const struct cw_gateway_plan *plan,
                      struct cw_routes_version version)
{
    const struct cw_survey *survey = &plan->survey;
    const struct cw_route *routes = plan->routes;
    CW_SCOPED_ARENA(arena);
    Cw__Relay__Version encoded_version = cw_routes_version_encode(version);
    Cw__Relay__Routes all = CW__RELAY__ROUTES__INIT;
    all.version = &encoded_version;
    all.n_routes = survey->count;
    all.routes = cw_arena_take(&arena, survey->count, sizeof *all.routes);
    arrange(routes, survey->count, encode(plan, &arena), all.routes);
    cw_routes_pass_on(mesh, &all, 0);
}
