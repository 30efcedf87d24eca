#include "emulator/scenes/relay/attachment.h"

static void enter(struct cw_attachment *attachment, const char *id)
{
    if (cw_index_get(&attachment->user_of_key, cw_id_key(id)) != CW_NONE)
        return;
    cw_index_put(&attachment->user_of_key, cw_id_key(id), (uint32_t)attachment->users.count);
    CW_PUSH(attachment->users, (struct cw_attached){.id = id,
                                                    .relay = CW_NONE,
                                                    .previous = CW_NONE,
                                                    .fixed_at = CW_NEVER,
                                                    .forecast = CW_NONE});
}

void cw_attachment_init(struct cw_attachment *attachment, struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    *attachment = (struct cw_attachment){
        .run = run,
        .movers = cw_movers_new(scenario),
        .hearing = cw_scenario_hear_nodes(scenario, cw_backhaul_propagation(&scenario->backhaul)),
        .served = cw_alloc(scenario->nodes.count, sizeof *attachment->served),
        .departed = cw_alloc(scenario->nodes.count, sizeof *attachment->departed),
    };
    for (size_t i = 0; i < cw_movers_count(attachment->movers); i++)
        enter(attachment, cw_movers_id(attachment->movers, i));
    for (size_t i = 0; i < scenario->surroundings.sites[CW_USERS].count; i++)
        enter(attachment, scenario->surroundings.sites[CW_USERS].items[i].id);
    for (size_t i = 0; i < scenario->incidents.count; i++)
        if (scenario->incidents.items[i].kind == CW_INCIDENT_ADD &&
            scenario->incidents.items[i].site_kind == CW_USERS)
            enter(attachment, scenario->incidents.items[i].site.id);
}

void cw_attachment_free(struct cw_attachment *attachment)
{
    for (size_t i = 0; i < attachment->run->world.scenario->nodes.count; i++) {
        free(attachment->served[i].items);
        free(attachment->departed[i].items);
    }
    for (size_t i = 0; i < attachment->users.count; i++)
        free(attachment->users.items[i].prepared.items);
    free(attachment->served);
    free(attachment->departed);
    free(attachment->users.items);
    free(attachment->near.items);
    cw_index_free(&attachment->user_of_key);
    cw_hearing_free(attachment->hearing);
    cw_movers_free(attachment->movers);
}

static uint32_t loudest_relay(struct cw_attachment *attachment, const struct cw_attached *user)
{
    const struct cw_world *world = &attachment->run->world;
    const struct cw_backhaul *backhaul = &world->scenario->backhaul;
    struct cw_heard loudest = {CW_NONE, 0};
    cw_hearing_find(attachment->hearing, CW_TERMINAL_OF(user),
                    cw_backhaul_sensitivity_w(backhaul) / backhaul->user_power_w,
                    &attachment->near);
    for (size_t i = 0; i < attachment->near.count; i++) {
        struct cw_heard heard = attachment->near.items[i];
        if (heard.gain > loudest.gain &&
            cw_node_plays(&world->scenario->nodes.items[heard.position], CW_ROLE_RELAY) &&
            world->nodes[heard.position].state != CW_NODE_STOPPED)
            loudest = heard;
    }
    return loudest.position;
}

static void hand_over(struct cw_attachment *attachment, uint32_t position, uint32_t relay)
{
    struct cw_attached *user = &attachment->users.items[position];
    if (user->relay != CW_NONE)
        CW_PUSH(attachment->departed[user->relay], position);
    if (user->relay != CW_NONE && relay != CW_NONE) {
        bool is_prepared = false;
        for (size_t i = 0; i < user->prepared.count; i++)
            is_prepared |= user->prepared.items[i] == relay;
        attachment->handovers++;
        attachment->hits += user->forecast == relay;
        attachment->models_ahead += is_prepared;
    }
    user->previous = user->relay;
    user->relay = relay;
    user->forecast = CW_NONE;
    user->prepared.count = 0;
}

