/* Augmenting paths in doubles. The loop over a row has no branches and keeps LANES running minima,
 * which compilers turn into the vector instructions that every x86-64 and ARM64 has. */
#include <float.h>

#include "common/memory.h"
#include "solvers/assignment/augment.h"

enum {
    LANES = 8
};

/* Sums this many times the smallest cost still keep 22 bits of it. */
#define TRUSTED_RATIO 0x1p30
/* No sum of fewer than 2^32 such terms overflows. */
#define TRUSTED_MAGNITUDE 1e290

/* A column that the search has settled, and so the row that it leads to. */
struct step {
    uint32_t column;
    double price, distance;
    double offset; /* turns that row's costs after prices into distances */
};

struct search {
    struct cw_augment_matrix matrix;
    uint32_t *row_of_column;
    /* By column. A settled column has price -INFINITY and distance INFINITY until the search ends,
     * which keeps it out of the running with no test. */
    double *prices, *distances;
    struct step *steps;
    uint32_t *free_columns, *free_places; /* a list, and each free column's place in it */
    size_t free_count;
};

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static const double *costs_of(const struct search *search, uint32_t row)
{
    return search->matrix.costs + row * search->matrix.columns;
}

/* Lowers distances by way of one row. least[lane] becomes the least in columns lane, lane + LANES,
 * and so on. Inlined, it would lose the `restrict` that lets it be vectorised. */
__attribute__((noinline)) static void relax(const double *restrict costs,
                                            const double *restrict prices, double offset,
                                            size_t columns, double *restrict distances,
                                            double *restrict least)
{
    for (size_t lane = 0; lane < LANES; lane++)
        least[lane] = INFINITY;
    size_t first = 0;
    for (; first + LANES <= columns; first += LANES) {
#pragma GCC unroll 4 /* LANES / 2: any more would come before vectorising, and prevent it */
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t j = first + lane;
            distances[j] = lesser(costs[j] - prices[j] + offset, distances[j]);
            least[lane] = lesser(least[lane], distances[j]);
        }
    }
    for (size_t j = first; j < columns; j++) {
        distances[j] = lesser(costs[j] - prices[j] + offset, distances[j]);
        least[j - first] = lesser(least[j - first], distances[j]);
    }
}

/* Where ties abound, a free column is sought among them, since it ends the search. */
static uint32_t nearest_column(const struct search *search, const double *least)
{
    _Static_assert(LANES == 8, "a tree of minima, which is quicker than a chain");
    double distance = lesser(lesser(lesser(least[0], least[1]), lesser(least[2], least[3])),
                             lesser(lesser(least[4], least[5]), lesser(least[6], least[7])));
    if (distance == INFINITY)
        return CW_UNMATCHED;
    uint32_t nearest = 0;
    while (least[nearest] > distance)
        nearest++;
    bool tied = false;
    for (size_t lane = nearest + 1; lane < LANES; lane++)
        tied |= least[lane] <= distance;
    if (tied)
        for (size_t i = search->free_count; i-- > 0;)
            if (search->distances[search->free_columns[i]] == distance)
                return search->free_columns[i];
    while (search->distances[nearest] != distance)
        nearest += LANES;
    return nearest;
}

static void take_column(struct search *search, uint32_t column)
{
    uint32_t last = search->free_columns[--search->free_count];
    search->free_columns[search->free_places[column]] = last;
    search->free_places[last] = search->free_places[column];
}

/* Walks back from the free column, swapping as it goes, and sets the new prices. A column's
 * predecessor is the step whose sum repeats its distance, so `relax` need not record it. */
static void augment(struct search *search, uint32_t new_row, uint32_t free_column, size_t settled)
{
    double length = search->distances[free_column];
    struct step end = {free_column, search->prices[free_column], length, 0};
    while (settled-- > 0) {
        const struct step *step = &search->steps[settled];
        uint32_t row = search->row_of_column[step->column];
        double distance = costs_of(search, row)[end.column] - end.price + step->offset;
        if (distance == end.distance) {
            search->row_of_column[end.column] = row;
            end = *step;
        }
        search->prices[step->column] = step->price - (length - step->distance);
    }
    search->row_of_column[end.column] = new_row;
}

