#include "solvers/cover/exact.h"

#include "solvers/cover/selection.h"
#include "solvers/lp/lp.h"

enum {
    CANDIDATE_EFFORT = 60000000
};

/* Sets that share no element with the rest, numbered afresh. */
struct part {
    struct cw_sets sets;
    cw_positions originals, chosen;
};

typedef CW_LIST(struct part) part_list;

/* A row is named after its square, if there are squares. */
static struct cw_lp programme_of(const struct cw_sets *sets, const struct cw_square *squares)
{
    struct cw_lp lp = {0};
    for (size_t i = 0; i < sets->elements; i++)
        cw_lp_add_row(&lp, CW_LP_AT_LEAST, 1, "square_%d_%d", squares ? squares[i].column : (int)i,
                      squares ? squares[i].row : 0);
    for (uint32_t set = 0; set < sets->costs.count; set++) {
        cw_lp_add_column(&lp, CW_LP_BINARY(sets->costs.items[set]), "relay_%u", set);
        struct cw_span members = cw_sets_members(sets, set);
        for (size_t i = 0; i < members.count; i++)
            cw_lp_add_term(&lp, members.items[i], set, 1);
    }
    return lp;
}

static uint64_t solve_part(struct part *part, struct cw_deadline deadline)
{
    uint64_t cost = 0, bound = cw_sets_bound(&part->sets);
    for (size_t i = 0; i < part->chosen.count; i++)
        cost += part->sets.costs.items[part->chosen.items[i]];
    if (cost > bound) {
        struct cw_sets_limits limits = {UINT64_MAX, cost, 0, cw_deadline_share(deadline, 0.5)};
        uint64_t relaxed = cw_sets_relax(&part->sets, limits);
        bound = CW_MAX(bound, relaxed);
    }
    if (cost <= bound || cw_deadline_has_passed(deadline))
        return bound;
    CW_SCOPED(cw_lp) lp = programme_of(&part->sets, NULL);
    CW_SCOPED(cw_lp_answer) answer = {0};
    CW_SCRATCH double *start = cw_alloc(lp.columns.count, sizeof *start);
    for (size_t i = 0; i < part->chosen.count; i++)
        start[part->chosen.items[i]] = 1;
    cw_lp_solve(&lp, &(struct cw_lp_options){.deadline = deadline, .start = start}, &answer);
    if (answer.values && answer.objective < (double)cost - 0.5) {
        part->chosen.count = 0;
        for (uint32_t set = 0; set < lp.columns.count; set++)
            if (answer.values[set] > 0.5)
                CW_PUSH(part->chosen, set);
    }
    if (answer.bound > (double)bound)
        bound = (uint64_t)ceil(fmin(answer.bound, (double)cost) * (1 - 2 * CW_LP_TOLERANCE));
    return bound;
}

/* Gathers the part that holds `first`, and marks its elements with their new numbers. */
static struct part gather(const struct cw_sets *sets, uint32_t first, uint32_t *numbers,
                          bool *is_taken)
{
    struct part part = {0};
    CW_SCRATCH cw_positions elements = {0}, members = {0};
    CW_PUSH(elements, first);
    numbers[first] = 0;
    for (size_t next = 0; next < elements.count; next++) {
        struct cw_span holders = cw_sets_holders(sets, elements.items[next]);
        for (size_t i = 0; i < holders.count; i++) {
            if (is_taken[holders.items[i]])
                continue;
            is_taken[holders.items[i]] = true;
            struct cw_span old = cw_sets_members(sets, holders.items[i]);
            members.count = 0;
            for (size_t j = 0; j < old.count; j++) {
                if (numbers[old.items[j]] == CW_NONE) {
                    numbers[old.items[j]] = (uint32_t)elements.count;
                    CW_PUSH(elements, old.items[j]);
                }
                CW_PUSH(members, numbers[old.items[j]]);
            }
            cw_positions_sort(&members);
            cw_sets_add(&part.sets, cw_span_of(&members), sets->costs.items[holders.items[i]]);
            CW_PUSH(part.originals, holders.items[i]);
        }
    }
    part.sets.elements = elements.count;
    cw_sets_index(&part.sets);
    return part;
}

