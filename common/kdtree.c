#include "common/kdtree.h"

#include "common/random.h"

enum {
    LEAF_SIZE = 16,
    MOST_DEPTH = 64,
};

/* The smallest rectangle around a run of points. The halves of box i are boxes 2i and 2i + 1, and
 * the whole is box 1. */
struct cw_kdtree_box {
    struct cw_point low, high;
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
    box->low = low;
    box->high = high;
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
              box->high.x_m - box->low.x_m > box->high.y_m - box->low.y_m);
        uint32_t half = box->count / 2;
        boxes[2 * i] = (struct cw_kdtree_box){.first = box->first, .count = half};
        boxes[2 * i + 1] =
            (struct cw_kdtree_box){.first = box->first + half, .count = box->count - half};
    }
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

static bool touches(struct cw_disc disc, const struct cw_kdtree_box *box)
{
    double x_m = CW_MAX(disc.centre.x_m, box->low.x_m), y_m = CW_MAX(disc.centre.y_m, box->low.y_m);
    return holds(disc, (struct cw_point){CW_MIN(x_m, box->high.x_m), CW_MIN(y_m, box->high.y_m)});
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
