#include "node/roles/cluster/keeper.h"

#include <string.h>

struct cw_band cw_keeper_lend(struct cw_keeper *keeper, const struct cw_seats *seats,
                              uint64_t borrower, cw_time now)
{
    struct cw_band lent = cw_band_without(seats->own.held, keeper->yielded);
    if (cw_band_is_empty(lent) || (borrower != keeper->borrower && now < keeper->lent_until))
        return (struct cw_band){0};
    keeper->borrower = borrower;
    keeper->lent_until = now + cw_cluster_lease(seats->settings);
    return lent;
}

void cw_keeper_yield(struct cw_keeper *keeper, const struct cw_seats *seats, struct cw_band band)
{
    band = cw_band_without(cw_band_both(band, seats->own.held), keeper->yielded);
    if (cw_band_is_empty(band))
        return;
    keeper->yielded = cw_band_either(keeper->yielded, band);
    keeper->release_at = keeper->lent_until;
}

void cw_keeper_check_others(struct cw_keeper *keeper, const struct cw_seats *seats)
{
    for (size_t i = 1; !cw_band_is_empty(seats->own.held) && i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->is_alive && cw_seats_contends(seats, seat) &&
            strcmp(seat->entry->id, seats->own.entry->id) < 0)
            cw_keeper_yield(keeper, seats, seat->held);
    }
}

cw_time cw_keeper_release(struct cw_keeper *keeper, struct cw_seats *seats, cw_time now)
{
    if (cw_band_is_empty(keeper->yielded))
        return CW_NEVER;
    if (now < keeper->release_at)
        return keeper->release_at;
    seats->own.held = cw_band_without(seats->own.held, keeper->yielded);
    keeper->yielded = (struct cw_band){0};
    cw_seats_publish(seats);
    return CW_NEVER;
}
