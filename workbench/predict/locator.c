#include "workbench/predict/locator.h"

struct search {
    struct cw_point to;
    struct cw_neighbour *found;
    size_t count, most;
};

static int compare_x(const void *left, const void *right)
{
    const struct cw_neighbour *a = left, *b = right;
    return (a->at.x_m > b->at.x_m) - (a->at.x_m < b->at.x_m);
}

static int compare_y(const void *left, const void *right)
{
    const struct cw_neighbour *a = left, *b = right;
    return (a->at.y_m > b->at.y_m) - (a->at.y_m < b->at.y_m);
}

/* NOLINTNEXTLINE(misc-no-recursion): each call halves the range */
static void arrange(struct cw_neighbour *items, size_t count, bool by_x)
{
    if (count < 2)
        return;
    cw_sort(items, count, sizeof *items, by_x ? compare_x : compare_y);
    arrange(items, count / 2, !by_x);
    arrange(items + count / 2 + 1, count - count / 2 - 1, !by_x);
}

struct cw_locator cw_locator_new(const struct cw_point *points, size_t count)
{
    struct cw_locator tree = {cw_alloc(count, sizeof *tree.items), count};
    for (uint32_t i = 0; i < count; i++)
        tree.items[i] = (struct cw_neighbour){points[i], i};
    arrange(tree.items, count, true);
    return tree;
}

static bool is_nearer(struct cw_point to, struct cw_neighbour a, struct cw_neighbour b)
{
    double lead = cw_point_distance_squared(to, b.at) - cw_point_distance_squared(to, a.at);
    return lead > 0 || (lead == 0 && a.position < b.position);
}

static void offer(struct search *search, struct cw_neighbour item)
{
    size_t place = search->count;
    for (; place > 0 && is_nearer(search->to, item, search->found[place - 1]); place--)
        if (place < search->most)
            search->found[place] = search->found[place - 1];
    if (place < search->most)
        search->found[place] = item;
    search->count += search->count < search->most;
}

/* `off` is how far the place lies outside the range's box along each axis. */
/* NOLINTNEXTLINE(misc-no-recursion): each call halves the range */
static void descend(struct search *search, const struct cw_neighbour *items, size_t count,
                    bool by_x, struct cw_point off)
{
    if (count == 0 ||
        (search->count == search->most &&
         cw_point_distance_squared(off, (struct cw_point){0}) >
             cw_point_distance_squared(search->to, search->found[search->most - 1].at)))
        return;
    size_t middle = count / 2, above = count - middle - 1;
    struct cw_point at = items[middle].at, far = off;
    double past_m = by_x ? search->to.x_m - at.x_m : search->to.y_m - at.y_m;
    *(by_x ? &far.x_m : &far.y_m) = past_m;
    offer(search, items[middle]);
    if (past_m < 0) {
        descend(search, items, middle, !by_x, off);
        descend(search, items + middle + 1, above, !by_x, far);
    } else {
        descend(search, items + middle + 1, above, !by_x, off);
        descend(search, items, middle, !by_x, far);
    }
}

size_t cw_locator_find(const struct cw_locator *tree, struct cw_point to,
                       struct cw_neighbour *found, size_t most)
{
    struct search search = {.to = to, .found = found, .most = most};
    descend(&search, tree->items, tree->count, true, (struct cw_point){0});
    return search.count;
}
