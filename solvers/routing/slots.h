/* When a relay may send under a schedule. Slots are one packet long, and count from a time 0 that
 * all radios share. */
#ifndef CW_SOLVERS_ROUTING_SLOTS_H
#define CW_SOLVERS_ROUTING_SLOTS_H

#include <stdint.h>

enum {
    CW_MAX_SLOT_RUNS = 24
};

struct cw_slot_run {
    uint32_t first, count; /* within the frame */
    uint32_t hop;          /* a position among the relay's hops */
};

/* All zeros is no schedule: the relay contends for the channel. */
struct cw_slots {
    uint32_t frame; /* its length */
    uint32_t count;
    struct cw_slot_run runs[CW_MAX_SLOT_RUNS];
};

#endif
