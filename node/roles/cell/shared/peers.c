#include "node/roles/cell/shared/peers.h"

#include <string.h>

#include "node/roles/cell/sections.h"

static void free_peer(struct cw_cell_peer *peer)
{
    if (!peer)
        return;
    free(peer->users.items);
    cw_on_air_free(&peer->radios);
    free(peer);
}

static void free_scan(struct cw_peers *peers)
{
    for (size_t i = 0; i < peers->scanned.count; i++)
        free(peers->scanned.items[i].levels);
    free(peers->scanned.items);
    cw_index_free(&peers->position_of_scanned);
}

void cw_peers_free(struct cw_peers *peers)
{
    for (size_t slot = 0; slot < peers->by_slot.count; slot++)
        free_peer(peers->by_slot.items[slot]);
    free(peers->by_slot.items);
    free(peers->live.items);
    free_scan(peers);
}

static struct cw_cell_peer *peer_of(struct cw_peers *peers, const struct cw_entry *entry)
{
    while (peers->by_slot.count <= entry->slot)
        CW_PUSH(peers->by_slot, NULL);
    struct cw_cell_peer **peer = &peers->by_slot.items[entry->slot];
    if (!*peer || (*peer)->key != entry->key) {
        free_peer(*peer);
        *peer = cw_alloc(1, sizeof **peer);
        **peer = (struct cw_cell_peer){
            .key = entry->key, .has_sound_holding = true, .radios = cw_on_air_new(peers->spectrum)};
    }
    (*peer)->entry = entry;
    return *peer;
}

static const struct cw_section *section_of(const struct cw_peers *peers,
                                           const struct cw_cell_peer *peer, uint32_t section)
{
    return cw_entry_section(peer->entry, peers->first_kind + section);
}

const Cw__Shared__Profile *cw_peer_profile(const struct cw_peers *peers,
                                           const struct cw_cell_peer *peer, struct cw_arena *arena)
{
    return cw_shared_profile_decode(
        peers->spectrum, cw_section_bytes(section_of(peers, peer, CW_CELL_PROFILE)), arena);
}

static void read_profile(const struct cw_peers *peers, struct cw_cell_peer *peer,
                         struct cw_peer_news *news)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Shared__Profile *profile = cw_peer_profile(peers, peer, &arena);
    const Cw__Shared__Profile__Place *place = profile ? profile->place : NULL;
    struct cw_point at = place ? (struct cw_point){place->x_m, place->y_m} : (struct cw_point){0};
    news->has_place |= peer->has_place != (place != NULL) || !cw_point_equal(at, peer->at);
    peer->has_place = place;
    peer->at = at;
    peer->has_sound_profile = profile;
    peer->max_power_w = profile ? profile->max_power_w : 0;
    peer->users.count = 0;
    for (size_t i = 0; profile && i < profile->n_users; i++) {
        const Cw__Shared__Profile__User *user = profile->users[i];
        uint32_t loss_here = cw_reported_loss(profile, user, peers->mesh->tli.self->key);
        CW_PUSH(peer->users, (struct cw_listed_user){cw_id_key(user->id), user->loss, loss_here});
    }
}

/* True if its profile or its holding is new. */
static bool read_record(const struct cw_peers *peers, struct cw_cell_peer *peer,
                        struct cw_peer_news *news)
{
    if (peer->entry_stamp == peer->entry->stamp)
        return false;
    peer->entry_stamp = peer->entry->stamp;
    const struct cw_section *profile = section_of(peers, peer, CW_CELL_PROFILE);
    const struct cw_section *holding = section_of(peers, peer, CW_CELL_HOLDING);
    bool is_new = profile->stamp != peer->profile_stamp || holding->stamp != peer->holding_stamp;
    if (profile->stamp != peer->profile_stamp)
        read_profile(peers, peer, news);
    if (holding->stamp != peer->holding_stamp) {
        CW_SCOPED_ARENA(arena);
        peer->has_sound_holding = cw_on_air_read(
            peers->spectrum,
            cw_wire_decode(&arena, &cw__shared__holding__descriptor, cw_section_bytes(holding)),
            &peer->radios);
    }
    peer->profile_stamp = profile->stamp;
    peer->holding_stamp = holding->stamp;
    return is_new;
}

static void complain(struct cw_cell_peer *peer, struct cw_outbox *outbox)
{
    if (peer->entry->presence != CW_ALIVE)
        return;
    bool is_odd = peer->profile_stamp != 0 && !cw_peer_is_understood(peer);
    if (is_odd && !peer->is_complained_of)
        cw_outbox_notify(outbox, CW_NOTICE_OTHER_AIR, peer->entry->id);
    peer->is_complained_of = is_odd;
}

