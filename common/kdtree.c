#include "common/kdtree.h"

#include "common/box.h"
#include "common/random.h"

enum {
    LEAF_SIZE = 16,
    MOST_DEPTH = 64,
};

/* The smallest rectangle around a run of points. The halves of box i are boxes 2i and 2i + 1, and
 * the whole is box 1. */
struct cw_kdtree_box {
    struct cw_box bounds;
    uint32_t first, count;
};

void cw_kdtree_add(struct cw_kdtree *tree, struct cw_point at, uint32_t position)
{
    CW_PUSH(tree->points, (struct cw_kdtree_point){at, position});
}

static double coordinate(struct cw_kdtree_point point, bool is_x)
{
    return is_x ? point.at.x_m : point.at.y_m;
}

/* Hoare's selection: no point of the first half then lies beyond any of the second. */
static void halve(struct cw_kdtree_point *points, ptrdiff_t count, bool is_x)
{
    for (ptrdiff_t low = 0, high = count - 1, middle = count / 2; low < high;) {
        uint64_t offset = cw_mix((uint64_t)(low * count + high)) % (uint64_t)(high - low + 1);
        double pivot = coordinate(points[low + (ptrdiff_t)offset], is_x);
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (coordinate(points[left], is_x) < pivot)
                left++;
            while (coordinate(points[right], is_x) > pivot)
                right--;
            if (left > right)
                break;
            struct cw_kdtree_point swapped = points[left];
            points[left++] = points[right];
            points[right--] = swapped;
        }
        low = right < middle ? left : low;
        high = middle < left ? right : high;
    }
}

static void enclose(struct cw_kdtree_box *box, const struct cw_kdtree_point *points)
{
    struct cw_point low = points->at, high = low;
    for (size_t i = 1; i < box->count; i++) {
        struct cw_point at = points[i].at;
        low = (struct cw_point){CW_MIN(low.x_m, at.x_m), CW_MIN(low.y_m, at.y_m)};
        high = (struct cw_point){CW_MAX(high.x_m, at.x_m), CW_MAX(high.y_m, at.y_m)};
    }
    box->bounds = (struct cw_box){low, high};
}

void cw_kdtree_build(struct cw_kdtree *tree)
{
    size_t leaves = 1;
    while (leaves * LEAF_SIZE < tree->points.count)
        leaves *= 2;
    struct cw_kdtree_box *boxes = tree->boxes = cw_alloc(2 * leaves, sizeof *boxes);
    boxes[1].count = (uint32_t)tree->points.count;
    for (size_t i = 1; i < 2 * leaves; i++) {
        struct cw_kdtree_box *box = &boxes[i];
        if (box->count == 0)
            continue;
        enclose(box, tree->points.items + box->first);
        if (box->count <= LEAF_SIZE)
            continue;
        halve(tree->points.items + box->first, box->count,
              box->bounds.high.x_m - box->bounds.low.x_m >
                  box->bounds.high.y_m - box->bounds.low.y_m);
        uint32_t half = box->count / 2;
        boxes[2 * i] = (struct cw_kdtree_box){.first = box->first, .count = half};
        boxes[2 * i + 1] =
            (struct cw_kdtree_box){.first = box->first + half, .count = box->count - half};
    }
}

struct cw_kdtree cw_kdtree_of(const struct cw_point *first, size_t count, size_t stride)
{
    struct cw_kdtree tree = {.points = {cw_alloc(count, sizeof *tree.points.items), 0, count}};
    for (uint32_t i = 0; i < count; i++)
        cw_kdtree_add(&tree, *(const struct cw_point *)((const char *)first + i * stride), i);
    cw_kdtree_build(&tree);
    return tree;
}

void cw_kdtree_free(struct cw_kdtree *tree)
{
    free(tree->points.items);
    free(tree->boxes);
    *tree = (struct cw_kdtree){0};
}

static bool holds(struct cw_disc disc, struct cw_point point)
{
    return cw_point_distance_squared(point, disc.centre) <= disc.radius_m2;
}

