#include "node/daemon/control/feed.h"

#include "node/core/role.h"
#include "node/daemon/control/reading.h"
#include "node/roles/cover/cover.pb-c.h"

void cw_feeder_init(struct cw_feeder *feeder, struct cw_runner *runner)
{
    *feeder = (struct cw_feeder){runner, runner->config->node.at,
                                 .sensed = cw_surroundings_clone(&runner->config->surroundings)};
}

void cw_feeder_free(struct cw_feeder *feeder)
{
    cw_surroundings_free(&feeder->sensed);
    free(feeder->cover.items);
}

static struct cw_index index_of(const cw_sites *sites)
{
    struct cw_index index = {0};
    for (uint32_t i = 0; i < sites->count; i++)
        cw_index_put(&index, cw_id_key(sites->items[i].id), i);
    return index;
}

static void forget(cw_sites *sites, const cw_sites *gone)
{
    struct cw_index index = index_of(gone);
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++)
        if (cw_index_get(&index, cw_id_key(sites->items[i].id)) == CW_NONE)
            sites->items[kept++] = sites->items[i];
    sites->count = kept;
    cw_index_free(&index);
}

static void add(cw_sites *sites, const cw_sites *new)
{
    forget(sites, new);
    for (size_t i = 0; i < new->count; i++)
        CW_PUSH(*sites, new->items[i]);
}

/* Those of `sites` that `others` lacks, or has otherwise. */
static cw_sites differences(const cw_sites *sites, const cw_sites *others)
{
    struct cw_index index = index_of(others);
    cw_sites found = {0};
    for (size_t i = 0; i < sites->count; i++) {
        const struct cw_site *site = &sites->items[i];
        uint32_t at = cw_index_get(&index, cw_id_key(site->id));
        if (at == CW_NONE || !cw_point_equal(site->at, others->items[at].at) ||
            site->channel != others->items[at].channel ||
            site->power_w != others->items[at].power_w)
            CW_PUSH(found, *site);
    }
    cw_index_free(&index);
    return found;
}

static void follow_sites(struct cw_feeder *feeder, const struct cw_surroundings *old,
                         const struct cw_surroundings *new)
{
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_sites gone = differences(&old->sites[kind], &new->sites[kind]);
        cw_sites come = differences(&new->sites[kind], &old->sites[kind]);
        forget(&feeder->sensed.sites[kind], &gone);
        add(&feeder->sensed.sites[kind], &come);
        free(gone.items);
        free(come.items);
    }
}

static bool need_role(const struct cw_feeder *feeder, enum cw_role_id role, const char *advice,
                      struct cw_error *error)
{
    const struct cw_node *node = &feeder->runner->config->node;
    return cw_node_plays(node, role) || cw_fail(error, CW_BAD_INPUT, "%s has no %s role%s",
                                                node->id, cw_role_names[role], advice);
}

static bool check_change(const struct cw_feeder *feeder, const struct cw_request *request,
                         size_t kind, struct cw_error *error)
{
    const cw_sites *sites = &feeder->sensed.sites[kind], *given = &request->sites.sites[kind];
    struct cw_index index = index_of(sites);
    size_t limit = kind == CW_USERS ? CW_MAX_USERS : CW_MAX_PRIMARIES, unknown = 0;
    const char *example = NULL;
    for (size_t i = 0; i < given->count; i++) {
        if (cw_index_get(&index, cw_id_key(given->items[i].id)) == CW_NONE) {
            example = given->items[i].id;
            unknown++;
        }
    }
    cw_index_free(&index);
    if (request->command == CW_ASK_FORGET && example)
        return cw_fail(error, CW_BAD_INPUT, "%s has no '%s'; `sensed` lists them",
                       cw_keys_site_lists[kind], example);
    return request->command != CW_ASK_ADD || sites->count + unknown <= limit ||
           cw_fail(error, CW_BAD_INPUT, "%s would have more than %zu entries",
                   cw_keys_site_lists[kind], limit);
}

static bool sense(struct cw_feeder *feeder, const struct cw_request *request,
                  struct cw_error *error)
{
    if (!need_role(feeder, CW_ROLE_CELL, "; a relay is told of users by `fix`", error))
        return false;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        if (!check_change(feeder, request, kind, error))
            return false;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_sites *sites = &feeder->sensed.sites[kind];
        if (request->command == CW_ASK_SENSE && request->has_sites[kind])
            sites->count = 0;
        (request->command == CW_ASK_FORGET ? forget : add)(sites, &request->sites.sites[kind]);
    }
    cw_runner_step(feeder->runner,
                   (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = &feeder->sensed});
    return true;
}

