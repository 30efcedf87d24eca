/* The gateway role: the one whose id sorts first among the live ones routes for everybody. */
#include "node/gateway/survey.h"

/* News of one fault comes from several relays, so it is let gather. */
#define HOLD_DOWN (30 * CW_MILLISECOND)

enum {
    PERCENT_STEP = 10 /* shares are no finer, so that small changes of load make no new version */
};

struct gateway_role {
    struct cw_mesh *mesh;
    const struct cw_agent_options *options;
    cw_reported_loads loads;
    struct cw_routes_version published, highest; /* the latter among all that it has heard of */
    uint64_t published_hash;
    uint64_t revision, signature;
    bool is_leader, has_new_load;
    cw_time route_at, routed_at;
};

static void note_version(struct gateway_role *role, const Cw__Relay__Version *version)
{
    if (cw_routes_are_newer(cw_routes_version_decode(version), role->highest))
        role->highest = cw_routes_version_decode(version);
}

static float sound_bps(float load_bps)
{
    return load_bps > 0 ? fminf(load_bps, 1e15F) : 0;
}

static void hear_load(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct gateway_role *role = context;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Relay__Load *note = cw_wire_decode(&arena, &cw__relay__load__descriptor, data);
    if (note && note->n_keys == note->n_onward_bps && note->n_keys <= CW_MAX_ONWARD) {
        struct cw_load load = {.own_bps = sound_bps(note->own_bps)};
        for (; load.count < note->n_keys; load.count++) {
            load.keys[load.count] = note->keys[load.count];
            load.onward_bps[load.count] = sound_bps(note->onward_bps[load.count]);
        }
        while (role->loads.count <= from->slot)
            CW_PUSH(role->loads, (struct cw_reported_load){0});
        role->loads.items[from->slot] = (struct cw_reported_load){from->key, load};
        role->has_new_load = true;
        note_version(role, note->installed);
    }
    cw_arena_close(&arena);
}

static void publish(struct gateway_role *role, Cw__Relay__Routes__Route **routes, size_t count)
{
    Cw__Relay__Version version =
        cw_routes_version_encode(count > 0 ? role->published : (struct cw_routes_version){0});
    Cw__Relay__Routes section = CW__RELAY__ROUTES__INIT;
    section.version = &version; /* even with no routes, since an empty section is no section */
    section.routes = routes;
    section.n_routes = count;
    cw_tli_publish(&role->mesh->tli, CW_SECTION_ROUTES, &section.base);
    role->mesh->revision++; /* this node's own relay reads the section too */
}

static void *start(const struct cw_role_setting *setting)
{
    struct gateway_role *role = cw_alloc(1, sizeof *role);
    *role = (struct gateway_role){
        .mesh = setting->mesh, .options = setting->options, .route_at = CW_NEVER};
    cw_mesh_listen(role->mesh, (struct cw_listener){CW_TOPIC_LOAD, hear_load, role});
    publish(role, NULL, 0);
    return role;
}

static void stop(void *context)
{
    struct gateway_role *role = context;
    free(role->loads.items);
    free(role);
}

static Cw__Relay__Routes__Route *encode_route(uint64_t key, const struct cw_route *route,
                                              uint64_t *hash, struct cw_arena *arena)
{
    Cw__Relay__Routes__Route *encoded = cw_arena_take(arena, 1, sizeof *encoded);
    cw__relay__routes__route__init(encoded);
    encoded->key = key;
    encoded->n_hops = encoded->n_percents = route->hop_count;
    encoded->hops = cw_arena_take(arena, route->hop_count, sizeof *encoded->hops);
    encoded->percents = cw_arena_take(arena, route->hop_count, sizeof *encoded->percents);
    *hash = cw_mix(*hash ^ key);
    for (uint32_t i = 0; i < route->hop_count; i++) {
        encoded->hops[i] = route->hops[i].node;
        encoded->percents[i] =
            PERCENT_STEP * (uint32_t)lround(route->hops[i].share * 100 / PERCENT_STEP);
        *hash = cw_mix(*hash + ((uint64_t)encoded->hops[i] << 8 | encoded->percents[i]));
    }
    return encoded;
}

static void publish_routes(struct gateway_role *role, const struct cw_survey *survey,
                           const struct cw_route *routes)
{
    const struct cw_entry *self = role->mesh->tli.self;
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Relay__Routes__Route **encoded = cw_arena_take(&arena, survey->count, sizeof *encoded);
    uint64_t hash = 0;
    for (uint32_t i = 0; i < survey->count; i++)
        encoded[i] = encode_route(survey->keys[i], &routes[i], &hash, &arena);
    if (hash != role->published_hash || cw_routes_are_newer(role->highest, role->published)) {
        role->published_hash = hash;
        role->published = role->highest =
            (struct cw_routes_version){role->highest.number + 1, self->key ^ role->options->seed};
        publish(role, encoded, survey->count);
    }
    cw_arena_close(&arena);
}

static void route(struct gateway_role *role)
{
    const struct cw_agent_options *options = role->options;
    struct cw_survey survey = cw_survey_take(role->mesh, &role->loads);
    struct cw_route *routes = cw_alloc(survey.count, sizeof *routes);
    cw_routing_solve(cw_routing_find(cw_routing_names[options->settings.routing]),
                     &options->backhaul, survey.nodes, survey.count, routes);
    publish_routes(role, &survey, routes);
    free(routes);
    cw_survey_free(&survey);
}

static void read_records(struct gateway_role *role, cw_time now)
{
    bool was_leader = role->is_leader;
    uint64_t signature = cw_survey_signature(role->mesh);
    role->is_leader = cw_relay_leader(role->mesh) == role->mesh->tli.self;
    if (role->is_leader && (!was_leader || signature != role->signature))
        cw_time_lower(&role->route_at, now + HOLD_DOWN);
    role->signature = signature;
    if (was_leader && !role->is_leader) {
        role->route_at = CW_NEVER;
        role->published_hash = 0;
        publish(role, NULL, 0);
    }
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct gateway_role *role = context;
    if (role->revision != role->mesh->revision) {
        role->revision = role->mesh->revision;
        read_records(role, now);
    }
    if (!role->is_leader || cw_mesh_must_be_silent(role->mesh))
        return;
    if (cw_routes_are_newer(role->highest, role->published))
        cw_time_lower(&role->route_at, now + HOLD_DOWN);
    if (role->has_new_load)
        cw_time_lower(
            &role->route_at,
            CW_MAX(now + HOLD_DOWN,
                   role->routed_at + cw_time_from_s(role->options->settings.route_every_s)));
    if (now >= role->route_at) {
        route(role);
        role->has_new_load = false;
        role->routed_at = now;
        role->route_at = CW_NEVER;
        update->deadline = now; /* for its own relay, which has had its turn */
    }
    cw_time_lower(&update->deadline, role->route_at);
}

const struct cw_role cw_role_gateway = {
    .start = start, .stop = stop, .think = think, .is_ceaseless = true};
