/* Whether the two ends of a link are who each other's configurations say. The transport knows a
 * peer by its key, and that key may come back under another id, or be listed under the wrong one.
 *
 * Packets do not name their sender, but a summary begins with it, and a neighbour's record lists
 * the ids that it has for its peers. */
#ifndef CW_PROTOCOL_NAMING_H
#define CW_PROTOCOL_NAMING_H

#include "protocol/outbox.h"
#include "protocol/session.h"

/* All zeros is a new one. */
struct cw_naming {
    /* Who is at the far end. */
    uint64_t other_key; /* 0 unless it is, or seems to be, another node than the configured one */
    uint64_t known_incarnation; /* of the record by which it last showed who it is */
    bool is_known;              /* it has shown who it is, since it last started */
    bool must_ask, has_asked, is_other_reported;
    cw_time ask_at;

    /* Who the far end takes this node for. */
    bool is_unlisted; /* its record does not list this node */
    bool withholds_acks, is_alias_reported;
    cw_time alias_at; /* when that was found, or it last gave this node another id */
};

struct cw_neighbour;

/* Takes in a packet's header, before the session does. */
void cw_naming_prepare(struct cw_neighbour *neighbour, const struct cw_pace *pace,
                       const Cw__Wire__Packet *packet, cw_time now);

/* Takes in the rest, once its records have been merged. */
void cw_naming_hear(struct cw_neighbour *neighbour, struct cw_tli *tli, const struct cw_pace *pace,
                    const Cw__Wire__Packet *packet, cw_time now, struct cw_outbox *outbox);

/* Has a packet without records make its receiver send a summary. */
void cw_naming_ask(const struct cw_tli *tli, Cw__Wire__Packet *packet, struct cw_arena *arena);

#endif
