#include "node/roles/cell/control.h"
#include "node/roles/cell/joint.h"
#include "node/roles/cell/sections.h"
#include "node/roles/cell/solve.h"
#include "node/roles/cell/turns.h"

static const struct algorithm {
    cw_move_finder *find_move;
    bool has_joint_moves;
} algorithms[CW_CELL_EXCLUSIVE_ALGORITHMS] = {
    [CW_CELL_COOPERATIVE] = {cw_move_priced, true},
    [CW_CELL_GREEDY] = {cw_move_greedy, false},
    [CW_CELL_GREEDY_GLOBAL] = {cw_move_greedy, false},
};

struct cell_role {
    struct cw_station station; /* first, for control.h */
    const struct cw_cell_settings *settings;
    struct cw_joint joint;
    struct cw_turns turns;
    uint64_t revision;  /* of the mesh when last looked at */
    size_t gone_rivals; /* likewise */

    cw_links move;
    double gain_bps;
    uint64_t signature; /* of the neighbourhood that the move was found in; 0 for none */
};

static enum cw_relation relation(void *context, const struct cw_entry *entry)
{
    struct cell_role *role = context;
    return cw_view_relation(cw_views_get(&role->station.views, entry));
}

static struct cw_intent plan(void *context)
{
    struct cell_role *role = context;
    struct cw_station *station = &role->station;
    if (station->is_barred)
        return (struct cw_intent){0};
    if (role->joint.has_share)
        return (struct cw_intent){cw_joint_share_bid(&role->joint, station), false};
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views);
    if (role->signature != station->views.signature) {
        const struct algorithm *algorithm = &algorithms[role->settings->cell_algorithm];
        struct cw_cell_question question = {algorithm->find_move,
                                            {.neighbourhood = &neighbourhood},
                                            .is_quick = !algorithm->has_joint_moves};
        if (!cw_cell_solve(station, &question, &role->move, &role->gain_bps))
            return (struct cw_intent){0};
        role->signature = station->views.signature;
    }
    if (role->gain_bps > 0)
        return (struct cw_intent){role->gain_bps, false};
    return (struct cw_intent){cw_joint_lead_bid(&role->joint, station), true};
}

static bool choose(void *context, uint64_t number, bool is_joint)
{
    struct cell_role *role = context;
    if (!is_joint && !role->joint.has_share) {
        struct cw_intent intent = plan(role);
        if (role->signature != role->station.views.signature && !role->station.is_barred)
            cw_claim_postpone(role->station.claim);
        return !intent.is_joint && intent.bid > 0;
    }
    role->signature = 0;
    return is_joint ? cw_joint_lead(&role->joint, &role->station, number, &role->move)
                    : cw_joint_take_share(&role->joint, &role->station, &role->move);
}

static bool is_clear(void *context)
{
    struct cell_role *role = context;
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&role->station.views);
    for (size_t i = 0; i < neighbourhood.rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood.rivals[i];
        if (cw_rival_clashes(rival, &role->move, &rival->cell->links))
            return false;
    }
    /* The end of a claim frees its rivals, so what the move gives up must be off air by then. */
    return !role->station.setting.options->confirms_settings ||
           !cw_station_break_for(&role->station, &role->move);
}

static struct cw_bytes propose(void *context, struct cw_arena *arena)
{
    struct cell_role *role = context;
    return cw_wire_encode(arena, &cw_holding_encode(&role->move, arena)->base);
}

static void make_way(void *context, const struct cw_entry *claimant, struct cw_bytes proposal)
{
    struct cw_station *station = &((struct cell_role *)context)->station;
    const struct cw_view *view = cw_views_get(&station->views, claimant);
    cw_links links = {0};
    if (cw_view_relation(view) == CW_RIVAL &&
        cw_holding_decode(station->spectrum, &view->cell, proposal, &links) &&
        cw_cell_make_way(&station->cell, station->spectrum, &view->rival, &links))
        cw_station_publish_links(station);
    free(links.items);
}

static void commit(void *context)
{
    struct cell_role *role = context;
    cw_links_copy(&role->station.cell.links, &role->move);
    cw_station_publish_links(&role->station);
    cw_joint_forget(&role->joint);
}

static struct cw_bytes offer(void *context, const struct cw_entry *claimant,
                             const Cw__Wire__Claim *claim, struct cw_arena *arena)
{
    struct cell_role *role = context;
    if (role->station.is_barred)
        return (struct cw_bytes){0};
    return cw_joint_offer(&role->joint, &role->station, claimant, claim, arena);
}

static const struct cw_claim_methods methods = {relation, plan,   choose, is_clear, propose,
                                                make_way, commit, offer,  NULL};

