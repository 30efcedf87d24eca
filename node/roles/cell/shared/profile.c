#include "node/roles/cell/shared/profile.h"

#include <string.h>

#include "common/number.h"
#include "solvers/shared_air/allowance.h"

/* A change of a gain is noticeable from this much, or from the instruments' error. */
#define NOTICEABLE_DB 1.0

/* A listed user is taken to be in reach if it seems no more deviations short than this. */
#define BENEFIT_OF_DOUBT 4

struct maker {
    const struct cw_spectrum *spectrum;
    uint64_t own;
    Cw__Shared__Profile *profile;
    struct cw_index position_of_station;
    struct cw_arena *arena;
};

static int by_key(const void *left, const void *right)
{
    uint64_t a = cw_id_key((*(Cw__Shared__Profile__User *const *)left)->id);
    uint64_t b = cw_id_key((*(Cw__Shared__Profile__User *const *)right)->id);
    return (a > b) - (a < b);
}

/* CW_NONE if there is no room for it. */
static uint32_t enter_station(struct maker *maker, uint64_t key, uint32_t loss)
{
    Cw__Shared__Profile *profile = maker->profile;
    uint32_t position = cw_index_get(&maker->position_of_station, key);
    if (position != CW_NONE || profile->n_stations == CW_MAX_HEARD)
        return position;
    position = (uint32_t)profile->n_stations++;
    profile->stations[position] = key;
    profile->losses[profile->n_losses++] = loss;
    cw_index_put(&maker->position_of_station, key, position);
    return position;
}

static void add_scan(struct maker *maker, const Cw__Cell__Reading__Scan *scan)
{
    CW_SCRATCH struct cw_ranked *order = cw_alloc(scan->n_stations, sizeof *order);
    size_t count = 0;
    for (uint32_t i = 0; i < scan->n_stations; i++)
        if (scan->stations[i]->loss_db > 0 && cw_id_key(scan->stations[i]->id) != maker->own)
            order[count++] = (struct cw_ranked){scan->stations[i]->loss_db, i};
    cw_sort_rising(order, count);
    for (size_t i = 0; i < CW_MIN(count, CW_MAX_SCANNED); i++)
        enter_station(maker, cw_id_key(scan->stations[order[i].item]->id),
                      cw_loss_of_db(order[i].key));
}

/* Lists the `most` loudest, and returns what the others deliver together. */
static double add_reports(struct maker *maker, const Cw__Cell__Reading__User *source, size_t most,
                          Cw__Shared__Profile__User *user)
{
    CW_SCRATCH struct cw_ranked *order = cw_alloc(source->n_others, sizeof *order);
    for (uint32_t i = 0; i < source->n_others; i++)
        order[i] = (struct cw_ranked){source->others[i]->loss_db, i};
    cw_sort_rising(order, source->n_others);
    user->stations = cw_arena_take(maker->arena, CW_MIN(most, source->n_others), sizeof(uint32_t));
    user->losses = cw_arena_take(maker->arena, CW_MIN(most, source->n_others), sizeof(uint32_t));
    double rest_w = 0;
    for (size_t i = 0; i < source->n_others; i++) {
        uint64_t key = cw_id_key(source->others[order[i].item]->station);
        if (key == maker->own)
            continue;
        uint32_t station = i < most ? enter_station(maker, key, 0) : CW_NONE;
        if (station == CW_NONE) {
            rest_w += maker->profile->max_power_w * cw_from_db(-order[i].key);
            continue;
        }
        user->stations[user->n_stations++] = station;
        user->losses[user->n_losses++] = cw_loss_of_db(order[i].key);
    }
    return rest_w;
}

static void add_background(struct maker *maker, const Cw__Cell__Reading__User *source,
                           double rest_w, Cw__Shared__Profile__User *user)
{
    const struct cw_spectrum *spectrum = maker->spectrum;
    user->background = cw_arena_take(maker->arena, spectrum->channels, sizeof(float));
    for (size_t channel = 0; channel < spectrum->channels; channel++) {
        double heard_w = rest_w / spectrum->channels +
                         (channel < source->n_background_w ? source->background_w[channel] : 0);
        user->background[channel] = (float)fmin(heard_w / spectrum->noise_w, 1e30);
        if (user->background[channel] > 1e-3)
            user->n_background = spectrum->channels;
    }
}

