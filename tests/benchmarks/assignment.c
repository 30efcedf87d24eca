/* Times the assignment solver for assignment.py: assignment ROWS COLUMNS COUNT < DOUBLES.
 * Prints the processor seconds that a matrix took on average, and the sum of the optima. */
#include "solvers/assignment/assignment.h"

#include <stdio.h>
#include <time.h>

#include "common/error.h"
#include "common/memory.h"

enum {
    ROUNDS = 5 /* the best counts, as for SciPy in assignment.py */
};

static double processor_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool measure(const double *costs, size_t rows, size_t columns, size_t count)
{
    uint32_t *answers = cw_alloc(count * rows, sizeof *answers);
    bool solved = true;
    double each_s = INFINITY, total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double start_s = processor_s();
        for (size_t i = 0; solved && i < count; i++)
            solved =
                cw_assignment_solve(costs + i * rows * columns, rows, columns, answers + i * rows);
        each_s = fmin(each_s, (processor_s() - start_s) / (double)count);
    }
    for (size_t i = 0; solved && i < count; i++)
        total += cw_assignment_cost(costs + i * rows * columns, rows, columns, answers + i * rows);
    if (solved)
        printf("%.9g %.17g\n", each_s, total);
    free(answers);
    return solved;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("usage: assignment ROWS COLUMNS COUNT < DOUBLES; assignment.py runs it\n", stderr);
        return CW_BAD_INPUT;
    }
    size_t rows = strtoul(argv[1], NULL, 10), columns = strtoul(argv[2], NULL, 10);
    size_t count = strtoul(argv[3], NULL, 10), size = rows * columns * count;
    double *costs = cw_alloc(size, sizeof *costs);
    enum cw_status status = CW_BAD_INPUT;
    if (fread(costs, sizeof *costs, size, stdin) == size)
        status = measure(costs, rows, columns, count) ? CW_OK : CW_NO_ANSWER;
    free(costs);
    return (int)status;
}
