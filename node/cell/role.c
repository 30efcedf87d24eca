/* The cell role: a station that gives its users channels and powers, in turn with its rivals. */
#include "node/role.h"

#include <string.h>

#include "node/cell/sections.h"
#include "node/cell/views.h"

static cw_move_finder *const move_finders[CW_CELL_ALGORITHMS] = {
    [CW_CELL_GREEDY] = cw_move_greedy,
    [CW_CELL_GREEDY_GLOBAL] = cw_move_greedy,
};

struct station {
    struct cw_role_setting setting;
    const struct cw_spectrum *spectrum;
    struct cw_cell cell;
    char (*user_ids)[CW_ID_SIZE]; /* of the cell's users */
    bool is_air_stale;
    struct cw_views views;
    struct cw_claim *claim;
    uint64_t revision; /* of the mesh when last checked for clashes */

    cw_links move;
    double gain_bps;
    uint64_t signature; /* of the neighbourhood that the move was found in */
};

static void publish(struct station *station, uint32_t section)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    cw_tli_publish(&station->setting.mesh->tli, station->setting.first_kind + section,
                   section == CW_CELL_PROFILE
                       ? cw_profile_encode(station->spectrum, &station->cell, &arena)
                       : cw_holding_encode(&station->cell.links, &arena));
    cw_arena_close(&arena);
}

static void links_changed(struct station *station)
{
    publish(station, CW_CELL_HOLDING);
    station->is_air_stale = true;
}

static enum cw_relation relation(void *role, const struct cw_entry *entry)
{
    struct station *station = role;
    return cw_view_relation(cw_views_get(&station->views, entry));
}

static double plan(void *role)
{
    struct station *station = role;
    uint64_t signature;
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views, &signature);
    if (signature != station->signature) {
        station->signature = signature;
        station->gain_bps = move_finders[station->setting.options->settings.cell_algorithm](
            &neighbourhood, &station->move);
    }
    return station->gain_bps;
}

static bool is_clear(void *role)
{
    struct station *station = role;
    uint64_t signature;
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views, &signature);
    for (size_t i = 0; i < neighbourhood.rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood.rivals[i];
        if (cw_rival_clashes(rival, &station->move, &rival->cell->links))
            return false;
    }
    return true;
}

static struct cw_bytes propose(void *role, struct cw_arena *arena)
{
    struct station *station = role;
    return cw_wire_encode(arena, cw_holding_encode(&station->move, arena));
}

static void make_way(void *role, const struct cw_entry *claimant, struct cw_bytes proposal)
{
    struct station *station = role;
    const struct cw_view *view = cw_views_get(&station->views, claimant);
    cw_links links = {0};
    if (cw_view_relation(view) == CW_RIVAL &&
        cw_holding_decode(station->spectrum, &view->cell, proposal, &links) &&
        cw_cell_make_way(&station->cell, station->spectrum, &view->rival, &links))
        links_changed(station);
    free(links.items);
}

static void commit(void *role)
{
    struct station *station = role;
    cw_links_copy(&station->cell.links, &station->move);
    links_changed(station);
}

static const struct cw_claim_methods methods = {relation, plan,     is_clear,
                                                propose,  make_way, commit};

static void *start(const struct cw_role_setting *setting)
{
    struct station *station = cw_alloc(1, sizeof *station);
    station->setting = *setting;
    station->spectrum = &setting->options->spectrum;
    station->views = (struct cw_views){.mesh = setting->mesh,
                                       .spectrum = station->spectrum,
                                       .own = &station->cell,
                                       .first_kind = setting->first_kind};
    station->claim =
        cw_claim_new(setting->mesh, setting->first_kind, &methods, station, setting->election);
    cw_cell_init(&station->cell, station->spectrum, setting->options->node.at,
                 &(struct cw_surroundings){0}, NULL);
    publish(station, CW_CELL_PROFILE);
    return station;
}

static void stop(void *role)
{
    struct station *station = role;
    cw_claim_free(station->claim);
    cw_views_free(&station->views);
    cw_cell_free(&station->cell);
    free(station->user_ids);
    free(station->move.items);
    free(station);
}

/* Carries over the links that need nobody's leave. A user that has moved loses its link, since a
 * rival may be about to commit a move that was checked against its old place. */
