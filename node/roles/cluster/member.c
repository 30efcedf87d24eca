#include "node/roles/cluster/member.h"

#include "node/roles/cluster/formation.h"

static void act_on_send(Cw__Cluster__Action__Send *send, struct cw_actions *actions)
{
    Cw__Cluster__Action action = CW__CLUSTER__ACTION__INIT;
    action.send = send;
    cw_actions_add(actions, CW_ROLE_CLUSTER, &action.base);
}

static void tell_join(const struct cw_seats *seats, const struct cw_seat *head,
                      struct cw_actions *actions)
{
    Cw__Cluster__Action action = CW__CLUSTER__ACTION__INIT;
    Cw__Cluster__Action__Join join = CW__CLUSTER__ACTION__JOIN__INIT;
    if (head)
        join.head = (char *)head->entry->id;
    join.x_m = seats->own.centre.x_m;
    join.y_m = seats->own.centre.y_m;
    join.reach_m = cw_cluster_reach_m(seats->settings);
    join.demand_bps = seats->own.demand_bps;
    action.join = &join;
    cw_actions_add(actions, CW_ROLE_CLUSTER, &action.base);
}

static void tell_keep(struct cw_band held, struct cw_actions *actions)
{
    uint32_t subcarriers[CW_BAND_SIZE];
    Cw__Cluster__Action action = CW__CLUSTER__ACTION__INIT;
    Cw__Cluster__Action__Keep keep = CW__CLUSTER__ACTION__KEEP__INIT;
    keep.n_subcarriers = cw_band_list(held, subcarriers);
    keep.subcarriers = subcarriers;
    action.keep = &keep;
    cw_actions_add(actions, CW_ROLE_CLUSTER, &action.base);
}

void cw_member_follow(struct cw_member *member, const struct cw_seats *seats,
                      const struct cw_seat *head, cw_time now, struct cw_actions *actions)
{
    const struct cw_seat *own = &seats->own;
    if (!own->has_centre)
        return;
    uint64_t key = head ? head->entry->key : 0;
    bool has_moved = !member->has_joined || !cw_point_equal(member->centre, own->centre);
    if (has_moved && !cw_band_is_empty(member->held))
        tell_keep(member->held = (struct cw_band){0}, actions);
    if (has_moved || key != member->head) {
        if (now < member->sends_until)
            act_on_send(&(Cw__Cluster__Action__Send)CW__CLUSTER__ACTION__SEND__INIT, actions);
        member->joined_at = member->sends_until = now;
        member->head_life = member->polled_us = member->serial = 0;
    }
    if (has_moved || key != member->head || member->demand_bps != own->demand_bps)
        tell_join(seats, head, actions);
    if (cw_band_count(cw_band_either(member->held, own->held)) !=
        cw_band_count(cw_band_both(member->held, own->held)))
        tell_keep(own->held, actions);
    member->has_joined = true;
    member->head = key;
    member->centre = own->centre;
    member->demand_bps = own->demand_bps;
    member->held = own->held;
}

static Cw__Cluster__Request request_of(struct cw_cluster_load *load, const struct cw_seats *seats)
{
    Cw__Cluster__Request request = CW__CLUSTER__REQUEST__INIT;
    request.to = load->to;
    request.voice = &load->calls[CW_VOICE];
    request.video = &load->calls[CW_VIDEO];
    request.drop_rate = load->drop_rate;
    request.mean_gain_per_w = load->mean_gain_per_w;
    request.fades = (ProtobufCBinaryData){seats->settings->radio.subcarriers, load->fades};
    request.turn = cw_formation_turn(seats, load->key);
    return request;
}

static void answer(struct cw_member *member, const struct cw_seats *seats,
                   const struct cw_seat *head, const Cw__Cluster__Poll *poll, cw_time now)
{
    if (!poll->polled || !poll->centre ||
        !cw_point_equal((struct cw_point){poll->centre->x_m, poll->centre->y_m}, member->centre) ||
        (poll->polled->life == member->head_life && poll->polled->time_us <= member->polled_us))
        return;
    if (poll->polled->life != member->head_life)
        member->serial = 0;
    member->head_life = poll->polled->life;
    member->polled_us = poll->polled->time_us;

    uint8_t space[CW_BAND_SIZE / 8];
    Cw__Cluster__Request requests[CW_CLUSTER_MAX_LOADS], *list[CW_CLUSTER_MAX_LOADS];
    Cw__Cluster__Stamp answered = CW__CLUSTER__STAMP__INIT;
    Cw__Cluster__Answer answer = CW__CLUSTER__ANSWER__INIT;
    answered.life = member->life;
    answered.time_us = (uint64_t)now;
    answer.polled = poll->polled;
    answer.answered = &answered;
    answer.lent = cw_wire_data(
        cw_band_encode(cw_loan_lend(&member->loan, seats, member->head_life, now), space));
    answer.border = cw_formation_is_border(seats);
    answer.requests = list;
    for (size_t i = 0; i < member->loads.count; i++) {
        requests[i] = request_of(&member->loads.items[i], seats);
        list[answer.n_requests++] = &requests[i];
    }
    cw_mesh_send(seats->mesh, head->entry, seats->first_kind + CW_TOPIC_ANSWER, &answer.base);
}

