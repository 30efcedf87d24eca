/* The places that cover a square form a convex region, the same for every square. Where several
 * overlap, the rim of the overlap passes somewhere from an earlier square's region to a later
 * one's. So one crossing for each pair of squares finds every group that the thesis's 32 circles
 * through their vertices do. */
#include "solvers/cover/candidates.h"

#include "common/random.h"

struct finder {
    const struct cw_terrain *terrain;
    bool uses_circles;
    double radius; /* of the feasible circle */
};

static bool covers(const struct finder *finder, struct cw_point relay, struct cw_point low)
{
    if (!finder->uses_circles)
        return cw_farthest_squared(relay, low) <= finder->terrain->limit;
    double reach = finder->radius + finder->terrain->range * 1e-12;
    return cw_point_distance_squared(relay, (struct cw_point){low.x_m + 0.5, low.y_m + 0.5}) <=
           reach * reach;
}

static bool can_share(const struct finder *finder, struct cw_point other)
{
    return covers(finder, (struct cw_point){(other.x_m + 1) / 2, (other.y_m + 1) / 2}, other);
}

/* The place farthest to the left that covers both the square at 0 and the one at `other`. */
static struct cw_point crossing(const struct finder *finder, struct cw_point other)
{
    if (finder->uses_circles)
        return cw_circles_cross((struct cw_point){0.5, 0.5},
                                (struct cw_point){other.x_m + 0.5, other.y_m + 0.5},
                                finder->radius);
    struct cw_point best = {(other.x_m + 1) / 2, (other.y_m + 1) / 2};
    for (int pair = 0; pair < 16; pair++) {
        struct cw_point a = {pair & 1, pair >> 1 & 1};
        struct cw_point b = {other.x_m + (pair >> 2 & 1), other.y_m + (pair >> 3)};
        if (cw_point_equal(a, b))
            continue;
        struct cw_point at = cw_circles_cross(a, b, finder->terrain->range);
        if (other.x_m * (at.y_m - best.y_m) > other.y_m * (at.x_m - best.x_m) &&
            covers(finder, at, (struct cw_point){0}) && covers(finder, at, other))
            best = at;
    }
    return best;
}

static struct cw_point corner_of(const struct cw_terrain *terrain, size_t square)
{
    return cw_square_from((struct cw_square){0}, terrain->squares[square]);
}

static struct cw_kdtree tree_of(const struct cw_terrain *terrain)
{
    CW_SCRATCH struct cw_point *corners = cw_alloc(terrain->count, sizeof *corners);
    for (size_t i = 0; i < terrain->count; i++)
        corners[i] = corner_of(terrain, i);
    return cw_kdtree_of(corners, terrain->count, sizeof *corners);
}

/* The squares that could share a relay with one, itself included. */
static void find_partners(const struct finder *finder, const struct cw_kdtree *tree, size_t square,
                          cw_positions *partners)
{
    const struct cw_terrain *terrain = finder->terrain;
    cw_kdtree_find(tree, corner_of(terrain, square), 2 * terrain->range * (1 + 1e-9) - 1, partners);
    size_t kept = 0;
    for (size_t i = 0; i < partners->count; i++)
        if (can_share(finder, cw_square_from(terrain->squares[square],
                                             terrain->squares[partners->items[i]])))
            partners->items[kept++] = partners->items[i];
    partners->count = kept;
}

/* A set of partners for each square. False once trying them in pairs would pass `effort`. */
static bool list_partners(const struct finder *finder, uint64_t effort, struct cw_sets *lists)
{
    CW_SCOPED(cw_kdtree) tree = tree_of(finder->terrain);
    CW_SCRATCH cw_positions partners = {0};
    uint64_t needed = 0;
    for (size_t square = 0; square < finder->terrain->count && needed <= effort; square++) {
        find_partners(finder, &tree, square, &partners);
        cw_sets_add(lists, cw_span_of(&partners), 1);
        needed += partners.count * (partners.count - 1) / 2;
    }
    return needed <= effort;
}

static void add_crossings(const struct finder *finder, uint32_t square, struct cw_span partners,
                          struct cw_sets *sets)
{
    const struct cw_square *squares = finder->terrain->squares;
    CW_SCRATCH struct cw_point *lows = cw_alloc(partners.count, sizeof *lows);
    CW_SCRATCH uint32_t *group = cw_alloc(partners.count, sizeof *group);
    for (size_t i = 0; i < partners.count; i++)
        lows[i] = cw_square_from(squares[square], squares[partners.items[i]]);
    cw_sets_add(sets, (struct cw_span){&square, 1}, 1);
    for (size_t i = 0; i < partners.count; i++) {
        if (partners.items[i] <= square)
            continue;
        struct cw_point relay = crossing(finder, lows[i]);
        size_t count = 0;
        for (size_t j = 0; j < partners.count; j++) {
            group[count] = partners.items[j];
            count += covers(finder, relay, lows[j]);
        }
        cw_sets_add(sets, (struct cw_span){group, count}, 1);
    }
}

