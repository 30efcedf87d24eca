/* The neighbour table: everything that a node keeps about each direct link, and the packets that
 * it sends over them. Positions in it are those of the configured peers, and of the edges of the
 * node's own entry. */
#ifndef CW_PROTOCOL_NEIGHBOURS_H
#define CW_PROTOCOL_NEIGHBOURS_H

#include "protocol/gossip.h"
#include "protocol/naming.h"
#include "protocol/notes.h"
#include "protocol/outbox.h"
#include "protocol/session.h"

struct cw_neighbour {
    struct cw_entry *entry;
    struct cw_session session;
    struct cw_feed feed;
    struct cw_notes notes;
    uint64_t given_up; /* as far as `feed` and `notes` have been told */
    bool is_down;      /* the same */
    struct cw_naming naming;
    cw_time heard_at; /* in any way, whoever it is */

    /* Kept by heartbeat.c. */
    uint32_t group;
    cw_time beat_at; /* CW_NEVER unless the link is up */
    cw_time doubted_at;

    bool is_complained_of, is_path_complained_of;
};

typedef CW_LIST(struct cw_neighbour) cw_neighbours;

struct cw_neighbour cw_neighbour_new(struct cw_entry *entry);
void cw_neighbour_free(struct cw_neighbour *neighbour);

/* Of the link to the configured peer, which is down while another node answers in its place. */
static inline enum cw_link_state cw_neighbour_state(const struct cw_neighbour *neighbour)
{
    return neighbour->naming.other_key != 0 ? CW_LINK_DOWN : neighbour->session.state;
}

/* The node that answers on the link. NULL if that is a stranger whose record has not come. */
static inline struct cw_entry *cw_neighbour_sender(const struct cw_neighbour *neighbour,
                                                   const struct cw_tli *tli)
{
    uint64_t key = neighbour->naming.other_key;
    return key != 0 ? cw_tli_find(tli, key) : neighbour->entry;
}

/* Takes in a packet's header and acknowledgements. */
void cw_neighbour_hear(struct cw_neighbour *neighbour, const struct cw_tli *tli,
                       const struct cw_pace *pace, const Cw__Wire__Packet *packet, cw_time now);

/* What goes with the next packet to a neighbour, besides what is queued for it. */
struct cw_dispatch {
    uint32_t position;
    bool is_beat;
    uint32_t digest;
    cw_time now;
};

/* Sends whatever is due, which may be nothing. */
void cw_neighbour_send(struct cw_neighbour *neighbour, const struct cw_tli *tli,
                       const struct cw_pace *pace, struct cw_dispatch dispatch,
                       struct cw_outbox *outbox);

/* Whether all that was queued for it has arrived, or the link is known to be down. */
bool cw_neighbour_is_idle(const struct cw_neighbour *neighbour);

#endif
