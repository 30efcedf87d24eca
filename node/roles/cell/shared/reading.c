#include "node/roles/cell/shared/reading.h"

#include <string.h>

#include "common/index.h"

#define MAX_MAGNITUDE 1e30
#define MAX_ERROR_DB 30
#define MAX_BYTES 800000 /* encoded; decoded, that fits an arena */

static bool check_number(const char *owner, const char *key, double value, double most,
                         struct cw_error *error)
{
    return (value >= 0 && value <= most) ||
           cw_fail(error, CW_BAD_INPUT, "%s: %s must be from 0 to %g, not %g", owner, key, most,
                   value);
}

static bool check_loss(const char *owner, double loss_db, struct cw_error *error)
{
    return (loss_db > 0 && loss_db <= MAX_MAGNITUDE) ||
           cw_fail(error, CW_BAD_INPUT, "%s: needs a loss_db above 0", owner);
}

static bool check_channel(const char *owner, uint32_t channel, const struct cw_spectrum *spectrum,
                          struct cw_error *error)
{
    return channel < spectrum->channels ||
           cw_fail(error, CW_BAD_INPUT, "%s: channel must be from 0 to %u, not %u", owner,
                   spectrum->channels - 1, channel);
}

static bool claim_id(const char *list, const char *id, struct cw_index *ids, struct cw_error *error)
{
    if (!cw_id_is_valid(id))
        return cw_fail(error, CW_BAD_INPUT, "%s: an id must be 1 to 63 bytes of text", list);
    if (cw_index_get(ids, cw_id_key(id)) != CW_NONE)
        return cw_fail(error, CW_BAD_INPUT, "%s: '%s' is given twice", list, id);
    cw_index_put(ids, cw_id_key(id), 0);
    return true;
}

static bool check_scan(const Cw__Cell__Reading__Scan *scan, const struct cw_spectrum *spectrum,
                       struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < scan->n_stations; i++) {
        const Cw__Cell__Reading__Station *station = scan->stations[i];
        is_sound = claim_id("scan", station->id, &ids, error) &&
                   check_number(station->id, "loss_db", station->loss_db, MAX_MAGNITUDE, error);
        for (size_t k = 0; is_sound && k < station->n_radios; k++)
            is_sound = check_channel(station->id, station->radios[k]->channel, spectrum, error) &&
                       check_number(station->id, "power_w", station->radios[k]->power_w,
                                    MAX_MAGNITUDE, error);
    }
    return is_sound;
}

static bool check_user(const Cw__Cell__Reading__User *user, const struct cw_spectrum *spectrum,
                       struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    bool is_sound = check_loss(user->id, user->loss_db, error) &&
                    check_number(user->id, "demand_bps", user->demand_bps, MAX_MAGNITUDE, error) &&
                    (user->n_background_w == 0 || user->n_background_w == spectrum->channels ||
                     cw_fail(error, CW_BAD_INPUT,
                             "%s: background_w needs a power for each of the %u channels, not %zu",
                             user->id, spectrum->channels, user->n_background_w));
    for (size_t i = 0; is_sound && i < user->n_background_w; i++)
        is_sound =
            check_number(user->id, "background_w", user->background_w[i], MAX_MAGNITUDE, error);
    for (size_t i = 0; is_sound && i < user->n_others; i++)
        is_sound = claim_id(user->id, user->others[i]->station, &ids, error) &&
                   check_loss(user->id, user->others[i]->loss_db, error);
    return is_sound;
}

static bool check_users(const Cw__Cell__Reading__Users *users, const struct cw_spectrum *spectrum,
                        struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < users->n_users; i++)
        is_sound = claim_id("users", users->users[i]->id, &ids, error) &&
                   check_user(users->users[i], spectrum, error);
    return is_sound;
}

static bool check_clients(const Cw__Cell__Reading__Clients *clients, struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < clients->n_ids; i++)
        is_sound = claim_id("clients", clients->ids[i], &ids, error);
    return is_sound;
}

