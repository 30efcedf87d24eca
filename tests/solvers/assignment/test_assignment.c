#include "solvers/assignment/assignment.h"

#include <float.h>

#include "common/memory.h"
#include "common/random.h"
#include "tests/support/unit.h"

enum {
    MAX_SIDE = 90,
    BRUTE_FORCE_SIDE = 7,
};

/* A cost is `huge` times the problem's unit, plus `small`; only one of them is not 0. */
struct score {
    long huge, small;
};

struct problem {
    size_t rows, columns;
    struct score scores[MAX_SIDE * MAX_SIDE];
    double costs[MAX_SIDE * MAX_SIDE];
};

typedef bool solver(const double *, size_t, size_t, uint32_t *);
static solver *const solvers[] = {cw_assignment_solve, cw_assignment_solve_exactly};

/* The solver's own allocation is replaced at link time by these, which count. */
static size_t allocations;

void *cw_alloc(size_t count, size_t size)
{
    allocations++;
    void *items = calloc(count, size);
    require(items, "out of memory");
    return items;
}

void *cw_resize(void *items, size_t count, size_t size)
{
    require(!items, "nothing here grows");
    return cw_alloc(count, size);
}

static void draw(struct problem *problem, uint64_t seed, uint32_t max_side, double unit)
{
    struct cw_random random = cw_random_stream(seed, "assignment");
    problem->rows = 1 + cw_random_below(&random, max_side);
    problem->columns = seed % 3 ? 1 + cw_random_below(&random, max_side) : problem->rows;
    uint32_t range = 2U << cw_random_below(&random, 12);
    double forbidden = cw_random_below(&random, 4) / 4.0;
    double huge = unit > 0 ? cw_random_unit(&random) : 0;
    for (size_t i = 0; i < problem->rows * problem->columns; i++) {
        struct score score = {0, (long)cw_random_below(&random, range) - (long)range / 2};
        if (cw_random_unit(&random) < huge)
            score = (struct score){seed % 2 ? 1 : (long)cw_random_below(&random, 5) - 2, 0};
        problem->scores[i] = score;
        problem->costs[i] = (double)score.huge * unit + (double)score.small / 8;
        if (cw_random_unit(&random) < forbidden)
            problem->costs[i] = CW_FORBIDDEN;
    }
}

static struct score plus(struct score a, struct score b)
{
    return (struct score){a.huge + b.huge, a.small + b.small};
}

/* Tries every set of columns for the first rows, in turn. False if no matching is full. */
static bool brute_force(const struct problem *problem, struct score *optimum)
{
    struct score best[1 << BRUTE_FORCE_SIDE] = {{0}};
    bool reached[1 << BRUTE_FORCE_SIDE] = {true}, feasible = false;
    size_t side = CW_MAX(problem->rows, problem->columns), all = (1U << side) - 1;
    for (size_t taken = 0; taken < all; taken++) {
        size_t row = (size_t)__builtin_popcountl(taken);
        for (size_t column = 0; reached[taken] && column < side; column++) {
            size_t next = taken | 1U << column, cell = row * problem->columns + column;
            bool padding = row >= problem->rows || column >= problem->columns;
            if (next == taken || (!padding && isinf(problem->costs[cell])))
                continue;
            struct score sum = padding ? best[taken] : plus(best[taken], problem->scores[cell]);
            if (!reached[next] || sum.huge < best[next].huge ||
                (sum.huge == best[next].huge && sum.small < best[next].small))
                best[next] = sum;
            reached[next] = true;
            feasible |= next == all;
        }
    }
    *optimum = best[all];
    return feasible;
}

/* Checks that an answer is a full matching of allowed pairs, and adds it up. */
static struct score score_of(const struct problem *problem, const uint32_t *answer)
{
    struct score total = {0};
    bool taken[MAX_SIDE] = {0};
    size_t pairs = 0;
    for (size_t row = 0; row < problem->rows; row++) {
        if (answer[row] == CW_UNMATCHED)
            continue;
        size_t cell = row * problem->columns + answer[row];
        require(answer[row] < problem->columns && !taken[answer[row]], "not a matching");
        require(isfinite(problem->costs[cell]), "a forbidden pair");
        taken[answer[row]] = true;
        total = plus(total, problem->scores[cell]);
        pairs++;
    }
    assert_int_equal(pairs, CW_MIN(problem->rows, problem->columns));
    return total;
}

static struct problem drawn;

TEST(agrees_with_brute_force_at_any_scale)
{
    const double units[] = {0, 0, 1e5, 1e9, 1e15, 1e18, 1e100, 1e289, DBL_MAX / 2};
    for (unsigned seed = 0; seed < 20000; seed++) {
        draw(&drawn, seed, BRUTE_FORCE_SIDE, units[seed / 6 % CW_COUNT(units)]);
        struct score optimum;
        bool feasible = brute_force(&drawn, &optimum);
        for (size_t i = 0; i < CW_COUNT(solvers); i++) {
            uint32_t answer[MAX_SIDE];
            bool solved = solvers[i](drawn.costs, drawn.rows, drawn.columns, answer);
            require(solved == feasible, "seed %u, solver %zu: wrong verdict", seed, i);
            struct score score = solved ? score_of(&drawn, answer) : optimum;
            require(score.huge == optimum.huge && score.small == optimum.small,
                    "seed %u, solver %zu: not the optimum", seed, i);
        }
    }
}

