/* Keeps the sum of all radios under a primary user's limit with no messages. Every station reads
 * the primary user's entry in a spectrum database, and works out the same allowance: the most that
 * any one of them may deliver there. While each keeps to it, the sum is safe, whatever the others
 * do, know or have forgotten. */
#ifndef CW_SOLVERS_SHARED_AIR_ALLOWANCE_H
#define CW_SOLVERS_SHARED_AIR_ALLOWANCE_H

#include "radio/shared_air.h"

/* What the database says of one primary user. Powers are as they arrive there from stations at full
 * power, so stations may differ in power. */
struct cw_primary_entry {
    double limit_w;
    CW_LIST(double)
    loud_w;         /* one for each station that must keep to the allowance, loudest first */
    double faint_w; /* the sum of the others, which need not know of this primary user */
};

/* The entry of a primary user of `air`. Its faint stations take at most a sixteenth of the limit
 * that cw_allowance_w plans for. Free `loud_w.items`. */
struct cw_primary_entry cw_primary_entry_of(const struct cw_air *air, uint32_t primary,
                                            double error_db);

/* The largest cap on one station under which the levels that result sum to less than the limit;
 * INFINITY if all may send at full power. If the entry's powers have a standard error of
 * `error_db`, the limit is lowered by 3.5 times that. */
double cw_allowance_w(const struct cw_spectrum *spectrum, const struct cw_primary_entry *entry,
                      double error_db);

/* The top level of a station that delivers `loud_w` at full power, which must be its own figure in
 * the entry, or a higher one. It may be 0. */
uint32_t cw_allowed_level(const struct cw_spectrum *spectrum, double allowance_w, double loud_w);

/* Every radio's top level under the allowances of all primary users, to be freed. */
uint16_t *cw_allowed_levels(const struct cw_air *air, double error_db);

#endif
