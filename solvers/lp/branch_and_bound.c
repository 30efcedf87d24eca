/* Branch and bound. lp_solve has its own, but that takes no starting solution, gives no bound when
 * it is stopped, and prunes on answers that nobody has checked. This one dives from the open node
 * with the best bound, branches on pseudo-costs, and fixes columns by their reduced costs. */
#include <string.h>

#include "common/heap.h"
#include "common/index.h"
#include "solvers/lp/relaxation.h"

#define WHOLE 1e-7 /* a value this near an integer is tried as one */

enum {
    MOST_OPEN = 50000 /* with more open nodes the search goes depth first, to bound its memory */
};

struct branch {
    uint32_t column;
    bool is_up;
    double value; /* the fraction that it cuts off */
};

struct node {
    double bound;
    size_t depth;
    struct branch path[];
};

/* The mean rise of the bound per unit that a column was pushed. */
struct history {
    double total, count;
};

struct search {
    const struct cw_lp_options *options;
    struct cw_lp_answer *answer;
    struct cw_matrix matrix;
    struct cw_relaxation relaxation;
    struct cw_lp_column *root; /* the bounds that hold at every node */
    struct history (*histories)[2], overall;
    struct cw_heap open;
    bool has_integers;
    double step;               /* every solution's cost is a multiple of this; or 0 */
    double best_cost;          /* or the cut-off */
    double unsettled;          /* the least bound of the nodes that were given up */
    enum cw_lp_status trouble; /* why they were */
};

static double rounded_up(const struct search *search, double bound)
{
    return search->step ? ceil((bound - cw_matrix_slack(bound)) / search->step) * search->step
                        : bound;
}

static bool is_hopeless(const struct search *search, double bound)
{
    return rounded_up(search, bound) >= search->best_cost - cw_matrix_slack(search->best_cost);
}

/* Rounds the integer columns, and keeps the result if it is the best yet. True if it is feasible.
 */
static bool offer(struct search *search, const double *values)
{
    const struct cw_matrix *matrix = &search->matrix;
    double *whole = cw_clone(values, matrix->column_count, sizeof *whole);
    for (size_t j = 0; j < matrix->column_count; j++)
        if (matrix->columns[j].is_integer)
            whole[j] = round(whole[j]);
    bool is_feasible = cw_matrix_admits(matrix, whole);
    double cost = cw_matrix_cost(matrix, whole);
    if (is_feasible && !is_hopeless(search, cost)) {
        search->best_cost = cost;
        free(search->answer->values);
        search->answer->values = whole;
    } else {
        free(whole);
    }
    return is_feasible;
}

static double expected_rise(const struct search *search, size_t column, bool is_up, double value)
{
    struct history history = search->histories[column][is_up];
    if (history.count == 0)
        history = search->overall;
    double mean = history.count > 0 ? history.total / history.count : 1;
    return fmax(mean, 1e-6) * (is_up ? ceil(value) - value : value - floor(value));
}

static void learn(struct search *search, struct branch branch, double rise)
{
    double push = fabs((branch.is_up ? ceil : floor)(branch.value) - branch.value);
    struct history *both[] = {&search->histories[branch.column][branch.is_up], &search->overall};
    for (size_t i = 0; push > WHOLE && i < CW_COUNT(both); i++) {
        both[i]->total += fmax(rise, 0) / push;
        both[i]->count++;
    }
}

static uint32_t choose_column(const struct search *search, double whole)
{
    uint32_t chosen = CW_NONE;
    double best = -1;
    for (uint32_t j = 0; j < search->matrix.column_count; j++) {
        double value = search->relaxation.values[j];
        if (!search->matrix.columns[j].is_integer || fabs(value - round(value)) <= whole)
            continue;
        double score =
            expected_rise(search, j, false, value) * expected_rise(search, j, true, value);
        if (score > best) {
            best = score;
            chosen = j;
        }
    }
    return chosen;
}

