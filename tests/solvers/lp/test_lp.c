#include "common/random.h"
#include "solvers/lp/lp.h"
#include "tests/support/unit.h"

static const struct cw_lp_options to_the_end;

static cw_time ticks;

static cw_time tick(void)
{
    return ticks++;
}

typedef double row_factors[8];

static void add_row(struct cw_lp *lp, const row_factors factors, enum cw_lp_sense sense,
                    double limit)
{
    uint32_t row = cw_lp_add_row(lp, sense, limit, "row");
    for (uint32_t j = 0; j < CW_MIN(lp->columns.count, 8); j++)
        cw_lp_add_term(lp, row, j, factors[j]);
}

static void expect(struct cw_lp *lp, enum cw_lp_status status)
{
    struct cw_lp_answer answer = {0};
    assert_int_equal(cw_lp_solve(lp, &to_the_end, &answer), status);
    cw_lp_answer_free(&answer);
}

TEST(values_and_duals_come_in_the_models_own_units)
{
    struct cw_lp lp = {.maximises = true};
    struct cw_lp_answer answer = {0};
    cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(3e6), "x");
    cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(5), "y in millionths");
    add_row(&lp, (row_factors){1, 0}, CW_LP_AT_MOST, 4);
    add_row(&lp, (row_factors){0, 2e-20}, CW_LP_AT_MOST, 12e-14);
    add_row(&lp, (row_factors){-3, -2e-6}, CW_LP_AT_LEAST, -18);
    assert_int_equal(cw_lp_solve(&lp, &to_the_end, &answer), CW_LP_OPTIMAL);
    assert_near(answer.objective, 36e6, 1e-2);
    assert_near(answer.bound, 36e6, 1e-2);
    assert_near(answer.values[0], 2, 1e-9);
    assert_near(answer.values[1], 6e6, 1e-3);
    assert_near(answer.duals[0], 0, 1e-3);
    assert_near(answer.duals[1], 1.5e20, 1e11);
    assert_near(answer.duals[2], -1e6, 1e-3);
    cw_lp_answer_free(&answer);
    cw_lp_free(&lp);
}

TEST(statuses_are_told_apart)
{
    struct cw_lp lp = {0};
    expect(&lp, CW_LP_OPTIMAL);
    cw_lp_add_row(&lp, CW_LP_AT_LEAST, 1e-15, "empty");
    expect(&lp, CW_LP_INFEASIBLE);
    cw_lp_free(&lp);

    cw_lp_add_column(&lp, CW_LP_NONNEGATIVE(-1), "x");
    expect(&lp, CW_LP_UNBOUNDED);
    cw_lp_add_column(&lp, (struct cw_lp_column){0, -INFINITY, INFINITY, false}, "y");
    add_row(&lp, (row_factors){1, 1}, CW_LP_EQUAL, -1);
    expect(&lp, CW_LP_UNBOUNDED);
    add_row(&lp, (row_factors){0, 1}, CW_LP_AT_LEAST, -3);
    expect(&lp, CW_LP_OPTIMAL);
    add_row(&lp, (row_factors){2, 0}, CW_LP_EQUAL, 1);
    expect(&lp, CW_LP_OPTIMAL);
    lp.columns.items[0].is_integer = true;
    expect(&lp, CW_LP_INFEASIBLE);
    cw_lp_free(&lp);
}

enum {
    COLUMNS = 7,
    ROWS = 5,
    CHOICES = 3, /* each column is -1, 0 or 1 */
};

/* Rows have sizes from a radio gain's to a bit rate's. */
static struct cw_lp random_model(struct cw_random *random)
{
    struct cw_lp lp = {.maximises = cw_random_below(random, 2)};
    bool is_whole = cw_random_below(random, 2);
    for (int j = 0; j < COLUMNS; j++) {
        double cost = cw_random_between(random, -9, 9);
        cw_lp_add_column(&lp, (struct cw_lp_column){is_whole ? round(cost) : cost, -1, 1, true},
                         "x");
    }
    for (int i = 0; i < ROWS; i++) {
        row_factors factors = {0};
        double unit = pow(10, cw_random_between(random, -16, 8));
        for (int j = 0; j < COLUMNS; j++)
            factors[j] = unit * round(cw_random_between(random, -5, 5));
        add_row(&lp, factors, cw_random_below(random, i ? 2 : 3),
                unit * round(cw_random_between(random, -9, 9)));
    }
    return lp;
}

