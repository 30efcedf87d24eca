#include "node/roles/cluster/seats.h"

#include <string.h>

static uint64_t hash_of(const struct cw_cluster_settings *settings)
{
    const double shared[] = {
        settings->radius_m, settings->interference_m,    (double)cw_cluster_lease(settings),
        settings->keepers,  settings->radio.subcarriers, settings->radio.slots};
    uint64_t hash = 0;
    for (size_t i = 0; i < CW_COUNT(shared); i++) {
        uint64_t bits;
        memcpy(&bits, &shared[i], sizeof bits);
        hash = cw_mix(hash ^ bits);
    }
    return hash;
}

void cw_seats_init(struct cw_seats *seats, const struct cw_role_setting *setting)
{
    const struct cw_cluster_settings *settings = cw_cluster_settings(&setting->options->settings);
    *seats = (struct cw_seats){.mesh = setting->mesh,
                               .settings = settings,
                               .first_kind = setting->first_kind,
                               .settings_hash = hash_of(settings),
                               .own = {.entry = setting->mesh->tli.self,
                                       .is_alive = true,
                                       .at = setting->options->node.at,
                                       .is_fresh = true}};
    CW_PUSH(seats->near, &seats->own);
    cw_seats_publish(seats);
}

void cw_seats_free(struct cw_seats *seats)
{
    free(seats->by_slot.items);
    free(seats->near.items);
}

void cw_seats_publish(struct cw_seats *seats)
{
    struct cw_seat *own = &seats->own;
    uint8_t space[CW_BAND_SIZE / 8];
    Cw__Cluster__Point at = CW__CLUSTER__POINT__INIT, centre = at;
    at.x_m = own->at.x_m;
    at.y_m = own->at.y_m;
    centre.x_m = own->centre.x_m;
    centre.y_m = own->centre.y_m;
    Cw__Cluster__Seat section = CW__CLUSTER__SEAT__INIT;
    section.settings = seats->settings_hash;
    section.at = &at;
    section.centre = own->has_centre ? &centre : NULL;
    section.head = own->is_head;
    section.fresh = own->is_fresh;
    section.held = cw_wire_data(cw_band_encode(own->held, space));
    section.demand_bps = (float)own->demand_bps;
    section.n_receivers = own->receiver_count;
    section.receivers = own->receivers;
    section.depth = own->depth;
    cw_tli_publish(&seats->mesh->tli, seats->first_kind + CW_SECTION_SEAT, &section.base);
    uint64_t stamp = cw_entry_section(own->entry, seats->first_kind + CW_SECTION_SEAT)->stamp;
    seats->mesh->revision += stamp != own->stamp;
    seats->signature += cw_mix(stamp) - cw_mix(own->stamp);
    own->stamp = stamp;
}

static bool take_section(const struct cw_seats *seats, const Cw__Cluster__Seat *section,
                         struct cw_seat *seat)
{
    if (!section || section->settings != seats->settings_hash || !section->at ||
        section->n_receivers > CW_CLUSTER_MAX_LOADS || !isfinite(section->demand_bps) ||
        section->demand_bps < 0 ||
        !cw_band_decode(cw_wire_bytes(section->held), seats->settings->radio.subcarriers,
                        &seat->held))
        return false;
    seat->at = (struct cw_point){section->at->x_m, section->at->y_m};
    seat->has_centre = section->centre != NULL;
    if (section->centre)
        seat->centre = (struct cw_point){section->centre->x_m, section->centre->y_m};
    seat->is_head = section->head;
    seat->is_fresh = section->fresh;
    seat->demand_bps = section->demand_bps;
    seat->depth = CW_MIN(section->depth, CW_MAX_DEPTH);
    for (size_t i = 0; i < section->n_receivers; i++)
        seat->receivers[seat->receiver_count++] = section->receivers[i];
    return cw_point_is_valid(seat->at) &&
           (seat->has_centre
                ? cw_cluster_is_within(seat->at, seat->centre, seats->settings->radius_m)
                : !seat->is_head && cw_band_is_empty(seat->held));
}

static void read_seat(const struct cw_seats *seats, const struct cw_section *section,
                      struct cw_seat *seat)
{
    *seat = (struct cw_seat){.stamp = section->stamp};
    if (section->stamp == 0)
        return;
    CW_SCOPED_ARENA(arena);
    if (!take_section(
            seats,
            cw_wire_decode(&arena, &cw__cluster__seat__descriptor, cw_section_bytes(section)),
            seat))
        seat->relation = CW_OBSTACLE;
    else if (cw_cluster_is_within(seat->at, seats->own.at, cw_cluster_rivalry_m(seats->settings)))
        seat->relation = CW_RIVAL;
}

void cw_seats_refresh(struct cw_seats *seats)
{
    const cw_entries *wanted = &seats->mesh->topology.wanted;
    seats->by_slot.count = CW_MAX(seats->by_slot.count, seats->mesh->tli.slots.count);
    CW_RESERVE(seats->by_slot, seats->by_slot.count);
    for (size_t slot = 0; slot < seats->by_slot.count; slot++)
        seats->by_slot.items[slot].entry = NULL;
    seats->near.count = 1;
    seats->signature = cw_mix(seats->own.stamp);
    seats->gone_signature = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        const struct cw_entry *entry = wanted->items[i];
        const struct cw_section *section =
            cw_entry_section(entry, seats->first_kind + CW_SECTION_SEAT);
        struct cw_seat *seat = &seats->by_slot.items[entry->slot];
        if (seat->stamp != section->stamp)
            read_seat(seats, section, seat);
        seat->is_alive = entry->presence == CW_ALIVE;
        if (cw_entry_is_gone(entry)) {
            if (seat->relation != CW_UNRELATED || !cw_entry_has_record(entry))
                seats->gone_signature += cw_mix(entry->key ^ entry->version.incarnation);
        } else if (seat->relation == CW_RIVAL) {
            seat->entry = entry;
            seats->signature += cw_mix(~(2 * seat->stamp + seat->is_alive));
            CW_PUSH(seats->near, seat);
        }
    }
}

const struct cw_seat *cw_seats_find(const struct cw_seats *seats, uint64_t key)
{
    const struct cw_entry *entry = cw_tli_find(&seats->mesh->tli, key);
    if (entry == seats->own.entry)
        return &seats->own;
    bool is_near = entry && entry->slot < seats->by_slot.count &&
                   seats->by_slot.items[entry->slot].entry == entry;
    return is_near ? &seats->by_slot.items[entry->slot] : NULL;
}

bool cw_seats_contends(const struct cw_seats *seats, const struct cw_seat *seat)
{
    return seat->has_centre && seats->own.has_centre &&
           cw_cluster_is_within(seat->centre, seats->own.centre,
                                cw_cluster_reach_m(seats->settings));
}

bool cw_seat_precedes(const struct cw_seat *a, const struct cw_seat *b)
{
    double first = cw_point_distance_squared(a->at, a->centre);
    double second = cw_point_distance_squared(b->at, b->centre);
    return first != second ? first < second : strcmp(a->entry->id, b->entry->id) < 0;
}
