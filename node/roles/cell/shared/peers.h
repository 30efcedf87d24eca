/* The other stations as this one knows them: from their records, or else from its scan. */
#ifndef CW_NODE_ROLES_CELL_SHARED_PEERS_H
#define CW_NODE_ROLES_CELL_SHARED_PEERS_H

#include "node/roles/cell/cell.pb-c.h"
#include "node/roles/cell/shared/sections.h"
#include "protocol/mesh.h"

struct cw_listed_user {
    uint64_t key;
    uint32_t loss, loss_here; /* to the peer that lists it, and to this station */
};

/* What is needed between moves. A leader decodes whole profiles afresh, which saves memory. */
struct cw_cell_peer {
    const struct cw_entry *entry;
    uint64_t key, entry_stamp, profile_stamp, holding_stamp;
    bool has_sound_profile, has_sound_holding;
    bool is_live; /* alive, understood, and past its first reading */
    bool is_complained_of;
    double max_power_w;
    bool has_place;
    struct cw_point at;
    CW_LIST(struct cw_listed_user) users;
    struct cw_on_air radios;
};

/* A station's radios, with no more known of it. */
struct cw_emitter {
    uint64_t key;
    double max_power_w;
    uint16_t *levels; /* by channel; NULL if nothing is known */
    bool is_live;
};

struct cw_peers {
    const struct cw_mesh *mesh;
    const struct cw_spectrum *spectrum;
    uint32_t first_kind;
    CW_LIST(struct cw_cell_peer *) by_slot;
    CW_LIST(struct cw_cell_peer *) live; /* as of the last cw_peers_update */
    size_t gone_count;                   /* likewise: those that have left or been reclaimed from */
    CW_LIST(struct cw_emitter) scanned;
    struct cw_index position_of_scanned;
};

struct cw_peer_news {
    bool has_record;  /* some live peer's users or radios are new */
    bool has_arrival; /* one has become live */
    bool has_loss;    /* one is no longer live */
    bool has_gone;    /* one has left, or been reclaimed from */
    bool has_place;   /* one that states its place has come, gone or moved */
};

void cw_peers_free(struct cw_peers *peers);

/* Reads the records in the scope, and complains of those that cannot be understood. */
struct cw_peer_news cw_peers_update(struct cw_peers *peers, struct cw_outbox *outbox);

/* These give NULL for a node that is outside the scope, and for one that is not live. */
const struct cw_cell_peer *cw_peers_of_entry(const struct cw_peers *peers,
                                             const struct cw_entry *entry);
const struct cw_cell_peer *cw_peers_find(const struct cw_peers *peers, uint64_t key);
const struct cw_cell_peer *cw_peers_find_live(const struct cw_peers *peers, uint64_t key);

static inline bool cw_peer_is_understood(const struct cw_cell_peer *peer)
{
    return peer && peer->has_sound_profile && peer->has_sound_holding;
}

const Cw__Shared__Profile *cw_peer_profile(const struct cw_peers *peers,
                                           const struct cw_cell_peer *peer, struct cw_arena *arena);

/* True if a station without a live record is heard to have changed its radios. */
bool cw_peers_take_scan(struct cw_peers *peers, const Cw__Cell__Reading__Scan *scan);

/* From a live record, or else from the scan, or else from the last record. */
struct cw_emitter cw_peers_emitter(const struct cw_peers *peers, uint64_t key);

#endif
