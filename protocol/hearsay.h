/* Which of the nodes out of reach are still heard by somebody. A node lists those that it hears
 * itself in its links, with the nodes behind them, so that nobody reclaims from any of them. */
#ifndef CW_PROTOCOL_HEARSAY_H
#define CW_PROTOCOL_HEARSAY_H

#include "protocol/neighbours.h"
#include "protocol/watch.h"

/* Sets each entry's `hearsay` and `is_witnessed`, from its hops. Returns when to be called again,
 * or CW_NEVER. */
cw_time cw_hearsay_update(struct cw_tli *tli, const cw_neighbours *neighbours,
                          const struct cw_watch *watch, cw_time now);

#endif