static bool is_sound_link(const Cw__Cluster__Link *link, uint32_t period_slots,
                          const struct cw_cluster_radio *radio)
{
    bool is_sound = cw_id_is_valid(link->to) && link->n_slots <= period_slots;
    for (size_t i = 0; is_sound && i < link->n_slots; i++) {
        const Cw__Cluster__Link__Slot *slot = link->slots[i];
        is_sound = slot->slot < period_slots && slot->n_subcarriers <= radio->subcarriers &&
                   slot->n_powers_mw == slot->n_subcarriers;
        for (size_t k = 0; is_sound && k < slot->n_subcarriers; k++)
            is_sound = slot->subcarriers[k] < radio->subcarriers && slot->powers_mw[k] > 0 &&
                       slot->powers_mw[k] <= 1.001e3 * radio->max_power_w;
    }
    return is_sound;
}

static bool is_current(const struct cw_member *member, const struct cw_seats *seats,
                       const Cw__Cluster__Beacon *beacon, cw_time now)
{
    const Cw__Cluster__Stamp *answered = beacon->answered;
    bool is_sound = answered && answered->life == member->life &&
                    answered->time_us >= (uint64_t)member->joined_at &&
                    answered->time_us <= (uint64_t)now && beacon->serial > member->serial &&
                    beacon->valid_us <= 2 * (uint64_t)cw_cluster_lease(seats->settings) &&
                    beacon->period_slots <= seats->settings->radio.slots &&
                    beacon->n_links <= CW_CLUSTER_MAX_LOADS;
    for (size_t i = 0; is_sound && i < beacon->n_links; i++)
        is_sound = is_sound_link(beacon->links[i], beacon->period_slots, &seats->settings->radio);
    return is_sound;
}

/* A call stays admitted whatever a head says, which may not have heard of that yet. */
static void take_admissions(struct cw_member *member, Cw__Cluster__Link *link)
{
    struct cw_cluster_load *load = cw_cluster_loads_find(&member->loads, link->to);
    protobuf_c_boolean *said[CW_DATA] = {&link->voice, &link->video};
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        if (load && load->calls[kind].asked_bps > 0)
            load->calls[kind].admitted |= *said[kind];
        *said[kind] = load && load->calls[kind].admitted;
    }
}

static void send_by(struct cw_member *member, const struct cw_seat *head,
                    const Cw__Cluster__Beacon *beacon, cw_time now, struct cw_actions *actions)
{
    member->serial = beacon->serial;
    member->answered_at = (cw_time)beacon->answered->time_us;
    cw_time until = member->answered_at + (cw_time)beacon->valid_us;
    if (until <= now && member->sends_until <= now)
        return;
    member->sends_until = until;
    Cw__Cluster__Action__Send send = CW__CLUSTER__ACTION__SEND__INIT;
    if (until > now) {
        send.head = (char *)head->entry->id;
        send.for_s = cw_time_to_s(until - now);
        send.period_slots = beacon->period_slots;
        send.n_links = beacon->n_links;
        send.links = beacon->links;
    }
    for (size_t i = 0; i < send.n_links; i++)
        take_admissions(member, send.links[i]);
    act_on_send(&send, actions);
}

void cw_member_obey(struct cw_member *member, const struct cw_seats *seats, uint64_t from,
                    struct cw_bytes bytes, cw_time now, struct cw_actions *actions)
{
    const struct cw_seat *head = from == member->head ? cw_seats_find(seats, from) : NULL;
    if (!head)
        return;
    CW_SCOPED_ARENA(arena);
    const Cw__Cluster__Order *order =
        cw_wire_decode(&arena, &cw__cluster__order__descriptor, bytes);
    if (order && order->poll)
        answer(member, seats, head, order->poll, now);
    if (order && order->beacon && is_current(member, seats, order->beacon, now))
        send_by(member, head, order->beacon, now, actions);
}
