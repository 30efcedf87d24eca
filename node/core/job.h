/* Work that may take too long for a step. */
#ifndef CW_NODE_CORE_JOB_H
#define CW_NODE_CORE_JOB_H

#include <stdbool.h>
#include <stdint.h>

/* It shares nothing with the agent, so that the caller can run it on another thread. The caller
 * then hands it back, or releases it if the agent is gone. A role has at most one out at a time. */
struct cw_job {
    uint32_t role;
    void (*run)(struct cw_job *job);
    void (*release)(struct cw_job *job);
    struct cw_job *next; /* in the same update */
    uint64_t question;   /* a hash of the state that it was made from */
};

/* Which solves leave the step as jobs. Where steps take no time, none needs to. */
enum cw_deferral {
    CW_DEFER_NONE,
    CW_DEFER_LONG,
    CW_DEFER_ALL, /* for tests */
};

/* One role's job, on its way out or back. NULL stands for a slot that defers nothing. */
struct cw_job_slot {
    bool defers_all, is_out;
    struct cw_job *unsent, *answered;
};

static inline bool cw_job_is_deferred(const struct cw_job_slot *slot, bool is_long)
{
    return slot && (is_long || slot->defers_all);
}

/* Returns a job for `question` that has been run, which the caller releases. NULL means that the
 * answer is still to come: the mesh's revision rises when it is worth asking again. `pose` makes
 * the job if one is needed. An answer to any other question is thrown away. */
struct cw_job *cw_job_solve(struct cw_job_slot *slot, bool is_long, uint64_t question,
                            struct cw_job *(*pose)(void *context), void *context);

#endif
