#include "solvers/shared_air/coupling.h"

struct coupling {
    uint32_t station;
    double strength;
};

struct couplings {
    CW_LIST(struct coupling) list;
    struct cw_index position_of_station;
};

static void add(struct couplings *couplings, uint32_t station, double strength)
{
    uint32_t position = cw_index_get(&couplings->position_of_station, station);
    if (position >= couplings->list.count) {
        position = (uint32_t)couplings->list.count;
        cw_index_put(&couplings->position_of_station, station, position);
        CW_PUSH(couplings->list, (struct coupling){station, 0});
    }
    couplings->list.items[position].strength += strength;
}

/* The square root lets many users that hear a station faintly count beside one at the border. */
static double exposure(const struct cw_air *air, const cw_air_paths *heard, struct cw_air_path path)
{
    return sqrt(cw_air_loudness_w(air, path) / cw_air_loudness_w(air, heard->items[0]));
}

static void add_couplings_of(const struct cw_air *air, uint32_t station, struct couplings *all)
{
    const struct cw_air_station *own = &air->stations.items[station];
    for (size_t i = 0; i < own->users.count; i++) {
        struct cw_air_path to_user = own->users.items[i];
        const cw_air_paths *heard = &air->users.items[to_user.to].stations;
        if (heard->items[0].to != station)
            add(all, heard->items[0].to,
                exposure(air, heard, (struct cw_air_path){station, to_user.gain}));
        for (size_t k = 1; heard->items[0].to == station && k < heard->count; k++)
            add(all, heard->items[k].to, exposure(air, heard, heard->items[k]));
    }
    for (size_t i = 0; air->spectrum->air == CW_AIR_WIFI && i < own->stations.count; i++) {
        double sensed =
            cw_air_loudness_w(air, own->stations.items[i]) / air->spectrum->carrier_sense_w;
        add(all, own->stations.items[i].to, sensed / (sensed + 10));
    }
}

static int strongest_first(const void *left, const void *right)
{
    const struct coupling *a = left, *b = right;
    if (a->strength != b->strength)
        return a->strength > b->strength ? -1 : 1;
    return (a->station > b->station) - (a->station < b->station);
}

void cw_air_add_coupled(const struct cw_air *air, cw_positions *stations, size_t count)
{
    struct couplings all = {0};
    for (size_t i = 0; i < stations->count; i++) {
        add(&all, stations->items[i], -INFINITY);
        add_couplings_of(air, stations->items[i], &all);
    }
    cw_sort(all.list.items, all.list.count, sizeof *all.list.items, strongest_first);
    for (size_t i = 0; i < all.list.count && i < count && all.list.items[i].strength > 0; i++)
        CW_PUSH(*stations, all.list.items[i].station);
    free(all.list.items);
    cw_index_free(&all.position_of_station);
}
