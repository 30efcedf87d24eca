#include "common/grid.h"

/* Points are sorted by horizontal strip and then by x, so a search is one bisection a strip. */
struct item {
    double strip;
    struct cw_point at;
    uint32_t position;
};

struct cw_grid {
    struct item *items;
    size_t count;
    double strip_m;
};

static int compare_items(const void *left, const void *right)
{
    const struct item *a = left, *b = right;
    if (a->strip != b->strip)
        return a->strip < b->strip ? -1 : 1;
    return (a->at.x_m > b->at.x_m) - (a->at.x_m < b->at.x_m);
}

struct cw_grid *cw_grid_new(const struct cw_point *first, size_t count, size_t stride,
                            double radius_m)
{
    struct cw_grid *grid = cw_alloc(1, sizeof *grid);
    grid->items = cw_alloc(count, sizeof *grid->items);
    grid->count = count;
    grid->strip_m = fmin(fmax(radius_m, 1), CW_MAX_COORDINATE_M);
    for (size_t i = 0; i < count; i++) {
        struct cw_point at = *(const struct cw_point *)((const char *)first + i * stride);
        grid->items[i] = (struct item){floor(at.y_m / grid->strip_m), at, (uint32_t)i};
    }
    cw_sort(grid->items, count, sizeof *grid->items, compare_items);
    return grid;
}

void cw_grid_free(struct cw_grid *grid)
{
    if (grid)
        free(grid->items);
    free(grid);
}

static size_t first_from(const struct cw_grid *grid, double strip, double x_m)
{
    struct item wanted = {.strip = strip, .at.x_m = x_m};
    size_t low = 0, high = grid->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_items(&grid->items[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void cw_grid_find(const struct cw_grid *grid, struct cw_point centre, double radius_m,
                  cw_positions *found)
{
    double left_m = centre.x_m - radius_m, right_m = centre.x_m + radius_m;
    double last_strip = floor((centre.y_m + radius_m) / grid->strip_m);
    size_t at = first_from(grid, floor((centre.y_m - radius_m) / grid->strip_m), left_m);
    found->count = 0;
    while (at < grid->count && grid->items[at].strip <= last_strip) {
        const struct item *item = &grid->items[at];
        if (item->at.x_m < left_m || item->at.x_m > right_m) {
            at = first_from(grid, item->strip + (item->at.x_m > right_m), left_m);
            continue;
        }
        if (cw_point_distance_squared(item->at, centre) <= radius_m * radius_m)
            CW_PUSH(*found, item->position);
        at++;
    }
    cw_positions_sort(found);
}
