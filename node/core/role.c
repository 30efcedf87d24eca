#include "node/core/role.h"

#include <assert.h>

static const struct cw_field core_keys[] = {
    {CW_KEY(struct cw_settings, scope_hops, integer), .least = 1, .most = CW_MAX_SCOPE_HOPS,
     .word = {"auto", CW_AUTO}, .optional = true},
    {CW_KEY(struct cw_settings, reclaim_after_s, number), .most = CW_MAX_TIME_S,
     .word = {"never", INFINITY}, .fallback = "30"},
    {CW_KEY(struct cw_settings, heartbeat_s, number), .least = 0.01, .most = 3600,
     .fallback = "1.2"},
    {CW_KEY(struct cw_settings, batch_ms, number), .most = 1e4, .fallback = "1"},
    {CW_KEY(struct cw_settings, quiet_ms, number), .least = 1, .most = CW_MAX_QUIET_MS,
     .word = {"auto", CW_AUTO}, .optional = true},
    {0},
};

uint32_t cw_role_count;
const struct cw_role *cw_roles[CW_MAX_ROLES];
const char *cw_role_names[CW_MAX_ROLES + 1];

/* The core's keys follow the first role's, which is the order of the files that we write. */
struct cw_field cw_keys_agent[CW_MAX_ROLES + 2] = {[1] = {CW_INCLUDE(core_keys, 0)}};

static size_t settings_offsets[CW_MAX_ROLES + 1];

void cw_roles_add(const struct cw_role *role)
{
    static const struct cw_field no_keys[] = {{0}};
    uint32_t id = cw_role_count++;
    assert(id == role->id && id < CW_MAX_ROLES);
    cw_roles[id] = role;
    cw_role_names[id] = role->name;
    size_t words = (role->settings_size + sizeof(double) - 1) / sizeof(double);
    settings_offsets[id + 1] = settings_offsets[id] + words * sizeof(double);
    assert(settings_offsets[id + 1] <= CW_ROLE_SETTINGS_BYTES);
    struct cw_field *row = &cw_keys_agent[id + (id > 0)];
    *row = (struct cw_field){
        CW_INCLUDE(role->keys ? role->keys : no_keys,
                   offsetof(struct cw_settings, of_roles) + settings_offsets[id])};
    if (role->keys && !role->has_flat_keys) {
        row->key = role->name;
        row->size = role->settings_size;
        row->fallback = "{}";
    }
}

/* Runs before main, and before any constructor that adds a role of its own. */
__attribute__((constructor(101))) static void add_built_in_roles(void)
{
    for (const struct cw_role *const *role = cw_built_in_roles; *role; role++)
        cw_roles_add(*role);
}

void *cw_settings_of(const struct cw_settings *settings, uint32_t role)
{
    return (char *)settings->of_roles + settings_offsets[role];
}

bool cw_node_plays(const struct cw_node *node, uint32_t role)
{
    return node->roles & (1U << role | cw_roles[role]->included_in);
}

struct cw_phrase cw_roles_with_readings(const char *last_joint)
{
    struct cw_phrase names = {0};
    size_t left = 0;
    for (uint32_t role = 0; role < cw_role_count; role++)
        left += cw_roles[role]->reading_type != NULL;
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->reading_type && left-- > 0)
            cw_phrase_add(&names, "%s%s", cw_role_names[role],
                          left > 1    ? ", "
                          : left == 1 ? last_joint
                                      : "");
    return names;
}

bool cw_roles_check_settings(const struct cw_place *root, const struct cw_settings *settings,
                             const struct cw_spectrum *spectrum, struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, "agent");
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->check_settings &&
            !cw_roles[role]->check_settings(&place, settings, spectrum, error))
            return false;
    return true;
}