static uint32_t own_loss(const struct maker *maker, double loss_db)
{
    double reach_db = cw_to_db(maker->profile->max_power_w / maker->spectrum->receive_threshold_w);
    uint32_t loss = cw_loss_of_db(loss_db), reach = cw_loss_of_db(reach_db - 0.01);
    bool may_be_in_reach = loss_db <= reach_db + BENEFIT_OF_DOUBT * maker->profile->error_db;
    return may_be_in_reach ? CW_MIN(loss, reach) : loss;
}

static Cw__Shared__Profile__User *make_user(struct maker *maker,
                                            const Cw__Cell__Reading__User *source, size_t detail)
{
    Cw__Shared__Profile__User *user = cw_arena_take(maker->arena, 1, sizeof *user);
    cw__shared__profile__user__init(user);
    user->id = source->id;
    user->loss = own_loss(maker, source->loss_db);
    user->demand_bps = (float)source->demand_bps;
    if (detail == 0)
        return user;
    user->reports = source->reports || source->n_others > 0;
    add_background(maker, source, add_reports(maker, source, detail, user), user);
    return user;
}

/* If there are too many for a profile, each is described in less detail. */
static void add_users(struct maker *maker, const Cw__Cell__Reading__Users *users)
{
    Cw__Shared__Profile *profile = maker->profile;
    CW_SCRATCH struct cw_ranked *order = cw_alloc(users->n_users, sizeof *order);
    for (uint32_t i = 0; i < users->n_users; i++)
        order[i] = (struct cw_ranked){users->users[i]->loss_db, i};
    cw_sort_rising(order, users->n_users);
    profile->n_users = CW_MIN(users->n_users, CW_MAX_OWN_USERS);
    profile->users = cw_arena_take(maker->arena, profile->n_users, sizeof *profile->users);
    for (size_t detail = CW_MAX_REPORTED;; detail /= 2) {
        for (size_t i = 0; i < profile->n_users; i++)
            profile->users[i] = make_user(maker, users->users[order[i].item], detail);
        if (detail == 0 || cw__shared__profile__get_packed_size(profile) <= CW_MAX_PROFILE_BYTES)
            break;
    }
    cw_sort(profile->users, profile->n_users, sizeof *profile->users, by_key);
}

static int loudest_first(const void *left, const void *right)
{
    return cw_number_compare(right, left);
}

static uint32_t allowed_level(const struct cw_spectrum *spectrum,
                              const Cw__Cell__Reading__PrimaryUser *primary)
{
    double limit_w = primary->limit_w > 0 ? primary->limit_w : spectrum->interference_threshold_w;
    struct cw_primary_entry entry = {limit_w * cw_from_db(-spectrum->interference_margin_db),
                                     .faint_w = primary->rest_w};
    CW_PUSH(entry.loud_w, primary->own_w);
    for (size_t i = 0; i < primary->n_others_w; i++)
        CW_PUSH(entry.loud_w, primary->others_w[i]);
    /* Every station adds them up in the same order. */
    cw_sort(entry.loud_w.items, entry.loud_w.count, sizeof(double), loudest_first);
    double allowance_w = cw_allowance_w(spectrum, &entry, primary->error_db);
    free(entry.loud_w.items);
    return cw_allowed_level(spectrum, allowance_w, primary->own_w);
}

static uint32_t *ceilings_of(struct maker *maker, const Cw__Cell__Reading__PrimaryUsers *database)
{
    const struct cw_spectrum *spectrum = maker->spectrum;
    uint32_t *ceilings = cw_arena_take(maker->arena, spectrum->channels, sizeof *ceilings);
    for (uint32_t channel = 0; channel < spectrum->channels; channel++)
        ceilings[channel] = spectrum->power_levels;
    for (size_t i = 0; i < database->n_primary_users; i++) {
        const Cw__Cell__Reading__PrimaryUser *primary = database->primary_users[i];
        uint32_t level = allowed_level(spectrum, primary);
        ceilings[primary->channel] = CW_MIN(ceilings[primary->channel], level);
    }
    return ceilings;
}