/* To the nearest point of the box. */
static double distance_squared(struct cw_point from, const struct cw_kdtree_box *box)
{
    struct cw_point low = box->bounds.low, high = box->bounds.high;
    double x_m = CW_MAX(from.x_m, low.x_m), y_m = CW_MAX(from.y_m, low.y_m);
    return cw_point_distance_squared(
        from, (struct cw_point){CW_MIN(x_m, high.x_m), CW_MIN(y_m, high.y_m)});
}

static bool touches(struct cw_disc disc, const struct cw_kdtree_box *box)
{
    return distance_squared(disc.centre, box) <= disc.radius_m2;
}

bool cw_kdtree_search(const struct cw_kdtree *tree, struct cw_disc first, struct cw_disc second,
                      cw_kdtree_visitor *visit, void *context)
{
    uint32_t stack[MOST_DEPTH];
    stack[0] = 1;
    for (size_t depth = tree->points.count > 0; depth > 0;) {
        uint32_t at = stack[--depth];
        const struct cw_kdtree_box *box = &tree->boxes[at];
        if (!touches(first, box) || !touches(second, box))
            continue;
        if (box->count > LEAF_SIZE) {
            stack[depth++] = 2 * at + 1;
            stack[depth++] = 2 * at;
            continue;
        }
        for (size_t i = box->first; i < box->first + box->count; i++) {
            struct cw_kdtree_point point = tree->points.items[i];
            if (holds(first, point.at) && holds(second, point.at) &&
                (!visit || visit(context, point)))
                return true;
        }
    }
    return false;
}

static bool collect(void *found, struct cw_kdtree_point point)
{
    CW_PUSH(*(cw_positions *)found, point.position);
    return false;
}

void cw_kdtree_find(const struct cw_kdtree *tree, struct cw_point centre, double radius_m,
                    cw_positions *found)
{
    struct cw_disc disc = cw_disc_around(centre, radius_m);
    found->count = 0;
    if (radius_m >= 0)
        cw_kdtree_search(tree, disc, disc, collect, found);
    cw_positions_sort(found);
}

static bool is_nearer(struct cw_point to, struct cw_kdtree_point a, struct cw_kdtree_point b)
{
    double lead = cw_point_distance_squared(to, b.at) - cw_point_distance_squared(to, a.at);
    return lead > 0 || (lead == 0 && a.position < b.position);
}

/* Inserts `point` into the `count` sorted ones, keeps at most `most`, and returns how many. */
static size_t keep_nearest(struct cw_point to, struct cw_kdtree_point point,
                           struct cw_kdtree_point *found, size_t count, size_t most)
{
    size_t place = count;
    for (; place > 0 && is_nearer(to, point, found[place - 1]); place--)
        if (place < most)
            found[place] = found[place - 1];
    if (place < most)
        found[place] = point;
    return CW_MIN(count + 1, most);
}

size_t cw_kdtree_nearest(const struct cw_kdtree *tree, struct cw_point to,
                         struct cw_kdtree_point *found, size_t most)
{
    uint32_t stack[MOST_DEPTH];
    stack[0] = 1;
    size_t count = 0;
    for (size_t depth = tree->points.count > 0; depth > 0;) {
        uint32_t at = stack[--depth];
        const struct cw_kdtree_box *box = &tree->boxes[at];
        if (count == most &&
            distance_squared(to, box) > cw_point_distance_squared(to, found[most - 1].at))
            continue;
        if (box->count > LEAF_SIZE) {
            const struct cw_kdtree_box *halves = &tree->boxes[2 * (size_t)at];
            bool is_second_nearer = distance_squared(to, halves + 1) < distance_squared(to, halves);
            stack[depth++] = 2 * at + !is_second_nearer;
            stack[depth++] = 2 * at + is_second_nearer;
            continue;
        }
        for (size_t i = box->first; i < box->first + box->count; i++)
            count = keep_nearest(to, tree->points.items[i], found, count, most);
    }
    return count;
}

static int compare_positions(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void cw_positions_sort(cw_positions *positions)
{
    size_t kept = 0;
    cw_sort(positions->items, positions->count, sizeof *positions->items, compare_positions);
    for (size_t i = 0; i < positions->count; i++)
        if (kept == 0 || positions->items[i] != positions->items[kept - 1])
            positions->items[kept++] = positions->items[i];
    positions->count = kept;
}
