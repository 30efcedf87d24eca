/* SM-TSS by column generation. The master programme covers the needs with the groups found so far,
 * and its duals price the jobs. Greedy fills look for a group worth more than its slot, and when
 * they find none an exact search does, which also proves the bound. The integer frame comes from
 * diving: keep the whole slots of the master's answer, and solve again for what is left. */
#include "common/random.h"
#include "solvers/schedule/frame.h"

#define MASTER_WORK 5e11 /* in rows squared times terms, over all solves */
#define PRICING_WORK 1e9 /* as cw_slot_fill_best counts it */
#define WORTH (1 + 1e-6) /* what a group's prices must pass */
#define LEAST_PRICE 1e-9

enum {
    MOST_JOBS = 400, /* beyond them one solve takes too long, and the greedy frame stands */
    FILLS = 40,      /* in a round */
    DIVE_ROUNDS = 3, /* after each step of the dive */
    SMALL_JOBS = 40, /* up to these, the integer programme has the last word */
    SMALL_NODES = 200,
};

struct master {
    const struct cw_frame *frame;
    struct cw_tdma_schedule *best;
    cw_link_groups groups; /* by column; rows are by job */
    struct cw_index known;
    struct cw_lp lp;
    struct cw_lp_answer answer;
    struct cw_lp_options options;
    struct cw_open_slot slot;
    struct cw_ranked *order;
    double *prices;
    struct cw_random random;
    double work_left, pricing_work_left;
};

/* Returns whether the slot's group was new. */
static bool add_column(struct master *master)
{
    const struct cw_open_slot *slot = &master->slot;
    uint64_t key = 0;
    for (size_t i = 0; i < slot->members.count; i++)
        key += cw_mix(slot->members.items[i].job + 1);
    if (cw_index_get(&master->known, key) != CW_NONE)
        return false;
    uint32_t column = cw_lp_add_column(&master->lp, (struct cw_lp_column){1, 0, INFINITY, true},
                                       "group_%zu", master->groups.count);
    for (size_t i = 0; i < slot->members.count; i++)
        cw_lp_add_term(&master->lp, slot->members.items[i].job, column, 1);
    cw_index_put(&master->known, key, column);
    CW_PUSH(master->groups, cw_slot_group(slot));
    return true;
}

/* Jobs that are free today may not be tomorrow, so a group takes all that fit, the needy likelier.
 */
static bool top_up_and_add(struct master *master)
{
    for (uint32_t job = 0; job < master->frame->job_count; job++)
        master->order[job] = (struct cw_ranked){
            sqrt(master->lp.rows.items[job].limit) * cw_random_unit(&master->random), job};
    cw_slot_fill(&master->slot, master->order, master->frame->job_count);
    return add_column(master);
}

static bool fill_greedily(struct master *master, double noise)
{
    size_t count = master->slot.members.count = 0;
    for (uint32_t job = 0; job < master->frame->job_count; job++)
        if (master->prices[job] > 0)
            master->order[count++] = (struct cw_ranked){
                master->prices[job] * (1 - noise * cw_random_unit(&master->random)), job};
    cw_slot_fill(&master->slot, master->order, count);
    double total = 0;
    for (size_t i = 0; i < master->slot.members.count; i++)
        total += master->prices[master->slot.members.items[i].job];
    return total > WORTH && top_up_and_add(master);
}

/* No slot earns more than the best at these prices, and the needs must all be earned (Farley). */
static bool fill_exactly(struct master *master, double share_of_work)
{
    const struct cw_frame *frame = master->frame;
    double granted = master->pricing_work_left * share_of_work, left = granted, owed = 0;
    master->slot.members.count = 0;
    double most = cw_slot_fill_best(&master->slot, master->prices, 1 + 1e-9, &left);
    master->pricing_work_left -= granted - left;
    for (uint32_t job = 0; job < frame->job_count; job++)
        owed += master->prices[job] * (double)frame->needs[job];
    uint64_t bound = (uint64_t)ceil(owed / most * (1 - 1e-12));
    master->best->bound = CW_MAX(master->best->bound, bound);
    return master->slot.members.count > 0 && top_up_and_add(master);
}

static bool solve(struct master *master)
{
    double rows = (double)master->lp.rows.count;
    master->work_left -= rows * rows * (double)master->lp.terms.count;
    /* Copies, or the analyser takes the whole master to be constant. */
    struct cw_lp lp = master->lp;
    struct cw_lp_options options = master->options;
    if (master->work_left <= 0 || cw_lp_solve(&lp, &options, &master->answer) != CW_LP_OPTIMAL) {
        master->best->stopped = true;
        return false;
    }
    for (uint32_t job = 0; job < master->frame->job_count; job++) {
        double dual = master->answer.duals[job];
        master->prices[job] = dual > LEAST_PRICE && master->lp.rows.items[job].limit > 0 ? dual : 0;
    }
    return true;
}

static uint64_t fewest_slots(const struct master *master)
{
    return (uint64_t)ceil(master->answer.objective * (1 - 1e-7));
}

static bool add_greedy_columns(struct master *master)
{
    bool added = false;
    for (int i = 0; i < FILLS; i++)
        added |= fill_greedily(master, (double)i / FILLS);
    return added;
}

static void generate_columns(struct master *master)
{
    double reserve = master->work_left * 0.4;
    while (solve(master) && fewest_slots(master) > master->best->bound) {
        bool is_last =
            master->work_left < reserve || cw_deadline_has_passed(master->options.deadline);
        bool added = !is_last && add_greedy_columns(master);
        if (!added && (!fill_exactly(master, is_last ? 1 : 0.3) || is_last)) {
            master->best->stopped |= is_last && fewest_slots(master) > master->best->bound;
            return;
        }
    }
}

