/* Signs of life from a node that cannot be reached. They cannot make it alive, since nothing can be
 * agreed with it, but they show that it may still be on air. */
#ifndef CW_PROTOCOL_SIGNS_H
#define CW_PROTOCOL_SIGNS_H

#include <stdbool.h>

#include "common/time.h"

/* A later kind says more about what is wrong. */
enum cw_life_sign {
    CW_HEARD_NOT,
    CW_HEARD_INDIRECTLY, /* another node's word, or a new record that came through one */
    CW_HEARD_DIRECTLY,   /* a packet, a handshake or a beacon */
    CW_HEARD_UNREADABLE, /* a packet that is malformed, or of another version */
    CW_HEARD_MISNAMED,   /* from a link on which it is mixed up with another id */
};

struct cw_signs {
    cw_time heard_at, heard_directly_at;

    /* The spell of signs since the last verdict. Those that come close together count as one. */
    cw_time first_at, counted_at;
    uint32_t count;
    enum cw_life_sign kind; /* the most telling */
};

/* Of a node that has never been heard. */
struct cw_signs cw_signs_none(void);

/* Begins a new spell, in which signs count from `from` on. */
void cw_signs_restart(struct cw_signs *signs, cw_time from);

/* True if the sign was counted. */
bool cw_signs_add(struct cw_signs *signs, enum cw_life_sign kind, cw_time heartbeat, cw_time now);

/* Whether they have kept coming for `duration`, unlike those of a link that is just coming up. */
bool cw_signs_have_lasted(const struct cw_signs *signs, cw_time duration);

/* Until when the node counts as heard, if its last sign came at `heard_at`. */
static inline cw_time cw_signs_fade_at(cw_time heard_at, cw_time heartbeat)
{
    return heard_at + 4 * heartbeat;
}

#endif
