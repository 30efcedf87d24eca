/* Solves OR-Library's p-median files: pmedian FILE... Each is "nodes edges p" and then an edge to a
 * line, of which the last copy counts. Costs are the lengths of shortest paths. */
#include <stdio.h>
#include <time.h>

#include "common/memory.h"
#include "solvers/relay_sites/median.h"

enum {
    MAX_NODES = 3000
};

static bool read_number(FILE *file, uint32_t least, uint32_t most, uint32_t *number)
{
    char word[16], *end = NULL;
    if (fscanf(file, "%15s", word) != 1)
        return false;
    unsigned long value = strtoul(word, &end, 10);
    *number = (uint32_t)value;
    return !*end && value >= least && value <= most;
}

static bool read_costs(FILE *file, uint32_t nodes, uint32_t edges, double *costs)
{
    for (size_t i = 0; i < (size_t)nodes * nodes; i++)
        costs[i] = i % (nodes + 1) ? INFINITY : 0;
    for (uint32_t a, b, length; edges > 0; edges--) {
        if (!read_number(file, 1, nodes, &a) || !read_number(file, 1, nodes, &b) ||
            !read_number(file, 0, UINT32_MAX, &length))
            return false;
        costs[(a - 1) * nodes + b - 1] = costs[(b - 1) * nodes + a - 1] = a == b ? 0 : length;
    }
    for (size_t via = 0; via < nodes; via++)
        for (size_t a = 0; a < nodes; a++)
            for (size_t b = 0; b < nodes; b++)
                costs[a * nodes + b] =
                    fmin(costs[a * nodes + b], costs[a * nodes + via] + costs[via * nodes + b]);
    for (size_t i = 0; i < nodes; i++)
        if (isinf(costs[i]))
            return false;
    return true;
}

static void solve(const char *path, uint32_t nodes, uint32_t open, const double *costs)
{
    double *prizes = cw_alloc(nodes, sizeof *prizes);
    struct cw_median_choice choice = {.sites = cw_alloc(nodes, sizeof *choice.sites)};
    for (uint32_t i = 0; i < nodes; i++) {
        prizes[i] = 1;
        choice.sites[i] = i;
    }
    clock_t start = clock();
    struct cw_median_proof proof =
        cw_median_solve(&(struct cw_median){nodes, nodes, open, costs, prizes, 0},
                        (struct cw_deadline){0}, &choice);
    printf("%s: %u nodes, p = %u: optimum %.0f, %llu branches, %.3f s\n", path, nodes, open,
           -choice.score, (unsigned long long)proof.nodes,
           (double)(clock() - start) / CLOCKS_PER_SEC);
    free(choice.sites);
    free(prizes);
}

static bool solve_file(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    uint32_t nodes, edges, open;
    bool sound = read_number(file, 1, MAX_NODES, &nodes) &&
                 read_number(file, 0, UINT32_MAX, &edges) && read_number(file, 1, nodes, &open);
    if (sound) {
        double *costs = cw_alloc((size_t)nodes * nodes, sizeof *costs);
        sound = read_costs(file, nodes, edges, costs);
        if (sound)
            solve(path, nodes, open, costs);
        free(costs);
    }
    fclose(file);
    return sound;
}

int main(int count, char **arguments)
{
    if (count < 2)
        fputs("usage: pmedian FILE...\n", stderr);
    for (int i = 1; i < count; i++) {
        if (!solve_file(arguments[i])) {
            fprintf(stderr, "pmedian: cannot read %s as a connected graph of at most %d nodes\n",
                    arguments[i], MAX_NODES);
            return 2;
        }
    }
    return count < 2 ? 2 : 0;
}
