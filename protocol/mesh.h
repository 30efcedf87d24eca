/* One node's end of the protocol: it keeps the TLI current, judges who is alive, and carries notes.
 *
 * Receiving only takes things in. When the caller sees fit it calls cw_mesh_think, lets its roles
 * read and publish, and calls cw_mesh_flush; so a burst of messages is answered once, and all that
 * the roles publish in between becomes visible to others together. The caller supplies time. */
#ifndef CW_PROTOCOL_MESH_H
#define CW_PROTOCOL_MESH_H

#include "protocol/identity.h"
#include "protocol/neighbours.h"
#include "protocol/watch.h"

struct cw_mesh_options {
    const char *id;
    const char *const *peers; /* distinct, at most CW_MAX_EDGES, and not `id` */
    size_t peer_count;
    uint32_t scope_hops;
    cw_time heartbeat;
    cw_time reclaim_after; /* may be CW_NEVER */
    uint64_t seed;         /* different at every start */
    uint32_t lives;        /* the high half of the first incarnation */
    uint32_t
        off_air_kinds; /* a bit for each kind of a role's section that is filled even off air */
};

struct cw_listener {
    uint32_t topic;
    void (*hear)(void *context, const struct cw_entry *from, struct cw_bytes data);
    void *context;
};

/* Roles may read `tli`, `topology.wanted` and `is_unlisted`, and read or raise `revision`. */
struct cw_mesh {
    struct cw_tli tli;
    struct cw_topology topology;
    struct cw_identity identity;
    uint64_t revision; /* grows when others' records, a verdict or the own incarnation change */

    cw_neighbours neighbours;
    cw_time *due_at;        /* by neighbour: when it next needs attention; 0 for now */
    uint32_t widest_radius; /* among the neighbours */
    struct cw_pace pace;
    struct cw_watch watch;
    struct cw_random random;
    CW_LIST(struct cw_listener) listeners;
    struct cw_recent_notes recent_notes;
    uint32_t note_serial;
    cw_time changed_at, sweep_at, identity_deadline;
    bool is_known_full;
    bool is_unlisted; /* a neighbour knows this node by another id, and so not what it holds */
};

/* The mesh must not move afterwards. */
void cw_mesh_init(struct cw_mesh *mesh, const struct cw_mesh_options *options, cw_time now);
void cw_mesh_free(struct cw_mesh *mesh);

/* Changes the list of peers, keeping what is known of those that stay. Think before receiving. */
void cw_mesh_set_peers(struct cw_mesh *mesh, const char *const *peers, size_t count);

void cw_mesh_receive(struct cw_mesh *mesh, uint32_t peer, struct cw_bytes bytes, cw_time now,
                     struct cw_outbox *outbox);

/* Takes a sign of life from a peer that is no packet. */
void cw_mesh_hear(struct cw_mesh *mesh, uint32_t peer, cw_time now);

/* `lateness` is how long after its deadline the caller got round to this. */
void cw_mesh_think(struct cw_mesh *mesh, cw_time now, cw_time lateness, struct cw_outbox *outbox);

/* Sends what is due. Returns when to think again if nothing arrives. */
cw_time cw_mesh_flush(struct cw_mesh *mesh, cw_time now, struct cw_outbox *outbox);

/* Whether nothing is under way but heartbeats, probes and the wait to reclaim from the silent. */
bool cw_mesh_is_at_rest(const struct cw_mesh *mesh);

/* Tells everyone that this node is gone. Its roles must go off air before the next flush. */
void cw_mesh_leave(struct cw_mesh *mesh);

/* Whether every neighbour within reach has acknowledged all that was published. */
bool cw_mesh_is_delivered(const struct cw_mesh *mesh);

/* Whether the node must hold nothing: it is leaving, or shares its id with another. */
static inline bool cw_mesh_must_be_silent(const struct cw_mesh *mesh)
{
    return mesh->tli.self->has_left || mesh->identity.is_duplicate;
}

/* A listener is called from cw_mesh_receive, and may hear a note twice. */
void cw_mesh_listen(struct cw_mesh *mesh, struct cw_listener listener);

/* Sends a note by the shortest known path. It is lost if there is none or a link on it fails.
 * One to the node itself is heard at once. */
void cw_mesh_send(struct cw_mesh *mesh, const struct cw_entry *to, uint32_t topic,
                  const ProtobufCMessage *message);

/* The same, for a topic on which notes about different subjects must not replace each other. */
void cw_mesh_send_about(struct cw_mesh *mesh, const struct cw_entry *to, uint32_t topic,
                        uint64_t subject, const ProtobufCMessage *message);

/* Like cw_mesh_send, starting with the neighbour at position `via`. */
void cw_mesh_send_via(struct cw_mesh *mesh, uint32_t via, const struct cw_entry *to, uint32_t topic,
                      const ProtobufCMessage *message);

/* Within the mesh: a neighbour that is about to be given something to do. */
static inline struct cw_neighbour *cw_mesh_touch(struct cw_mesh *mesh, size_t position)
{
    mesh->due_at[position] = 0;
    return &mesh->neighbours.items[position];
}

#endif
