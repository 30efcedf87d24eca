/* The conversation with one neighbour: numbered packets, acknowledgements, time-outs, and whether
 * the link works. It is up only while packets get there and answers get back. */
#ifndef CW_PROTOCOL_SESSION_H
#define CW_PROTOCOL_SESSION_H

#include "protocol/tli.h"

/* The same for all the sessions of a node. */
struct cw_pace {
    uint32_t nonce;
    cw_time heartbeat;
    cw_time reclaim_after;
    cw_time lag; /* how late this node has been lately; a slow host is patient with others */
};

struct cw_flight {
    uint64_t number;
    cw_time sent_at, ack_delay;
    size_t bytes;
};

struct cw_session {
    enum cw_link_state state;
    uint32_t peer_nonce;
    bool must_probe; /* a numbered packet is due, even an empty one */
    cw_time probe_at, ack_at, heard_at, down_at;

    uint64_t last_number, last_answered;
    uint64_t given_up; /* what packets up to this number carried is to be sent again */
    CW_LIST(struct cw_flight) flights;
    CW_LIST(uint64_t) acks; /* owed */
    uint64_t peer_number;   /* the latest of those, and when it came */
    cw_time ack_heard_at;
    cw_time round_trip, round_trip_spread; /* 0 until measured */
    uint32_t failures, attempts;           /* of recent round trips */
    uint32_t stalls;                       /* recent spells of late answers */
    cw_time longest_stall, stalled_at;     /* of those, and when the last ended */

    uint32_t large_losses; /* in a row, of large packets, while later ones were answered */
    size_t large_bytes;    /* of the first of those */
    cw_time large_lost_at;

    uint32_t tries;        /* in a row without an answer */
    uint32_t eager_probes; /* left to send in quick succession on a link that is down */
    cw_time trying_since;
};

void cw_session_init(struct cw_session *session);
void cw_session_free(struct cw_session *session);

/* Takes in a packet's header. True if the neighbour has restarted since the one before. */
bool cw_session_receive(struct cw_session *session, const struct cw_pace *pace,
                        const Cw__Wire__Packet *packet, cw_time now);

/* Forgets the acknowledgements that are owed. */
void cw_session_drop_acks(struct cw_session *session);

/* Whether large packets have kept getting lost for long, while small ones get through. */
bool cw_session_loses_large_packets(const struct cw_session *session, cw_time now);

/* Acts on the time-outs that have passed. */
void cw_session_tick(struct cw_session *session, const struct cw_pace *pace, cw_time now);

/* Asks for a sign of life, unless one is awaited already. */
void cw_session_probe(struct cw_session *session);

/* Whether records and notes may be sent now. */
bool cw_session_has_room(const struct cw_session *session);

/* Whether a full packet's worth may still be on its way. On a thin link it is only late, so nothing
 * is added or sent again until an answer tells. */
bool cw_session_is_choked(const struct cw_session *session);

/* Whether the neighbour has been silent for long enough to tell others. */
bool cw_session_is_in_doubt(const struct cw_session *session, const struct cw_pace *pace,
                            cw_time now);

/* Fills in the header of a packet about to be sent. It borrows from the session. */
void cw_session_stamp(struct cw_session *session, const struct cw_pace *pace,
                      Cw__Wire__Packet *packet, bool is_numbered, cw_time now);

cw_time cw_session_deadline(const struct cw_session *session, const struct cw_pace *pace);

#endif
