/* The gateway role: the one whose id sorts first among the live ones routes for everybody. */
#include "node/gateway/dispatch.h"

/* News of one fault comes from several relays, so it is let gather. */
#define HOLD_DOWN (30 * CW_MILLISECOND)

struct gateway_role {
    struct cw_mesh *mesh;
    const struct cw_agent_options *options;
    cw_reported_loads loads;
    struct cw_routes_version sent, highest; /* the latter among all that it has heard of */
    uint64_t sent_hash;
    uint64_t revision, signature;
    bool is_leader, has_new_load;
    bool has_laggard; /* a relay has just reported a version older than the one sent */
    bool must_send;   /* even routes that are as before, since some relay may lack them */
    cw_time route_at, routed_at, sent_at;
};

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
        struct cw_routes_version latest = cw_routes_version_decode(note->latest);
        role->has_laggard |= cw_routes_are_newer(role->sent, latest);
        if (cw_routes_are_newer(latest, role->highest))
            role->highest = latest;
    }
    cw_arena_close(&arena);
}

static void *start(const struct cw_role_setting *setting)
{
    struct gateway_role *role = cw_alloc(1, sizeof *role);
    *role = (struct gateway_role){
        .mesh = setting->mesh, .options = setting->options, .route_at = CW_NEVER};
    cw_mesh_listen(role->mesh, (struct cw_listener){CW_TOPIC_LOAD, hear_load, role});
    Cw__Relay__Gateway section = CW__RELAY__GATEWAY__INIT;
    section.is_gateway = true;
    cw_tli_publish(&role->mesh->tli, CW_SECTION_GATEWAY, &section.base);
    return role;
}

static void stop(void *context)
{
    struct gateway_role *role = context;
    free(role->loads.items);
    free(role);
}

static void route(struct gateway_role *role, cw_time now)
{
    const struct cw_agent_options *options = role->options;
    struct cw_survey survey = cw_survey_take(role->mesh, &role->loads);
    struct cw_route *routes = cw_alloc(survey.count, sizeof *routes);
    cw_routing_solve(cw_routing_find(cw_routing_names[options->settings.routing]),
                     &options->backhaul, survey.nodes, survey.count, routes);
    uint64_t hash = cw_dispatch_hash(&survey, routes);
    if (hash != role->sent_hash || role->must_send) {
        role->sent_hash = hash;
        role->sent_at = now;
        role->sent = role->highest = (struct cw_routes_version){
            role->highest.number + 1, role->mesh->tli.self->key ^ options->seed};
        cw_dispatch_send(role->mesh, &survey, routes, role->sent);
    }
    free(routes);
    cw_survey_free(&survey);
    role->has_new_load = role->must_send = false;
    role->routed_at = now;
    role->route_at = CW_NEVER;
}

static void read_records(struct gateway_role *role)
{
    bool was_leader = role->is_leader;
    uint64_t signature = cw_survey_signature(role->mesh);
    role->revision = role->mesh->revision;
    role->is_leader = cw_relay_leader(role->mesh) == role->mesh->tli.self;
    role->must_send |= !was_leader || signature != role->signature;
    role->signature = signature;
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct gateway_role *role = context;
    if (role->revision != role->mesh->revision)
        read_records(role);
    role->must_send |= cw_routes_are_newer(role->highest, role->sent) ||
                       (role->has_laggard && now >= role->sent_at + 2 * role->mesh->pace.heartbeat);
    role->has_laggard = false;
    if (!role->is_leader || cw_mesh_must_be_silent(role->mesh)) {
        role->route_at = CW_NEVER;
        return;
    }
    cw_time period = cw_time_from_s(role->options->settings.route_every_s);
    if (role->must_send)
        cw_time_lower(&role->route_at, now + HOLD_DOWN);
    if (role->has_new_load)
        cw_time_lower(&role->route_at, CW_MAX(now + HOLD_DOWN, role->routed_at + period));
    if (now >= role->route_at) {
        route(role, now);
        cw_time_lower(&update->deadline, now + 1); /* for its own relay, which has had its turn */
    }
    cw_time_lower(&update->deadline, role->route_at);
}

const struct cw_role cw_role_gateway = {
    .start = start, .stop = stop, .think = think, .is_ceaseless = true};
