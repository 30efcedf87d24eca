#include "node/roles/relay/load.h"

enum {
    REPEAT_PERIODS = 10, /* an unchanged report is sent again after so many, in case it was lost */
    QUARTERS = 4,        /* a user's load is split no finer, so that reports seldom change */
};

/* Routes that follow a report hold, on average, from half a period after it to one and a half. */
static double onward_share(const struct cw_user *user, cw_time now, double period_s)
{
    double in_s = user->forecast.in_s - cw_time_to_s(now - user->seen_at);
    double share = user->forecast.probability * fmin(fmax(1.5 - in_s / period_s, 0), 1);
    return user->forecast.relay == CW_NO_RELAY ? 0 : round(share * QUARTERS) / QUARTERS;
}

static struct cw_load expect(const struct cw_users *users, double user_bps)
{
    struct cw_load load = {0};
    for (size_t i = 0; i < users->all.count; i++) {
        const struct cw_user *user = users->all.items[i];
        if (!user->is_present)
            continue;
        double share = onward_share(user, users->now, users->settings->route_every_s);
        uint32_t at = 0;
        while (at < load.count && load.keys[at] != user->forecast.relay)
            at++;
        if (share > 0 && at < CW_MAX_ONWARD) {
            load.count = CW_MAX(load.count, at + 1);
            load.keys[at] = user->forecast.relay;
            load.onward_bps[at] += (float)(share * user_bps);
        }
        load.own_bps += (float)((at < CW_MAX_ONWARD ? 1 - share : 1) * user_bps);
    }
    return load;
}

static bool is_same(const struct cw_load *a, const struct cw_load *b)
{
    bool is_equal = a->own_bps == b->own_bps && a->count == b->count;
    for (uint32_t i = 0; is_equal && i < a->count; i++)
        is_equal = a->keys[i] == b->keys[i] && a->onward_bps[i] == b->onward_bps[i];
    return is_equal;
}

cw_time cw_load_report(struct cw_load_reporter *reporter, const struct cw_users *users,
                       const struct cw_entry *leader, struct cw_routes_version latest)
{
    if (!leader)
        return CW_NEVER;
    cw_time now = users->now, period = cw_time_from_s(users->settings->route_every_s);
    uint64_t addressee = leader->key ^ leader->version.incarnation;
    if (now < reporter->due_at && addressee == reporter->told_to)
        return reporter->due_at;
    reporter->due_at = now + period;
    struct cw_load load = expect(users, reporter->user_bps);
    if (addressee == reporter->told_to && now < reporter->repeat_at &&
        is_same(&load, &reporter->told))
        return reporter->due_at;
    reporter->told = load;
    reporter->told_to = addressee;
    reporter->repeat_at = now + REPEAT_PERIODS * period;
    Cw__Relay__Version version = cw_routes_version_encode(latest);
    Cw__Relay__Load note = CW__RELAY__LOAD__INIT;
    note.latest = &version;
    note.own_bps = load.own_bps;
    note.n_keys = note.n_onward_bps = load.count;
    note.keys = load.keys;
    note.onward_bps = load.onward_bps;
    cw_mesh_send(users->mesh, leader, CW_TOPIC_LOAD, &note.base);
    return reporter->due_at;
}
