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

static void take_values(struct cw_board *board, const struct cw_packing *packing,
                        const double *values)
{
    for (size_t i = 0; i < packing->stations->count; i++)
        board->stations[packing->stations->items[i]].cell.links.count = 0;
    for (size_t j = 0; j < packing->choices.count; j++) {
        const struct cw_choice *choice = &packing->choices.items[j];
        if (!choice->is_ruled_out && *values++ == 1)
            CW_PUSH(board->stations[choice->station].cell.links, choice->link);
    }
}

/* More joint moves, until they stop paying. They find better plans far sooner than a search. */
static void polish(struct cw_board *board, const cw_positions *stations, uint64_t seed,
                   struct cw_deadline deadline)
{
    struct cw_random random = cw_random_stream(seed, "polish");
    cw_positions changed = {0};
    for (int idle = 0; idle < IDLE_PASSES && !cw_deadline_has_passed(deadline);) {
        struct cw_joint_pass pass = {.seed = cw_random_next(&random), .effort = POLISH_EFFORT};
        double before_bps = cw_board_throughput_bps(board, stations);
        for (size_t i = 0; i < stations->count && !cw_deadline_has_passed(deadline); i++) {
            cw_board_lead(board, stations->items[i], pass, &changed);
            cw_board_repair(board, cw_move_priced, &changed);
        }
        double gain = cw_board_throughput_bps(board, stations) - before_bps;
        idle = gain > 2 * CW_LP_TOLERANCE * before_bps ? 0 : idle + 1;
    }
    free(changed.items);
}

/* Branch and bound. Puts a better plan on the board if it finds one, and returns a bound. */
static double search(struct cw_board *board, const struct cw_packing *packing,
                     const struct cw_cells_request *request)
{
    struct cw_lp_options options = {.deadline = request->deadline,
                                    .node_limit = request->node_limit,
                                    .has_cutoff = true,
                                    .cutoff = cw_board_throughput_bps(board, packing->stations)};
    struct cw_lp lp = {0};
    struct cw_lp_answer answer = {.bound = INFINITY};
    if (!cw_deadline_has_passed(options.deadline) &&
        cw_packing_model(packing, options.deadline, &lp))
        cw_lp_solve(&lp, &options, &answer);
    if (answer.values)
        take_values(board, packing, answer.values);
    double bound_bps = answer.bound;
    cw_lp_answer_free(&answer);
    cw_lp_free(&lp);
    return bound_bps;
}

/* Improves the packing's links on the board, and returns a bound on them. */
static double close_gap(struct cw_board *board, struct cw_packing *packing,
                        const struct cw_cells_request *request)
{
    double known_bps = cw_board_throughput_bps(board, packing->stations);
    double bound_bps =
        cw_packing_bound_bps(packing, known_bps, cw_deadline_share(request->deadline, 0.8));
    if (cw_packing_is_proven(known_bps, bound_bps))
        return bound_bps;
    size_t open = 0;
    for (size_t j = 0; j < packing->choices.count; j++)
        open += !packing->choices.items[j].is_ruled_out;
    bool can_search = open <= MOST_OPEN_CHOICES;
    if (open > FEW_OPEN_CHOICES)
        polish(board, packing->stations, request->seed,
               cw_deadline_share(request->deadline, can_search ? 0.5 : 1));
    return can_search ? fmin(bound_bps, search(board, packing, request)) : bound_bps;
}

static double solve_group(struct cw_board *board, const struct cw_groups *groups, size_t group,
                          const struct cw_cells_request *request)
{
    const cw_positions *stations = &groups->members.items[group];
    double plain_bps = 0, bound_bps = INFINITY;
    bool sees_all_users = true;
    for (size_t i = 0; i < stations->count; i++) {
        const struct cw_cell *cell = &board->stations[stations->items[i]].cell;
        plain_bps += unhindered_bps(cell, &board->network->spectrum);
        sees_all_users &= cell->users.count < CW_MAX_CELL_USERS;
    }
    if (cw_packing_is_proven(cw_board_throughput_bps(board, stations), plain_bps))
        return plain_bps;
    struct cw_packing packing;
    if (cw_packing_init(&packing, board, groups, group, request->deadline))
        bound_bps = close_gap(board, &packing, request);
    cw_packing_free(&packing);
    return sees_all_users ? fmin(bound_bps, plain_bps) : plain_bps;
}

/* A bound on the stations that the cutoff left off the board: each could fill every channel at the
 * rate of the greatest gain. */
static double left_out_bps(const struct cw_board *board)
{
    const struct cw_spectrum *spectrum = &board->network->spectrum;
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    return (double)(board->network->stations.count - board->count) * spectrum->channels *
           cw_radio_rate_bps(spectrum, cw_greatest_gain(&propagation), spectrum->power_levels);
}

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    (void)error;
    struct cw_board board;
    struct cw_groups groups;
    cw_board_init_by(&board, request->network, request->cutoff);
    cw_packing_split(&board, &groups);
    struct cw_cells_request part = *request;
    struct cw_deadline deadline = cw_deadline_earlier(request->deadline, board.cutoff);
    part.deadline = cw_deadline_share(deadline, 0.5);
    cw_board_cooperate(&board, &part);
    double bound_bps = left_out_bps(&board);
    size_t stations_left = board.count;
    for (size_t i = 0; i < groups.members.count; i++) {
        size_t size = groups.members.items[i].count;
        /* Most groups need next to none of their time, so each may use well over its share. */
        double share = sqrt((double)size / (double)stations_left);
        part.deadline = cw_deadline_share(deadline, share);
        bound_bps += solve_group(&board, &groups, i, &part);
        board.is_cut_short |= cw_deadline_has_passed(part.deadline);
        stations_left -= size;
    }
    cw_board_to_plan(&board, plan);
    double plan_bps = cw_plan_throughput_bps(request->network, plan);
    plan->has_bound = true;
    plan->is_optimal = cw_packing_is_proven(plan_bps, bound_bps);
    plan->is_cut_short &= !plan->is_optimal;
    plan->bound_bps = plan->is_optimal ? plan_bps : bound_bps;
    cw_groups_free(&groups);
    cw_board_free(&board);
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
    struct cw_board board;
    struct cw_groups groups;
    struct cw_deadline none = {0};
    cw_board_init(&board, network);
    cw_packing_split(&board, &groups);
    bool fits = true;
    for (size_t i = 0; fits && i < groups.members.count; i++) {
        struct cw_packing packing;
        fits = cw_packing_init(&packing, &board, &groups, i, none) &&
               lp->columns.count + packing.choices.count <= CW_MAX_CHOICES &&
               cw_packing_model(&packing, none, lp);
        cw_packing_free(&packing);
    }
    cw_groups_free(&groups);
    cw_board_free(&board);
    return fits || cw_fail(error, CW_BAD_INPUT,
                           "the model is too large to write: at most %d columns and %d terms",
                           CW_MAX_CHOICES, CW_MAX_PACKING_TERMS);
}
