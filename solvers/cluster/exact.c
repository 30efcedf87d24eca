#include "solvers/cluster/steps.h"

static void lift_limits(struct cw_resources *resources)
{
    resources->allowance = resources->last_resort = UINT64_MAX;
    resources->margin = 1e-8;
}

/* Spends on the heuristics what an agent could not, as a good start prunes most of the tree. */
static void polish(struct cw_resources *resources, struct cw_deadline deadline)
{
    for (int round = 0; round < 20 && !cw_deadline_has_passed(deadline); round++) {
        struct cw_resources_score before = cw_resources_score(resources);
        resources->allowance = resources->work + 4000000;
        resources->last_resort = resources->allowance + 4000000;
        if (round == 0)
            cw_cluster_reassign(resources);
        cw_cluster_descend(resources);
        if (cw_resources_score(resources).utility == before.utility)
            return;
    }
}

/* Holds every link to its demand again. If that fails, the resource grid is left as it was. */
static double try_all_demands(struct cw_resources *resources, struct cw_deadline deadline)
{
    bool was_refused[CW_CLUSTER_MAX_LINKS] = {0};
    struct cw_resources_mark mark = cw_resources_mark(resources);
    for (uint32_t i = 0; i < resources->link_count; i++) {
        struct cw_resources_link *link = &resources->links[i];
        was_refused[i] = link->is_refused;
        link->is_refused = link->sender == link->receiver;
        if (link->need != link->demand)
            cw_resources_hold(resources, i, link->demand);
    }
    double bound = cw_cluster_branch(resources, deadline, false);
    if (cw_resources_score(resources).lack > 0) {
        cw_resources_undo(resources, mark);
        for (uint32_t i = 0; i < resources->link_count; i++)
            resources->links[i].is_refused = was_refused[i];
    }
    return bound;
}

static bool holds_all_demands(const struct cw_resources *resources)
{
    for (uint32_t i = 0; i < resources->link_count; i++)
        if (resources->links[i].need != resources->links[i].demand)
            return false;
    return true;
}

struct cw_cluster_schedule cw_cluster_exact(const struct cw_cluster_problem *problem,
                                            struct cw_deadline deadline)
{
    if (cw_cluster_is_empty(problem))
        return cw_cluster_no_schedule(problem);
    CW_SCOPED(cw_resources) resources;
    cw_resources_init(&resources, problem);
    bool is_overloaded = cw_cluster_plan(&resources);
    polish(&resources, cw_deadline_share(deadline, 0.3));
    lift_limits(&resources);

    bool may_refuse = problem->controls_admission && !holds_all_demands(&resources);
    double bound = -INFINITY;
    if (!is_overloaded)
        bound = try_all_demands(&resources, cw_deadline_share(deadline, may_refuse ? 0.5 : 1));
    is_overloaded = bound == -INFINITY;
    if (!holds_all_demands(&resources))
        bound =
            problem->controls_admission ? cw_cluster_branch(&resources, deadline, false) : bound;

    struct cw_cluster_schedule schedule = cw_cluster_schedule_of(&resources);
    struct cw_resources_score score = cw_resources_score(&resources);
    schedule.is_overloaded = is_overloaded && schedule.short_count > 0;
    schedule.is_optimal = bound == score.utility && score.lack == 0;
    if (schedule.is_optimal)
        schedule.bound = schedule.utility;
    else if (isfinite(bound))
        schedule.bound = resources.is_fair ? bound : bound * resources.bps_per_nat;
    return schedule;
}