/* The objective, made one to minimise; infinite if a row is broken. */
static double judge(const struct cw_lp *lp, const double *values)
{
    double sums[ROWS] = {0}, slacks[ROWS] = {0}, cost = 0;
    for (size_t t = 0; t < lp->terms.count; t++) {
        struct cw_lp_term term = lp->terms.items[t];
        sums[term.row] += term.factor * values[term.column];
        slacks[term.row] += 1e-9 * fabs(term.factor);
    }
    for (int i = 0; i < ROWS; i++) {
        struct cw_lp_row row = lp->rows.items[i];
        if ((row.sense != CW_LP_AT_LEAST && sums[i] > row.limit + slacks[i]) ||
            (row.sense != CW_LP_AT_MOST && sums[i] < row.limit - slacks[i]))
            return INFINITY;
    }
    for (int j = 0; j < COLUMNS; j++)
        cost += lp->columns.items[j].cost * values[j];
    return lp->maximises ? -cost : cost;
}

static double brute_force(const struct cw_lp *lp)
{
    double best = INFINITY, values[COLUMNS];
    for (int code = 0; code < pow(CHOICES, COLUMNS); code++) {
        for (int j = 0, rest = code; j < COLUMNS; j++, rest /= CHOICES)
            values[j] = rest % CHOICES - 1;
        best = fmin(best, judge(lp, values));
    }
    return best;
}

TEST(integer_optima_match_brute_force_and_bounds_hold_at_any_stop)
{
    int seen[CW_LP_FAILED + 1] = {0};
    for (uint32_t seed = 0; seed < 600; seed++) {
        struct cw_random random = cw_random_stream(seed, "lp");
        struct cw_lp lp = random_model(&random);
        struct cw_lp_answer answer = {0};
        double best = brute_force(&lp), sign = lp.maximises ? -1 : 1;
        struct cw_lp_options early = {.deadline = {tick, ticks + cw_random_below(&random, 200)}};
        seen[cw_lp_solve(&lp, &early, &answer)]++;
        require(sign * answer.bound <= best + 1e-6, "seed %u: the bound is wrong", seed);
        if (answer.values)
            assert_near(judge(&lp, answer.values), sign * answer.objective, 1e-9);
        cw_lp_solve(&lp, &(struct cw_lp_options){.start = answer.values}, &answer);
        require(answer.status == (isinf(best) ? CW_LP_INFEASIBLE : CW_LP_OPTIMAL),
                "seed %u: status %d", seed, answer.status);
        if (answer.values)
            assert_near(judge(&lp, answer.values), best, 1e-6);
        cw_lp_answer_free(&answer);
        cw_lp_free(&lp);
    }
    assert_true(seen[CW_LP_FEASIBLE] && seen[CW_LP_STOPPED] && seen[CW_LP_INFEASIBLE]);
    assert_int_equal(seen[CW_LP_FAILED], 0);
}

TEST(a_start_is_checked_and_a_cutoff_must_be_beaten)
{
    struct cw_lp lp = {.maximises = true};
    struct cw_lp_answer answer = {0};
    for (int j = 0; j < 3; j++)
        cw_lp_add_column(&lp, CW_LP_BINARY(4 + j), "x");
    add_row(&lp, (row_factors){2, 2, 2}, CW_LP_AT_MOST, 5);
    struct cw_lp_options late = {.deadline = {tick, 0}, .start = (double[]){1, 1, 0}};
    assert_int_equal(cw_lp_solve(&lp, &late, &answer), CW_LP_FEASIBLE);
    assert_true(answer.objective == 9 && answer.bound == 15);
    late.start = (double[]){1, 1, 1};
    assert_int_equal(cw_lp_solve(&lp, &late, &answer), CW_LP_STOPPED);
    assert_int_equal(cw_lp_solve(&lp, &(struct cw_lp_options){.node_limit = 1}, &answer),
                     CW_LP_STOPPED);
    assert_true(answer.bound == 13);
    struct cw_lp_options cut = {.has_cutoff = true, .cutoff = 11};
    assert_int_equal(cw_lp_solve(&lp, &cut, &answer), CW_LP_INFEASIBLE);
    cut.cutoff = 10.5;
    assert_int_equal(cw_lp_solve(&lp, &cut, &answer), CW_LP_OPTIMAL);
    assert_true(answer.objective == 11 && !answer.duals);
    cw_lp_answer_free(&answer);
    cw_lp_free(&lp);
}

