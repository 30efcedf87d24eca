#include "node/roles/relay/station.h"

#include <float.h>

#define ONE_DECIBEL 1.259F

void cw_relay_station_hear(struct cw_relay_station *station, const Cw__Relay__Reading__Heard *heard)
{
    uint64_t key = cw_id_key(heard->node);
    float power_w = heard->power_w > 0 ? (float)fmin(heard->power_w, FLT_MAX / 2) : 0;
    float *powers_w = station->powers_w;
    size_t at = 0, weakest = 0;
    for (; at < station->count && station->keys[at] != key; at++)
        weakest = powers_w[at] < powers_w[weakest] ? at : weakest;
    bool is_known = at < station->count;
    if (is_known && power_w == 0) {
        station->keys[at] = station->keys[--station->count];
        powers_w[at] = powers_w[station->count];
    }
    if (power_w == 0 ||
        (is_known && power_w < powers_w[at] * ONE_DECIBEL && powers_w[at] < power_w * ONE_DECIBEL))
        return;
    if (at == CW_MAX_HEARD && power_w <= powers_w[weakest])
        return;
    at = at == CW_MAX_HEARD ? weakest : at;
    station->count = CW_MAX(station->count, at + 1);
    station->keys[at] = key;
    powers_w[at] = power_w;
}

void cw_relay_station_publish(struct cw_relay_station *station, struct cw_mesh *mesh)
{
    Cw__Relay__Station section = CW__RELAY__STATION__INIT;
    section.is_relay = true;
    section.x_m = station->at.x_m;
    section.y_m = station->at.y_m;
    section.n_keys = section.n_powers_w = station->count;
    section.keys = station->keys;
    section.powers_w = station->powers_w;
    cw_tli_publish(&mesh->tli, CW_SECTION_STATION, &section.base);
}

const Cw__Relay__Station *cw_relay_station_decode(const struct cw_entry *entry,
                                                  struct cw_arena *arena)
{
    const struct cw_section *section = cw_entry_section(entry, CW_SECTION_STATION);
    const Cw__Relay__Station *station =
        section->stamp == 0
            ? NULL
            : cw_wire_decode(arena, &cw__relay__station__descriptor, cw_section_bytes(section));
    return station && station->n_keys == station->n_powers_w && station->n_keys <= CW_MAX_HEARD &&
                   cw_point_is_valid((struct cw_point){station->x_m, station->y_m})
               ? station
               : NULL;
}

void cw_relay_station_place(struct cw_relay_station *station, const struct cw_mesh *mesh,
                            struct cw_predictor *predictor)
{
    const cw_entries *wanted = &mesh->topology.wanted;
    uint64_t hash = 1;
    for (size_t i = 0; i < wanted->count; i++)
        if (wanted->items[i]->presence == CW_ALIVE)
            hash += cw_mix(cw_entry_section(wanted->items[i], CW_SECTION_STATION)->stamp);
    if (hash == station->placed)
        return;
    station->placed = hash;
    CW_SCRATCH CW_LIST(struct cw_landmark) others = {0};
    for (size_t i = 0; i < wanted->count; i++) {
        CW_SCOPED_ARENA(arena);
        const Cw__Relay__Station *other = cw_relay_station_decode(wanted->items[i], &arena);
        if (other && wanted->items[i]->presence == CW_ALIVE)
            CW_PUSH(others, (struct cw_landmark){wanted->items[i]->key, {other->x_m, other->y_m}});
    }
    cw_predictor_place(predictor, station->at, others.items, others.count);
}