static int compare_parts(const void *left, const void *right)
{
    const cw_positions *a = &((const struct part *)left)->originals;
    const cw_positions *b = &((const struct part *)right)->originals;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return (a->items[0] > b->items[0]) - (a->items[0] < b->items[0]);
}

/* The smallest come first. */
static part_list split(const struct cw_sets *sets, const cw_positions *chosen)
{
    part_list parts = {0};
    CW_SCRATCH uint32_t *numbers = cw_alloc(sets->elements, sizeof *numbers);
    CW_SCRATCH bool *is_taken = cw_alloc(sets->costs.count, sizeof *is_taken);
    CW_SCRATCH bool *is_chosen = cw_alloc(sets->costs.count, sizeof *is_chosen);
    for (size_t i = 0; i < chosen->count; i++)
        is_chosen[chosen->items[i]] = true;
    for (size_t element = 0; element < sets->elements; element++)
        numbers[element] = CW_NONE;
    for (uint32_t element = 0; element < sets->elements; element++) {
        if (numbers[element] != CW_NONE)
            continue;
        struct part part = gather(sets, element, numbers, is_taken);
        for (uint32_t set = 0; set < part.originals.count; set++)
            if (is_chosen[part.originals.items[set]])
                CW_PUSH(part.chosen, set);
        CW_PUSH(parts, part);
    }
    cw_sort(parts.items, parts.count, sizeof *parts.items, compare_parts);
    return parts;
}

uint64_t cw_sets_solve_exactly(const struct cw_sets *sets, struct cw_deadline deadline,
                               cw_positions *chosen)
{
    CW_SCRATCH part_list parts = split(sets, chosen);
    uint64_t bound = 0;
    chosen->count = 0;
    for (size_t i = 0; i < parts.count; i++) {
        struct part *part = &parts.items[i];
        bound += solve_part(part, cw_deadline_share(deadline, i + 1 < parts.count ? 0.5 : 1));
        for (size_t j = 0; j < part->chosen.count; j++)
            CW_PUSH(*chosen, part->originals.items[part->chosen.items[j]]);
        cw_sets_free(&part->sets);
        free(part->originals.items);
        free(part->chosen.items);
    }
    cw_positions_sort(chosen);
    return bound;
}

static bool selection_of(const struct cw_cover_request *request,
                         struct cw_cover_selection *selection)
{
    struct cw_cover_request plain = *request;
    plain.method = CW_COVER_SEARCH;
    return cw_cover_selection_init(selection, &plain, CANDIDATE_EFFORT);
}

bool cw_cover_solve_exactly(const struct cw_cover_request *request, struct cw_cover *cover)
{
    struct cw_cover_selection selection;
    *cover = (struct cw_cover){0};
    if (!selection_of(request, &selection))
        return false;
    cw_cover_selection_search(&selection);
    if (selection.chosen.count > selection.limits.enough &&
        !cw_deadline_has_passed(request->deadline)) {
        uint64_t bound =
            cw_sets_solve_exactly(&selection.sets, request->deadline, &selection.chosen);
        if (!selection.is_sampled)
            selection.limits.enough = CW_MAX(selection.limits.enough, bound);
    }
    cw_cover_selection_place(&selection, cover);
    cw_cover_selection_free(&selection);
    return true;
}

bool cw_cover_write_mps(const struct cw_cover_request *request, FILE *stream)
{
    struct cw_cover_selection selection;
    if (!selection_of(request, &selection))
        return true;
    bool is_whole = !selection.is_sampled;
    if (is_whole) {
        CW_SCOPED(cw_lp) lp = programme_of(&selection.sets, selection.terrain.squares);
        cw_lp_write_mps(&lp, "cover", stream);
    }
    cw_cover_selection_free(&selection);
    return is_whole;
}
