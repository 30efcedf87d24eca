#include "solvers/cells/cell.h"

#include <string.h>

struct candidate {
    struct cw_cell_user user;
    uint32_t origin;
};

static int by_key(const void *a, const void *b)
{
    const struct candidate *first = a, *second = b;
    return (first->user.key > second->user.key) - (first->user.key < second->user.key);
}

static int loudest_first(const void *a, const void *b)
{
    const struct candidate *first = a, *second = b;
    if (first->user.gain != second->user.gain)
        return first->user.gain > second->user.gain ? -1 : 1;
    return by_key(a, b);
}

static int by_other(const void *a, const void *b)
{
    const struct cw_listed_gain *first = a, *second = b;
    return (first->other > second->other) - (first->other < second->other);
}

static int by_falling_gain(const void *a, const void *b)
{
    const struct cw_listed_gain *first = a, *second = b;
    return first->gain != second->gain ? (first->gain < second->gain) * 2 - 1 : by_other(a, b);
}

static void list_gains(struct cw_cell *cell, const cw_sites *users)
{
    cw_listed_gains *gains = &cell->measured;
    for (size_t i = 0; i < users->count; i++)
        if (users->items[i].gain > 0)
            CW_PUSH(*gains,
                    (struct cw_listed_gain){cw_id_key(users->items[i].id), users->items[i].gain});
    if (gains->count > CW_MAX_CELL_GAINS) {
        cw_sort(gains->items, gains->count, sizeof *gains->items, by_falling_gain);
        cell->unlisted_gain = gains->items[CW_MAX_CELL_GAINS].gain;
        gains->count = CW_MAX_CELL_GAINS;
    }
    cw_sort(gains->items, gains->count, sizeof *gains->items, by_other);
}

double cw_cell_gain(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                    struct cw_terminal user)
{
    if (!cw_cells_measure(spectrum))
        return cw_spectrum_gain(spectrum, cw_cell_terminal(cell), user);
    const struct cw_listed_gain wanted = {.other = user.key}, *found = NULL;
    if (cell->measured.count > 0)
        found =
            bsearch(&wanted, cell->measured.items, cell->measured.count, sizeof wanted, by_other);
    return found ? found->gain : cell->unlisted_gain;
}

static double sensed_gain(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                          const struct cw_site *site)
{
    return cw_cells_measure(spectrum)
               ? site->gain
               : cw_spectrum_gain(spectrum, cw_cell_terminal(cell), CW_TERMINAL_OF(site));
}

static void choose_users(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                         const cw_sites *sensed, cw_positions *origins)
{
    CW_SCRATCH CW_LIST(struct candidate) found = {0};
    for (uint32_t i = 0; i < sensed->count; i++) {
        struct cw_terminal user = CW_TERMINAL_OF(&sensed->items[i]);
        double gain = sensed_gain(spectrum, cell, &sensed->items[i]);
        if (cw_radio_rate_bps(spectrum, gain, spectrum->power_levels) > 0)
            CW_PUSH(found, (struct candidate){{user.key, user.at, gain}, i});
    }
    if (found.count > CW_MAX_CELL_USERS) {
        cw_sort(found.items, found.count, sizeof *found.items, loudest_first);
        found.count = CW_MAX_CELL_USERS;
    }
    cw_sort(found.items, found.count, sizeof *found.items, by_key);
    CW_RESERVE(cell->users, found.count);
    for (size_t i = 0; i < found.count; i++) {
        if (i > 0 && found.items[i].user.key == found.items[i - 1].user.key)
            continue;
        CW_PUSH(cell->users, found.items[i].user);
        if (origins)
            CW_PUSH(*origins, found.items[i].origin);
    }
}

static void heed_primaries(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                           const struct cw_surroundings *sensed)
{
    cell->ceilings = cw_alloc(spectrum->channels, sizeof *cell->ceilings);
    for (uint32_t channel = 0; channel < spectrum->channels; channel++)
        cell->ceilings[channel] = spectrum->power_levels;
    for (size_t i = 0; i < sensed->sites[CW_PRIMARY_USERS].count; i++) {
        const struct cw_site *site = &sensed->sites[CW_PRIMARY_USERS].items[i];
        uint32_t level = cw_radio_quiet_level(spectrum, sensed_gain(spectrum, cell, site));
        if (site->channel < spectrum->channels)
            cell->ceilings[site->channel] = CW_MIN(cell->ceilings[site->channel], level);
    }
    cell->jammed = cw_alloc(cw_cell_jammed_bytes(spectrum, cell->users.count), 1);
    for (size_t i = 0; i < sensed->sites[CW_PRIMARY_STATIONS].count; i++) {
        const struct cw_site *site = &sensed->sites[CW_PRIMARY_STATIONS].items[i];
        struct cw_terminal primary = CW_TERMINAL_OF(site);
        for (size_t user = 0; site->channel < spectrum->channels && user < cell->users.count;
             user++) {
            size_t bit = user * spectrum->channels + site->channel;
            if (site->power_w * cw_spectrum_gain(spectrum, primary,
                                                 cw_user_terminal(&cell->users.items[user])) >=
                cw_radio_harm_w(spectrum))
                cell->jammed[bit / 8] |= (uint8_t)(1U << bit % 8);
        }
    }
}

