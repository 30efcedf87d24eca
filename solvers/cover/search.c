/* Local search with weighted elements. It keeps a choice just cheaper than the best cover known,
 * and swaps sets to cover what is left bare. An element grows heavier for each step that it stays
 * bare, which drives the search out of local optima. */
#include "common/index.h"
#include "common/random.h"
#include "solvers/cover/sets.h"

enum {
    STEP_EFFORT = 40, /* what a step costs beside the entries that it visits */
    EFFORT_BETWEEN_CLOCKS = 1 << 18,
};

struct set {
    int64_t score;  /* the weight that it alone covers, or would cover if chosen */
    uint64_t moved; /* the step of its last change */
    uint32_t slot;  /* in the heap, or CW_NONE */
    bool is_barred; /* it was dropped, and nothing round it has changed since */
};

struct element {
    int64_t weight;
    uint32_t times;  /* that it is covered */
    uint32_t owners; /* the exclusive or of the sets that do: the set itself, if there is one */
    uint32_t slot;   /* among the bare */
};

struct search {
    const struct cw_sets *problem;
    struct set *sets;
    struct element *elements;
    cw_positions bare;
    cw_positions forced; /* the only holders of some element */
    cw_positions heap;   /* the other chosen sets, with the least missed on top */
    uint64_t cost, step, effort;
    struct cw_random random;
};

/* Compares scores for their cost. */
static double lead(const struct search *search, uint32_t a, uint32_t b)
{
    const uint32_t *costs = search->problem->costs.items;
    return (double)search->sets[a].score * costs[b] - (double)search->sets[b].score * costs[a];
}

static bool drops_before(const struct search *search, uint32_t a, uint32_t b)
{
    double ahead = lead(search, a, b);
    return ahead < 0 || (ahead == 0 && search->sets[a].moved < search->sets[b].moved);
}

static void put(struct search *search, size_t slot, uint32_t set)
{
    search->heap.items[slot] = set;
    search->sets[set].slot = (uint32_t)slot;
    search->effort += 4;
}

static void sift(struct search *search, uint32_t set)
{
    const uint32_t *heap = search->heap.items;
    size_t slot = search->sets[set].slot;
    if (slot == CW_NONE)
        return;
    for (; slot > 0 && drops_before(search, set, heap[(slot - 1) / 2]); slot = (slot - 1) / 2)
        put(search, slot, heap[(slot - 1) / 2]);
    for (size_t child; (child = 2 * slot + 1) < search->heap.count; slot = child) {
        child +=
            child + 1 < search->heap.count && drops_before(search, heap[child + 1], heap[child]);
        if (!drops_before(search, heap[child], set))
            break;
        put(search, slot, heap[child]);
    }
    put(search, slot, set);
}

static void enqueue(struct search *search, uint32_t set)
{
    search->sets[set].slot = (uint32_t)search->heap.count;
    CW_PUSH(search->heap, set);
    sift(search, set);
}

static void credit_holders(struct search *search, uint32_t element, int64_t weight, bool unbars)
{
    struct cw_span holders = cw_sets_holders(search->problem, element);
    for (size_t i = 0; i < holders.count; i++) {
        search->sets[holders.items[i]].score += weight;
        search->sets[holders.items[i]].is_barred &= !unbars;
    }
    search->effort += holders.count;
}

static void lay_bare(struct search *search, uint32_t element)
{
    search->elements[element].slot = (uint32_t)search->bare.count;
    search->bare.items[search->bare.count++] = element;
    credit_holders(search, element, search->elements[element].weight, true);
}

static void add(struct search *search, uint32_t set)
{
    struct cw_span members = cw_sets_members(search->problem, set);
    int64_t score = search->sets[set].score;
    for (size_t i = 0; i < members.count; i++) {
        struct element *element = &search->elements[members.items[i]];
        if (element->times == 0) {
            uint32_t last = search->bare.items[--search->bare.count];
            search->bare.items[element->slot] = last;
            search->elements[last].slot = element->slot;
            credit_holders(search, members.items[i], -element->weight, true);
        } else if (element->times == 1) {
            search->sets[element->owners].score -= element->weight;
            sift(search, element->owners);
        }
        element->times++;
        element->owners ^= set;
    }
    search->sets[set] = (struct set){score, search->step, CW_NONE, false};
    search->cost += search->problem->costs.items[set];
    search->effort += members.count;
}