/* Fixes the integer columns that cannot leave their bound by 1 and still beat the best solution. */
static void fix_columns(struct search *search)
{
    for (size_t j = 0; j < search->matrix.column_count; j++) {
        struct cw_lp_column *column = &search->matrix.columns[j];
        double reduced = search->relaxation.reduced_costs[j];
        double at = reduced > 0 ? column->lower : column->upper;
        if (column->is_integer && search->relaxation.values[j] == at &&
            is_hopeless(search, search->relaxation.bound + fabs(reduced)))
            column->lower = column->upper = at;
    }
}

static void follow(struct search *search, struct branch branch)
{
    struct cw_lp_column *column = &search->matrix.columns[branch.column];
    if (branch.is_up)
        column->lower = fmax(column->lower, ceil(branch.value));
    else
        column->upper = fmin(column->upper, floor(branch.value));
}

static struct node *child_of(const struct node *parent, struct branch branch)
{
    size_t size = sizeof *parent + parent->depth * sizeof branch;
    struct node *child = memcpy(cw_alloc(1, size + sizeof branch), parent, size);
    child->path[child->depth++] = branch;
    return child;
}

static void postpone(struct search *search, struct node *node)
{
    int64_t rank = search->open.tree.count < MOST_OPEN
                       ? (int64_t)fmax(fmin(node->bound * 1e6, 1e18), -1e18)
                       : INT64_MIN / 2 - (int64_t)node->depth;
    cw_heap_push(&search->open, rank, node);
}

static struct node *give_up(struct search *search, const struct node *node, enum cw_lp_status why)
{
    search->unsettled = fmin(search->unsettled, node->bound);
    if (search->trouble != CW_LP_STOPPED)
        search->trouble = why;
    return NULL;
}

static bool is_at_limit(const struct search *search)
{
    return (search->options->node_limit && search->answer->nodes >= search->options->node_limit) ||
           cw_deadline_has_passed(search->options->deadline);
}

/* Solves a node whose bounds are in place. Returns the child to dive into, if it has any. */
static struct node *visit(struct search *search, struct node *node)
{
    struct cw_relaxation *relaxation = &search->relaxation;
    if (is_at_limit(search))
        return give_up(search, node, CW_LP_STOPPED);
    search->answer->nodes++;
    enum cw_lp_status status = cw_relaxation_solve(relaxation);
    if (status != CW_LP_OPTIMAL)
        return status == CW_LP_INFEASIBLE ? NULL : give_up(search, node, status);
    if (node->depth > 0)
        learn(search, node->path[node->depth - 1], relaxation->bound - node->bound);
    else
        cw_simplex_save_basis(relaxation->simplex, search->answer);
    node->bound = fmax(node->bound, relaxation->bound);
    bool can_round = offer(search, relaxation->values);
    if (is_hopeless(search, node->bound))
        return NULL;
    uint32_t column = choose_column(search, WHOLE);
    if (column == CW_NONE && (column = choose_column(search, 0)) == CW_NONE)
        return can_round ? NULL : give_up(search, node, CW_LP_FAILED);
    fix_columns(search);
    if (node->depth == 0)
        memcpy(search->root, search->matrix.columns,
               search->matrix.column_count * sizeof *search->root);
    double value = relaxation->values[column];
    /* Among binaries a 1 settles much and a 0 little, so dives lean upwards. */
    struct branch branch = {column, value - floor(value) > 0.2, value};
    postpone(search, child_of(node, (struct branch){column, !branch.is_up, value}));
    follow(search, branch);
    return child_of(node, branch);
}

static void explore(struct search *search, struct node *node)
{
    if (search->trouble != CW_LP_STOPPED && !is_hopeless(search, node->bound)) {
        memcpy(search->matrix.columns, search->root,
               search->matrix.column_count * sizeof *search->root);
        for (size_t i = 0; i < node->depth; i++)
            follow(search, node->path[i]);
    }
    while (node) {
        struct node *child = is_hopeless(search, node->bound) ? NULL : visit(search, node);
        free(node);
        node = child;
    }
}

