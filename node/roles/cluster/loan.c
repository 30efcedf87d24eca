#include "node/roles/cluster/loan.h"

#include <string.h>

struct cw_band cw_loan_lend(struct cw_loan *loan, const struct cw_seats *seats, uint64_t borrower,
                            cw_time now)
{
    struct cw_band lent = cw_band_without(seats->own.held, loan->yielded);
    if (cw_band_is_empty(lent) || (borrower != loan->borrower && now < loan->lent_until))
        return (struct cw_band){0};
    loan->borrower = borrower;
    loan->lent_until = now + cw_cluster_lease(seats->settings);
    return lent;
}

void cw_loan_yield(struct cw_loan *loan, const struct cw_seats *seats, struct cw_band band)
{
    band = cw_band_without(cw_band_both(band, seats->own.held), loan->yielded);
    if (cw_band_is_empty(band))
        return;
    loan->yielded = cw_band_either(loan->yielded, band);
    loan->release_at = loan->lent_until;
}

void cw_loan_check_others(struct cw_loan *loan, const struct cw_seats *seats)
{
    for (size_t i = 1; !cw_band_is_empty(seats->own.held) && i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (seat->is_alive && cw_seats_contends(seats, seat) &&
            strcmp(seat->entry->id, seats->own.entry->id) < 0)
            cw_loan_yield(loan, seats, seat->held);
    }
}

cw_time cw_loan_release(struct cw_loan *loan, struct cw_seats *seats, cw_time now)
{
    if (cw_band_is_empty(loan->yielded))
        return CW_NEVER;
    if (now < loan->release_at)
        return loan->release_at;
    seats->own.held = cw_band_without(seats->own.held, loan->yielded);
    loan->yielded = (struct cw_band){0};
    cw_seats_publish(seats);
    return CW_NEVER;
}
