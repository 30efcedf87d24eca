#include "node/roles/cover/fleet.h"

#include <string.h>

struct cw_fleet_view {
    uint64_t station_stamp, plan_stamp; /* of the sections as decoded */
    bool is_station_sound, is_plan_sound;
    struct cw_cover_station station;
};

static void publish(struct cw_fleet *fleet)
{
    CW_SCOPED_ARENA(arena);
    cw_tli_publish(&fleet->mesh->tli, CW_SECTION_VEHICLE,
                   cw_cover_station_encode(&fleet->own, fleet->settings, &arena));
}

void cw_fleet_init(struct cw_fleet *fleet, struct cw_mesh *mesh,
                   const struct cw_cover_settings *settings)
{
    *fleet = (struct cw_fleet){.mesh = mesh, .settings = settings};
    publish(fleet);
}

void cw_fleet_free(struct cw_fleet *fleet)
{
    for (size_t i = 0; i < fleet->views.count; i++)
        free(fleet->views.items[i].station.squares.items);
    free(fleet->views.items);
    free(fleet->beacons.items);
    free(fleet->heard.items);
    free(fleet->own.squares.items);
    free(fleet->members.items);
    free(fleet->busy.items);
    cw_fleet_plan_free(&fleet->plan);
}

/* Whether a responder anywhere in the square would be heard. */
static bool is_in_earshot(const struct cw_fleet *fleet, struct cw_point from,
                          struct cw_square square)
{
    const struct cw_cover_settings *settings = fleet->settings;
    return cw_cover_reaches(
        (struct cw_cover_scale){settings->square_m, cw_cover_beacon_range_m(settings)}, from,
        square);
}

/* Responders at the edge of hearing come and go, and a moving relay hears something else at every
 * reading. Neither is worth a message to everyone, unless the plan lacks a square. */
static void report(struct cw_fleet *fleet, struct cw_point at, cw_square_set *heard)
{
    struct cw_cover_station *own = &fleet->own;
    bool is_news = !own->is_placed;
    size_t kept = 0;
    for (size_t i = 0; i < heard->count; i++) {
        struct cw_square square = heard->items[i];
        bool is_told = cw_square_set_find(&own->squares, square) != CW_NONE;
        bool is_new = !is_told && cw_square_set_find(&fleet->plan.squares, square) == CW_NONE;
        is_news |= is_new;
        if (is_told || is_new || is_in_earshot(fleet, at, square))
            heard->items[kept++] = square;
    }
    heard->count = kept;
    double stride_m = cw_cover_beacon_range_m(fleet->settings) / 2;
    is_news |= cw_point_equal(at, fleet->at)
                   ? !cw_point_equal(at, own->at) || !cw_square_set_equal(heard, &own->squares)
                   : cw_point_distance_squared(at, own->at) > stride_m * stride_m;
    fleet->at = at;
    if (!is_news)
        return;
    own->is_placed = true;
    own->at = at;
    cw_square_set_copy(&own->squares, heard);
    publish(fleet);
    fleet->mesh->revision++;
}

static void hear_beacons(struct cw_fleet *fleet, const Cw__Cover__Reading *reading)
{
    bool has_changed = fleet->beacons.count != reading->n_relays;
    CW_RESERVE(fleet->beacons, reading->n_relays);
    fleet->beacons.count = reading->n_relays;
    for (size_t i = 0; i < reading->n_relays; i++) {
        uint64_t key = cw_id_key(reading->relays[i]);
        has_changed |= fleet->beacons.items[i] != key;
        fleet->beacons.items[i] = key;
    }
    fleet->mesh->revision += has_changed;
}

void cw_fleet_move(struct cw_fleet *fleet, struct cw_point at)
{
    CW_SCRATCH cw_square_set heard = {0};
    cw_square_set_copy(&heard, &fleet->heard);
    report(fleet, at, &heard);
}

void cw_fleet_read(struct cw_fleet *fleet, struct cw_bytes bytes)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cover__Reading *reading =
        cw_wire_decode(&arena, &cw__cover__reading__descriptor, bytes);
    struct cw_point at;
    if (reading && reading->n_relays <= CW_MAX_ENTRIES && cw_cover_point_decode(reading->at, &at) &&
        cw_square_set_decode(reading->squares, reading->n_squares, fleet->settings->square_m,
                             &fleet->heard)) {
        cw_fleet_move(fleet, at);
        hear_beacons(fleet, reading);
    }
}

void cw_fleet_promise(struct cw_fleet *fleet, struct cw_plan_version version)
{
    fleet->own.promised = version;
    publish(fleet);
}

/* Keeps it if it is the latest. False if it is malformed. */
static bool take_plan(struct cw_fleet *fleet, struct cw_bytes bytes)
{
    struct cw_fleet_plan plan = {0};
    bool is_sound = cw_fleet_plan_decode(bytes, fleet->settings->square_m, &plan);
    struct cw_plan_version held = fleet->plan.version;
    if (is_sound && (plan.version.number != held.number ? plan.version.number > held.number
                                                        : plan.version.planner > held.planner)) {
        cw_fleet_plan_free(&fleet->plan);
        fleet->plan = plan;
    } else {
        cw_fleet_plan_free(&plan);
    }
    return is_sound;
}