static uint32_t joint_moves(const struct cell_role *role)
{
    return algorithms[role->settings->cell_algorithm].has_joint_moves ? role->settings->joint_moves
                                                                      : 0;
}

static void *start(const struct cw_role_setting *setting)
{
    struct cell_role *role = cw_alloc(1, sizeof *role);
    role->settings = cw_cell_settings(&setting->options->settings);
    cw_station_init(&role->station, setting);
    role->station.claim =
        cw_claim_new(setting->mesh, setting->first_kind, &methods, role, setting->election);
    role->joint.leads_left = joint_moves(role);
    return role;
}

static void stop(void *context)
{
    struct cell_role *role = context;
    cw_claim_free(role->station.claim);
    cw_station_free(&role->station);
    cw_joint_free(&role->joint);
    cw_turns_free(&role->turns);
    free(role->move.items);
    free(role);
}

/* Only a station that a change touches leads again, so re-planning stays near the change. */
static void lead_again(struct cell_role *role)
{
    if (role->joint.leads_left == 0)
        role->joint.leads_left = CW_MIN(joint_moves(role), 1);
}

static void sense(struct cell_role *role, const struct cw_surroundings *sensed)
{
    if (role->settings->fairness == CW_FAIRNESS_ROUND_ROBIN
            ? cw_turns_sense(&role->turns, &role->station, sensed)
            : cw_station_rebuild(&role->station, sensed, 0)) {
        cw_joint_forget(&role->joint);
        lead_again(role);
    }
}

/* Every link was granted for the old place, so none survives a move. */
static void notice(void *context, const struct cw_facts *facts)
{
    struct cell_role *role = context;
    struct cw_station *station = &role->station;
    if (!cw_point_equal(facts->position.value, station->cell.at)) {
        cw_station_drop_links(station);
        station->cell.at = facts->position.value;
    } else if (!facts->surroundings.is_new) {
        return;
    }
    sense(role, &facts->surroundings.value);
}

static void hear_radio(void *context, enum cw_radio_news news)
{
    struct cell_role *role = context;
    if (news == CW_RADIO_APPLIED) {
        cw_station_release(&role->station);
        return;
    }
    role->station.is_barred = news == CW_RADIO_LOST;
    cw_claim_withdraw(role->station.claim);
    cw_joint_forget(&role->joint);
}

static void read_others(struct cell_role *role, struct cw_outbox *outbox)
{
    struct cw_station *station = &role->station;
    const cw_entries *wanted = &station->setting.mesh->topology.wanted;
    size_t gone_rivals = 0;
    for (size_t i = 0; i < wanted->count; i++)
        gone_rivals +=
            cw_entry_is_gone(wanted->items[i]) && relation(role, wanted->items[i]) == CW_RIVAL;
    if (gone_rivals != role->gone_rivals)
        lead_again(role);
    role->gone_rivals = gone_rivals;
    cw_station_check_others(station, outbox);
    cw_joint_follow(&role->joint, station);
}

static void think(void *context, cw_time now, struct cw_update *update)
{
    struct cell_role *role = context;
    struct cw_station *station = &role->station;
    const struct cw_mesh *mesh = station->setting.mesh;
    bool takes_turns = role->settings->fairness == CW_FAIRNESS_ROUND_ROBIN;
    if (cw_mesh_must_be_silent(mesh) || mesh->is_unlisted || station->is_barred)
        cw_station_drop_links(station);
    if (!station->is_held && takes_turns && cw_turns_update(&role->turns, station, now))
        cw_joint_forget(&role->joint);
    if (!station->is_held && role->revision != mesh->revision) {
        role->revision = mesh->revision;
        read_others(role, &update->outbox);
    }
    if (!station->is_held)
        cw_time_lower(&update->deadline, cw_claim_update(station->claim, now));
    if (station->is_held) {
        update->is_settled = false;
    } else if (takes_turns) {
        cw_time_lower(&update->deadline, role->turns.tick_at);
        update->is_settled &= role->turns.has_been_through || cw_claim_is_stuck(station->claim);
    } else {
        update->is_settled &= cw_claim_is_settled(station->claim);
    }
    cw_station_report(station, update);
}

const struct cw_role cw_cell_on_exclusive_air = {
    .start = start,
    .stop = stop,
    .think = think,
    .notice = notice,
    .hear_radio = hear_radio,
    .write_status = cw_cell_write_status,
    .write_plan = cw_cell_write_plan,
    .count_links = cw_cell_count_links,
    .count_radios = cw_cell_count_links,
    .describe = cw_cell_describe,
};
