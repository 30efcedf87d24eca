/* A model goes ahead to the relay that its user is expected at. The relay that the user does reach
 * tells the one before, which learns from that, and sends the model after the user if it must. */
#include "node/roles/relay/model.h"
#include "node/roles/relay/users.h"

/* A model goes once the guess is this sure, or the handover this near. */
#define SURE 0.6
#define NEAR_S 15.0

Cw__Relay__Model cw_model_encode(const struct cw_users *users, struct cw_user *user,
                                 struct cw_arena *arena)
{
    Cw__Relay__Model model = CW__RELAY__MODEL__INIT;
    model.user = user->id;
    model.history = cw_wire_data(cw_user_history_encode(&user->history, arena));
    model.visit = user->visit;
    model.age_s = (float)cw_time_to_s(users->now - user->seen_at);
    return model;
}

struct cw_user *cw_model_decode(struct cw_users *users, const Cw__Relay__Model *model)
{
    struct cw_user_history history = {0};
    bool is_sound = model->age_s >= 0 && model->age_s < users->settings->forget_after_s &&
                    cw_user_history_decode(cw_wire_bytes(model->history), &history);
    struct cw_user *user = is_sound ? cw_users_enter(users, model->user) : NULL;
    cw_user_history_free(user ? &user->history : &history);
    if (!user)
        return NULL;
    user->history = history;
    if (!user->is_present)
        user->seen_at = users->now - cw_time_from_s(model->age_s);
    users->has_changed = true;
    return user;
}

static void send_model(struct cw_users *users, struct cw_user *user, const struct cw_entry *to)
{
    CW_SCOPED_ARENA(arena);
    Cw__Relay__Model model = cw_model_encode(users, user, &arena);
    cw_mesh_send_about(users->mesh, to, CW_TOPIC_MODEL, user->key, &model.base);
}

void cw_handover_send_ahead(struct cw_users *users, struct cw_user *user)
{
    const struct cw_entry *next = cw_tli_find(&users->mesh->tli, user->forecast.relay);
    if (!next || next->presence != CW_ALIVE || user->copy_count == CW_COPIES_PER_VISIT ||
        (user->forecast.probability < SURE && user->forecast.in_s > NEAR_S))
        return;
    for (size_t i = 0; i < user->copy_count; i++)
        if (user->copied_to[i] == next->key)
            return;
    /* A model that is still on its way here is worth a fix's wait. */
    if (user->fix_count == 1 && user->previous != CW_NO_RELAY && user->source != user->previous)
        return;
    user->copied_to[user->copy_count++] = next->key;
    send_model(users, user, next);
}

void cw_handover_announce(struct cw_users *users, const struct cw_user *user)
{
    const struct cw_entry *previous = cw_tli_find(&users->mesh->tli, user->previous);
    Cw__Relay__Arrival arrival = CW__RELAY__ARRIVAL__INIT;
    arrival.user = (char *)user->id;
    arrival.visit = user->source == user->previous ? user->source_visit : 0;
    if (previous && previous != users->mesh->tli.self)
        cw_mesh_send_about(users->mesh, previous, CW_TOPIC_ARRIVAL, user->key, &arrival.base);
}

static void hear_arrival(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_users *users = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Arrival *arrival =
        cw_wire_decode(&arena, &cw__relay__arrival__descriptor, data);
    struct cw_user *user = arrival ? cw_users_find(users, arrival->user) : NULL;
    /* The note may outrun the radio's word that the user has gone. */
    if (user && !user->ended && user->previous != from->key)
        cw_users_see_off(users, user);
    if (user && user->ended) {
        cw_predictor_learn(&users->predictor, user->ended, from->key);
        free(user->ended);
        user->ended = NULL;
        users->has_changed = true;
        if (!user->is_present && arrival->visit != user->visit)
            send_model(users, user, from);
    }
}

static void catch_up(struct cw_users *users, struct cw_user *user)
{
    cw_user_history_arrive(&user->history, user->previous);
    for (size_t i = 0; i < user->fix_count; i++)
        cw_predictor_observe(&users->predictor, &user->history, user->first_fixes[i].at,
                             user->first_fixes[i].elapsed_s);
    user->copy_count = 0;
}

static void take_model(struct cw_users *users, const struct cw_entry *from,
                       const Cw__Relay__Model *model)
{
    struct cw_user *user = cw_users_find(users, model->user);
    if (user && user->source == from->key && user->source_visit == model->visit)
        return;
    if (user && user->is_present &&
        (user->previous != from->key || user->fix_count > CW_FIXES_REPLAYED))
        return;
    user = cw_model_decode(users, model);
    if (!user)
        return;
    user->source = from->key;
    user->source_visit = model->visit;
    if (user->is_present) {
        catch_up(users, user);
        return;
    }
    Cw__Relay__Action action = CW__RELAY__ACTION__INIT;
    action.model = &(Cw__Relay__Action__Handover){
        PROTOBUF_C_MESSAGE_INIT(&cw__relay__action__handover__descriptor), user->id,
        (char *)from->id};
    cw_actions_add(&users->pending, CW_ROLE_RELAY, &action.base);
}

static void hear_model(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Model *model = cw_wire_decode(&arena, &cw__relay__model__descriptor, data);
    if (model)
        take_model(context, from, model);
}

void cw_handover_listen(struct cw_users *users)
{
    if (!users->settings->prediction)
        return;
    cw_mesh_listen(users->mesh, (struct cw_listener){CW_TOPIC_MODEL, hear_model, users});
    cw_mesh_listen(users->mesh, (struct cw_listener){CW_TOPIC_ARRIVAL, hear_arrival, users});
}