static bool keep_links(const struct cw_spectrum *spectrum, const struct cw_cell *old,
                       struct cw_cell *cell)
{
    bool are_all_kept = true;
    for (size_t i = 0; i < old->links.count; i++) {
        struct cw_link link = old->links.items[i];
        const struct cw_cell_user *user = &old->users.items[link.user];
        link.user = cw_cell_find_user(cell, user->key);
        if (link.user == CW_NONE || !cw_point_equal(cell->users.items[link.user].at, user->at))
            link.level = 0;
        else
            link.level =
                CW_MIN(link.level, cw_cell_ceiling(cell, spectrum, link.user, link.channel));
        if (cw_radio_rate_bps(spectrum, user->gain, link.level) > 0)
            CW_PUSH(cell->links, link);
        are_all_kept &= link.level == old->links.items[i].level;
    }
    return are_all_kept;
}

static void sense(void *role, const struct cw_surroundings *sensed)
{
    struct station *station = role;
    struct cw_cell old = station->cell;
    cw_positions origins = {0};
    cw_cell_init(&station->cell, station->spectrum, old.at, sensed, &origins);
    station->user_ids = cw_resize(station->user_ids, origins.count, sizeof *station->user_ids);
    for (size_t i = 0; i < origins.count; i++)
        cw_id_copy(station->user_ids[i], sensed->sites[CW_USERS].items[origins.items[i]].id);
    station->is_air_stale |= !keep_links(station->spectrum, &old, &station->cell);
    free(origins.items);
    cw_cell_free(&old);

    const struct cw_entry *self = station->setting.mesh->tli.self;
    uint64_t sequence = self->version.sequence;
    publish(station, CW_CELL_PROFILE);
    publish(station, CW_CELL_HOLDING);
    if (self->version.sequence != sequence)
        cw_claim_withdraw(station->claim);
}

/* Links can clash only when rivals meet again after reclaiming each other's spectrum. The id that
 * sorts later yields. */
static void check_others(struct station *station, struct cw_outbox *outbox)
{
    const struct cw_mesh *mesh = station->setting.mesh;
    for (size_t i = 0; i < mesh->topology.wanted.count; i++) {
        const struct cw_entry *entry = mesh->topology.wanted.items[i];
        struct cw_view *view = cw_views_get(&station->views, entry);
        if (entry->presence != CW_ALIVE) {
            view->checked_stamp = 0;
            continue;
        }
        enum cw_relation relation = cw_view_relation(view);
        if (relation == CW_OBSTACLE && !view->is_complained_of)
            cw_outbox_notify(outbox, CW_NOTICE_OTHER_SPECTRUM, entry->id);
        view->is_complained_of = relation == CW_OBSTACLE;
        if (relation != CW_RIVAL || view->checked_stamp == view->holding_stamp)
            continue;
        view->checked_stamp = view->holding_stamp;
        if (strcmp(entry->id, mesh->tli.self->id) < 0 &&
            cw_cell_make_way(&station->cell, station->spectrum, &view->rival, &view->cell.links)) {
            links_changed(station);
            cw_claim_withdraw(station->claim);
        }
    }
}

static void report_air(struct station *station, struct cw_update *update)
{
    station->is_air_stale = false;
    update->has_air = true;
    update->air.count = 0;
    for (size_t i = 0; i < station->cell.links.count; i++) {
        struct cw_link link = station->cell.links.items[i];
        struct cw_transmission transmission = {.channel = link.channel, .level = link.level};
        cw_id_copy(transmission.user, station->user_ids[link.user]);
        CW_PUSH(update->air, transmission);
    }
}

static void think(void *role, cw_time now, struct cw_update *update)
{
    struct station *station = role;
    if (cw_mesh_must_be_silent(station->setting.mesh) && station->cell.links.count > 0) {
        station->cell.links.count = 0;
        links_changed(station);
    }
    if (station->revision != station->setting.mesh->revision) {
        station->revision = station->setting.mesh->revision;
        check_others(station, &update->outbox);
    }
    cw_time_lower(&update->deadline, cw_claim_update(station->claim, now));
    update->is_settled &= cw_claim_is_settled(station->claim);
    if (station->is_air_stale)
        report_air(station, update);
}

const struct cw_role cw_role_cell = {start, stop, sense, think};
