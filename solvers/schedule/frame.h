/* What the schedulers share. A job is a link that needs slots; jobs count from 0. */
#ifndef CW_SOLVERS_SCHEDULE_FRAME_H
#define CW_SOLVERS_SCHEDULE_FRAME_H

#include "solvers/schedule/schedule.h"

struct cw_frame {
    const struct cw_link_graph *graph;
    uint32_t job_count;
    uint32_t *links;  /* by job */
    uint32_t *job_of; /* by link */
    uint64_t *needs;  /* by job */
    /* For each job, `words` of bits: the jobs that it can never share a slot with. */
    uint64_t *clashes;
    size_t words;
};

struct cw_frame cw_frame_make(const struct cw_link_graph *graph, const uint64_t *needs);
void cw_frame_free(struct cw_frame *frame);

static inline bool cw_frame_clash(const struct cw_frame *frame, uint32_t a, uint32_t b)
{
    return frame->clashes[a * frame->words + b / 64] >> b % 64 & 1;
}

/* A bound on the length: the needs of some jobs that all clash with each other. */
uint64_t cw_frame_clique_bound(const struct cw_frame *frame);

struct cw_slot_member {
    uint32_t job, channel;
    double interference_w;
};

/* A slot that is being filled. With its frame and zeros it is empty; free `members.items`. */
struct cw_open_slot {
    const struct cw_frame *frame;
    CW_LIST(struct cw_slot_member) members;
};

/* Whether the job could join on that channel. */
bool cw_slot_admits(const struct cw_open_slot *slot, uint32_t job, uint32_t channel);

/* The first channel that admits it, or CW_NONE. */
uint32_t cw_slot_find_channel(const struct cw_open_slot *slot, uint32_t job);

void cw_slot_add(struct cw_open_slot *slot, uint32_t job, uint32_t channel);
struct cw_link_group cw_slot_group(const struct cw_open_slot *slot);

/* Sorts the jobs, highest key first, and adds each that fits. */
void cw_slot_fill(struct cw_open_slot *slot, struct cw_ranked *jobs, size_t count);

/* Appends up to `slots` of a group without the members that need no more, which it takes off
 * `left`, by job. */
void cw_schedule_append(const struct cw_frame *frame, const struct cw_link_group *group,
                        uint64_t slots, uint64_t *left, struct cw_tdma_schedule *schedule);

/* Appends groups until nothing is `left`, the jobs in the busiest places first. After `cutoff` the
 * rest get slots to themselves. */
void cw_schedule_greedily(const struct cw_frame *frame, uint64_t *left, struct cw_deadline cutoff,
                          struct cw_tdma_schedule *schedule);

/* Fills an empty slot with the jobs of the greatest total price, if that is above `least`. Returns
 * an upper bound on any slot's total. Unless `work_left` runs out, that is the greater of the best
 * total and `least`. */
double cw_slot_fill_best(struct cw_open_slot *slot, const double *prices, double least,
                         double *work_left);

/* Shortens a schedule and raises its bound, by column generation. */
void cw_schedule_improve(const struct cw_frame *frame, const struct cw_routing_request *request,
                         struct cw_tdma_schedule *schedule);

#endif
