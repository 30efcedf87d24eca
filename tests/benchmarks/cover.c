/* Times the cover solvers, in processor seconds: cover [SCP_FILE]...
 * With no file it covers areas of 10,000 busy squares, and small ones as an agent would. Files are
 * weighted set-cover problems in the format of Beasley's OR-Library. */
#include <time.h>

#include "common/error.h"
#include "common/random.h"
#include "solvers/cover/exact.h"

enum {
    SQUARES = 10000,
    STEPS = 100,
    SCP_EFFORT = 100000000,
    SCP_MOST = 1000000, /* of any number in a file */
};

static double processor_s(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* Distinct squares that fill `share` of a square area. */
static struct cw_square *scatter(size_t count, double share, int32_t corner, uint64_t seed)
{
    struct cw_random random = cw_random_stream(seed, "squares");
    struct cw_square *squares = cw_alloc(count, sizeof *squares);
    uint32_t side = (uint32_t)ceil(sqrt((double)count / share));
    for (uint32_t at = 0, made = 0; made < count; at++)
        if (cw_random_below(&random, side * side - at) < count - made)
            squares[made++] =
                (struct cw_square){corner + (int32_t)(at / side), corner + (int32_t)(at % side)};
    return squares;
}

static bool is_cover(const struct cw_cover_request *request, const struct cw_cover *cover)
{
    for (size_t i = 0; i < request->busy_count; i++) {
        size_t j = 0;
        while (j < cover->relays.count &&
               !cw_cover_reaches(request->scale, cover->relays.items[j].at, request->busy[i]))
            j++;
        if (j == cover->relays.count)
            return false;
    }
    return true;
}

static bool time_area(const char *name, const struct cw_square *busy, size_t count, double range)
{
    static const enum cw_cover_method methods[] = {CW_COVER_CIRCLE, CW_COVER_TVSC, CW_COVER_SEARCH};
    bool sound = true;
    printf("%-10s %6g", name, range);
    for (size_t i = 0; i < CW_COUNT(methods); i++) {
        struct cw_cover_request request = {{1, range}, busy, count, .method = methods[i]};
        struct cw_cover cover;
        double start_s = processor_s();
        sound &= cw_cover_solve(&request, &cover);
        printf(" %6zu %5.2f", cover.relays.count, processor_s() - start_s);
        sound &= is_cover(&request, &cover);
        if (methods[i] == CW_COVER_SEARCH)
            printf(" %6zu%s%s\n", cover.bound, cover.is_sampled ? " sampled" : "",
                   sound ? "" : " NOT A COVER");
        cw_cover_free(&cover);
    }
    return sound;
}

static bool time_areas(void)
{
    static const struct {
        const char *name;
        double share;
        int32_t corner;
        double ranges[7];
    } areas[] = {
        {"full", 1, 0, {1.7, 2.5, 3, 5, 20, 1000}},
        {"random", 0.35, 0, {1.7, 2.5, 4.5, 10, 50}},
        {"sparse", 0.01, 0, {1.7, 20, 100}},
        {"far", 0.35, -2000000000, {1.7}},
    };
    bool sound = true;
    puts("area        range circle     s   tvsc     s search     s  bound");
    for (size_t i = 0; i < CW_COUNT(areas); i++) {
        struct cw_square *busy = scatter(SQUARES, areas[i].share, areas[i].corner, 1);
        for (const double *range = areas[i].ranges; *range > 0; range++)
            sound &= time_area(areas[i].name, busy, SQUARES, *range);
        free(busy);
    }
    struct cw_square *busy = scatter(SQUARES, 1, 0, 1);
    for (size_t i = 0; i < SQUARES; i++)
        busy[i] = busy[i % 1000];
    sound &= time_area("repeated", busy, SQUARES, 1.7) && time_area("empty", busy, 0, 1.7);
    free(busy);
    return sound;
}

/* Each step has new squares, and starts from the last one's relays: the hardest case. */
static void time_steps(size_t count, double share, double range)
{
    struct cw_point *present = cw_alloc(count, sizeof *present);
    size_t relays = 0, total = 0, unhurried = 0;
    double spent_s = 0;
    for (uint64_t step = 0; step < STEPS; step++) {
        struct cw_square *busy = scatter(count, share, 0, step);
        struct cw_cover_request request = {{1, range}, busy,   count,
                                           present,    relays, .effort = CW_COVER_STEP_EFFORT};
        struct cw_cover cover;
        spent_s -= processor_s();
        cw_cover_solve(&request, &cover);
        spent_s += processor_s();
        for (relays = 0; relays < cover.relays.count; relays++)
            present[relays] = cover.relays.items[relays].at;
        total += relays;
        cw_cover_free(&cover);
        request.present_count = 0;
        request.effort *= 10;
        cw_cover_solve(&request, &cover);
        unhurried += cover.relays.count;
        cw_cover_free(&cover);
        free(busy);
    }
    printf("a step on %zu squares at range %g: %.2f ms, %.2f relays (%.2f with 10 x the effort)\n",
           count, range, spent_s * 1e3 / STEPS, (double)total / STEPS, (double)unhurried / STEPS);
    free(present);
}

static bool read_number(FILE *file, uint32_t most, uint32_t *number)
{
    char word[16], *end = NULL;
    unsigned long value = fscanf(file, "%15s", word) == 1 ? strtoul(word, &end, 10) : 0;
    *number = (uint32_t)value;
    return value >= 1 && value <= most && !*end;
}

static bool read_scp(FILE *file, struct cw_sets *sets)
{
    uint32_t rows = 0, columns = 0, number = 0, count = 0;
    if (!read_number(file, SCP_MOST, &rows) || !read_number(file, SCP_MOST, &columns))
        return false;
    struct cw_sets inverse = {.elements = columns};
    cw_positions costs = {0}, row = {0};
    while (costs.count < columns && read_number(file, SCP_MOST, &number))
        CW_PUSH(costs, number);
    bool sound = costs.count == columns;
    while (sound && inverse.costs.count < rows && read_number(file, columns, &count)) {
        for (row.count = 0; row.count < count && read_number(file, columns, &number);)
            CW_PUSH(row, number - 1);
        sound = row.count == count;
        cw_positions_sort(&row);
        cw_sets_add(&inverse, cw_span_of(&row), 1);
    }
    cw_sets_index(&inverse);
    sets->elements = rows;
    for (size_t i = 0; i < costs.count; i++)
        cw_sets_add(sets, cw_sets_holders(&inverse, i), costs.items[i]);
    sound &= inverse.costs.count == rows;
    cw_sets_free(&inverse);
    free(costs.items);
    free(row.items);
    return sound;
}

/* 0 if it is no cover. */
static unsigned long cost_of(const struct cw_sets *sets, const cw_positions *chosen)
{
    cw_positions covered = {0};
    unsigned long cost = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        struct cw_span members = cw_sets_members(sets, chosen->items[i]);
        for (size_t j = 0; j < members.count; j++)
            CW_PUSH(covered, members.items[j]);
        cost += sets->costs.items[chosen->items[i]];
    }
    cw_positions_sort(&covered);
    free(covered.items);
    return covered.count == sets->elements ? cost : 0;
}