TEST(both_kinds_of_arithmetic_agree_on_larger_problems)
{
    for (unsigned seed = 0; seed < 300; seed++) {
        draw(&drawn, seed, MAX_SIDE, seed % 5 ? 0 : 1e7);
        uint32_t rounded[MAX_SIDE], exact[MAX_SIDE];
        bool solved = cw_assignment_solve(drawn.costs, drawn.rows, drawn.columns, rounded);
        assert_int_equal(
            solved, cw_assignment_solve_exactly(drawn.costs, drawn.rows, drawn.columns, exact));
        if (!solved)
            continue;
        struct score a = score_of(&drawn, rounded), b = score_of(&drawn, exact);
        require(a.huge == b.huge && a.small == b.small, "seed %u", seed);
    }
}

/* By the rearrangement inequality, products are least with the factors in opposite orders. */
TEST(products_pair_the_largest_with_the_smallest)
{
    for (size_t row = 0; row < MAX_SIDE; row++)
        for (size_t column = 0; column < MAX_SIDE; column++)
            drawn.costs[row * MAX_SIDE + column] = (double)((row + 1) * (column + 1)) / 7;
    for (size_t i = 0; i < CW_COUNT(solvers); i++) {
        uint32_t answer[MAX_SIDE];
        assert_true(solvers[i](drawn.costs, MAX_SIDE, MAX_SIDE, answer));
        for (size_t row = 0; row < MAX_SIDE; row++)
            assert_int_equal(answer[row], MAX_SIDE - 1 - row);
    }
}

TEST(near_equal_fractions_end_within_rounding_of_the_optimum)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        draw(&drawn, seed, MAX_SIDE, 0);
        size_t rows = drawn.rows, columns = drawn.columns;
        for (size_t i = 0; i < rows * columns; i++)
            drawn.costs[i] = (double)(i % 7 + 1) / 3 + (double)drawn.scores[i].small * 1e-16;
        double costs[CW_COUNT(solvers)];
        for (size_t i = 0; i < CW_COUNT(solvers); i++) {
            uint32_t answer[MAX_SIDE];
            assert_true(solvers[i](drawn.costs, rows, columns, answer));
            score_of(&drawn, answer);
            costs[i] = cw_assignment_cost(drawn.costs, rows, columns, answer);
        }
        require(costs[1] <= costs[0] && costs[0] <= costs[1] * (1 + 1e-15), "seed %u", seed);
    }
}

TEST(an_empty_side_is_fully_matched)
{
    uint32_t answer[2] = {0};
    assert_true(cw_assignment_solve(NULL, 0, 3, NULL));
    assert_true(cw_assignment_solve(NULL, 2, 0, answer));
    assert_int_equal(answer[1], CW_UNMATCHED);
}

TEST(small_problems_use_no_heap)
{
    allocations = 0;
    for (unsigned seed = 0; seed < 100; seed++) {
        uint32_t answer[MAX_SIDE];
        draw(&drawn, seed, 45, seed % 2 ? 0 : 1e300);
        cw_assignment_solve(drawn.costs, drawn.rows, drawn.columns, answer);
    }
    assert_int_equal(allocations, 0);
}

static double total_of(double a, double b, double c)
{
    return cw_assignment_cost((double[]){a, b, c}, 3, 1, (uint32_t[]){0, 0, 0});
}

TEST(the_total_is_rounded_once)
{
    assert_true(total_of(1e308, 0.1, -1e308) == 0.1);
    assert_true(total_of(-DBL_MAX, -DBL_MAX, DBL_MAX) == -DBL_MAX);
    assert_true(total_of(0x1p53, 1, DBL_TRUE_MIN) == 0x1p53 + 2);
    assert_true(total_of(0x1p53, 1, 0) == 0x1p53);
    assert_true(total_of(DBL_TRUE_MIN, DBL_TRUE_MIN, 0) == 2 * DBL_TRUE_MIN);
    assert_true(total_of(1, -1, 0) == 0);
    assert_true(total_of(1e308, 1e308, 0) == INFINITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_brute_force_at_any_scale),
        cmocka_unit_test(both_kinds_of_arithmetic_agree_on_larger_problems),
        cmocka_unit_test(products_pair_the_largest_with_the_smallest),
        cmocka_unit_test(near_equal_fractions_end_within_rounding_of_the_optimum),
        cmocka_unit_test(an_empty_side_is_fully_matched),
        cmocka_unit_test(small_problems_use_no_heap),
        cmocka_unit_test(the_total_is_rounded_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