uint32_t cw_spots_find(cw_spots *spots, struct cw_index *index, struct cw_point pair)
{
    for (uint64_t key = cw_mix((uint64_t)(int64_t)pair.x_m) + (uint64_t)(int64_t)pair.y_m;; key++) {
        uint32_t position = cw_index_get(index, key);
        if (position >= spots->count) {
            cw_index_put(index, key, (uint32_t)spots->count);
            CW_PUSH(*spots, pair);
            return (uint32_t)spots->count - 1;
        }
        if (cw_point_equal(spots->items[position], pair))
            return position;
    }
}

void cw_sets_add_inverse(struct cw_sets *sets, struct cw_sets *inverse)
{
    cw_sets_index(inverse);
    for (size_t i = 0; i < inverse->elements; i++)
        cw_sets_add(sets, cw_sets_holders(inverse, i), 1);
}

/* A lattice so fine that about `each` of its points cover a square. */
static void add_lattice(const struct finder *finder, double each, struct cw_sets *sets)
{
    const struct cw_terrain *terrain = finder->terrain;
    double step = (terrain->range - 0.5) * sqrt(M_PI / each);
    /* Whole squares or binary fractions, which keep every point exact. */
    step = step > 0.75 ? round(step) : step > 0.35 ? 0.5 : 0.25;
    int span = (int)(terrain->range / step) + 1;
    CW_SCOPED(cw_sets) inverse = {0};
    CW_SCOPED(cw_index) index = {0};
    CW_SCRATCH cw_spots nodes = {0};
    CW_SCRATCH cw_positions near = {0};
    for (uint32_t square = 0; square < terrain->count; square++) {
        struct cw_point low = corner_of(terrain, square);
        struct cw_point middle = {round((low.x_m + 0.5) / step), round((low.y_m + 0.5) / step)};
        struct cw_point base = {middle.x_m * step - low.x_m, middle.y_m * step - low.y_m};
        near.count = 0;
        for (int x = -span; x <= span; x++)
            for (int y = -span; y <= span; y++)
                if (covers(finder, (struct cw_point){base.x_m + x * step, base.y_m + y * step},
                           (struct cw_point){0}))
                    CW_PUSH(near, cw_spots_find(&nodes, &index,
                                                (struct cw_point){middle.x_m + x, middle.y_m + y}));
        cw_sets_add(&inverse, cw_span_of(&near), 1);
        cw_sets_add(sets, (struct cw_span){&square, 1}, 1);
    }
    inverse.elements = nodes.count;
    cw_sets_add_inverse(sets, &inverse);
}

/* Adds the group of all squares, if one relay can cover it. */
static bool add_whole(const struct finder *finder, struct cw_sets *sets)
{
    const struct cw_terrain *terrain = finder->terrain;
    CW_SCRATCH cw_positions all = {0};
    for (uint32_t square = 0; square < terrain->count; square++)
        CW_PUSH(all, square);
    struct cw_terrain unscaled = *terrain;
    unscaled.scale.square_m = 1;
    struct cw_point centre = cw_terrain_centre(&unscaled, cw_span_of(&all));
    bool fits = true;
    for (size_t square = 0; fits && square < terrain->count; square++)
        fits = covers(finder, centre, corner_of(terrain, square));
    if (fits)
        cw_sets_add(sets, cw_span_of(&all), 1);
    return fits;
}

bool cw_candidates_find(const struct cw_terrain *terrain, bool uses_circles, uint64_t effort,
                        struct cw_sets *sets)
{
    struct finder finder = {terrain, uses_circles, fmax(terrain->range - M_SQRT1_2, 0)};
    CW_SCOPED(cw_sets) partners = {0};
    *sets = (struct cw_sets){.elements = terrain->count};
    bool is_complete = true;
    if (terrain->count > 0 && !add_whole(&finder, sets)) {
        is_complete = list_partners(&finder, effort, &partners);
        for (uint32_t square = 0; is_complete && square < terrain->count; square++)
            add_crossings(&finder, square, cw_sets_members(&partners, square), sets);
        if (!is_complete)
            add_lattice(&finder, fmin(fmax((double)effort / 24 / (double)terrain->count, 16), 1000),
                        sets);
    }
    cw_sets_drop_dominated(sets);
    cw_sets_index(sets);
    return is_complete;
}

/* Squares of which no two can share a relay each need their own. Nor can a relay cover more ground
 * than its circle holds. */
size_t cw_candidates_bound(const struct cw_terrain *terrain)
{
    struct finder finder = {.terrain = terrain};
    CW_SCOPED(cw_kdtree) tree = tree_of(terrain);
    CW_SCRATCH bool *is_taken = cw_alloc(terrain->count, sizeof *is_taken);
    CW_SCRATCH cw_positions partners = {0};
    size_t loners = 0;
    for (size_t square = 0; square < terrain->count; square++) {
        if (is_taken[square])
            continue;
        loners++;
        find_partners(&finder, &tree, square, &partners);
        for (size_t i = 0; i < partners.count; i++)
            is_taken[partners.items[i]] = true;
    }
    size_t by_area = (size_t)ceil((double)terrain->count / fmax(M_PI * terrain->limit, 1));
    return CW_MAX(loners, by_area);
}