/* Chvatal's cutting-stock example, whose relaxation needs 452.25 rolls. */
TEST(columns_can_be_generated_from_the_duals)
{
    static const int widths[] = {45, 36, 31, 14}, demands[] = {97, 610, 395, 211};
    struct cw_lp master = {0}, pattern = {.maximises = true};
    struct cw_lp_answer rolls = {0}, best = {0};
    cw_lp_add_row(&pattern, CW_LP_AT_MOST, 100, "width");
    for (uint32_t i = 0; i < 4; i++) {
        cw_lp_add_row(&master, CW_LP_AT_LEAST, demands[i], "demand");
        cw_lp_add_term(&master, i, cw_lp_add_column(&master, CW_LP_NONNEGATIVE(1), "single"), 1);
        cw_lp_add_column(&pattern, (struct cw_lp_column){0, 0, INFINITY, true}, "pieces");
        cw_lp_add_term(&pattern, 0, i, widths[i]);
    }
    do {
        assert_int_equal(cw_lp_solve(&master, &to_the_end, &rolls), CW_LP_OPTIMAL);
        for (uint32_t i = 0; i < 4; i++)
            pattern.columns.items[i].cost = rolls.duals[i];
        assert_int_equal(cw_lp_solve(&pattern, &to_the_end, &best), CW_LP_OPTIMAL);
        uint32_t column = cw_lp_add_column(&master, CW_LP_NONNEGATIVE(1), "pattern");
        for (uint32_t i = 0; i < 4; i++)
            cw_lp_add_term(&master, i, column, best.values[i]);
    } while (best.objective > 1 + 1e-6);
    assert_near(rolls.objective, 452.25, 1e-6);
    cw_lp_answer_free(&rolls);
    cw_lp_answer_free(&best);
    cw_lp_free(&master);
    cw_lp_free(&pattern);
}

TEST(mps_has_safe_names_merged_terms_and_explicit_bounds)
{
    struct cw_lp lp = {.maximises = true};
    cw_lp_add_column(&lp, (struct cw_lp_column){2, 0, INFINITY, true}, "a b");
    cw_lp_add_column(&lp, (struct cw_lp_column){0, -INFINITY, -1.5, false}, "a$b");
    add_row(&lp, (row_factors){1, -1}, CW_LP_AT_MOST, 7);
    cw_lp_add_term(&lp, 0, 0, 1);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    cw_lp_write_mps(&lp, "test", stream);
    fclose(stream);
    assert_string_equal(strchr(text, '\n') + 1,
                        "NAME test FREE\nROWS\n N objective\n L row\nCOLUMNS\n"
                        " MARKER 'MARKER' 'INTORG'\n a_b objective -2\n a_b row 2\n"
                        " MARKER 'MARKER' 'INTEND'\n a_b#1 objective 0\n a_b#1 row -1\n"
                        "RHS\n limits row 7\nBOUNDS\n PL bounds a_b\n MI bounds a_b#1\n"
                        " UP bounds a_b#1 -1.5\nENDATA\n");
    free(text);
    cw_lp_free(&lp);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_and_duals_come_in_the_models_own_units),
        cmocka_unit_test(statuses_are_told_apart),
        cmocka_unit_test(integer_optima_match_brute_force_and_bounds_hold_at_any_stop),
        cmocka_unit_test(a_start_is_checked_and_a_cutoff_must_be_beaten),
        cmocka_unit_test(columns_can_be_generated_from_the_duals),
        cmocka_unit_test(mps_has_safe_names_merged_terms_and_explicit_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
