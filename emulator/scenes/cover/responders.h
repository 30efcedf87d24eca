/* The disaster-area mobility model of Guo's section 4.1. Responders work down each square's
 * catastrophe index, round by round, and then regroup. All the while they walk from waypoint to
 * waypoint in their square. What happens depends on the section and the seed alone, not on when
 * anybody asks. Memory does not grow with time. */
#ifndef CW_EMULATOR_SCENES_COVER_RESPONDERS_H
#define CW_EMULATOR_SCENES_COVER_RESPONDERS_H

#include "emulator/scenes/cover/disaster.h"

struct cw_responders;

/* Borrows the section, which must have responders. It starts at time 0. */
struct cw_responders *cw_responders_new(const struct cw_disaster *disaster, uint64_t seed);
void cw_responders_free(struct cw_responders *responders); /* accepts NULL */

/* `time` never goes back. A round that ends at `time` is included. All below is as of then. */
void cw_responders_advance(struct cw_responders *responders, cw_time time);

/* The end of this round: before it only positions change. CW_NEVER once all is cleared. */
cw_time cw_responders_next_round(const struct cw_responders *responders);

/* When the last square was cleared, or CW_NEVER if some remain. From then on everybody stands. */
cw_time cw_responders_cleared_at(const struct cw_responders *responders);

/* Where one of the section's `responders` is, and the square that it works in or is bound for. */
struct cw_point cw_responders_locate(struct cw_responders *responders, size_t responder);
struct cw_square cw_responders_post(const struct cw_responders *responders, size_t responder);

/* The uncleared squares that are somebody's post, by column and then row. The list is borrowed
 * until the next advance. */
const cw_squares *cw_responders_busy(const struct cw_responders *responders);

/* A square's responders, and what is left of its index. Both are 0 if cleared or off the area. */
uint32_t cw_responders_heads(const struct cw_responders *responders, struct cw_square square);
double cw_responders_index(const struct cw_responders *responders, struct cw_square square);

#endif