/* NULL for a node that does not play the role. It lasts until the next call. */
static const struct cw_fleet_view *view_of(struct cw_fleet *fleet, const struct cw_entry *entry)
{
    const struct cw_section *station = cw_entry_section(entry, CW_SECTION_VEHICLE),
                            *plan = cw_entry_section(entry, CW_SECTION_FLEET_PLAN);
    if (station->stamp == 0)
        return NULL;
    while (fleet->views.count <= entry->slot)
        CW_PUSH(fleet->views, (struct cw_fleet_view){0});
    struct cw_fleet_view *view = &fleet->views.items[entry->slot];
    if (view->station_stamp != station->stamp)
        view->is_station_sound =
            cw_cover_station_decode(cw_section_bytes(station), fleet->settings, &view->station);
    view->station_stamp = station->stamp;
    if (plan->size == 0) {
        view->is_plan_sound = true;
    } else if (view->plan_stamp != plan->stamp && view->is_station_sound) {
        view->is_plan_sound = take_plan(fleet, cw_section_bytes(plan));
        view->plan_stamp = plan->stamp;
    }
    return view;
}

/* Silence alone may be a partition or a stall, in which the relay keeps its post. */
static bool is_dead(const struct cw_fleet *fleet, const struct cw_entry *entry)
{
    if (entry->presence != CW_SILENT || !fleet->settings->replace_early || !fleet->own.is_placed)
        return false;
    for (size_t i = 0; i < fleet->beacons.count; i++)
        if (fleet->beacons.items[i] == entry->key)
            return false;
    return true;
}

enum cw_relation cw_fleet_relation(struct cw_fleet *fleet, const struct cw_entry *entry)
{
    const struct cw_fleet_view *view = view_of(fleet, entry);
    if (!view || cw_entry_is_gone(entry) || is_dead(fleet, entry))
        return CW_UNRELATED;
    return view->is_station_sound && view->is_plan_sound ? CW_RIVAL : CW_OBSTACLE;
}

static const struct cw_cover_station *station_of(const struct cw_fleet *fleet,
                                                 const struct cw_entry *entry)
{
    return entry == fleet->mesh->tli.self ? &fleet->own : &fleet->views.items[entry->slot].station;
}

static void note_version(struct cw_fleet *fleet, struct cw_plan_version version)
{
    if (version.number > fleet->highest.number)
        fleet->highest = version;
    else if (version.number == fleet->highest.number && version.planner != fleet->highest.planner)
        fleet->highest.planner = 0;
}

static void enlist(struct cw_fleet *fleet, const struct cw_entry *entry)
{
    const struct cw_cover_station *station = station_of(fleet, entry);
    note_version(fleet, station->promised);
    if (station->is_placed)
        CW_PUSH(fleet->members, (struct cw_fleet_member){entry, station->at});
}

static int compare_members(const void *first, const void *second)
{
    const struct cw_fleet_member *a = first, *b = second;
    return (a->entry->key > b->entry->key) - (a->entry->key < b->entry->key);
}

/* The plan is the fleet's memory: a square that nobody reports stays in it until somebody is near
 * enough to tell that it is empty. */
static void find_busy(struct cw_fleet *fleet)
{
    const cw_square_set *planned = &fleet->plan.squares;
    bool is_reported[CW_COVER_MAX_SQUARES];
    memset(is_reported, 0, planned->count * sizeof *is_reported);
    fleet->busy.count = 0;
    for (size_t i = 0; i < fleet->members.count; i++) {
        const cw_square_set *heard = &station_of(fleet, fleet->members.items[i].entry)->squares;
        for (size_t j = 0; j < heard->count; j++) {
            uint32_t position = cw_square_set_find(planned, heard->items[j]);
            if (position == CW_NONE)
                CW_PUSH(fleet->busy, heard->items[j]);
            else
                is_reported[position] = true;
        }
    }
    for (size_t i = 0; i < planned->count; i++) {
        bool is_empty = false;
        for (size_t j = 0; !is_reported[i] && !is_empty && j < fleet->members.count; j++)
            is_empty = is_in_earshot(fleet, fleet->members.items[j].at, planned->items[i]);
        if (!is_empty)
            CW_PUSH(fleet->busy, planned->items[i]);
    }
    cw_square_set_settle(&fleet->busy);
}

void cw_fleet_survey(struct cw_fleet *fleet)
{
    const cw_entries *wanted = &fleet->mesh->topology.wanted;
    fleet->members.count = 0;
    fleet->highest = (struct cw_plan_version){0};
    enlist(fleet, fleet->mesh->tli.self);
    for (size_t i = 0; i < wanted->count; i++)
        if (cw_fleet_relation(fleet, wanted->items[i]) == CW_RIVAL)
            enlist(fleet, wanted->items[i]);
    note_version(fleet, fleet->plan.version);
    cw_sort(fleet->members.items, fleet->members.count, sizeof *fleet->members.items,
            compare_members);
    fleet->members.count = CW_MIN(fleet->members.count, (size_t)CW_COVER_MAX_RELAYS);
    find_busy(fleet);
}

bool cw_fleet_is_planned_for(const struct cw_fleet *fleet)
{
    const struct cw_fleet_plan *plan = &fleet->plan;
    bool is_same = cw_plan_version_equal(fleet->highest, plan->version) &&
                   fleet->members.count == plan->postings.count &&
                   cw_square_set_equal(&fleet->busy, &plan->squares);
    for (size_t i = 0; is_same && i < fleet->members.count; i++) {
        const struct cw_entry *entry = fleet->members.items[i].entry;
        is_same = plan->postings.items[i].key == entry->key &&
                  plan->postings.items[i].incarnation == entry->version.incarnation;
    }
    return is_same;
}

bool cw_fleet_has_promised(struct cw_fleet *fleet, struct cw_plan_version version)
{
    const cw_entries *wanted = &fleet->mesh->topology.wanted;
    for (size_t i = 0; i < wanted->count; i++) {
        if (cw_fleet_relation(fleet, wanted->items[i]) == CW_RIVAL &&
            !cw_plan_version_equal(station_of(fleet, wanted->items[i])->promised, version))
            return false;
    }
    return true;
}