static Cw__Relay__Reading__Fix *take_fix(struct cw_attachment *attachment, uint32_t position,
                                         cw_time now, struct cw_arena *arena)
{
    struct cw_attached *user = &attachment->users.items[position];
    Cw__Relay__Reading__Fix *fix = cw_arena_take(arena, 1, sizeof *fix);
    cw__relay__reading__fix__init(fix);
    fix->user = (char *)user->id;
    fix->x_m = user->at.x_m;
    fix->y_m = user->at.y_m;
    fix->elapsed_s = user->fixed_at == CW_NEVER ? 0 : cw_time_to_s(now - user->fixed_at);
    if (user->previous != CW_NONE)
        fix->previous = attachment->run->world.scenario->nodes.items[user->previous].id;
    user->previous = CW_NONE;
    user->fixed_at = now;
    return fix;
}

static void feed(struct cw_attachment *attachment, uint32_t node, cw_time now)
{
    cw_positions *served = &attachment->served[node], *departed = &attachment->departed[node];
    enum cw_node_state state = attachment->run->world.nodes[node].state;
    CW_SCOPED_ARENA(arena);
    Cw__Relay__Reading reading = CW__RELAY__READING__INIT;
    reading.fixes = cw_arena_take(&arena, served->count, sizeof *reading.fixes);
    reading.departed = cw_arena_take(&arena, departed->count, sizeof *reading.departed);
    for (size_t i = 0; i < served->count; i++)
        reading.fixes[reading.n_fixes++] = take_fix(attachment, served->items[i], now, &arena);
    for (size_t i = 0; i < departed->count; i++)
        reading.departed[reading.n_departed++] =
            (char *)attachment->users.items[departed->items[i]].id;
    if (reading.n_fixes + reading.n_departed > 0)
        cw_run_feed(attachment->run, node, CW_ROLE_RELAY, &reading.base);
    served->count = 0;
    if (state == CW_NODE_PAUSED) /* it will want to know who has left meanwhile */
        cw_positions_sort(departed);
    else
        departed->count = 0;
}

static bool locate(struct cw_attachment *attachment, uint32_t position, cw_time now)
{
    struct cw_attached *user = &attachment->users.items[position];
    if (position < cw_movers_count(attachment->movers))
        return cw_movers_locate(attachment->movers, position, now, &user->at);
    const struct cw_site *site =
        cw_world_site(&attachment->run->world, CW_USERS, cw_id_key(user->id));
    user->at = site ? site->at : user->at;
    return site != NULL;
}

void cw_attachment_update(struct cw_attachment *attachment, struct cw_packets *packets, cw_time now)
{
    for (uint32_t i = 0; i < attachment->users.count; i++) {
        struct cw_attached *user = &attachment->users.items[i];
        bool is_there = locate(attachment, i, now);
        uint32_t relay = is_there ? loudest_relay(attachment, user) : CW_NONE;
        if (relay != user->relay)
            hand_over(attachment, i, relay);
        if (relay != CW_NONE)
            CW_PUSH(attachment->served[relay], i);
        if (is_there)
            cw_packets_place_user(packets, i, user->at, relay);
        else
            cw_packets_silence_user(packets, i);
    }
    for (uint32_t node = 0; node < attachment->run->world.scenario->nodes.count; node++)
        feed(attachment, node, now);
}

static struct cw_attached *served_by(struct cw_attachment *attachment, const char *id,
                                     uint32_t relay)
{
    uint32_t position = cw_index_get(&attachment->user_of_key, cw_id_key(id));
    return position != CW_NONE && attachment->users.items[position].relay == relay
               ? &attachment->users.items[position]
               : NULL;
}

void cw_attachment_see(struct cw_attachment *attachment, uint32_t node,
                       const Cw__Relay__Action *action)
{
    const struct cw_run *run = attachment->run;
    struct cw_attached *user;
    if (action->forecast && (user = served_by(attachment, action->forecast->user, node)))
        user->forecast = cw_run_find_node(run, action->forecast->next_relay);
    if (action->model && (user = served_by(attachment, action->model->user,
                                           cw_run_find_node(run, action->model->from))))
        CW_PUSH(user->prepared, node);
}
