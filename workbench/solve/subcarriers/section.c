#include "workbench/solve/subcarriers/section.h"

#include <string.h>

#include "common/random.h"
#include "emulator/scenario/loader.h"
#include "workbench/loader/load.h"

enum {
    MAX_RELAYS = 100,
    MAX_GAINS = 1 << 24,
};

#define KEY(member, kind) CW_KEY(struct cw_subcarriers, member, kind)

static const struct cw_field entry_keys[] = {
    {CW_KEY(struct cw_uplink_entry, id, id)},
    {CW_INCLUDE(cw_keys_point, offsetof(struct cw_uplink_entry, at))},
    {CW_KEY(struct cw_uplink_entry, to, id), .optional = true},
    {CW_KEY(struct cw_uplink_entry, share, number), .least = 1e-3, .most = 1e3, .fallback = "1"},
    {CW_KEY(struct cw_uplink_entry, max_power_w, number), .least = 1e-9, .most = 1e6,
     .optional = true},
    {0},
};

static const struct cw_uplink_entry plain_entry = {.share = 1, .max_power_w = NAN};
static const struct cw_field entry_item = {CW_ITEM(struct cw_uplink_entry, map),
                                           .fields = entry_keys, .initial = &plain_entry};

/* A list, or a count of entries to draw in the square round the station. */
static bool read_entries(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    if (!cw_place_text(place))
        return cw_type_list.read(field, place, target, error);
    uint32_t count;
    struct cw_field count_field = {CW_ITEM(uint32_t, integer), .least = field->least,
                                   .most = field->most};
    if (!cw_field_read(&count_field, place, &count, error))
        return false;
    const struct cw_subcarriers *section = (void *)((char *)target - field->offset);
    const struct cw_loader *loader = place->context;
    struct cw_random random = cw_random_stream(loader->scenario->seed, field->key);
    for (uint32_t i = 0; i < count; i++) {
        struct cw_uplink_entry entry = plain_entry;
        snprintf(entry.id, sizeof entry.id, "%c%u", field->key[0], i);
        entry.at.x_m = section->station.x_m + section->area_m * (cw_random_unit(&random) - 0.5);
        entry.at.y_m = section->station.y_m + section->area_m * (cw_random_unit(&random) - 0.5);
        CW_PUSH(*(cw_uplink_entries *)target, entry);
    }
    return true;
}

static const struct cw_type cw_type_entries = {read_entries, cw_list_write, NULL, cw_list_release};
static const char *const rate_names[] = {"proportional", "max-min", NULL};

static const struct cw_field section_keys[] = {
    {KEY(count, integer), .least = 1, .most = 4096, .fallback = "256"},
    {KEY(slots, integer), .least = 1, .most = CW_UPLINK_MAX_SLOTS, .fallback = "4"},
    {KEY(lambda_max, integer), .least = 1, .most = CW_UPLINK_MAX_REUSE, .fallback = "4"},
    {KEY(rates, enum), .names = rate_names, .fallback = "proportional"},
    {KEY(bandwidth_hz, number), .least = 1, .most = 1e12, .fallback = "1e6"},
    {KEY(noise_w, number), .least = 1e-30, .most = 1, .fallback = "1e-9"},
    {KEY(total_power_w, number), .least = 1e-9, .most = 1e6, .fallback = "7.943"},
    {KEY(relay_power_w, number), .least = 1e-9, .most = 1e6, .fallback = "3.162"},
    {KEY(user_power_w, number), .least = 1e-9, .most = 1e6, .fallback = "0.251"},
    {KEY(sinr_threshold_db, number), .least = -30, .most = 60, .fallback = "5"},
    {KEY(max_bits_per_hz, number), .least = 0.1, .most = 64, .fallback = "6"},
    {KEY(interference_range_m, number), .most = 1e9, .fallback = "140"},
    {KEY(los_exponent, number), .least = 1, .most = 8, .fallback = "2.35"},
    {KEY(nlos_exponent, number), .least = 1, .most = 8, .fallback = "3.76"},
    {KEY(shadowing_db, number), .most = 30, .fallback = "0"},
    {KEY(fading, boolean), .fallback = "true"},
    {KEY(area_m, number), .most = 1e6, .fallback = "900"},
    {KEY(station, map), .fields = cw_keys_point, .optional = true},
    {KEY(relays, entries), .item = &entry_item, .most = MAX_RELAYS, .wanted = "a count or a list",
     .fallback = "[]"},
    {KEY(users, entries), .item = &entry_item, .least = 1, .most = CW_UPLINK_MAX_NODES - MAX_RELAYS,
     .wanted = "a count or a list"},
    {0},
};

