/* The gateway role: the one whose id sorts first among the live ones routes for everybody. */
#include "node/roles/relay/gateway/dispatch.h"

/* News of one fault comes from several relays, so it is let gather. */
#define HOLD_DOWN (30 * CW_MILLISECOND)

/* If relays have been owed routes for this long, shortest paths go out while the solver works on.
 */
#define PATIENCE (300 * CW_MILLISECOND)

struct gateway_role {
    struct cw_mesh *mesh;
    const struct cw_agent_options *options;
    cw_reported_loads loads;
    struct cw_routes_version sent, highest; /* the latter among all that it has heard of */
    uint64_t sent_hash;
    uint64_t revision, signature;
    bool is_leader, has_new_load;
    bool has_laggard; /* a relay has just reported a version older than the one sent */
    bool is_solving;
    uint64_t solving_for; /* the signature of the job that is out */
    cw_time solve_at, solved_at, send_by, sent_at;
};

static float sound_bps(float load_bps)
{
    return load_bps > 0 ? fminf(load_bps, 1e15F) : 0;
}

static void hear_load(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct gateway_role *role = context;
    CW_SCOPED_ARENA(arena);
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
}

static void *start(const struct cw_role_setting *setting)
{
    struct gateway_role *role = cw_alloc(1, sizeof *role);
    *role = (struct gateway_role){.mesh = setting->mesh,
                                  .options = setting->options,
                                  .solve_at = CW_NEVER,
                                  .send_by = CW_NEVER};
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

static struct cw_gateway_plan *draw_up(const struct gateway_role *role,
                                       const struct cw_relay_settings *settings)
{
    return cw_gateway_plan_new(cw_survey_take(role->mesh, &role->loads), &role->options->backhaul,
                               settings);
}

static void dispatch(struct gateway_role *role, const struct cw_gateway_plan *plan, cw_time now)
{
    uint64_t hash = cw_dispatch_hash(plan);
    if (hash == role->sent_hash && role->send_by == CW_NEVER)
        return;
    role->sent_hash = hash;
    role->sent_at = now;
    role->send_by = CW_NEVER;
    role->sent = role->highest = (struct cw_routes_version){
        role->highest.number + 1, role->mesh->tli.self->key ^ role->options->seed};
    cw_dispatch_send(role->mesh, plan, role->sent);
}

static void dispatch_stopgap(struct gateway_role *role, cw_time now)
{
    struct cw_relay_settings quick = *cw_relay_settings(&role->options->settings);
    quick.routing = (uint32_t)(cw_routing_find("shortest-path") - cw_routings);
    quick.schedule = false;
    struct cw_gateway_plan *plan = draw_up(role, &quick);
    plan->job.run(&plan->job);
    dispatch(role, plan, now);
    plan->job.release(&plan->job);
}

/* Even routes that are as before must go out, since some relay may lack them. */
static void owe_routes(struct gateway_role *role, cw_time now)
{
    cw_time_lower(&role->solve_at, now + HOLD_DOWN);
    cw_time_lower(&role->send_by, now + PATIENCE);
}

static void read_records(struct gateway_role *role, cw_time now)
{
    if (role->revision == role->mesh->revision)
        return;
    bool was_leader = role->is_leader;
    uint64_t signature = cw_survey_signature(role->mesh);
    role->revision = role->mesh->revision;
    role->is_leader =
        cw_relay_leader(role->mesh) == role->mesh->tli.self && !cw_mesh_must_be_silent(role->mesh);
    if (!was_leader || signature != role->signature)
        owe_routes(role, now);
    role->signature = signature;
}

/* A plan for links that have changed since is dropped: another is due already. */
static void take_job(void *context, struct cw_job *job, cw_time now)
{
    struct gateway_role *role = context;
    read_records(role, now);
    if (role->is_leader && role->signature == role->solving_for)
        dispatch(role, (struct cw_gateway_plan *)job, now);
    job->release(job);
    role->is_solving = false;
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct gateway_role *role = context;
    const struct cw_relay_settings *settings = cw_relay_settings(&role->options->settings);
    read_records(role, now);
    if (cw_routes_are_newer(role->highest, role->sent) ||
        (role->has_laggard && now >= role->sent_at + 2 * role->mesh->pace.heartbeat))
        owe_routes(role, now);
    role->has_laggard = false;
    if (!role->is_leader) {
        role->solve_at = role->send_by = CW_NEVER;
        return;
    }
    if (role->has_new_load)
        cw_time_lower(
            &role->solve_at,
            CW_MAX(now + HOLD_DOWN, role->solved_at + cw_time_from_s(settings->route_every_s)));
    if (now >= role->send_by) {
        dispatch_stopgap(role, now);
        cw_time_lower(&update->deadline, now + 1); /* for its own relay, which has had its turn */
    }
    if (now >= role->solve_at && !role->is_solving) {
        update->job = &draw_up(role, settings)->job;
        role->is_solving = true;
        role->solving_for = role->signature;
        role->has_new_load = false;
        role->solved_at = now;
        role->solve_at = CW_NEVER;
    }
    cw_time_lower(&update->deadline,
                  role->is_solving ? role->send_by : CW_MIN(role->send_by, role->solve_at));
}

const struct cw_role cw_role_gateway = {
    .name = "gateway",
    .id = CW_ROLE_GATEWAY,
    .start = start,
    .stop = stop,
    .think = think,
    .take_job = take_job,
    .is_ceaseless = true,
};
