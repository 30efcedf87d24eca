#include "protocol/signs.h"

#include "common/memory.h"

#define LONGEST_GAP (60 * CW_SECOND) /* within one spell */

enum {
    TELLING_COUNT = 3
};

struct cw_signs cw_signs_none(void)
{
    return (struct cw_signs){
        .heard_at = -CW_NEVER, .heard_directly_at = -CW_NEVER, .counted_at = -CW_NEVER};
}

void cw_signs_restart(struct cw_signs *signs, cw_time from)
{
    signs->counted_at = from;
    signs->count = 0;
    signs->kind = CW_HEARD_NOT;
}

bool cw_signs_add(struct cw_signs *signs, enum cw_life_sign kind, cw_time heartbeat, cw_time now)
{
    if (now - signs->heard_at > CW_MAX(LONGEST_GAP, 4 * heartbeat))
        cw_signs_restart(signs, signs->counted_at);
    signs->heard_at = now;
    if (kind == CW_HEARD_DIRECTLY || kind == CW_HEARD_UNREADABLE)
        signs->heard_directly_at = now;
    signs->kind = CW_MAX(signs->kind, kind);
    if (now < signs->counted_at + (signs->count > 0 ? heartbeat / 2 : 0))
        return false;
    if (signs->count == 0)
        signs->first_at = now;
    signs->count += signs->count < TELLING_COUNT;
    signs->counted_at = now;
    return true;
}

bool cw_signs_have_lasted(const struct cw_signs *signs, cw_time duration)
{
    return signs->count == TELLING_COUNT && signs->counted_at - signs->first_at >= duration;
}
