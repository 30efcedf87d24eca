#include "node/roles/relay/slots.h"

Cw__Relay__Slots *cw_slots_encode(const struct cw_slots *slots, struct cw_arena *arena)
{
    if (slots->count == 0)
        return NULL;
    Cw__Relay__Slots *encoded = cw_arena_take(arena, 1, sizeof *encoded);
    cw__relay__slots__init(encoded);
    encoded->frame = slots->frame;
    encoded->runs = cw_arena_take(arena, slots->count, 3 * sizeof *encoded->runs);
    for (uint32_t i = 0; i < slots->count; i++) {
        encoded->runs[encoded->n_runs++] = slots->runs[i].first;
        encoded->runs[encoded->n_runs++] = slots->runs[i].count;
        encoded->runs[encoded->n_runs++] = slots->runs[i].hop;
    }
    return encoded;
}

struct cw_slots cw_slots_decode(const Cw__Relay__Slots *encoded, size_t hop_count)
{
    struct cw_slots slots = {0};
    for (size_t i = 0; encoded && i + 3 <= encoded->n_runs && slots.count < CW_MAX_SLOT_RUNS;
         i += 3) {
        struct cw_slot_run run = {encoded->runs[i], encoded->runs[i + 1], encoded->runs[i + 2]};
        if (run.count > 0 && (uint64_t)run.first + run.count <= encoded->frame &&
            run.hop < hop_count) {
            slots.runs[slots.count++] = run;
            slots.frame = encoded->frame;
        }
    }
    return slots;
}