static void prepare(struct search *search, const struct cw_lp *lp)
{
    struct cw_matrix *matrix = &search->matrix;
    bool has_whole_costs = true;
    cw_matrix_init(matrix, lp);
    for (size_t j = 0; j < matrix->column_count; j++) {
        struct cw_lp_column *column = &matrix->columns[j];
        column->is_integer &= !search->options->relaxes;
        if (column->is_integer) {
            column->lower = ceil(column->lower);
            column->upper = floor(column->upper);
            search->has_integers = true;
        }
        has_whole_costs &= column->cost == (column->is_integer ? round(column->cost) : 0);
    }
    cw_matrix_normalise(matrix);
    search->step = has_whole_costs ? 1 / fabs(matrix->cost_unit) : 0;
    search->root = cw_clone(matrix->columns, matrix->column_count, sizeof *search->root);
    search->histories = cw_alloc(matrix->column_count, sizeof *search->histories);
    if (search->options->has_cutoff)
        search->best_cost = search->options->cutoff / matrix->cost_unit;
    cw_relaxation_init(&search->relaxation, matrix, search->options->deadline);
    cw_simplex_load_basis(search->relaxation.simplex, search->answer);
}

/* Takes the start, and returns the root with the bound that the columns' own bounds give. */
static struct node *begin(struct search *search)
{
    struct cw_relaxation *relaxation = &search->relaxation;
    struct node *root = cw_alloc(1, sizeof *root);
    root->bound = cw_matrix_bound(&search->matrix, relaxation->duals, relaxation->reduced_costs);
    if (search->options->start) {
        for (size_t j = 0; j < search->matrix.column_count; j++)
            relaxation->values[j] = search->options->start[j] / search->matrix.column_units[j];
        offer(search, relaxation->values);
    }
    return root;
}

static void conclude(const struct search *search, struct cw_lp_answer *answer)
{
    const struct cw_matrix *matrix = &search->matrix;
    if (search->trouble == CW_LP_OPTIMAL || is_hopeless(search, search->unsettled))
        answer->status = answer->values ? CW_LP_OPTIMAL : CW_LP_INFEASIBLE;
    else if (search->trouble == CW_LP_STOPPED && answer->values)
        answer->status = CW_LP_FEASIBLE;
    else
        answer->status = search->trouble;
    answer->bound =
        fmin(rounded_up(search, search->unsettled), search->best_cost) * matrix->cost_unit;
    answer->objective = answer->values ? search->best_cost * matrix->cost_unit : NAN;
    for (size_t j = 0; answer->values && j < matrix->column_count; j++)
        answer->values[j] *= matrix->column_units[j];
    if (answer->status != CW_LP_OPTIMAL || search->has_integers)
        return;
    answer->duals = cw_clone(search->relaxation.duals, matrix->row_count, sizeof *answer->duals);
    for (size_t i = 0; i < matrix->row_count; i++)
        answer->duals[i] *= matrix->cost_unit / matrix->row_units[i];
}

enum cw_lp_status cw_lp_solve(const struct cw_lp *lp, const struct cw_lp_options *options,
                              struct cw_lp_answer *answer)
{
    struct search search = {
        .options = options, .answer = answer, .best_cost = INFINITY, .unsettled = INFINITY};
    struct cw_lp_answer old = {.values = answer->values, .duals = answer->duals};
    answer->values = answer->duals = NULL;
    answer->nodes = 0;
    prepare(&search, lp);
    postpone(&search, begin(&search));
    cw_lp_answer_free(&old); /* only now: its values may be the start */
    for (struct cw_heap_item item; cw_heap_pop(&search.open, INT64_MAX, &item);)
        explore(&search, item.value);
    conclude(&search, answer);
    cw_heap_free(&search.open);
    cw_relaxation_free(&search.relaxation);
    cw_matrix_free(&search.matrix);
    free(search.histories);
    free(search.root);
    return answer->status;
}
