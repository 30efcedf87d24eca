#include "node/daemon/control/feed.h"

#include <string.h>

#include "node/config/reading.h"

void cw_feeder_init(struct cw_feeder *feeder, struct cw_runner *runner)
{
    *feeder = (struct cw_feeder){runner, cw_surroundings_clone(&runner->config->surroundings)};
}

void cw_feeder_free(struct cw_feeder *feeder)
{
    cw_surroundings_free(&feeder->sensed);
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
    CW_SCOPED(cw_index) index = index_of(gone);
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++)
        if (cw_index_get(&index, cw_id_key(sites->items[i].id)) == CW_NONE)
            sites->items[kept++] = sites->items[i];
    sites->count = kept;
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
    CW_SCOPED(cw_index) index = index_of(others);
    cw_sites found = {0};
    for (size_t i = 0; i < sites->count; i++) {
        const struct cw_site *site = &sites->items[i];
        uint32_t at = cw_index_get(&index, cw_id_key(site->id));
        if (at == CW_NONE || !cw_point_equal(site->at, others->items[at].at) ||
            site->channel != others->items[at].channel ||
            site->power_w != others->items[at].power_w || site->gain != others->items[at].gain ||
            memcmp(&site->busy_channels, &others->items[at].busy_channels,
                   sizeof site->busy_channels) != 0)
            CW_PUSH(found, *site);
    }
    return found;
}

static void follow_sites(struct cw_feeder *feeder, const struct cw_surroundings *old,
                         const struct cw_surroundings *new)
{
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        CW_SCRATCH cw_sites gone = differences(&old->sites[kind], &new->sites[kind]);
        CW_SCRATCH cw_sites come = differences(&new->sites[kind], &old->sites[kind]);
        forget(&feeder->sensed.sites[kind], &gone);
        add(&feeder->sensed.sites[kind], &come);
    }
}

static bool need_role(const struct cw_feeder *feeder, uint32_t role, const char *advice,
                      struct cw_error *error)
{
    const struct cw_node *node = &feeder->runner->config->node;
    return cw_node_plays(node, role) || cw_fail(error, CW_BAD_INPUT, "%s has no %s role%s",
                                                node->id, cw_role_names[role], advice);
}

/* Fails if none of the roles that have a use for the fact is played. */
static bool need_reader(const struct cw_feeder *feeder, enum cw_fact fact, struct cw_error *error)
{
    uint32_t reader = CW_NONE;
    const char *advice = "";
    for (uint32_t role = 0; role < cw_role_count; role++) {
        bool is_played = cw_node_plays(&feeder->runner->config->node, role);
        if (cw_roles[role]->uses[fact] && (reader == CW_NONE || is_played))
            reader = role;
        if (cw_roles[role]->advice[fact] && is_played)
            advice = cw_roles[role]->advice[fact];
    }
    if (reader == CW_NONE)
        return true;
    return need_role(feeder, reader, advice, error) &&
           (!cw_roles[reader]->check_fact ||
            cw_roles[reader]->check_fact(fact, &feeder->runner->config->spectrum, error));
}

static void tell(struct cw_feeder *feeder, struct cw_fact_news news)
{
    cw_runner_step(feeder->runner, (struct cw_input){.kind = CW_INPUT_FACTS, .facts = news});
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
    if (!need_reader(feeder, CW_FACT_SURROUNDINGS, error))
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
    tell(feeder, (struct cw_fact_news){.surroundings = &feeder->sensed});
    return true;
}

bool cw_feeder_check_move(const struct cw_node *node, struct cw_error *error)
{
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->is_fixed && cw_node_plays(node, role))
            return cw_fail(
                error, CW_BAD_INPUT,
                "the %s role cannot move while it runs, so a change of `node` needs a restart",
                cw_role_names[role]);
    return true;
}

/* Puts a move in `news`, unless the node is there already. */
static bool move(const struct cw_feeder *feeder, const struct cw_point *at,
                 struct cw_fact_news *news, struct cw_error *error)
{
    if (cw_point_equal(*at, cw_agent_facts(feeder->runner->agent)->position.value))
        return true;
    *news = (struct cw_fact_news){.position = at, .surroundings = &feeder->sensed};
    return cw_feeder_check_move(&feeder->runner->config->node, error);
}

void cw_feeder_follow_readings(struct cw_feeder *feeder, const struct cw_config *old,
                               const struct cw_config *new)
{
    for (uint32_t role = 0; role < cw_role_count; role++) {
        if (!cw_roles[role]->has_reading_in_parts || !cw_node_plays(&new->node, role))
            continue;
        CW_SCOPED_ARENA(arena);
        const ProtobufCMessage *changes = cw_reading_changes(
            role, old ? old->readings[role] : (struct cw_bytes){0}, new->readings[role], &arena);
        cw_runner_step(feeder->runner,
                       (struct cw_input){.kind = CW_INPUT_READING,
                                         .role = role,
                                         .message = cw_wire_encode(&arena, changes)});
    }
}

void cw_feeder_follow_file(struct cw_feeder *feeder, const struct cw_config *old,
                           const struct cw_config *new)
{
    follow_sites(feeder, &old->surroundings, &new->surroundings);
    double user_bps = cw_backhaul_user_load_bps(&new->backhaul);
    tell(feeder,
         (struct cw_fact_news){
             .position = cw_point_equal(old->node.at, new->node.at) ? NULL : &new->node.at,
             .surroundings = &feeder->sensed,
             .user_bps =
                 old->backhaul.packets_per_s == new->backhaul.packets_per_s ? NULL : &user_bps});
    cw_feeder_follow_readings(feeder, old, new);
}

static bool take_reading(struct cw_feeder *feeder, const struct cw_request *request,
                         struct cw_error *error)
{
    const struct cw_config *config = feeder->runner->config;
    const struct cw_role *role = cw_roles[request->role];
    if (!need_role(feeder, role->id, "", error) ||
        (role->check_reading &&
         !role->check_reading(
             request->reading,
             &(struct cw_recipient){&config->node, &config->agent, &config->spectrum}, error)))
        return false;
    struct cw_input input = {.kind = CW_INPUT_READING, .role = role->id};
    struct cw_point at = role->position_in ? role->position_in(request->reading) : config->node.at;
    if (role->position_in && !move(feeder, &at, &input.facts, error))
        return false;
    CW_SCOPED_ARENA(arena);
    input.message = cw_wire_encode(&arena, request->reading);
    cw_runner_step(feeder->runner, input);
    return true;
}

bool cw_feeder_obey(struct cw_feeder *feeder, const struct cw_request *request,
                    struct cw_error *error)
{
    struct cw_fact_news news = {.position = &request->at};
    switch (request->command) {
    case CW_ASK_POSITION:
        if (!move(feeder, &request->at, &news, error))
            return false;
        tell(feeder, news);
        return true;
    case CW_ASK_DEMAND:
        if (!need_reader(feeder, CW_FACT_DEMAND, error))
            return false;
        tell(feeder, (struct cw_fact_news){.user_bps = &request->user_bps});
        return true;
    case CW_ASK_READING:
        return take_reading(feeder, request, error);
    default:
        return sense(feeder, request, error);
    }
}
