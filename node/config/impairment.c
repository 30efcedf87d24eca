#include "node/config/impairment.h"

#include "common/memory.h"

enum {
    HEADER_BYTES = 88 /* of CURVE, ZeroMQ, TCP and IPv4 */
};

cw_time cw_impairment_queue(const struct cw_impairment *impairment, cw_time *free_at, size_t size,
                            cw_time now)
{
    if (!cw_impairment_has_rate(impairment))
        return 0;
    double byte_s = 8 / impairment->rate_bps;
    cw_time start = CW_MAX(*free_at, now);
    if (start - now > cw_time_from_s((CW_LINK_BURST_BYTES + CW_LINK_QUEUE_BYTES) * byte_s))
        return CW_NEVER;
    *free_at = start + cw_time_from_s((double)(size + HEADER_BYTES) * byte_s);
    return CW_MAX(*free_at - now - cw_time_from_s(CW_LINK_BURST_BYTES * byte_s), 0);
}

size_t cw_impairment_draw(const struct cw_impairment *impairment, struct cw_random *random,
                          cw_time delays[2])
{
    if (cw_random_unit(random) < impairment->loss)
        return 0;
    size_t copies = cw_random_unit(random) < impairment->duplicate ? 2 : 1;
    for (size_t i = 0; i < copies; i++) {
        double jitter_ms = cw_random_between(random, -impairment->jitter_ms, impairment->jitter_ms);
        delays[i] = cw_time_from_ms(fmax(impairment->delay_ms + jitter_ms, 0));
    }
    return copies;
}