/* Completes a partial frame greedily, and keeps it if it is the shortest yet. */
static void offer(struct master *master, const uint64_t *slots, size_t count)
{
    const struct cw_frame *frame = master->frame;
    CW_SCRATCH uint64_t *left = cw_clone(frame->needs, frame->job_count, sizeof *left);
    struct cw_tdma_schedule trial = {.bound = master->best->bound,
                                     .stopped = master->best->stopped};
    for (size_t i = 0; i < count; i++)
        cw_schedule_append(frame, &master->groups.items[i], slots[i], left, &trial);
    for (uint32_t job = 0; job < frame->job_count; job++)
        master->lp.rows.items[job].limit = (double)left[job];
    cw_schedule_greedily(frame, left, master->options.deadline, &trial);
    bool is_shorter = trial.length < master->best->length;
    cw_tdma_schedule_free(is_shorter ? master->best : &trial);
    if (is_shorter)
        *master->best = trial;
}

/* Adds the answer's whole slots to `slots`, or else one of its largest fraction. Returns how many.
 */
static uint64_t round_down(const double *values, size_t count, uint64_t *slots)
{
    uint64_t total = 0;
    size_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t whole = (uint64_t)(values[i] + 1e-6);
        slots[i] += whole;
        total += whole;
        largest = values[i] > values[largest] ? i : largest;
    }
    slots[largest] += total == 0;
    return CW_MAX(total, 1);
}

static void dive(struct master *master)
{
    CW_SCRATCH CW_LIST(uint64_t) slots = {0};
    uint64_t fixed = 0;
    while (master->best->length > master->best->bound && solve(master)) {
        bool solved = true;
        for (int round = 0;
             solved && round < DIVE_ROUNDS && fixed + fewest_slots(master) > master->best->bound &&
             add_greedy_columns(master);
             round++)
            solved = solve(master);
        if (!solved || fewest_slots(master) == 0 ||
            fixed + fewest_slots(master) >= master->best->length)
            break;
        CW_RESERVE(slots, slots.count = master->groups.count);
        fixed += round_down(master->answer.values, slots.count, slots.items);
        offer(master, slots.items, slots.count);
    }
}

static void set_needs(struct master *master)
{
    for (uint32_t job = 0; job < master->frame->job_count; job++)
        master->lp.rows.items[job].limit = (double)master->frame->needs[job];
}

static void solve_in_integers(struct master *master)
{
    struct cw_lp_options options = {.deadline = master->options.deadline,
                                    .node_limit = SMALL_NODES,
                                    .has_cutoff = true,
                                    .cutoff = (double)master->best->length - 0.5};
    CW_SCOPED(cw_lp_answer) answer = {0};
    set_needs(master);
    cw_lp_solve(&master->lp, &options, &answer);
    if (answer.values) {
        CW_SCRATCH uint64_t *slots = cw_alloc(master->groups.count, sizeof *slots);
        round_down(answer.values, master->groups.count, slots);
        offer(master, slots, master->groups.count);
    }
}

static void start_from_best(struct master *master)
{
    const struct cw_frame *frame = master->frame;
    for (uint32_t job = 0; job < frame->job_count; job++) {
        const struct cw_radio_link *link = &frame->graph->links[frame->links[job]];
        cw_lp_add_row(&master->lp, CW_LP_AT_LEAST, (double)frame->needs[job], "link_%u_%u",
                      link->from, link->to);
    }
    for (size_t i = 0; i < master->best->groups.count; i++) {
        const struct cw_link_group *group = &master->best->groups.items[i];
        master->slot.members.count = 0;
        for (size_t k = 0; k < group->members.count; k++)
            cw_slot_add(&master->slot, frame->job_of[group->members.items[k].link],
                        group->members.items[k].channel);
        top_up_and_add(master);
    }
}

void cw_schedule_improve(const struct cw_frame *frame, const struct cw_routing_request *request,
                         struct cw_tdma_schedule *schedule)
{
    double effort = frame->graph->settings.effort;
    struct master master = {.frame = frame,
                            .best = schedule,
                            .options = {cw_deadline_share(request->deadline, 0.6), .relaxes = true},
                            .slot.frame = frame,
                            .order = cw_alloc(frame->job_count, sizeof *master.order),
                            .prices = cw_alloc(frame->job_count, sizeof(double)),
                            .random = cw_random_stream(1, "schedule"),
                            .work_left = MASTER_WORK * effort,
                            .pricing_work_left = PRICING_WORK * effort};
    if (frame->job_count > MOST_JOBS * sqrt(effort))
        master.work_left = 0;
    CW_RESERVE(master.lp.rows, frame->job_count);
    /* With no time to solve the programme, only a caller who wants it written needs it built. */
    if (!request->model && cw_deadline_has_passed(request->deadline))
        master.work_left = 0;
    if (request->model || master.work_left > 0)
        start_from_best(&master);
    if (schedule->length > schedule->bound)
        generate_columns(&master);
    master.options.deadline = request->deadline;
    dive(&master);
    if (schedule->length > schedule->bound && frame->job_count <= SMALL_JOBS &&
        master.groups.count > 0)
        solve_in_integers(&master);
    schedule->stopped &= schedule->length > schedule->bound;
    set_needs(&master);
    if (request->model)
        *request->model = master.lp;
    else
        cw_lp_free(&master.lp);
    cw_tdma_schedule_free(&(struct cw_tdma_schedule){.groups = master.groups});
    cw_index_free(&master.known);
    cw_lp_answer_free(&master.answer);
    free(master.slot.members.items);
    free(master.order);
    free(master.prices);
}
