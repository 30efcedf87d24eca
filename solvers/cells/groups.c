#include "solvers/cells/groups.h"

#include "common/union_find.h"

static int smallest_first(const void *left, const void *right)
{
    const cw_positions *a = left, *b = right;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return (a->items[0] > b->items[0]) - (a->items[0] < b->items[0]);
}

void cw_groups_init(struct cw_groups *groups, size_t count, const cw_pairs *ties)
{
    *groups = (struct cw_groups){.places = cw_alloc(count, sizeof *groups->places)};
    CW_SCOPED(cw_union_find)
    components = cw_union_find_make(count, CW_ARCS(ties->items, ties->count));
    CW_SCRATCH cw_positions *by_root = cw_alloc(count, sizeof *by_root);
    for (uint32_t i = 0; i < count; i++) {
        cw_positions *group = &by_root[cw_union_find_root(&components, i)];
        groups->places[i] = (uint32_t)group->count;
        CW_PUSH(*group, i);
    }
    for (size_t i = 0; i < count; i++)
        if (by_root[i].count > 0)
            CW_PUSH(groups->members, by_root[i]);
    cw_sort(groups->members.items, groups->members.count, sizeof *by_root, smallest_first);
}

void cw_groups_free(struct cw_groups *groups)
{
    for (size_t i = 0; i < groups->members.count; i++)
        free(groups->members.items[i].items);
    free(groups->members.items);
    free(groups->places);
}