static void heed_busy_channels(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                               const cw_sites *sensed)
{
    static const struct cw_channel_set none;
    for (size_t i = 0; i < sensed->count; i++) {
        const struct cw_site *site = &sensed->items[i];
        if (memcmp(&site->busy_channels, &none, sizeof none) == 0)
            continue;
        uint32_t user = cw_cell_find_user(cell, cw_id_key(site->id));
        for (uint32_t channel = 0; user != CW_NONE && channel < spectrum->channels; channel++) {
            size_t bit = (size_t)user * spectrum->channels + channel;
            cell->jammed[bit / 8] |=
                (uint8_t)(cw_channel_set_has(&site->busy_channels, channel) << bit % 8);
        }
    }
}

void cw_cell_init(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                  struct cw_terminal station, const struct cw_surroundings *sensed,
                  cw_positions *origins)
{
    *cell = (struct cw_cell){.key = station.key, .at = station.at};
    if (origins)
        origins->count = 0;
    choose_users(cell, spectrum, &sensed->sites[CW_USERS], origins);
    heed_primaries(cell, spectrum, sensed);
    heed_busy_channels(cell, spectrum, &sensed->sites[CW_USERS]);
    if (cw_cells_measure(spectrum))
        list_gains(cell, &sensed->sites[CW_USERS]);
}

void cw_cell_free(struct cw_cell *cell)
{
    free(cell->users.items);
    free(cell->ceilings);
    free(cell->jammed);
    free(cell->links.items);
    free(cell->measured.items);
    *cell = (struct cw_cell){0};
}

uint32_t cw_cell_find_user(const struct cw_cell *cell, uint64_t key)
{
    size_t low = 0, high = cell->users.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (cell->users.items[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low < cell->users.count && cell->users.items[low].key == key ? (uint32_t)low : CW_NONE;
}

double cw_cell_throughput_bps(const struct cw_cell *cell, const struct cw_spectrum *spectrum,
                              const cw_links *links)
{
    double total = 0;
    for (size_t i = 0; i < links->count; i++)
        total += cw_radio_rate_bps(spectrum, cell->users.items[links->items[i].user].gain,
                                   links->items[i].level);
    return total;
}

void cw_links_copy(cw_links *to, const cw_links *from)
{
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        CW_PUSH(*to, from->items[i]);
}

/* Fills in how loud a station may be for each of a cell's users. True if it contests any. */
static bool listen_to(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                      const struct cw_cell *station, uint32_t *quiet)
{
    bool is_contested = false;
    for (size_t i = 0; i < cell->users.count; i++) {
        double gain = cw_cell_gain(spectrum, station, cw_user_terminal(&cell->users.items[i]));
        quiet[i] = cw_radio_quiet_level(spectrum, gain);
        is_contested |= cw_radio_is_contested(spectrum, cell->users.items[i].gain, gain);
    }
    return is_contested;
}

bool cw_rival_init(struct cw_rival *rival, const struct cw_spectrum *spectrum,
                   const struct cw_cell *own, const struct cw_cell *other)
{
    rival->cell = other;
    rival->own_quiet = cw_alloc(2 * other->users.count + own->users.count, sizeof(uint32_t));
    rival->same_user = rival->own_quiet + other->users.count;
    rival->its_quiet = rival->same_user + other->users.count;
    bool is_rival = listen_to(spectrum, other, own, rival->own_quiet);
    is_rival |= listen_to(spectrum, own, other, rival->its_quiet);
    for (size_t i = 0; i < other->users.count; i++) {
        rival->same_user[i] = cw_cell_find_user(own, other->users.items[i].key);
        is_rival |= rival->same_user[i] != CW_NONE;
    }
    return is_rival;
}

void cw_rival_free(struct cw_rival *rival)
{
    free(rival->own_quiet);
    *rival = (struct cw_rival){0};
}

static uint32_t room_beside(const struct cw_rival *rival, struct cw_link own, const cw_links *its)
{
    for (size_t i = 0; i < its->count; i++)
        own.level = cw_rival_room(rival, own, its->items[i]);
    return own.level;
}

bool cw_rival_clashes(const struct cw_rival *rival, const cw_links *own, const cw_links *its)
{
    for (size_t i = 0; i < own->count; i++)
        if (room_beside(rival, own->items[i], its) != own->items[i].level)
            return true;
    return false;
}

bool cw_cell_make_way(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                      const struct cw_rival *rival, const cw_links *its)
{
    size_t kept = 0;
    bool has_changed = false;
    for (size_t i = 0; i < cell->links.count; i++) {
        struct cw_link link = cell->links.items[i];
        uint32_t room = room_beside(rival, link, its);
        if (room != link.level) {
            has_changed = true;
            link.level = room;
            if (cw_radio_rate_bps(spectrum, cell->users.items[link.user].gain, room) == 0)
                continue;
        }
        cell->links.items[kept++] = link;
    }
    cell->links.count = kept;
    return has_changed;
}
