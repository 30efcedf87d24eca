/* The chapter's branch and bound. Its variables are each set's share and then each member's
 * freedom, and a branch confines them to intervals over which their products are relaxed. */
#include "common/heap.h"
#include "solvers/alignment/model.h"

#define LEAST_EXCESS 1e-5 /* of an airtime over its product, to be worth a split */
#define LEAST_PART 0.1    /* of an interval, on either side of a split */

struct interval {
    double low, high;
};

/* It narrows one variable of its parent. */
struct branch {
    const struct branch *parent;
    uint32_t variable;
    struct interval interval;
    double bound_bps;
};

struct search {
    const struct cw_align_request *request;
    struct cw_align_plan *best;
    uint32_t sets, members, first_share; /* the last is a column */
    struct interval *box;                /* by variable */
    struct cw_lp_answer relaxed;
    CW_LIST(struct branch *) branches;
    struct cw_heap queue;
    double root_bps,
        closed_bps; /* the first bound, and the highest of a branch that is done with */
};

static uint32_t airtime_column(const struct search *search, uint32_t member)
{
    return search->first_share + search->sets + member;
}

static uint32_t column_of(const struct search *search, uint32_t variable)
{
    return search->first_share + variable + (variable < search->sets ? 0 : search->members);
}

static void set_box(struct search *search, const struct branch *branch)
{
    for (uint32_t variable = 0; variable < search->sets + search->members; variable++)
        search->box[variable] = (struct interval){0, 1};
    for (; branch->parent; branch = branch->parent) {
        struct interval *interval = &search->box[branch->variable];
        interval->low = fmax(interval->low, branch->interval.low);
        interval->high = fmin(interval->high, branch->interval.high);
    }
}

/* Of the four rows of eq. 6.16 only the two that cap the airtime matter, since more never hurts. */
static void add_envelope(struct cw_lp *lp, const struct search *search, uint32_t set,
                         uint32_t member)
{
    struct interval share = search->box[set], freedom = search->box[search->sets + member];
    const double corners[2][2] = {{share.high, freedom.low}, {share.low, freedom.high}};
    for (size_t i = 0; i < CW_COUNT(corners); i++) {
        double limit =
            cw_align_jitter(LEAST_EXCESS / 10, lp->rows.count) - corners[i][0] * corners[i][1];
        uint32_t row = cw_lp_add_row(lp, CW_LP_AT_MOST, limit, "envelope");
        cw_lp_add_term(lp, row, airtime_column(search, member), 1);
        cw_lp_add_term(lp, row, column_of(search, search->sets + member), -corners[i][0]);
        cw_lp_add_term(lp, row, column_of(search, set), -corners[i][1]);
    }
}

static bool relax(struct search *search)
{
    const struct cw_link_sets *sets = search->request->sets;
    CW_SCOPED(cw_lp) lp = cw_align_flow_model(search->request);
    cw_align_add_airtimes(&lp, sets);
    for (uint32_t member = 0; member < search->members; member++)
        cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(0), "freedom");
    for (uint32_t variable = 0; variable < search->sets + search->members; variable++) {
        struct cw_lp_column *column = &lp.columns.items[column_of(search, variable)];
        column->lower = search->box[variable].low;
        column->upper = search->box[variable].high;
    }
    for (uint32_t set = 0; set < search->sets; set++) {
        struct cw_sets_span members = sets->sets.items[set].members;
        for (uint32_t member = members.first; member < members.end; member++)
            add_envelope(&lp, search, set, member);
        cw_align_add_groups(&lp, sets, set, column_of(search, search->sets));
    }
    return cw_align_solve(search->request, &lp, &search->relaxed, search->best);
}

/* The variable that the local search moved furthest, among those of a product that the relaxation
 * overstates; CW_NONE if there is none. */
static uint32_t variable_to_split(const struct search *search, const struct cw_align_plan *local)
{
    const double *values = search->relaxed.values;
    uint32_t chosen = CW_NONE;
    double furthest = -1;
    for (uint32_t set = 0; set < search->sets; set++) {
        struct cw_sets_span members = search->request->sets->sets.items[set].members;
        for (uint32_t member = members.first; member < members.end; member++) {
            double share = values[column_of(search, set)];
            double freedom = values[column_of(search, search->sets + member)];
            double share_moved = fabs(share - local->shares[set]);
            double moved = fmax(share_moved, fabs(freedom - local->freedoms[member]));
            if (values[airtime_column(search, member)] > share * freedom + LEAST_EXCESS &&
                moved > furthest) {
                furthest = moved;
                chosen = moved == share_moved ? set : search->sets + member;
            }
        }
    }
    return chosen;
}

