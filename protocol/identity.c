#include "protocol/identity.h"

#define MEMORY (30 * CW_SECOND)
#define CONTEST_INTERVAL CW_SECOND /* twins keep jumping, slowly, so that both keep knowing */

enum {
    JUMPS_OF_A_DUPLICATE = 5
};

uint64_t cw_identity_new_incarnation(uint32_t lives, struct cw_random *random)
{
    return (uint64_t)lives << 32 | (1 + cw_random_below(random, UINT32_MAX));
}

void cw_identity_hear(struct cw_identity *identity, const struct cw_tli *tli,
                      struct cw_version version)
{
    if (cw_version_is_newer(version, tli->self->version))
        identity->heard_incarnation = CW_MAX(identity->heard_incarnation, version.incarnation);
}

static void jump(struct cw_identity *identity, struct cw_tli *tli, struct cw_random *random)
{
    uint32_t lives = (uint32_t)(identity->heard_incarnation >> 32);
    if (lives == UINT32_MAX) {
        identity->jumps = JUMPS_OF_A_DUPLICATE;
        return;
    }
    cw_tli_reincarnate(tli, cw_identity_new_incarnation(lives + 1, random));
    identity->heard_incarnation = 0;
    identity->jumps++;
}

cw_time cw_identity_update(struct cw_identity *identity, struct cw_tli *tli,
                           struct cw_random *random, cw_time now, struct cw_outbox *outbox)
{
    if (identity->jumps > 0 && now >= identity->jumped_at + MEMORY)
        identity->jumps = 0;
    if (identity->heard_incarnation != 0 &&
        (!identity->is_duplicate || now >= identity->jumped_at + CONTEST_INTERVAL)) {
        jump(identity, tli, random);
        identity->jumped_at = now;
    }
    bool is_duplicate = identity->jumps >= JUMPS_OF_A_DUPLICATE;
    if (is_duplicate && !identity->is_duplicate)
        cw_outbox_notify(outbox, CW_NOTICE_DUPLICATE_ID, tli->self->id);
    identity->is_duplicate = is_duplicate;
    if (!is_duplicate)
        return CW_NEVER;
    return identity->jumped_at + (identity->heard_incarnation != 0 ? CONTEST_INTERVAL : MEMORY);
}
