#include "node/roles/cell/shared/role.h"

#include "node/roles/cell/shared/control.h"
#include "node/roles/cell/shared/moves.h"
#include "node/roles/cell/shared/service.h"

struct shared_role {
    struct cw_shared_station station; /* first, for control.h */
    struct cw_moves moves;
    uint64_t revision; /* of the mesh when last looked at */
    bool has_started;  /* it has had a reading */
    bool must_measure, has_new_strangers;
    bool could_send, has_no_allowance; /* as of the last step */
    cw_time tend_at;
};

static void *start(const struct cw_role_setting *setting)
{
    struct shared_role *role = cw_alloc(1, sizeof *role);
    cw_shared_station_init(&role->station, setting);
    cw_moves_init(&role->moves, &role->station);
    role->tend_at = CW_NEVER;
    return role;
}

static void stop(void *context)
{
    struct shared_role *role = context;
    cw_moves_free(&role->moves);
    cw_shared_station_free(&role->station);
    free(role);
}

static void take_reading(void *context, struct cw_bytes bytes, cw_time now,
                         struct cw_update *update)
{
    (void)now;
    (void)update;
    struct shared_role *role = context;
    struct cw_shared_station *station = &role->station;
    struct cw_error error;
    CW_SCOPED_ARENA(arena);
    const Cw__Cell__Reading *reading =
        cw_wire_decode(&arena, &cw__cell__reading__descriptor, bytes);
    if (reading && cw_cell_reading_check(reading, station->spectrum, &error)) {
        role->must_measure |= cw_readings_take(&station->readings, reading) || !role->has_started;
        role->has_new_strangers |=
            reading->scan && cw_peers_take_scan(&station->peers, reading->scan);
        station->knows_allowance &= !reading->database && !reading->instruments;
        role->has_started = station->is_changed = true;
    }
}

static void notice(void *context, const struct cw_facts *facts)
{
    struct shared_role *role = context;
    if (facts->surroundings.is_new) {
        cw_surroundings_free(&role->station.sites);
        role->station.sites = cw_surroundings_clone(&facts->surroundings.value);
    }
    if (facts->surroundings.is_new || facts->position.is_new) {
        role->must_measure = true;
        role->station.knows_allowance = false;
    }
}

static void hear_radio(void *context, enum cw_radio_news news)
{
    struct shared_role *role = context;
    if (news == CW_RADIO_APPLIED)
        cw_shared_station_confirm(&role->station);
    else
        role->station.is_barred = news == CW_RADIO_LOST;
}

/* True if its users must be looked after at once. */
static bool read_peers(struct shared_role *role, cw_time now, struct cw_outbox *outbox)
{
    struct cw_peer_news news = cw_peers_update(&role->station.peers, outbox);
    role->must_measure |= news.has_place;
    if (news.has_record || news.has_arrival)
        role->tend_at = now;
    if (news.has_record)
        cw_moves_notice(&role->moves, CW_CHANGE_RECORD, now);
    if (news.has_arrival)
        cw_moves_notice(&role->moves, CW_CHANGE_NEIGHBOUR, now);
    if (news.has_gone)
        cw_moves_notice(&role->moves, CW_CHANGE_GONE, now);
    cw_moves_follow(&role->moves, now);
    return news.has_loss;
}

static void warn_of_allowance(struct shared_role *role, struct cw_outbox *outbox)
{
    const Cw__Shared__Profile *profile = role->station.profile;
    bool has_none = true;
    for (size_t channel = 0; channel < profile->n_ceilings; channel++)
        has_none &= profile->ceilings[channel] == 0;
    if (has_none && !role->has_no_allowance)
        cw_outbox_notify(outbox, CW_NOTICE_NO_ALLOWANCE, role->station.setting.mesh->tli.self->id);
    role->has_no_allowance = has_none;
}

/* Likewise. */
static bool read_senses(struct shared_role *role, cw_time now, struct cw_outbox *outbox)
{
    enum cw_profile_change change = CW_PROFILE_SAME;
    if (role->has_started && role->must_measure) {
        change = cw_shared_station_measure(&role->station);
        warn_of_allowance(role, outbox);
    }
    bool may_send = cw_shared_station_may_send(&role->station);
    bool has_new_limits = change == CW_PROFILE_ALLOWANCE || may_send != role->could_send;
    if (has_new_limits)
        cw_moves_notice(&role->moves, CW_CHANGE_LIMITS, now);
    else if (change == CW_PROFILE_GAINS || role->has_new_strangers)
        cw_moves_notice(&role->moves, CW_CHANGE_SMALL, now);
    role->could_send = may_send;
    role->must_measure = role->has_new_strangers = false;
    return has_new_limits || change != CW_PROFILE_SAME;
}

static void serve(struct shared_role *role, bool is_urgent, cw_time now, struct cw_update *update)
{
    bool has_taken = false;
    if (is_urgent || role->moves.has_adopted || now >= role->tend_at)
        role->tend_at = cw_service_tend(&role->station, is_urgent, now, &has_taken);
    role->moves.has_adopted = false;
    /* One that is taken after a handover has failed gets no repair, which could fail likewise. */
    if (has_taken && is_urgent)
        cw_moves_notice(&role->moves, CW_CHANGE_SMALL, now);
    cw_shared_station_report(&role->station, update);
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct shared_role *role = context;
    const struct cw_mesh *mesh = role->station.setting.mesh;
    bool is_urgent = role->revision != mesh->revision && read_peers(role, now, &update->outbox);
    is_urgent |= read_senses(role, now, &update->outbox);
    serve(role, is_urgent, now, update);
    cw_time_lower(&update->deadline, cw_moves_update(&role->moves, now));
    serve(role, false, now, update);
    role->revision = mesh->revision;
    cw_time_lower(&update->deadline, role->tend_at);
    update->is_settled &= role->tend_at == CW_NEVER && cw_moves_are_over(&role->moves);
}

const struct cw_role cw_cell_on_shared_air = {
    .start = start,
    .stop = stop,
    .think = think,
    .notice = notice,
    .read = take_reading,
    .hear_radio = hear_radio,
    .write_status = cw_shared_write_status,
    .write_plan = cw_shared_write_plan,
    .count_links = cw_shared_count_links,
    .count_radios = cw_shared_count_radios,
    .describe = cw_shared_describe,
};
