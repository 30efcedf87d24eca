/* Shortest augmenting paths over reduced costs, one row of the shorter side at a time. */
#include "solvers/assignment/assignment.h"

#include "common/memory.h"

struct column {
    double price, distance;
    uint32_t row, previous;
    bool settled;
};

struct search {
    const double *costs;
    size_t row_stride, column_stride;
    uint32_t width;
    double *row_price;
    struct column *columns;
};

static uint32_t relax(struct search *search, uint32_t row, uint32_t through, double distance)
{
    uint32_t nearest = CW_UNMATCHED;
    double least = INFINITY;
    for (uint32_t j = 0; j < search->width; j++) {
        struct column *column = &search->columns[j];
        if (column->settled)
            continue;
        double cost = search->costs[row * search->row_stride + j * search->column_stride];
        double reach = distance + cost - search->row_price[row] - column->price;
        if (reach < column->distance) {
            column->distance = reach;
            column->previous = through;
        }
        if (column->distance < least) {
            least = column->distance;
            nearest = j;
        }
    }
    return nearest;
}

static bool augment(struct search *search, uint32_t start)
{
    struct column *columns = search->columns;
    for (uint32_t j = 0; j < search->width; j++) {
        columns[j].distance = INFINITY;
        columns[j].settled = false;
    }
    uint32_t end = relax(search, start, CW_UNMATCHED, 0);
    while (end != CW_UNMATCHED && columns[end].row != CW_UNMATCHED) {
        columns[end].settled = true;
        end = relax(search, columns[end].row, end, columns[end].distance);
    }
    if (end == CW_UNMATCHED)
        return false;
    search->row_price[start] = columns[end].distance;
    for (uint32_t j = 0; j < search->width; j++) {
        if (columns[j].settled) {
            columns[j].price -= columns[end].distance - columns[j].distance;
            search->row_price[columns[j].row] += columns[end].distance - columns[j].distance;
        }
    }
    for (; columns[end].previous != CW_UNMATCHED; end = columns[end].previous)
        columns[end].row = columns[columns[end].previous].row;
    columns[end].row = start;
    return true;
}

bool cw_assignment_solve(const double *costs, size_t rows, size_t columns, uint32_t *column_of_row)
{
    bool tall = rows > columns, solved = true;
    struct search search = {costs,
                            tall ? 1 : columns,
                            tall ? columns : 1,
                            (uint32_t)CW_MAX(rows, columns),
                            cw_alloc(CW_MIN(rows, columns), sizeof(double)),
                            cw_alloc(CW_MAX(rows, columns), sizeof(struct column))};
    for (uint32_t j = 0; j < search.width; j++)
        search.columns[j].row = CW_UNMATCHED;
    for (uint32_t row = 0; solved && row < CW_MIN(rows, columns); row++)
        solved = augment(&search, row);
    for (uint32_t j = 0; j < search.width; j++) {
        if (tall)
            column_of_row[j] = search.columns[j].row;
        else if (search.columns[j].row != CW_UNMATCHED)
            column_of_row[search.columns[j].row] = j;
    }
    free(search.row_price);
    free(search.columns);
    return solved;
}
