/* What each station senses: the users that it could serve or harm, the primary users that it could
 * harm, and the primary stations that could jam a user within its reach. */
#ifndef CW_RADIO_SENSING_H
#define CW_RADIO_SENSING_H

#include "common/kdtree.h"
#include "radio/spectrum.h"

struct cw_sensing;

/* Borrows `all`, which must not change while this lives. */
struct cw_sensing *cw_sensing_new(const struct cw_spectrum *spectrum,
                                  const struct cw_surroundings *all);
void cw_sensing_free(struct cw_sensing *sensing);

/* Replaces the contents of `sensed`, keeping the order of `all`. */
void cw_sensing_at(struct cw_sensing *sensing, struct cw_terminal station,
                   struct cw_surroundings *sensed);

/* Turns positions among the users that the last cw_sensing_at gave into positions in `all`. */
void cw_sensing_trace_users(const struct cw_sensing *sensing, cw_positions *users);

/* How far from a station such a site may matter to it. */
double cw_sensing_range_m(const struct cw_spectrum *spectrum, enum cw_site_kind kind,
                          const struct cw_site *site);

#endif
