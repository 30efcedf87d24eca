#include "solvers/cluster/steps.h"

static void lift_limits(struct cw_sheet *sheet)
{
    sheet->allowance = sheet->last_resort = UINT64_MAX;
    sheet->margin = 1e-8;
}

/* Spends on the heuristics what an agent could not, as a good start prunes most of the tree. */
static void polish(struct cw_sheet *sheet, struct cw_deadline deadline)
{
    for (int round = 0; round < 20 && !cw_deadline_has_passed(deadline); round++) {
        struct cw_sheet_score before = cw_sheet_score(sheet);
        sheet->allowance = sheet->work + 4000000;
        sheet->last_resort = sheet->allowance + 4000000;
        if (round == 0)
            cw_cluster_redraft(sheet);
        cw_cluster_descend(sheet);
        if (cw_sheet_score(sheet).utility == before.utility)
            return;
    }
}

/* Holds every link to its demand again. If that fails, the sheet is left as it was. */
static double try_all_demands(struct cw_sheet *sheet, struct cw_deadline deadline)
{
    bool was_refused[CW_CLUSTER_MAX_LINKS] = {0};
    struct cw_sheet_mark mark = cw_sheet_mark(sheet);
    for (uint32_t i = 0; i < sheet->link_count; i++) {
        struct cw_sheet_link *link = &sheet->links[i];
        was_refused[i] = link->is_refused;
        link->is_refused = link->sender == link->receiver;
        if (link->need != link->demand)
            cw_sheet_hold(sheet, i, link->demand);
    }
    double bound = cw_cluster_branch(sheet, deadline, false);
    if (cw_sheet_score(sheet).lack > 0) {
        cw_sheet_undo(sheet, mark);
        for (uint32_t i = 0; i < sheet->link_count; i++)
            sheet->links[i].is_refused = was_refused[i];
    }
    return bound;
}

static bool holds_all_demands(const struct cw_sheet *sheet)
{
    for (uint32_t i = 0; i < sheet->link_count; i++)
        if (sheet->links[i].need != sheet->links[i].demand)
            return false;
    return true;
}

struct cw_cluster_schedule cw_cluster_exact(const struct cw_cluster_problem *problem,
                                            struct cw_deadline deadline)
{
    if (cw_cluster_is_empty(problem))
        return cw_cluster_no_schedule(problem);
    struct cw_sheet sheet;
    cw_sheet_init(&sheet, problem);
    bool is_overloaded = cw_cluster_plan(&sheet);
    polish(&sheet, cw_deadline_share(deadline, 0.3));
    lift_limits(&sheet);

    bool may_refuse = problem->controls_admission && !holds_all_demands(&sheet);
    double bound = -INFINITY;
    if (!is_overloaded)
        bound = try_all_demands(&sheet, cw_deadline_share(deadline, may_refuse ? 0.5 : 1));
    is_overloaded = bound == -INFINITY;
    if (!holds_all_demands(&sheet))
        bound = problem->controls_admission ? cw_cluster_branch(&sheet, deadline, false) : bound;

    struct cw_cluster_schedule schedule = cw_cluster_schedule_of(&sheet);
    struct cw_sheet_score score = cw_sheet_score(&sheet);
    schedule.is_overloaded = is_overloaded && schedule.short_count > 0;
    schedule.is_optimal = bound == score.utility && score.lack == 0;
    if (schedule.is_optimal)
        schedule.bound = schedule.utility;
    else if (isfinite(bound))
        schedule.bound = sheet.is_fair ? bound : bound * sheet.bps_per_nat;
    cw_sheet_free(&sheet);
    return schedule;
}
