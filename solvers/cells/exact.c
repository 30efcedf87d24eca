#include "solvers/cells/exact.h"

#include "common/random.h"
#include "solvers/cells/cooperative.h"
#include "solvers/cells/packing.h"

enum {
    PRACTICAL_LINKS = 1500,    /* station and user in reach, times channels, times levels */
    FEW_OPEN_CHOICES = 400,    /* these are searched at once */
    MOST_OPEN_CHOICES = 30000, /* with more, the simplex method gets nowhere */
    IDLE_PASSES = 10,
    POLISH_EFFORT = 16 * CW_JOINT_EFFORT,
};

static int greatest_first(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* What a cell would carry with its nearest users at full power and nobody in its way. */
static double unhindered_bps(const struct cw_cell *cell, const struct cw_spectrum *spectrum)
{
    double gains[CW_MAX_CELL_USERS], total_bps = 0;
    for (size_t i = 0; i < cell->users.count; i++)
        gains[i] = cell->users.items[i].gain;
    cw_sort(gains, cell->users.count, sizeof *gains, greatest_first);
    for (size_t i = 0; i < CW_MIN(cell->users.count, spectrum->channels); i++)
        total_bps += cw_radio_rate_bps(spectrum, gains[i], spectrum->power_levels);
    return total_bps;
}

static void take_values(struct cw_central *central, const struct cw_packing *packing,
                        const double *values)
{
    for (size_t i = 0; i < packing->stations->count; i++)
        central->stations[packing->stations->items[i]].cell.links.count = 0;
    for (size_t j = 0; j < packing->choices.count; j++) {
        const struct cw_choice *choice = &packing->choices.items[j];
        if (!choice->is_ruled_out && *values++ == 1)
            CW_PUSH(central->stations[choice->station].cell.links, choice->link);
    }
}

/* More joint moves, until they stop paying. They find better plans far sooner than a search. */
static void polish(struct cw_central *central, const cw_positions *stations, uint64_t seed,
                   struct cw_deadline deadline)
{
    struct cw_random random = cw_random_stream(seed, "polish");
    CW_SCRATCH cw_positions changed = {0};
    for (int idle = 0; idle < IDLE_PASSES && !cw_deadline_has_passed(deadline);) {
        struct cw_joint_pass pass = {.seed = cw_random_next(&random), .effort = POLISH_EFFORT};
        double before_bps = cw_central_throughput_bps(central, stations);
        for (size_t i = 0; i < stations->count && !cw_deadline_has_passed(deadline); i++) {
            cw_central_lead(central, stations->items[i], pass, &changed);
            cw_central_repair(central, cw_move_priced, &changed);
        }
        double gain = cw_central_throughput_bps(central, stations) - before_bps;
        idle = gain > 2 * CW_LP_TOLERANCE * before_bps ? 0 : idle + 1;
    }
}

/* Branch and bound. Puts a better plan in `central` if it finds one, and returns a bound.
 */
static double search(struct cw_central *central, const struct cw_packing *packing,
                     const struct cw_cells_request *request)
{
    struct cw_lp_options options = {.deadline = request->deadline,
                                    .node_limit = request->node_limit,
                                    .has_cutoff = true,
                                    .cutoff =
                                        cw_central_throughput_bps(central, packing->stations)};
    CW_SCOPED(cw_lp) lp = {0};
    CW_SCOPED(cw_lp_answer) answer = {.bound = INFINITY};
    if (!cw_deadline_has_passed(options.deadline) &&
        cw_packing_model(packing, options.deadline, &lp))
        cw_lp_solve(&lp, &options, &answer);
    if (answer.values)
        take_values(central, packing, answer.values);
    return answer.bound;
}

/* Improves the packing's links in `central`, and returns a bound on them. */
static double close_gap(struct cw_central *central, struct cw_packing *packing,
                        const struct cw_cells_request *request)
{
    double known_bps = cw_central_throughput_bps(central, packing->stations);
    double bound_bps =
        cw_packing_bound_bps(packing, known_bps, cw_deadline_share(request->deadline, 0.8));
    if (cw_packing_is_proven(known_bps, bound_bps))
        return bound_bps;
    size_t open = 0;
    for (size_t j = 0; j < packing->choices.count; j++)
        open += !packing->choices.items[j].is_ruled_out;
    bool can_search = open <= MOST_OPEN_CHOICES;
    if (open > FEW_OPEN_CHOICES)
        polish(central, packing->stations, request->seed,
               cw_deadline_share(request->deadline, can_search ? 0.5 : 1));
    return can_search ? fmin(bound_bps, search(central, packing, request)) : bound_bps;
}

static double solve_group(struct cw_central *central, const struct cw_groups *groups, size_t group,
                          const struct cw_cells_request *request)
{
    const cw_positions *stations = &groups->members.items[group];
    double plain_bps = 0, bound_bps = INFINITY;
    bool sees_all_users = true;
    for (size_t i = 0; i < stations->count; i++) {
        const struct cw_cell *cell = &central->stations[stations->items[i]].cell;
        plain_bps += unhindered_bps(cell, &central->network->spectrum);
        sees_all_users &= cell->users.count < CW_MAX_CELL_USERS;
    }
    if (cw_packing_is_proven(cw_central_throughput_bps(central, stations), plain_bps))
        return plain_bps;
    struct cw_packing packing;
    if (cw_packing_init(&packing, central, groups, group, request->deadline))
        bound_bps = close_gap(central, &packing, request);
    cw_packing_free(&packing);
    return sees_all_users ? fmin(bound_bps, plain_bps) : plain_bps;
}

/* A bound on the stations that the cutoff left out: each could fill every channel
 * at the rate of the greatest gain. */
static double left_out_bps(const struct cw_central *central)
{
    const struct cw_spectrum *spectrum = &central->network->spectrum;
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    return (double)(central->network->stations.count - central->count) * spectrum->channels *
           cw_radio_rate_bps(spectrum, cw_greatest_gain(&propagation), spectrum->power_levels);
}

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    (void)error;
    CW_SCOPED(cw_central) central;
    CW_SCOPED(cw_groups) groups;
    cw_central_init_by(&central, request->network, request->cutoff);
    cw_packing_split(&central, &groups);
    struct cw_cells_request part = *request;
    struct cw_deadline deadline = cw_deadline_earlier(request->deadline, central.cutoff);
    part.deadline = cw_deadline_share(deadline, 0.5);
    cw_central_cooperate(&central, &part);
    double bound_bps = left_out_bps(&central);
    size_t stations_left = central.count;
    for (size_t i = 0; i < groups.members.count; i++) {
        size_t size = groups.members.items[i].count;
        /* Most groups need next to none of their time, so each may use well over its share. */
        double share = sqrt((double)size / (double)stations_left);
        part.deadline = cw_deadline_share(deadline, share);
        bound_bps += solve_group(&central, &groups, i, &part);
        central.is_cut_short |= cw_deadline_has_passed(part.deadline);
        stations_left -= size;
    }
    cw_central_to_plan(&central, plan);
    double plan_bps = cw_plan_throughput_bps(request->network, plan);
    plan->has_bound = true;
    plan->is_optimal = cw_packing_is_proven(plan_bps, bound_bps);
    plan->is_cut_short &= !plan->is_optimal;
    plan->bound_bps = plan->is_optimal ? plan_bps : bound_bps;
    return true;
}

const struct cw_cells_solver cw_cells_exact = {"exact", solve};

bool cw_cells_exact_is_practical(const struct cw_network *network)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    size_t most = PRACTICAL_LINKS / ((size_t)spectrum->channels * spectrum->power_levels);
    return cw_network_count_in_reach(network, most) <= most;
}

bool cw_cells_exact_model(const struct cw_network *network, struct cw_lp *lp,
                          struct cw_error *error)
{
    CW_SCOPED(cw_central) central;
    CW_SCOPED(cw_groups) groups;
    struct cw_deadline none = {0};
    cw_central_init(&central, network);
    cw_packing_split(&central, &groups);
    bool fits = true;
    for (size_t i = 0; fits && i < groups.members.count; i++) {
        CW_SCOPED(cw_packing) packing;
        fits = cw_packing_init(&packing, &central, &groups, i, none) &&
               lp->columns.count + packing.choices.count <= CW_MAX_CHOICES &&
               cw_packing_model(&packing, none, lp);
    }
    return fits || cw_fail(error, CW_BAD_INPUT,
                           "the model is too large to write: at most %d columns and %d terms",
                           CW_MAX_CHOICES, CW_MAX_PACKING_TERMS);
}