static void enqueue(struct search *search, struct branch branch)
{
    struct branch *kept = cw_clone(&branch, 1, sizeof branch);
    CW_PUSH(search->branches, kept);
    cw_heap_push(&search->queue, (int64_t)(-1e15 * branch.bound_bps / search->root_bps), kept);
}

/* A relaxation says nothing of the sets that it leaves off air, nor does NULL of any. Their links
 * start from half a degree of freedom. */
static struct cw_align_plan search_near(const struct search *search, const double *values)
{
    struct cw_align_plan local = cw_align_plan_make(search->request);
    for (uint32_t set = 0; set < search->sets; set++) {
        struct cw_sets_span members = search->request->sets->sets.items[set].members;
        bool is_on_air = values && values[column_of(search, set)] > LEAST_EXCESS;
        for (uint32_t member = members.first; member < members.end; member++)
            local.freedoms[member] =
                is_on_air ? values[column_of(search, search->sets + member)] : 0.5;
    }
    cw_align_alternate(search->request, &local);
    return local;
}

static void keep_better(struct cw_align_plan *best, struct cw_align_plan *local)
{
    local->steps += best->steps;
    best->steps = local->steps;
    local->stop = best->stop; /* a local search that fails is no reason to give up */
    if (local->throughput_bps > best->throughput_bps) {
        struct cw_align_plan beaten = *best;
        *best = *local;
        *local = beaten;
    }
    cw_align_plan_free(local);
}

static void expand(struct search *search, struct branch *branch)
{
    set_box(search, branch);
    if (!relax(search)) {
        if (search->best->stop != CW_ALIGN_FINISHED)
            search->closed_bps = fmax(search->closed_bps, branch->bound_bps);
        return;
    }
    double bound_bps = fmin(branch->bound_bps, search->relaxed.objective);
    struct cw_align_plan local = search_near(search, search->relaxed.values);
    uint32_t variable = variable_to_split(search, &local);
    keep_better(search->best, &local);
    if (variable == CW_NONE) {
        search->closed_bps = fmax(search->closed_bps, bound_bps);
        return;
    }
    struct interval whole = search->box[variable];
    double edge = LEAST_PART * (whole.high - whole.low);
    double value = search->relaxed.values[column_of(search, variable)];
    value = fmax(whole.low + edge, fmin(value, whole.high - edge));
    enqueue(search, (struct branch){branch, variable, {0, value}, bound_bps});
    enqueue(search, (struct branch){branch, variable, {value, 1}, bound_bps});
}

void cw_align_branch(const struct cw_align_request *request, struct cw_align_plan *plan)
{
    const struct cw_link_sets *sets = request->sets;
    struct search search = {
        request,
        plan,
        (uint32_t)sets->sets.count,
        (uint32_t)sets->members.count,
        request->session_count * sets->graph->link_count,
        .box = cw_alloc(sets->sets.count + sets->members.count, sizeof *search.box),
        .root_bps = fmax(plan->bound_bps, 1e-300)};
    struct cw_align_plan first = search_near(&search, NULL);
    keep_better(plan, &first);
    enqueue(&search, (struct branch){.bound_bps = plan->bound_bps});
    struct cw_heap_item item;
    for (uint32_t expanded = 0; cw_heap_pop(&search.queue, INT64_MAX, &item);) {
        struct branch *branch = item.value;
        bool is_close = (1 - request->epsilon) * branch->bound_bps <= plan->throughput_bps;
        if (!is_close && plan->stop == CW_ALIGN_FINISHED && expanded++ == request->max_branches)
            plan->stop = CW_ALIGN_BRANCH_LIMIT;
        if (is_close || plan->stop != CW_ALIGN_FINISHED)
            search.closed_bps = fmax(search.closed_bps, branch->bound_bps);
        else
            expand(&search, branch);
    }
    plan->bound_bps = fmax(search.closed_bps, plan->throughput_bps);
    for (size_t i = 0; i < search.branches.count; i++)
        free(search.branches.items[i]);
    free(search.branches.items);
    free(search.box);
    cw_heap_free(&search.queue);
    cw_lp_answer_free(&search.relaxed);
}
