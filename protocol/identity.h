/* Keeping one's own record the newest. A node that hears a newer copy of it, left from an earlier
 * life, jumps past that. If it has to keep jumping, another node is using its id. */
#ifndef CW_PROTOCOL_IDENTITY_H
#define CW_PROTOCOL_IDENTITY_H

#include "common/random.h"
#include "protocol/outbox.h"
#include "protocol/tli.h"

/* All zeros is a new one. */
struct cw_identity {
    uint64_t heard_incarnation; /* the highest of the copies still to be jumped past, or 0 */
    uint32_t jumps;             /* in quick succession */
    cw_time jumped_at;
    bool is_duplicate;
};

uint64_t cw_identity_new_incarnation(uint32_t lives, struct cw_random *random);

void cw_identity_hear(struct cw_identity *identity, const struct cw_tli *tli,
                      struct cw_version version);

/* Jumps if need be. Returns when to be called again, or CW_NEVER. */
cw_time cw_identity_update(struct cw_identity *identity, struct cw_tli *tli,
                           struct cw_random *random, cw_time now, struct cw_outbox *outbox);

#endif
