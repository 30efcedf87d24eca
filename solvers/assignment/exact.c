/* Augmenting paths in wide integers, for costs too far apart in size to share a double. */
#include "common/memory.h"
#include "solvers/assignment/augment.h"
#include "solvers/assignment/wide.h"

enum state {
    UNREACHED,
    REACHED,
    SETTLED,
};

struct column {
    enum state state;
    uint32_t previous; /* the column before it on its path; CW_UNMATCHED for the first */
};

/* Where the costs' bits go in the integers. */
struct scale {
    uint16_t shifts[CW_WIDE_SHIFTS];
    size_t words;
};

struct search {
    struct cw_augment_matrix matrix;
    const struct scale *scale;
    uint32_t *row_of_column;
    struct column *columns;
    uint64_t *numbers; /* each column's price, then its distance */
};

/* Closes up the runs of bits that no cost uses, leaving only a gap that no sum of the lower costs
 * can carry across. Sums then compare as before, and 1e308 beside 0.1 takes 3 words, not 17. */
static void choose_scale(struct cw_augment_matrix matrix, struct scale *scale)
{
    bool used[CW_WIDE_SHIFTS] = {0};
    for (size_t i = 0; i < matrix.rows * matrix.columns; i++)
        if (matrix.costs[i] != 0 && isfinite(matrix.costs[i]))
            used[cw_wide_split(matrix.costs[i]).shift] = true;
    /* A distance or a price is a sum of a few costs for each row; one more bit is the sign. */
    unsigned span = CW_WIDE_MANTISSA_BITS + 5;
    for (size_t rows = matrix.rows; rows > 0; rows /= 2)
        span++;
    unsigned next = 0, end = 0;
    for (size_t shift = 0; shift < CW_WIDE_SHIFTS; shift++) {
        scale->shifts[shift] = (uint16_t)next;
        if (used[shift])
            end = next + span;
        next += next < end;
    }
    scale->words = end / 64 + 1;
}

static uint64_t *price_of(const struct search *search, size_t column)
{
    return search->numbers + 2 * column * search->scale->words;
}

static uint64_t *distance_of(const struct search *search, size_t column)
{
    return price_of(search, column) + search->scale->words;
}

static inline void cost_after_price(const struct search *search, double cost, size_t column,
                                    uint64_t *result)
{
    struct cw_wide_term term = cw_wide_split(cost);
    term.shift = search->scale->shifts[term.shift];
    cw_wide_set(result, term, search->scale->words);
    cw_wide_subtract(result, result, price_of(search, column), search->scale->words);
}

static bool is_nearer(const struct search *search, uint32_t column, uint32_t other)
{
    if (other == CW_UNMATCHED)
        return true;
    int order = cw_wide_compare(distance_of(search, column), distance_of(search, other),
                                search->scale->words);
    return order < 0 || (order == 0 && search->row_of_column[column] == CW_UNMATCHED &&
                         search->row_of_column[other] != CW_UNMATCHED);
}

/* Lowers distances by way of `row`, which holds the column `held`, and returns the nearest. */
static uint32_t relax(struct search *search, uint32_t row, uint32_t held)
{
    size_t words = search->scale->words;
    const double *costs = search->matrix.costs + row * search->matrix.columns;
    uint64_t offset[CW_WIDE_MAX_WORDS] = {0}, distance[CW_WIDE_MAX_WORDS];
    if (held != CW_UNMATCHED) {
        cost_after_price(search, costs[held], held, offset);
        cw_wide_subtract(offset, distance_of(search, held), offset, words);
    }
    uint32_t nearest = CW_UNMATCHED;
    for (uint32_t j = 0; j < search->matrix.columns; j++) {
        struct column *column = &search->columns[j];
        if (column->state != SETTLED && isfinite(costs[j])) {
            cost_after_price(search, costs[j], j, distance);
            cw_wide_add(distance, distance, offset, words);
            if (column->state == UNREACHED ||
                cw_wide_compare(distance, distance_of(search, j), words) < 0) {
                memcpy(distance_of(search, j), distance, words * sizeof *distance);
                *column = (struct column){REACHED, held};
            }
        }
        if (column->state == REACHED && is_nearer(search, j, nearest))
            nearest = j;
    }
    return nearest;
}

static bool add_row(struct search *search, uint32_t new_row)
{
    uint32_t *row_of_column = search->row_of_column;
    struct column *columns = search->columns;
    for (size_t j = 0; j < search->matrix.columns; j++)
        columns[j].state = UNREACHED;
    uint32_t end = relax(search, new_row, CW_UNMATCHED);
    while (end != CW_UNMATCHED && row_of_column[end] != CW_UNMATCHED) {
        columns[end].state = SETTLED;
        end = relax(search, row_of_column[end], end);
    }
    if (end == CW_UNMATCHED)
        return false;
    for (size_t j = 0; j < search->matrix.columns; j++) {
        if (columns[j].state != SETTLED)
            continue;
        uint64_t *price = price_of(search, j);
        cw_wide_add(price, price, distance_of(search, j), search->scale->words);
        cw_wide_subtract(price, price, distance_of(search, end), search->scale->words);
    }
    for (; columns[end].previous != CW_UNMATCHED; end = columns[end].previous)
        row_of_column[end] = row_of_column[columns[end].previous];
    row_of_column[end] = new_row;
    return true;
}

static enum cw_augment_outcome run(struct search *search)
{
    for (size_t j = 0; j < search->matrix.columns; j++) {
        search->row_of_column[j] = CW_UNMATCHED;
        memset(price_of(search, j), 0, search->scale->words * sizeof(uint64_t));
    }
    for (uint32_t row = 0; row < search->matrix.rows; row++)
        if (!add_row(search, row))
            return CW_AUGMENT_INFEASIBLE;
    return CW_AUGMENT_MATCHED;
}

enum cw_augment_outcome cw_augment_exact(struct cw_augment_matrix matrix, uint32_t *row_of_column)
{
    struct scale scale;
    choose_scale(matrix, &scale);
    if (matrix.columns <= CW_AUGMENT_STACK_COLUMNS) {
        struct column columns[CW_AUGMENT_STACK_COLUMNS];
        uint64_t numbers[2 * CW_AUGMENT_STACK_COLUMNS * CW_WIDE_MAX_WORDS];
        return run(&(struct search){matrix, &scale, row_of_column, columns, numbers});
    }
    struct search search = {matrix, &scale, row_of_column,
                            cw_alloc(matrix.columns, sizeof(struct column)),
                            cw_alloc(2 * matrix.columns * scale.words, sizeof(uint64_t))};
    enum cw_augment_outcome outcome = run(&search);
    free(search.columns);
    free(search.numbers);
    return outcome;
}
