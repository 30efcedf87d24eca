#include "node/roles/cluster/band.h"

struct cw_band cw_band_either(struct cw_band a, struct cw_band b)
{
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

struct cw_band cw_band_both(struct cw_band a, struct cw_band b)
{
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

struct cw_band cw_band_without(struct cw_band a, struct cw_band b)
{
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

uint32_t cw_band_count(struct cw_band band)
{
    uint32_t count = 0;
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        count += band.words[i] ? (uint32_t)__builtin_popcountll(band.words[i]) : 0;
    return count;
}

bool cw_band_is_empty(struct cw_band band)
{
    uint64_t any = 0;
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        any |= band.words[i];
    return any == 0;
}

struct cw_band cw_band_whole(uint32_t count)
{
    struct cw_band band = {0};
    for (uint32_t i = 0; 64 * i < count; i++)
        band.words[i] = count - 64 * i >= 64 ? UINT64_MAX : ((uint64_t)1 << count % 64) - 1;
    return band;
}

struct cw_band cw_band_lowest(struct cw_band band, uint32_t count)
{
    struct cw_band lowest = {0};
    for (size_t i = 0; i < CW_BAND_WORDS; i++)
        for (uint64_t left = band.words[i]; left && count > 0; left &= left - 1, count--)
            lowest.words[i] |= left & ~(left - 1);
    return lowest;
}

uint32_t cw_band_list(struct cw_band band, uint32_t list[CW_BAND_SIZE])
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < CW_BAND_WORDS; i++)
        for (uint64_t left = band.words[i]; left; left &= left - 1)
            list[count++] = 64 * i + (uint32_t)__builtin_ctzll(left);
    return count;
}

struct cw_bytes cw_band_encode(struct cw_band band, uint8_t space[CW_BAND_SIZE / 8])
{
    size_t size = 0;
    for (size_t i = 0; i < CW_BAND_SIZE / 8; i++) {
        space[i] = (uint8_t)(band.words[i / 8] >> i % 8 * 8);
        size = space[i] ? i + 1 : size;
    }
    return (struct cw_bytes){space, size};
}

bool cw_band_decode(struct cw_bytes bytes, uint32_t count, struct cw_band *band)
{
    *band = (struct cw_band){0};
    if (bytes.size > CW_BAND_SIZE / 8)
        return false;
    for (size_t i = 0; i < bytes.size; i++)
        band->words[i / 8] |= (uint64_t)bytes.data[i] << i % 8 * 8;
    return cw_band_is_empty(cw_band_without(*band, cw_band_whole(count)));
}
