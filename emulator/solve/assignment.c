/* cellweave solve assignment */
#include "solvers/assignment/assignment.h"

#include <string.h>

#include "common/input/text.h"
#include "emulator/solve/problem.h"

struct matrix {
    CW_LIST(double) costs;
    size_t rows, columns;
};

static bool parse(char *text, const char *path, struct matrix *matrix, struct cw_error *error)
{
    while (text && *text) {
        char *line = strsep(&text, "\n");
        size_t count = 0;
        for (char *cell, *end; (cell = strsep(&line, ",")); count++) {
            double cost = strtod(cell, &end);
            if (!isfinite(cost) || end[strspn(end, " \r")])
                return cw_fail(error, CW_BAD_INPUT, "%s:%zu: cell %zu is not a number", path,
                               matrix->rows + 1, count + 1);
            CW_PUSH(matrix->costs, end == cell ? CW_FORBIDDEN : cost);
        }
        if (matrix->rows++ > 0 && count != matrix->columns)
            return cw_fail(error, CW_BAD_INPUT, "%s:%zu: rows differ in length", path,
                           matrix->rows);
        matrix->columns = count;
    }
    return true;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    struct cw_text text;
    struct matrix matrix = {0};
    bool done = cw_text_read(request->path, 64 << 20, &text, error) &&
                parse(text.data, request->path, &matrix, error);
    uint32_t *match = cw_alloc(matrix.rows, sizeof *match);
    if (done && !cw_assignment_solve(matrix.costs.items, matrix.rows, matrix.columns, match))
        done = cw_fail(error, CW_NO_ANSWER, "infeasible");
    if (done) {
        json_t *pairs = json_array();
        double cost = 0;
        for (size_t row = 0; row < matrix.rows; row++) {
            if (match[row] == CW_UNMATCHED)
                continue;
            cost += matrix.costs.items[row * matrix.columns + match[row]];
            json_array_append_new(pairs, json_pack("[ii]", (int)row, (int)match[row]));
        }
        json_object_set_new(result, "assignment",
                            json_pack("{sfso}", "cost", cost, "pairs", pairs));
    }
    free(match);
    free(matrix.costs.items);
    free(text.data);
    return done;
}

static void print(const json_t *result, FILE *stream)
{
    json_dumpf(json_object_get(result, "assignment"), stream, 0);
    fputc('\n', stream);
}

const struct cw_problem cw_problem_assignment = {
    .name = "assignment",
    .summary = "match rows to columns at the least cost; FILE is a CSV of costs",
    .solve = solve,
    .print = print,
};
