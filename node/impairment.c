#include "node/impairment.h"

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
