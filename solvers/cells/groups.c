#include "solvers/cells/groups.h"

static uint32_t root_of(uint32_t *parents, uint32_t station)
{
    while (parents[station] != station) {
        parents[station] = parents[parents[station]];
        station = parents[station];
    }
    return station;
}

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
    uint32_t *parents = cw_alloc(count, sizeof *parents);
    cw_positions *by_root = cw_alloc(count, sizeof *by_root);
    for (uint32_t i = 0; i < count; i++)
        parents[i] = i;
    for (size_t i = 0; i < ties->count; i++) {
        uint32_t a = root_of(parents, ties->items[i].a), b = root_of(parents, ties->items[i].b);
        parents[a] = b;
    }
    for (uint32_t i = 0; i < count; i++) {
        cw_positions *group = &by_root[root_of(parents, i)];
        groups->places[i] = (uint32_t)group->count;
        CW_PUSH(*group, i);
    }
    for (size_t i = 0; i < count; i++)
        if (by_root[i].count > 0)
            CW_PUSH(groups->members, by_root[i]);
    cw_sort(groups->members.items, groups->members.count, sizeof *by_root, smallest_first);
    free(by_root);
    free(parents);
}

void cw_groups_free(struct cw_groups *groups)
{
    for (size_t i = 0; i < groups->members.count; i++)
        free(groups->members.items[i].items);
    free(groups->members.items);
    free(groups->places);
}
