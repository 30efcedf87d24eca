/* A set of subcarriers, passed by value. All zeros is the empty one. */
#ifndef CW_NODE_ROLES_CLUSTER_BAND_H
#define CW_NODE_ROLES_CLUSTER_BAND_H

#include <stdbool.h>

#include "common/memory.h"

enum {
    CW_BAND_SIZE = 512,
    CW_BAND_WORDS = CW_BAND_SIZE / 64,
};

struct cw_band {
    uint64_t words[CW_BAND_WORDS];
};

static inline bool cw_band_has(const struct cw_band *band, uint32_t subcarrier)
{
    return band->words[subcarrier / 64] >> subcarrier % 64 & 1;
}

static inline void cw_band_add(struct cw_band *band, uint32_t subcarrier)
{
    band->words[subcarrier / 64] |= (uint64_t)1 << subcarrier % 64;
}

static inline void cw_band_remove(struct cw_band *band, uint32_t subcarrier)
{
    band->words[subcarrier / 64] &= ~((uint64_t)1 << subcarrier % 64);
}

struct cw_band cw_band_either(struct cw_band a, struct cw_band b);
struct cw_band cw_band_both(struct cw_band a, struct cw_band b);
struct cw_band cw_band_without(struct cw_band a, struct cw_band b);
uint32_t cw_band_count(struct cw_band band);
bool cw_band_is_empty(struct cw_band band);

/* The subcarriers below `count`. */
struct cw_band cw_band_whole(uint32_t count);

/* Its lowest `count` subcarriers, or all if it has fewer. */
struct cw_band cw_band_lowest(struct cw_band band, uint32_t count);

/* Lists it in ascending order, and returns how many there are. */
uint32_t cw_band_list(struct cw_band band, uint32_t list[CW_BAND_SIZE]);

/* The bytes are in `space`. */
struct cw_bytes cw_band_encode(struct cw_band band, uint8_t space[CW_BAND_SIZE / 8]);

/* False if it names a subcarrier of `count` or above. */
bool cw_band_decode(struct cw_bytes bytes, uint32_t count, struct cw_band *band);

#endif