struct cw_peer_news cw_peers_update(struct cw_peers *peers, struct cw_outbox *outbox)
{
    const cw_entries *wanted = &peers->mesh->topology.wanted;
    struct cw_peer_news news = {0};
    size_t live_before = peers->live.count, still_live = 0, gone_before = peers->gone_count;
    peers->live.count = peers->gone_count = 0;
    for (size_t slot = 0; slot < peers->by_slot.count; slot++)
        if (peers->by_slot.items[slot])
            peers->by_slot.items[slot]->entry = NULL;
    for (size_t i = 0; i < wanted->count; i++) {
        struct cw_cell_peer *peer = peer_of(peers, wanted->items[i]);
        bool was_live = peer->is_live;
        news.has_record |= read_record(peers, peer, &news);
        peer->is_live = peer->entry->presence == CW_ALIVE && cw_peer_is_understood(peer) &&
                        peer->max_power_w > 0;
        if (peer->is_live)
            CW_PUSH(peers->live, peer);
        still_live += was_live && peer->is_live;
        news.has_place |= peer->has_place && was_live != peer->is_live;
        peers->gone_count += cw_entry_is_gone(peer->entry) && peer->profile_stamp != 0;
        complain(peer, outbox);
    }
    for (size_t slot = 0; slot < peers->by_slot.count; slot++)
        if (peers->by_slot.items[slot] && !peers->by_slot.items[slot]->entry)
            peers->by_slot.items[slot]->is_live = false;
    news.has_arrival = still_live < peers->live.count;
    news.has_loss = still_live < live_before;
    news.has_gone = peers->gone_count > gone_before;
    return news;
}

const struct cw_cell_peer *cw_peers_of_entry(const struct cw_peers *peers,
                                             const struct cw_entry *entry)
{
    const struct cw_cell_peer *peer =
        entry && entry->slot < peers->by_slot.count ? peers->by_slot.items[entry->slot] : NULL;
    return peer && peer->entry == entry && peer->key == entry->key ? peer : NULL;
}

const struct cw_cell_peer *cw_peers_find(const struct cw_peers *peers, uint64_t key)
{
    return cw_peers_of_entry(peers, cw_tli_find(&peers->mesh->tli, key));
}

const struct cw_cell_peer *cw_peers_find_live(const struct cw_peers *peers, uint64_t key)
{
    const struct cw_cell_peer *peer = cw_peers_find(peers, key);
    return peer && peer->is_live ? peer : NULL;
}

static double power_of(const struct cw_spectrum *spectrum, const Cw__Cell__Reading__Emission *radio)
{
    return radio->power_w > 0 ? radio->power_w : spectrum->max_power_w;
}

/* Its loudest radio stands for full power, and each other gets the lowest level that covers it. */
static struct cw_emitter emitter_of(const struct cw_spectrum *spectrum,
                                    const Cw__Cell__Reading__Station *station)
{
    struct cw_emitter emitter = {cw_id_key(station->id),
                                 .levels = cw_alloc(spectrum->channels, sizeof(uint16_t))};
    size_t count = spectrum->air == CW_AIR_WIFI ? 1 : station->n_radios;
    for (size_t i = 0; i < count; i++)
        emitter.max_power_w = fmax(emitter.max_power_w, power_of(spectrum, station->radios[i]));
    for (size_t i = 0; i < count; i++) {
        double share = power_of(spectrum, station->radios[i]) / emitter.max_power_w;
        uint16_t level = 1;
        while (cw_level_share(spectrum, level) < share * (1 - 1e-6))
            level++;
        emitter.levels[station->radios[i]->channel] = level;
    }
    return emitter;
}

static bool is_scanned_so(const struct cw_peers *peers, const struct cw_emitter *emitter)
{
    uint32_t position = cw_index_get(&peers->position_of_scanned, emitter->key);
    const struct cw_emitter *old = position == CW_NONE ? NULL : &peers->scanned.items[position];
    return old && fabs(cw_to_db(old->max_power_w / emitter->max_power_w)) < 1 &&
           memcmp(old->levels, emitter->levels, peers->spectrum->channels * sizeof(uint16_t)) == 0;
}

bool cw_peers_take_scan(struct cw_peers *peers, const Cw__Cell__Reading__Scan *scan)
{
    struct cw_peers old = *peers;
    bool has_changed = false;
    memset(&peers->scanned, 0, sizeof peers->scanned);
    peers->position_of_scanned = (struct cw_index){0};
    for (size_t i = 0; i < scan->n_stations; i++) {
        if (scan->stations[i]->n_radios == 0)
            continue;
        struct cw_emitter emitter = emitter_of(peers->spectrum, scan->stations[i]);
        double heard_w = emitter.max_power_w * cw_from_db(-scan->stations[i]->loss_db);
        has_changed |= scan->stations[i]->loss_db > 0 && heard_w > peers->spectrum->noise_w &&
                       !cw_peers_find_live(peers, emitter.key) && !is_scanned_so(&old, &emitter);
        cw_index_put(&peers->position_of_scanned, emitter.key, (uint32_t)peers->scanned.count);
        CW_PUSH(peers->scanned, emitter);
    }
    free_scan(&old);
    return has_changed;
}

struct cw_emitter cw_peers_emitter(const struct cw_peers *peers, uint64_t key)
{
    static uint16_t off[CW_MAX_CHANNELS];
    const struct cw_cell_peer *peer = cw_peers_find(peers, key);
    uint32_t position = cw_index_get(&peers->position_of_scanned, key);
    if (position != CW_NONE && !(peer && peer->is_live))
        return peers->scanned.items[position];
    if (!cw_peer_is_understood(peer) || peer->max_power_w == 0)
        return (struct cw_emitter){.key = key};
    return (struct cw_emitter){key, peer->max_power_w,
                               cw_entry_is_gone(peer->entry) ? off : peer->radios.levels,
                               peer->is_live};
}