static bool check_primary(const Cw__Cell__Reading__PrimaryUser *primary,
                          const struct cw_spectrum *spectrum, struct cw_error *error)
{
    const char *id = primary->id;
    bool is_sound = check_channel(id, primary->channel, spectrum, error) &&
                    check_number(id, "limit_w", primary->limit_w, MAX_MAGNITUDE, error) &&
                    check_number(id, "own_w", primary->own_w, MAX_MAGNITUDE, error) &&
                    check_number(id, "rest_w", primary->rest_w, MAX_MAGNITUDE, error) &&
                    check_number(id, "error_db", primary->error_db, MAX_ERROR_DB, error);
    for (size_t i = 0; is_sound && i < primary->n_others_w; i++)
        is_sound = check_number(id, "others_w", primary->others_w[i], MAX_MAGNITUDE, error);
    return is_sound;
}

static bool check_database(const Cw__Cell__Reading__PrimaryUsers *database,
                           const struct cw_spectrum *spectrum, struct cw_error *error)
{
    CW_SCOPED(cw_index) ids = {0};
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < database->n_primary_users; i++)
        is_sound = claim_id("database", database->primary_users[i]->id, &ids, error) &&
                   check_primary(database->primary_users[i], spectrum, error);
    return is_sound;
}

bool cw_cell_reading_check(const Cw__Cell__Reading *reading, const struct cw_spectrum *spectrum,
                           struct cw_error *error)
{
    const Cw__Cell__Reading__Instruments *own = reading->instruments;
    if (spectrum->air == CW_AIR_EXCLUSIVE)
        return cw_fail(error, CW_BAD_INPUT,
                       "the cell role takes readings only if spectrum.air is scheduled or wifi");
    if (cw__cell__reading__get_packed_size(reading) > MAX_BYTES)
        return cw_fail(error, CW_BAD_INPUT, "the reading takes more than %d kB", MAX_BYTES / 1000);
    return (!own ||
            (check_number("instruments", "max_power_w", own->max_power_w, MAX_MAGNITUDE, error) &&
             check_number("instruments", "error_db", own->error_db, MAX_ERROR_DB, error))) &&
           (!reading->scan || check_scan(reading->scan, spectrum, error)) &&
           (!reading->users || check_users(reading->users, spectrum, error)) &&
           (!reading->clients || check_clients(reading->clients, error)) &&
           (!reading->database || check_database(reading->database, spectrum, error));
}

void cw_readings_free(struct cw_readings *readings)
{
    free((void *)readings->instruments.data);
    free((void *)readings->scan.data);
    free((void *)readings->users.data);
    free((void *)readings->clients.data);
    free((void *)readings->database.data);
}

static bool take_part(struct cw_bytes *kept, const void *part)
{
    if (!part)
        return false;
    size_t size = protobuf_c_message_get_packed_size(part);
    uint8_t *data = cw_alloc(size + 1, 1);
    protobuf_c_message_pack(part, data);
    bool is_new = !kept->data || kept->size != size || memcmp(kept->data, data, size) != 0;
    free((void *)kept->data);
    *kept = (struct cw_bytes){data, size};
    return is_new;
}

bool cw_readings_take(struct cw_readings *readings, const Cw__Cell__Reading *reading)
{
    take_part(&readings->clients, reading->clients);
    bool is_new = take_part(&readings->instruments, reading->instruments);
    is_new |= take_part(&readings->scan, reading->scan);
    is_new |= take_part(&readings->users, reading->users);
    is_new |= take_part(&readings->database, reading->database);
    return is_new;
}

/* Each part has been decoded before, within a reading, so none can fail on its own size. */
static void *decode_part(struct cw_arena *arena, const ProtobufCMessageDescriptor *type,
                         struct cw_bytes part)
{
    arena->heap_bytes = 0;
    return cw_need(cw_wire_decode(arena, type, part));
}

Cw__Cell__Reading cw_readings_decode(const struct cw_readings *readings, struct cw_arena *arena)
{
    Cw__Cell__Reading reading = CW__CELL__READING__INIT;
    reading.instruments =
        decode_part(arena, &cw__cell__reading__instruments__descriptor, readings->instruments);
    reading.scan = decode_part(arena, &cw__cell__reading__scan__descriptor, readings->scan);
    reading.users = decode_part(arena, &cw__cell__reading__users__descriptor, readings->users);
    reading.database =
        decode_part(arena, &cw__cell__reading__primary_users__descriptor, readings->database);
    return reading;
}

const Cw__Cell__Reading__Clients *cw_readings_clients(const struct cw_readings *readings,
                                                      struct cw_arena *arena)
{
    return readings->clients.data
               ? decode_part(arena, &cw__cell__reading__clients__descriptor, readings->clients)
               : NULL;
}
