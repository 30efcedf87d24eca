#include "node/core/job.h"

#include <stddef.h>

struct cw_job *cw_job_solve(struct cw_job_slot *slot, bool is_long, uint64_t question,
                            struct cw_job *(*pose)(void *context), void *context)
{
    if (!cw_job_is_deferred(slot, is_long)) {
        struct cw_job *job = pose(context);
        job->run(job);
        return job;
    }
    struct cw_job *answered = slot->answered;
    slot->answered = NULL;
    if (answered && answered->question == question)
        return answered;
    if (answered)
        answered->release(answered);
    if (!slot->is_out) {
        slot->is_out = true;
        slot->unsent = pose(context);
        slot->unsent->question = question;
    }
    return NULL;
}