uint32_t cw_subcarriers_receiver(const struct cw_subcarriers *section, const char *id)
{
    for (uint32_t i = 0; i < section->relays.count; i++)
        if (strcmp(section->relays.items[i].id, id) == 0)
            return 1 + i;
    return strcmp(id, CW_UPLINK_STATION) == 0 ? 0 : CW_NONE;
}

static bool check_entry(const struct cw_subcarriers *section, const struct cw_place *place,
                        uint32_t node, struct cw_index *ids, struct cw_error *error)
{
    bool is_relay = node <= section->relays.count;
    const struct cw_uplink_entry *entry =
        &(is_relay ? section->relays : section->users).items[place->position];
    struct cw_place list = *place->parent;
    struct cw_place id = cw_place_text(&list) ? list : cw_place_key(place, "id");
    if (cw_index_get(ids, cw_id_key(entry->id)) != CW_NONE)
        return cw_place_fail(&id, error, "another node is called '%s'; give each its own id",
                             entry->id);
    cw_index_put(ids, cw_id_key(entry->id), node);
    if (!*entry->to || cw_subcarriers_receiver(section, entry->to) < node)
        return true;
    struct cw_place to = cw_place_key(place, "to");
    return cw_place_expect(
        &to, error, is_relay ? "'station' or a relay above this one" : "'station' or a relay");
}

static bool check_entries(const struct cw_subcarriers *section, const struct cw_place *place,
                          struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    cw_index_put(&ids, cw_id_key(CW_UPLINK_STATION), 0);
    size_t relays = section->relays.count;
    bool sound = true;
    for (uint32_t i = 0; sound && i < relays + section->users.count; i++) {
        struct cw_place list = cw_place_key(place, i < relays ? "relays" : "users");
        size_t position = i < relays ? i : i - relays;
        struct cw_place entry = cw_place_text(&list)
                                    ? (struct cw_place){.parent = &list, .position = position}
                                    : cw_place_item(&list, position);
        sound = check_entry(section, &entry, 1 + i, &ids, error);
    }
    return sound;
}

static bool check_section(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_subcarriers *section = target;
    struct cw_place count = cw_place_key(place, "count"), slots = cw_place_key(place, "slots");
    size_t receivers = 1 + section->relays.count, nodes = receivers + section->users.count;
    if (section->count * section->slots > CW_UPLINK_MAX_CELLS)
        return cw_place_fail(&count, error,
                             "%u subcarriers x %u slots passes the limit of %d cells",
                             section->count, section->slots, CW_UPLINK_MAX_CELLS);
    if (receivers * nodes * section->count > MAX_GAINS)
        return cw_place_fail(
            &count, error,
            "%u subcarriers x %zu nodes x %zu receivers passes the limit of %d gains",
            section->count, nodes, receivers, MAX_GAINS);
    if (section->relays.count && section->slots < 2)
        return cw_place_expect(&slots, error,
                               "2 or more, as a relay cannot send while it receives");
    return check_entries(section, place, error);
}

const struct cw_field cw_section_subcarriers = {"subcarriers", CW_ITEM(struct cw_subcarriers, map),
                                                .fields = section_keys, .check = check_section};
