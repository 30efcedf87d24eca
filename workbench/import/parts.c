#include "workbench/import/parts.h"

struct cw_parts cw_parts_of(const struct cw_inventory *inventory)
{
    size_t count = inventory->sites.count;
    struct cw_parts parts = {cw_alloc(count, sizeof(uint32_t)), cw_alloc(count, sizeof(uint32_t)),
                             0, count};
    for (uint32_t i = 0; i < count; i++) {
        parts.parents[i] = i;
        parts.sizes[i] = 1;
    }
    for (size_t i = 0; i < inventory->links.count; i++)
        cw_parts_join(&parts, inventory->links.items[i].a, inventory->links.items[i].b);
    return parts;
}

void cw_parts_free(struct cw_parts *parts)
{
    free(parts->parents);
    free(parts->sizes);
}

uint32_t cw_parts_find(struct cw_parts *parts, uint32_t node)
{
    while (parts->parents[node] != node)
        node = parts->parents[node] = parts->parents[parts->parents[node]];
    return node;
}

bool cw_parts_join(struct cw_parts *parts, uint32_t a, uint32_t b)
{
    a = cw_parts_find(parts, a);
    b = cw_parts_find(parts, b);
    if (a == b)
        return false;
    uint32_t big = parts->sizes[a] >= parts->sizes[b] ? a : b, small = a + b - big;
    parts->parents[small] = big;
    parts->sizes[big] += parts->sizes[small];
    if (parts->sizes[big] > parts->sizes[parts->largest])
        parts->largest = big;
    parts->count--;
    return true;
}
