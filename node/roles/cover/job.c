#include <string.h>

#include "common/random.h"
#include "node/roles/cover/posts.h"

enum {
    LONG_SOLVE = 16 /* busy squares */
};

struct cover_job {
    struct cw_job job;
    struct cw_fleet_plan plan;
    struct cw_cover_scale scale;
    struct cw_point at[CW_COVER_MAX_RELAYS];
};

struct question {
    struct cw_fleet_plan *plan; /* which the job takes over */
    struct cw_cover_scale scale;
    const struct cw_point *at;
};

static void run(struct cw_job *base)
{
    struct cover_job *job = (struct cover_job *)base;
    cw_posts_assign(&job->plan, job->scale, job->at);
}

static void release(struct cw_job *job)
{
    cw_fleet_plan_free(&((struct cover_job *)job)->plan);
    free(job);
}

static struct cw_job *pose(void *context)
{
    const struct question *question = context;
    struct cover_job *job = cw_alloc(1, sizeof *job);
    job->job = (struct cw_job){.run = run, .release = release};
    job->plan = *question->plan;
    job->scale = question->scale;
    memcpy(job->at, question->at, job->plan.postings.count * sizeof *job->at);
    *question->plan = (struct cw_fleet_plan){0};
    return &job->job;
}

/* Positions are left out: vehicles never stop for a plan, and only the travel depends on them. */
static uint64_t hash_of(const struct cw_fleet_plan *plan, uint64_t claim)
{
    CW_SCOPED_ARENA(arena);
    struct cw_bytes bytes = cw_wire_encode(&arena, cw_fleet_plan_encode(plan, &arena));
    uint64_t hash = cw_mix(claim);
    for (size_t i = 0; i < bytes.size; i++)
        hash = cw_mix(hash + 1 + bytes.data[i]);
    return hash;
}

bool cw_posts_solve(struct cw_job_slot *jobs, uint64_t claim, struct cw_fleet_plan *plan,
                    struct cw_cover_scale scale, const struct cw_point *at)
{
    struct cover_job *job = (struct cover_job *)cw_job_solve(
        jobs, plan->squares.count >= LONG_SOLVE, jobs ? hash_of(plan, claim) : 0, pose,
        &(struct question){plan, scale, at});
    if (!job)
        return false;
    cw_fleet_plan_free(plan);
    *plan = job->plan;
    free(job);
    return true;
}