static bool time_scp(const char *path)
{
    struct cw_sets sets = {0};
    FILE *file = fopen(path, "r");
    bool sound = file && read_scp(file, &sets);
    if (file)
        fclose(file);
    if (!sound) {
        fprintf(stderr, "%s: cannot be read as a set-cover problem\n", path);
        cw_sets_free(&sets);
        return false;
    }
    cw_positions chosen = {0};
    double start_s = processor_s();
    cw_sets_drop_dominated(&sets);
    cw_sets_index(&sets);
    cw_sets_greedy(&sets, &chosen);
    printf("%s: greedy %lu", path, cost_of(&sets, &chosen));
    cw_sets_improve(&sets, (struct cw_sets_limits){.effort = SCP_EFFORT}, &chosen);
    printf(", search %lu in %.2f s", cost_of(&sets, &chosen), processor_s() - start_s);
    start_s = processor_s();
    unsigned long bound = cw_sets_solve_exactly(&sets, (struct cw_deadline){0}, &chosen);
    printf(", exact %lu with bound %lu in %.2f s\n", cost_of(&sets, &chosen), bound,
           processor_s() - start_s);
    sound = bound == cost_of(&sets, &chosen);
    free(chosen.items);
    cw_sets_free(&sets);
    return sound;
}

int main(int argc, char **argv)
{
    bool sound = argc > 1 || time_areas();
    for (int i = 1; i < argc; i++)
        sound &= time_scp(argv[i]);
    if (argc == 1) {
        time_steps(35, 0.35, 1.7);
        time_steps(35, 0.35, 2.5);
        time_steps(80, 0.8, 1.7);
        time_steps(300, 0.35, 1.7);
    }
    return sound ? CW_OK : CW_NO_ANSWER;
}
