#include "node/roles/cell/station.h"

#include <string.h>

#include "node/roles/cell/sections.h"

/* False if the record said so already. */
static bool publish(struct cw_station *station, uint32_t section, const ProtobufCMessage *message)
{
    struct cw_tli *tli = &station->setting.mesh->tli;
    uint64_t sequence = tli->self->version.sequence;
    cw_tli_publish(tli, station->setting.first_kind + section, message);
    return tli->self->version.sequence != sequence;
}

static void list_links(const struct cw_station *station, cw_transmissions *air)
{
    air->count = 0;
    for (size_t i = 0; i < station->cell.links.count; i++) {
        struct cw_link link = station->cell.links.items[i];
        struct cw_transmission transmission = {.channel = link.channel, .level = link.level};
        cw_id_copy(transmission.user, station->user_ids[link.user]);
        CW_PUSH(*air, transmission);
    }
}

static bool still_has(const struct cw_station *station, const struct cw_transmission *old)
{
    for (size_t i = 0; i < station->cell.links.count; i++) {
        struct cw_link link = station->cell.links.items[i];
        if (link.channel == old->channel)
            return link.level >= old->level && strcmp(station->user_ids[link.user], old->user) == 0;
    }
    return false;
}

/* Whether the cell may go in the record, in which case the caller puts it there. */
static bool may_announce(struct cw_station *station)
{
    if (!station->setting.options->confirms_settings)
        return true;
    for (size_t i = 0; i < station->announced.count; i++)
        station->is_held |= !still_has(station, &station->announced.items[i]);
    if (!station->is_held)
        list_links(station, &station->announced);
    return !station->is_held;
}

static bool publish_cell(struct cw_station *station)
{
    if (!may_announce(station))
        return true;
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Cell__Profile *profile = cw_profile_encode(station->spectrum, &station->cell, &arena);
    profile->cycle = station->cycle;
    bool has_changed = publish(station, CW_CELL_PROFILE, &profile->base);
    has_changed |=
        publish(station, CW_CELL_HOLDING, &cw_holding_encode(&station->cell.links, &arena)->base);
    cw_arena_close(&arena);
    station->views.own_stamp = cw_entry_section(station->setting.mesh->tli.self,
                                                station->setting.first_kind + CW_CELL_PROFILE)
                                   ->stamp;
    return has_changed;
}

void cw_station_publish_links(struct cw_station *station)
{
    if (!may_announce(station)) {
        station->is_air_stale = true;
        return;
    }
    struct cw_arena arena;
    cw_arena_open(&arena);
    station->is_air_stale |=
        publish(station, CW_CELL_HOLDING, &cw_holding_encode(&station->cell.links, &arena)->base);
    cw_arena_close(&arena);
}

void cw_station_release(struct cw_station *station)
{
    if (!station->is_held)
        return;
    station->is_held = false;
    station->announced.count = 0;
    publish_cell(station);
}

void cw_station_drop_links(struct cw_station *station)
{
    if (station->cell.links.count == 0)
        return;
    station->cell.links.count = 0;
    cw_station_publish_links(station);
}

bool cw_station_break_for(struct cw_station *station, const cw_links *move)
{
    cw_links *links = &station->cell.links;
    size_t kept = 0;
    bool has_changed = false;
    for (size_t i = 0; i < links->count; i++) {
        struct cw_link link = links->items[i];
        uint32_t level = 0;
        for (size_t j = 0; j < move->count; j++)
            if (move->items[j].channel == link.channel && move->items[j].user == link.user)
                level = CW_MIN(link.level, move->items[j].level);
        has_changed |= level != link.level;
        link.level = level;
        if (cw_radio_rate_bps(station->spectrum, station->cell.users.items[link.user].gain, level) >
            0)
            links->items[kept++] = link;
    }
    has_changed |= kept != links->count;
    links->count = kept;
    if (has_changed)
        cw_station_publish_links(station);
    return has_changed;
}

void cw_station_init(struct cw_station *station, const struct cw_role_setting *setting)
{
    *station = (struct cw_station){.setting = *setting, .spectrum = &setting->options->spectrum};
    station->views = (struct cw_views){.mesh = setting->mesh,
                                       .spectrum = station->spectrum,
                                       .own = &station->cell,
                                       .first_kind = setting->first_kind};
    cw_cell_init(&station->cell, station->spectrum, CW_TERMINAL_OF(&setting->options->node),
                 &(struct cw_surroundings){0}, NULL);
    publish_cell(station);
}

void cw_station_free(struct cw_station *station)
{
    cw_views_free(&station->views);
    cw_cell_free(&station->cell);
    free(station->user_ids);
    free(station->announced.items);
}

/* Carries over the links that need nobody's leave. A user that has moved, or whose gain has, loses
 * its link, since a rival may be about to commit a move that was checked against its old place. */
static bool keep_links(const struct cw_spectrum *spectrum, const struct cw_cell *old,
                       struct cw_cell *cell)
{
    bool are_all_kept = true;
    for (size_t i = 0; i < old->links.count; i++) {
        struct cw_link link = old->links.items[i];
        const struct cw_cell_user *user = &old->users.items[link.user];
        link.user = cw_cell_find_user(cell, user->key);
        if (link.user == CW_NONE || !cw_point_equal(cell->users.items[link.user].at, user->at) ||
            cell->users.items[link.user].gain != user->gain)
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

bool cw_station_rebuild(struct cw_station *station, const struct cw_surroundings *sensed,
                        uint64_t cycle)
{
    struct cw_cell old = station->cell;
    cw_positions origins = {0};
    cw_cell_init(&station->cell, station->spectrum, cw_cell_terminal(&old), sensed, &origins);
    station->user_ids = cw_resize(station->user_ids, origins.count, sizeof *station->user_ids);
    for (size_t i = 0; i < origins.count; i++)
        cw_id_copy(station->user_ids[i], sensed->sites[CW_USERS].items[origins.items[i]].id);
    station->is_air_stale |= !keep_links(station->spectrum, &old, &station->cell);
    free(origins.items);
    cw_cell_free(&old);
    station->cycle = cycle;
    if (!publish_cell(station))
        return false;
    cw_claim_withdraw(station->claim);
    return true;
}

void cw_station_check_others(struct cw_station *station, struct cw_outbox *outbox)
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
            cw_station_publish_links(station);
            cw_claim_withdraw(station->claim);
        }
    }
}

void cw_station_report(struct cw_station *station, struct cw_update *update)
{
    if (!station->is_air_stale)
        return;
    station->is_air_stale = false;

    const cw_links *links = &station->cell.links;
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Cell__Action action = CW__CELL__ACTION__INIT;
    Cw__Cell__Action__Transmit transmit = CW__CELL__ACTION__TRANSMIT__INIT;
    transmit.links = cw_arena_take(&arena, links->count, sizeof *transmit.links);
    for (size_t i = 0; i < links->count; i++) {
        Cw__Cell__Action__Link *link = cw_arena_take(&arena, 1, sizeof *link);
        cw__cell__action__link__init(link);
        link->user = station->user_ids[links->items[i].user];
        link->channel = links->items[i].channel;
        link->power_level = links->items[i].level;
        transmit.links[transmit.n_links++] = link;
    }
    action.transmit = &transmit;
    cw_actions_add(&update->actions, CW_ROLE_CELL, &action.base);
    cw_arena_close(&arena);
}
