#include "node/daemon/transport/shaper.h"

enum {
    MAX_DELAYED_BYTES = 16 << 20
};

struct delayed {
    uint32_t peer;
    size_t size;
    uint8_t bytes[];
};

void cw_shaper_clear(struct cw_shaper *shaper)
{
    for (struct cw_heap_item item; cw_heap_pop(&shaper->delayed, INT64_MAX, &item);)
        free(item.value);
    cw_heap_free(&shaper->delayed);
    shaper->delayed = (struct cw_heap){0};
    shaper->delayed_bytes = 0;
    memset(shaper->free_at, 0, sizeof shaper->free_at);
}

void cw_shaper_send(struct cw_shaper *shaper, uint32_t peer, const struct cw_impairment *impairment,
                    struct cw_bytes message, cw_time now)
{
    cw_time delays[2];
    size_t copies =
        shaper->is_blocked[peer] ? 0 : cw_impairment_draw(impairment, &shaper->random, delays);
    for (size_t i = 0; i < copies; i++) {
        cw_time wait = cw_impairment_queue(impairment, &shaper->free_at[peer], message.size, now);
        if (wait == CW_NEVER)
            continue;
        delays[i] += wait;
        if (delays[i] == 0) {
            cw_transport_send(shaper->transport, peer, message);
        } else if (shaper->delayed_bytes < MAX_DELAYED_BYTES) {
            struct delayed *delayed = cw_resize(NULL, 1, sizeof *delayed + message.size);
            *delayed = (struct delayed){peer, message.size};
            memcpy(delayed->bytes, message.data, message.size);
            shaper->delayed_bytes += message.size;
            cw_heap_push(&shaper->delayed, now + delays[i], delayed);
        }
    }
}

cw_time cw_shaper_release(struct cw_shaper *shaper, cw_time now)
{
    for (struct cw_heap_item item; cw_heap_pop(&shaper->delayed, now, &item);) {
        struct delayed *delayed = item.value;
        cw_transport_send(shaper->transport, delayed->peer,
                          (struct cw_bytes){delayed->bytes, delayed->size});
        shaper->delayed_bytes -= delayed->size;
        free(delayed);
    }
    const struct cw_heap_item *next = cw_heap_first(&shaper->delayed);
    return next ? next->rank : CW_NEVER;
}