static void give_reading(struct cw_feeder *feeder, enum cw_role_id role,
                         const ProtobufCMessage *reading)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    struct cw_bytes bytes = cw_wire_encode(&arena, reading);
    if (role == CW_ROLE_COVER) {
        CW_RESERVE(feeder->cover, bytes.size);
        memcpy(feeder->cover.items, bytes.data, feeder->cover.count = bytes.size);
    }
    cw_runner_step(feeder->runner,
                   (struct cw_input){.kind = CW_INPUT_READING, .role = role, .message = bytes});
    cw_arena_close(&arena);
}

bool cw_feeder_check_move(const struct cw_node *node, struct cw_error *error)
{
    return !cw_node_plays(node, CW_ROLE_CLUSTER) || cw_roles[CW_ROLE_CLUSTER]->adjust ||
           cw_fail(error, CW_BAD_INPUT,
                   "the cluster role cannot move while it runs, so a change of `node` needs a "
                   "restart");
}

static bool may_be_at(const struct cw_feeder *feeder, struct cw_point at, struct cw_error *error)
{
    return cw_point_equal(at, feeder->at) ||
           cw_feeder_check_move(&feeder->runner->config->node, error);
}

static void move(struct cw_feeder *feeder, struct cw_point at)
{
    if (cw_point_equal(at, feeder->at))
        return;
    feeder->at = at;
    cw_runner_step(feeder->runner,
                   (struct cw_input){.kind = CW_INPUT_MOVE, .at = at, .sensed = &feeder->sensed});
}

/* The cover role learns its position from readings, so it gets the last one again. */
static void move_cover(struct cw_feeder *feeder)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Cover__Reading blank = CW__COVER__READING__INIT;
    Cw__Cover__Reading *last =
        cw_wire_decode(&arena, &cw__cover__reading__descriptor,
                       (struct cw_bytes){feeder->cover.items, feeder->cover.count});
    Cw__Cover__Reading *reading = last ? last : &blank;
    Cw__Cover__Point at = CW__COVER__POINT__INIT;
    at.x_m = feeder->at.x_m;
    at.y_m = feeder->at.y_m;
    reading->at = &at;
    give_reading(feeder, CW_ROLE_COVER, &reading->base);
    cw_arena_close(&arena);
}

static void set_position(struct cw_feeder *feeder, struct cw_point at)
{
    move(feeder, at);
    if (cw_node_plays(&feeder->runner->config->node, CW_ROLE_COVER))
        move_cover(feeder);
}

static void set_demand(struct cw_feeder *feeder, double user_bps)
{
    cw_runner_step(feeder->runner,
                   (struct cw_input){.kind = CW_INPUT_DEMAND, .user_bps = user_bps});
}

void cw_feeder_follow_file(struct cw_feeder *feeder, const struct cw_config *old,
                           const struct cw_config *new)
{
    follow_sites(feeder, &old->surroundings, &new->surroundings);
    if (!cw_point_equal(old->node.at, new->node.at))
        set_position(feeder, new->node.at);
    cw_runner_step(feeder->runner,
                   (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = &feeder->sensed});
    if (old->backhaul.packets_per_s != new->backhaul.packets_per_s)
        set_demand(feeder, cw_backhaul_user_load_bps(&new->backhaul));
}

static bool take_reading(struct cw_feeder *feeder, const struct cw_request *request,
                         struct cw_error *error)
{
    if (!need_role(feeder, request->role, "", error) ||
        !cw_reading_check(request->reading, feeder->runner->config, error))
        return false;
    if (request->role == CW_ROLE_COVER) {
        const Cw__Cover__Point *at = ((const Cw__Cover__Reading *)request->reading)->at;
        struct cw_point point = {at->x_m, at->y_m};
        if (!may_be_at(feeder, point, error))
            return false;
        move(feeder, point);
    }
    give_reading(feeder, request->role, request->reading);
    return true;
}

bool cw_feeder_obey(struct cw_feeder *feeder, const struct cw_request *request,
                    struct cw_error *error)
{
    switch (request->command) {
    case CW_ASK_POSITION:
        if (!may_be_at(feeder, request->at, error))
            return false;
        set_position(feeder, request->at);
        return true;
    case CW_ASK_DEMAND:
        if (!need_role(feeder, CW_ROLE_RELAY, "; a cluster's demand goes in its reading", error))
            return false;
        set_demand(feeder, request->user_bps);
        return true;
    case CW_ASK_READING:
        return take_reading(feeder, request, error);
    default:
        return sense(feeder, request, error);
    }
}
