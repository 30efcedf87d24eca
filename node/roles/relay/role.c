/* The relay role: it serves moving users, foresees their handovers, and forwards their packets over
 * the next hops that a gateway has chosen. */
#include <string.h>

#include "node/roles/relay/hops.h"
#include "node/roles/relay/load.h"
#include "node/roles/relay/station.h"

struct relay_role {
    struct cw_mesh *mesh;
    struct cw_relay_station station;
    struct cw_users users;
    struct cw_hops hops;
    struct cw_load_reporter reporter;
    cw_time sweep_at, save_at;
    uint64_t revision; /* of the mesh when the leader was last looked for */
    uint64_t leader;   /* its key */
    uint8_t *memory;   /* lent to the last update */
};

const struct cw_entry *cw_relay_leader(const struct cw_mesh *mesh)
{
    const cw_entries *wanted = &mesh->topology.wanted;
    const struct cw_entry *leader = NULL;
    for (size_t i = 0; i <= wanted->count; i++) {
        const struct cw_entry *entry = i < wanted->count ? wanted->items[i] : mesh->tli.self;
        if ((i == wanted->count || entry->presence == CW_ALIVE) &&
            cw_entry_section(entry, CW_SECTION_GATEWAY)->stamp != 0 &&
            (!leader || strcmp(entry->id, leader->id) < 0))
            leader = entry;
    }
    return leader;
}

static void *start(const struct cw_role_setting *setting)
{
    const struct cw_agent_options *options = setting->options;
    struct relay_role *role = cw_alloc(1, sizeof *role);
    role->mesh = setting->mesh;
    role->station.at = setting->facts->position.value;
    role->reporter.user_bps = setting->facts->user_bps.value;
    role->save_at =
        setting->now + cw_time_from_s(cw_relay_settings(&options->settings)->save_every_s);
    cw_relay_station_publish(&role->station, role->mesh);
    cw_hops_init(&role->hops, role->mesh);
    cw_users_init(&role->users, setting);
    cw_users_restore(&role->users, setting->memory);
    return role;
}

static void stop(void *context)
{
    struct relay_role *role = context;
    cw_users_free(&role->users);
    cw_hops_free(&role->hops);
    free(role->memory);
    free(role);
}

static void take_reading(void *context, struct cw_bytes bytes, cw_time now,
                         struct cw_update *update)
{
    struct relay_role *role = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Reading *reading =
        cw_wire_decode(&arena, &cw__relay__reading__descriptor, bytes);
    role->users.now = now;
    for (size_t i = 0; reading && i < reading->n_heard; i++)
        cw_relay_station_hear(&role->station, reading->heard[i]);
    if (reading && reading->n_heard > 0)
        cw_relay_station_publish(&role->station, role->mesh);
    for (size_t i = 0; reading && i < reading->n_departed; i++)
        cw_users_see_off(&role->users, cw_users_find(&role->users, reading->departed[i]));
    if (reading && reading->n_fixes > 0 && role->users.settings->prediction)
        cw_relay_station_place(&role->station, role->mesh, &role->users.predictor);
    for (size_t i = 0; reading && i < reading->n_fixes; i++)
        cw_users_take_fix(&role->users, reading->fixes[i], &update->actions);
}

static void notice(void *context, const struct cw_facts *facts)
{
    struct relay_role *role = context;
    role->reporter.user_bps = facts->user_bps.value;
    if (!facts->position.is_new)
        return;
    role->station.at = facts->position.value;
    role->station.placed = 0;
    cw_relay_station_publish(&role->station, role->mesh);
}

static void save(struct relay_role *role, cw_time now, struct cw_update *update)
{
    free(role->memory);
    role->memory = NULL;
    if (!role->users.has_changed)
        return;
    if (now < role->save_at && !role->mesh->tli.self->has_left) {
        cw_time_lower(&update->deadline, role->save_at);
        return;
    }
    struct cw_arena arena;
    cw_arena_open(&arena);
    struct cw_bytes bytes = cw_users_save(&role->users, &arena);
    role->memory = cw_clone(bytes.data, bytes.size, 1);
    update->memory = (struct cw_bytes){role->memory, bytes.size};
    cw_arena_close(&arena);
    role->users.has_changed = false;
    role->save_at = now + cw_time_from_s(role->users.settings->save_every_s);
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct relay_role *role = context;
    struct cw_users *users = &role->users;
    users->now = now;
    for (size_t i = 0; i < users->pending.list.count; i++)
        cw_actions_add_bytes(&update->actions, CW_ROLE_RELAY, cw_actions_bytes(&users->pending, i));
    cw_actions_clear(&users->pending);
    if (now >= role->sweep_at)
        role->sweep_at = cw_users_sweep(users);
    cw_time_lower(&update->deadline, role->sweep_at);
    if (role->revision != role->mesh->revision) {
        const struct cw_entry *leader = cw_relay_leader(role->mesh);
        role->revision = role->mesh->revision;
        role->leader = leader ? leader->key : 0;
    }
    cw_time_lower(&update->deadline, cw_hops_update(&role->hops, now, &update->actions));
    cw_time_lower(&update->deadline, cw_load_report(&role->reporter, users,
                                                    cw_tli_find(&role->mesh->tli, role->leader),
                                                    role->hops.offered.version));
    save(role, now, update);
}

static const struct cw_verb verbs[] = {
    {"link-quality", "NODE POWER_W", "relay: the power received from another; 0 for none",
     "reading", ",'role':'relay','reading':{'heard':[{'node':$,'power_w':$}]}"},
    {"fix", "USER X_M Y_M [PREVIOUS]", "relay: it serves this user, who is there", "reading",
     ",'role':'relay','reading':{'fixes':[{'user':$,'x_m':$,'y_m':$,'previous':$}]}"},
    {"departed", "USER", "relay: it serves this user no more", "reading",
     ",'role':'relay','reading':{'departed':[$]}"},
    {"demand", "BPS", "relay: what each of its users sends", "demand", ",'user_bps':$"},
    {0},
};

/* Neighbours turn to a relay once it says that it has its routes. Too soon, that forms loops. */
static const struct cw_action_kind action_kinds[] = {
    {"route", "route", .is_setting = true, .is_lasting = true, .is_promised = true},
    {0},
};

const struct cw_role cw_role_relay = {
    .name = "relay",
    .id = CW_ROLE_RELAY,
    .keys = cw_keys_relay,
    .settings_size = sizeof(struct cw_relay_settings),
    .action_kinds = action_kinds,
    .reading_type = &cw__relay__reading__descriptor,
    .has_flat_keys = true,
    .included_in = 1U << CW_ROLE_GATEWAY,
    .start = start,
    .stop = stop,
    .read = take_reading,
    .notice = notice,
    .verbs = verbs,
    .uses[CW_FACT_DEMAND] = true,
    .advice[CW_FACT_SURROUNDINGS] = "; a relay is told of users by `fix`",
    .has_memory = true,
    .is_memory_bare = true,
    .think = think,
    .action_type = &cw__relay__action__descriptor,
    .is_ceaseless = true,
};
