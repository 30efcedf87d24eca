#include "solvers/alignment/pricing.h"

#include "solvers/alignment/model.h"

static double value_of(const struct cw_align_pricing *pricing, uint32_t member)
{
    return pricing->values[pricing->sets->members.items[member]];
}

/* Adds a position to the first `count` of `order`, which fall by their `values`. */
static void insert(uint32_t *order, uint32_t count, uint32_t position, const double *values)
{
    for (; count > 0 && values[order[count - 1]] < values[position]; count--)
        order[count] = order[count - 1];
    order[count] = position;
}

/* A solution of the dual: each group in turn charges its members the median of what they have left.
 */
double cw_align_price_bound(struct cw_align_pricing *pricing, uint32_t set)
{
    const struct cw_link_sets *sets = pricing->sets;
    struct cw_sets_span members = sets->sets.items[set].members,
                        groups = sets->sets.items[set].groups;
    double *left = pricing->amounts, bound = 0;
    uint32_t *order = pricing->order;
    for (uint32_t member = members.first; member < members.end; member++)
        left[member - members.first] = value_of(pricing, member);
    for (uint32_t i = groups.first; i < groups.end; i++) {
        struct cw_sets_span group = sets->groups.items[i];
        uint32_t size = group.end - group.first;
        for (uint32_t k = 0; k < size; k++)
            insert(order, k, sets->grouped.items[group.first + k] - members.first, left);
        double charge = left[order[size / 2]];
        bound += charge * cw_link_sets_allowance(group);
        for (uint32_t k = 0; k < size; k++)
            left[order[k]] = CW_MAX(left[order[k]] - charge, 0);
    }
    for (uint32_t member = members.first; member < members.end; member++)
        bound += left[member - members.first];
    return bound;
}

/* Tops up the most valuable links first. From nothing, that is best unless groups overlap. */
static double fill(struct cw_align_pricing *pricing, const struct cw_link_set *set)
{
    double *values = pricing->amounts, earned = 0;
    uint32_t *order = pricing->order, first = set->members.first, size = set->members.end - first;
    for (uint32_t k = 0; k < size; k++) {
        values[k] = value_of(pricing, first + k);
        insert(order, k, k, values);
    }
    for (uint32_t k = 0; k < size; k++) {
        cw_link_sets_top_up(pricing->sets, set, first + order[k], pricing->freedoms);
        earned += values[order[k]] * pricing->freedoms[first + order[k]];
    }
    return earned;
}

static void solve_exactly(struct cw_align_pricing *pricing, uint32_t set)
{
    struct cw_sets_span members = pricing->sets->sets.items[set].members;
    CW_SCOPED(cw_lp) lp = {.maximises = true};
    for (uint32_t member = members.first; member < members.end; member++)
        cw_lp_add_column(&lp, (struct cw_lp_column){value_of(pricing, member), 0, 1, false},
                         "freedom");
    cw_align_add_groups(&lp, pricing->sets, set, -members.first);
    CW_SCOPED(cw_lp_answer) answer = {0};
    cw_lp_solve(&lp, &(struct cw_lp_options){0}, &answer);
    for (uint32_t member = members.first; answer.values && member < members.end; member++)
        pricing->freedoms[member] = answer.values[member - members.first];
}

double cw_align_price(struct cw_align_pricing *pricing, uint32_t set, double to_beat)
{
    const struct cw_link_set *links = &pricing->sets->sets.items[set];
    for (uint32_t member = links->members.first; member < links->members.end; member++)
        pricing->freedoms[member] = 0;
    double earned = fill(pricing, links);
    if (earned > to_beat || cw_align_price_bound(pricing, set) <= to_beat)
        return earned;
    solve_exactly(pricing, set);
    return fill(pricing, links);
}
