#include "node/roles/relay/users.h"

void cw_users_init(struct cw_users *users, const struct cw_role_setting *setting)
{
    *users = (struct cw_users){.mesh = setting->mesh,
                               .settings = cw_relay_settings(&setting->options->settings),
                               .visits = (uint32_t)setting->options->seed,
                               .now = setting->now};
    cw_predictor_init(&users->predictor, setting->mesh->tli.self->key);
    cw_handover_listen(users);
}

static void forget(struct cw_users *users, size_t position)
{
    struct cw_user *user = users->all.items[position];
    users->all.items[position] = users->all.items[--users->all.count];
    cw_index_put(&users->position_of_key, users->all.items[position]->key, (uint32_t)position);
    cw_index_remove(&users->position_of_key, user->key);
    cw_user_history_free(&user->history);
    free(user->ended);
    free(user);
    users->has_changed = true;
}

void cw_users_free(struct cw_users *users)
{
    while (users->all.count > 0)
        forget(users, 0);
    free(users->all.items);
    cw_index_free(&users->position_of_key);
    cw_predictor_free(&users->predictor);
    cw_actions_free(&users->pending);
}

struct cw_user *cw_users_find(const struct cw_users *users, const char *id)
{
    uint32_t position = cw_index_get(&users->position_of_key, cw_id_key(id));
    return position == CW_NONE ? NULL : users->all.items[position];
}

static bool make_room(struct cw_users *users)
{
    struct cw_user *const *all = users->all.items;
    size_t oldest = CW_NONE;
    for (size_t i = 0; i < users->all.count; i++)
        if (!all[i]->is_present && (oldest == CW_NONE || all[i]->seen_at < all[oldest]->seen_at))
            oldest = i;
    if (oldest != CW_NONE)
        forget(users, oldest);
    return oldest != CW_NONE;
}

struct cw_user *cw_users_enter(struct cw_users *users, const char *id)
{
    struct cw_user *user = cw_users_find(users, id);
    if (user || !cw_id_is_valid(id) ||
        (users->all.count == CW_MAX_RELAY_USERS && !make_room(users)))
        return user;
    user = cw_alloc(1, sizeof *user);
    cw_id_copy(user->id, id);
    user->key = cw_id_key(id);
    user->seen_at = users->now;
    cw_index_put(&users->position_of_key, user->key, (uint32_t)users->all.count);
    CW_PUSH(users->all, user);
    return user;
}

void cw_users_see_off(struct cw_users *users, struct cw_user *user)
{
    if (!user || !user->is_present)
        return;
    user->is_present = false;
    user->source = CW_NO_RELAY;
    free(user->ended);
    user->ended =
        users->settings->prediction ? cw_clone(&user->history.visit, 1, sizeof *user->ended) : NULL;
}

static void welcome(struct cw_users *users, struct cw_user *user, char *previous,
                    struct cw_actions *actions)
{
    bool is_handover = cw_id_is_valid(previous);
    user->is_present = true;
    user->visit = ++users->visits << 1 | 1;
    user->previous = is_handover ? cw_id_key(previous) : CW_NO_RELAY;
    user->fix_count = user->copy_count = 0;
    user->forecast = (struct cw_forecast){0};
    cw_user_history_arrive(&user->history, user->previous);
    if (!is_handover)
        return;
    if (users->settings->prediction)
        cw_handover_announce(users, user);
    Cw__Relay__Action action = CW__RELAY__ACTION__INIT;
    action.handover = &(Cw__Relay__Action__Handover){
        PROTOBUF_C_MESSAGE_INIT(&cw__relay__action__handover__descriptor), user->id, previous};
    cw_actions_add(actions, CW_ROLE_RELAY, &action.base);
}

static void foresee(struct cw_users *users, struct cw_user *user, struct cw_forecast forecast,
                    struct cw_actions *actions)
{
    struct cw_entry *next = cw_tli_find(&users->mesh->tli, forecast.relay);
    forecast.relay = next ? next->key : CW_NO_RELAY;
    if (forecast.relay != user->forecast.relay) {
        Cw__Relay__Action action = CW__RELAY__ACTION__INIT;
        action.forecast = &(Cw__Relay__Action__Forecast){
            PROTOBUF_C_MESSAGE_INIT(&cw__relay__action__forecast__descriptor), user->id,
            next ? next->id : NULL, (float)forecast.probability, (float)forecast.in_s};
        cw_actions_add(actions, CW_ROLE_RELAY, &action.base);
    }
    user->forecast = forecast;
    cw_handover_send_ahead(users, user);
}

void cw_users_take_fix(struct cw_users *users, const Cw__Relay__Reading__Fix *fix,
                       struct cw_actions *actions)
{
    struct cw_point at = {fix->x_m, fix->y_m};
    struct cw_user *user = cw_point_is_valid(at) ? cw_users_enter(users, fix->user) : NULL;
    if (!user)
        return;
    if (*fix->previous)
        cw_users_see_off(users, user);
    if (!user->is_present)
        welcome(users, user, fix->previous, actions);
    user->seen_at = users->now;
    if (!users->settings->prediction)
        return;
    double elapsed_s = fix->elapsed_s > 0 ? fmin(fix->elapsed_s, CW_MAX_STAY_S) : 0;
    if (user->fix_count < CW_FIXES_REPLAYED) {
        user->first_fixes[user->fix_count].at = at;
        user->first_fixes[user->fix_count].elapsed_s = elapsed_s;
    }
    user->fix_count++;
    users->has_changed = true;
    foresee(users, user, cw_predictor_observe(&users->predictor, &user->history, at, elapsed_s),
            actions);
}

cw_time cw_users_sweep(struct cw_users *users)
{
    cw_time life = cw_time_from_s(users->settings->forget_after_s),
            gap = cw_time_from_s(CW_JOURNEY_GAP_S);
    cw_time next = users->now + CW_MIN(life, gap);
    for (size_t i = users->all.count; i-- > 0;) {
        struct cw_user *user = users->all.items[i];
        if (users->now >= user->seen_at + gap) /* the radio has not said that it left */
            cw_users_see_off(users, user);
        if (users->now >= user->seen_at + life)
            forget(users, i);
        else
            cw_time_lower(&next, user->seen_at + life);
    }
    return next;
}