static void drop_least_missed(struct search *search)
{
    uint32_t set = search->heap.items[0], last = search->heap.items[--search->heap.count];
    if (last != set) {
        put(search, 0, last);
        sift(search, last);
    }
    struct cw_span members = cw_sets_members(search->problem, set);
    int64_t score = search->sets[set].score;
    for (size_t i = 0; i < members.count; i++) {
        struct element *element = &search->elements[members.items[i]];
        element->owners ^= set;
        if (--element->times == 0) {
            lay_bare(search, members.items[i]);
        } else if (element->times == 1) {
            search->sets[element->owners].score += element->weight;
            sift(search, element->owners);
        }
    }
    search->sets[set] = (struct set){score, search->step, CW_NONE, true};
    search->cost -= search->problem->costs.items[set];
    search->effort += members.count;
}

static bool adds_before(const struct search *search, uint32_t a, uint32_t b)
{
    if (search->sets[a].is_barred != search->sets[b].is_barred)
        return search->sets[b].is_barred;
    double ahead = lead(search, a, b);
    return ahead > 0 || (ahead == 0 && search->sets[a].moved < search->sets[b].moved);
}

static void swap(struct search *search, uint64_t best_cost)
{
    uint32_t slot = cw_random_below(&search->random, (uint32_t)search->bare.count);
    struct cw_span holders = cw_sets_holders(search->problem, search->bare.items[slot]);
    uint32_t set = holders.items[0];
    for (size_t i = 1; i < holders.count; i++)
        if (adds_before(search, holders.items[i], set))
            set = holders.items[i];
    add(search, set);
    while (search->cost >= best_cost && search->heap.count > 0)
        drop_least_missed(search);
    enqueue(search, set);
    for (size_t i = 0; i < search->bare.count; i++) {
        search->elements[search->bare.items[i]].weight++;
        credit_holders(search, search->bare.items[i], 1, false);
    }
    search->effort += 2 * holders.count;
}

static bool is_forced(const struct cw_sets *problem, uint32_t set)
{
    struct cw_span members = cw_sets_members(problem, set);
    for (size_t i = 0; i < members.count; i++)
        if (cw_sets_holders(problem, members.items[i]).count == 1)
            return true;
    return false;
}

static void start(struct search *search, const cw_positions *chosen)
{
    const struct cw_sets *problem = search->problem;
    search->sets = cw_alloc(problem->costs.count, sizeof *search->sets);
    search->elements = cw_alloc(problem->elements, sizeof *search->elements);
    CW_RESERVE(search->bare, problem->elements);
    for (uint32_t element = 0; element < problem->elements; element++) {
        search->elements[element].weight = 1;
        lay_bare(search, element);
    }
    for (size_t i = 0; i < chosen->count; i++) {
        add(search, chosen->items[i]);
        if (is_forced(problem, chosen->items[i]))
            CW_PUSH(search->forced, chosen->items[i]);
        else
            enqueue(search, chosen->items[i]);
    }
    search->effort = 0;
}

static void record(struct search *search, cw_positions *chosen)
{
    chosen->count = 0;
    CW_RESERVE(*chosen, search->forced.count + search->heap.count);
    for (size_t i = 0; i < search->forced.count; i++)
        chosen->items[chosen->count++] = search->forced.items[i];
    for (size_t i = 0; i < search->heap.count; i++)
        chosen->items[chosen->count++] = search->heap.items[i];
    search->effort += chosen->count / 4;
}

uint64_t cw_sets_improve(const struct cw_sets *sets, struct cw_sets_limits limits,
                         cw_positions *chosen)
{
    struct search search = {.problem = sets, .random = cw_random_stream(limits.seed, "cover")};
    start(&search, chosen);
    uint64_t best_cost = search.cost, next_clock = 0;
    while (best_cost > limits.enough && search.effort < limits.effort) {
        if (search.effort >= next_clock) {
            if (cw_deadline_has_passed(limits.deadline))
                break;
            next_clock = search.effort + EFFORT_BETWEEN_CLOCKS;
        }
        search.step++;
        search.effort += STEP_EFFORT;
        if (search.bare.count > 0)
            swap(&search, best_cost);
        else if (search.heap.count > 0)
            drop_least_missed(&search);
        else
            break;
        if (search.bare.count == 0 && search.cost < best_cost) {
            best_cost = search.cost;
            record(&search, chosen);
        }
    }
    free(search.sets);
    free(search.elements);
    free(search.bare.items);
    free(search.forced.items);
    free(search.heap.items);
    return best_cost;
}