static bool add_row(struct search *search, uint32_t new_row)
{
    size_t columns = search->matrix.columns;
    double *prices = search->prices, *distances = search->distances;
    for (size_t j = 0; j < columns; j++)
        distances[j] = INFINITY;
    const double *costs = costs_of(search, new_row);
    double offset = 0, least[LANES];
    for (size_t settled = 0;; settled++) {
        relax(costs, prices, offset, columns, distances, least);
        uint32_t j = nearest_column(search, least);
        if (j == CW_UNMATCHED)
            return false;
        if (search->row_of_column[j] == CW_UNMATCHED) {
            augment(search, new_row, j, settled);
            take_column(search, j);
            return true;
        }
        costs = costs_of(search, search->row_of_column[j]);
        offset = distances[j] - (costs[j] - prices[j]);
        if (!(fabs(offset) < TRUSTED_MAGNITUDE))
            return false;
        search->steps[settled] = (struct step){j, prices[j], distances[j], offset};
        prices[j] = -INFINITY;
        distances[j] = INFINITY;
    }
}

/* Whether a cost has a magnitude from `low` up to, but not, `high`. */
static bool any_cost_between(struct cw_augment_matrix matrix, double low, double high)
{
    for (size_t i = 0; i < matrix.rows * matrix.columns; i++)
        if (fabs(matrix.costs[i]) < high && fabs(matrix.costs[i]) >= low)
            return true;
    return false;
}

/* Prices only fall, so the last ones and the matched costs bound every sum that decided a step. */
static bool can_trust(const struct search *search)
{
    double largest = 0;
    for (size_t j = 0; j < search->matrix.columns; j++) {
        uint32_t row = search->row_of_column[j];
        if (row == CW_UNMATCHED)
            continue;
        double magnitude = fabs(costs_of(search, row)[j]) + fabs(search->prices[j]);
        if (!(magnitude < TRUSTED_MAGNITUDE))
            return false;
        largest = CW_MAX(largest, magnitude);
    }
    return !any_cost_between(search->matrix, DBL_TRUE_MIN, largest / TRUSTED_RATIO);
}

/* Prices start at zero. */
static enum cw_augment_outcome run(struct search *search)
{
    search->free_count = search->matrix.columns;
    for (uint32_t j = 0; j < search->matrix.columns; j++) {
        search->row_of_column[j] = CW_UNMATCHED;
        search->free_columns[j] = search->free_places[j] = (uint32_t)search->free_count - 1 - j;
    }
    for (uint32_t row = 0; row < search->matrix.rows; row++)
        if (!add_row(search, row))
            return any_cost_between(search->matrix, TRUSTED_MAGNITUDE / 0x1p40, INFINITY)
                       ? CW_AUGMENT_IMPRECISE
                       : CW_AUGMENT_INFEASIBLE;
    return can_trust(search) ? CW_AUGMENT_MATCHED : CW_AUGMENT_IMPRECISE;
}

enum cw_augment_outcome cw_augment_rounded(struct cw_augment_matrix matrix, uint32_t *row_of_column)
{
    if (matrix.columns <= CW_AUGMENT_STACK_COLUMNS) {
        double prices[CW_AUGMENT_STACK_COLUMNS] = {0}, distances[CW_AUGMENT_STACK_COLUMNS];
        struct step steps[CW_AUGMENT_STACK_COLUMNS];
        uint32_t list[CW_AUGMENT_STACK_COLUMNS] = {0}, places[CW_AUGMENT_STACK_COLUMNS] = {0};
        return run(
            &(struct search){matrix, row_of_column, prices, distances, steps, list, places, 0});
    }
    struct search search = {
        .matrix = matrix,
        .row_of_column = row_of_column,
        .prices = cw_alloc(matrix.columns, sizeof(double)),
        .distances = cw_alloc(matrix.columns, sizeof(double)),
        .steps = cw_alloc(matrix.rows, sizeof(struct step)),
        .free_columns = cw_alloc(matrix.columns, sizeof(uint32_t)),
        .free_places = cw_alloc(matrix.columns, sizeof(uint32_t)),
    };
    enum cw_augment_outcome outcome = run(&search);
    free(search.prices);
    free(search.distances);
    free(search.steps);
    free(search.free_columns);
    free(search.free_places);
    return outcome;
}