Cw__Shared__Profile *cw_shared_profile_make(const struct cw_spectrum *spectrum, uint64_t own,
                                            const Cw__Cell__Reading *reading, uint32_t *ceilings,
                                            struct cw_arena *arena)
{
    Cw__Shared__Profile *profile = cw_arena_take(arena, 1, sizeof *profile);
    struct maker maker = {spectrum, own, profile, .arena = arena};
    cw__shared__profile__init(profile);
    profile->spectrum = cw_shared_spectrum_hash(spectrum);
    profile->max_power_w = reading->instruments->max_power_w;
    profile->error_db = (float)reading->instruments->error_db;
    profile->stations = cw_arena_take(arena, CW_MAX_HEARD, sizeof *profile->stations);
    profile->losses = cw_arena_take(arena, CW_MAX_HEARD, sizeof *profile->losses);
    profile->ceilings = ceilings ? ceilings : ceilings_of(&maker, reading->database);
    profile->n_ceilings = spectrum->channels;
    add_scan(&maker, reading->scan);
    add_users(&maker, reading->users);
    cw_index_free(&maker.position_of_station);
    return profile;
}

/* Powers are in units of the noise, which hides a change of those that are far below it. */
struct comparison {
    const Cw__Shared__Profile *a, *b;
    double full_power, ratio;
};

static bool powers_differ(const struct comparison *comparison, double a, double b)
{
    return 1 + fmax(a, b) > (1 + fmin(a, b)) * comparison->ratio;
}

static bool losses_differ(const struct comparison *comparison, uint32_t a, uint32_t b)
{
    return a != b && powers_differ(comparison, comparison->full_power * cw_loss_gain(a),
                                   comparison->full_power * cw_loss_gain(b));
}

static uint32_t scanned_loss(const Cw__Shared__Profile *profile, uint64_t station)
{
    for (size_t i = 0; i < profile->n_stations; i++)
        if (profile->stations[i] == station)
            return profile->losses[i];
    return 0;
}

static bool has_user_changed(const struct comparison *comparison, size_t position)
{
    const Cw__Shared__Profile__User *a = comparison->a->users[position];
    const Cw__Shared__Profile__User *b = comparison->b->users[position];
    if (strcmp(a->id, b->id) != 0 || a->reports != b->reports ||
        a->demand_bps > b->demand_bps * comparison->ratio ||
        losses_differ(comparison, a->loss, b->loss))
        return true;
    for (size_t i = 0; i < a->n_background; i++)
        if (powers_differ(comparison, a->background[i], b->n_background ? b->background[i] : 0))
            return true;
    /* One that has dropped off the end of a full list is about as faint as that end. */
    uint32_t unlisted = b->n_losses == CW_MAX_REPORTED ? b->losses[CW_MAX_REPORTED - 1] : 0;
    for (size_t i = 0; i < a->n_stations; i++) {
        uint32_t loss = cw_reported_loss(comparison->b, b, comparison->a->stations[a->stations[i]]);
        if (losses_differ(comparison, a->losses[i], loss ? loss : unlisted))
            return true;
    }
    return false;
}

/* Looks only at what `a` lists. */
static bool has_changed(const struct cw_spectrum *spectrum, const Cw__Shared__Profile *a,
                        const Cw__Shared__Profile *b)
{
    struct comparison comparison = {a, b, a->max_power_w / spectrum->noise_w,
                                    cw_from_db(fmax(NOTICEABLE_DB, a->error_db))};
    bool is_full = b->n_losses >= CW_MAX_SCANNED;
    uint32_t unlisted = is_full ? b->losses[CW_MAX_SCANNED - 1] : 0;
    for (size_t i = 0; i < a->n_stations; i++) {
        uint32_t loss = a->losses[i] ? scanned_loss(b, a->stations[i]) : 0;
        if (a->losses[i] && losses_differ(&comparison, a->losses[i], loss ? loss : unlisted))
            return true;
    }
    for (size_t i = 0; i < a->n_users; i++)
        if (has_user_changed(&comparison, i))
            return true;
    return false;
}

bool cw_shared_ceilings_differ(const Cw__Shared__Profile *a, const Cw__Shared__Profile *b)
{
    return memcmp(a->ceilings, b->ceilings, a->n_ceilings * sizeof *a->ceilings) != 0;
}

static bool places_differ(const Cw__Shared__Profile__Place *a, const Cw__Shared__Profile__Place *b)
{
    return a && b ? a->x_m != b->x_m || a->y_m != b->y_m : a != b;
}

bool cw_shared_profiles_differ(const struct cw_spectrum *spectrum, const Cw__Shared__Profile *a,
                               const Cw__Shared__Profile *b)
{
    return a->max_power_w != b->max_power_w || a->error_db != b->error_db ||
           a->n_users != b->n_users || places_differ(a->place, b->place) ||
           cw_shared_ceilings_differ(a, b) || has_changed(spectrum, a, b) ||
           has_changed(spectrum, b, a);
}
