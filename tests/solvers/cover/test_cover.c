#include "tests/support/unit.h"

#include "common/random.h"
#include "solvers/cover/candidates.h"
#include "solvers/cover/exact.h"

enum {
    SMALL = 10, /* squares, for brute force */
    ROOM = 900,
};

struct area {
    struct cw_square busy[ROOM];
    struct cw_cover_request request;
};

static void scatter(struct area *area, uint64_t seed, size_t count, uint32_t side, double range)
{
    struct cw_random random = cw_random_stream(seed, "area");
    area->request = (struct cw_cover_request){
        {1, range}, area->busy, count, .effort = CW_COVER_STEP_EFFORT, .seed = seed};
    for (uint32_t at = 0, made = 0; made < count; at++)
        if (cw_random_below(&random, side * side - at) < count - made)
            area->busy[made++] = (struct cw_square){(int32_t)(at / side) - 2, (int32_t)(at % side)};
}

static struct cw_point corner(struct cw_square square, size_t which)
{
    return (struct cw_point){square.column + (double)(which & 1),
                             square.row + (which & 2 ? 1. : 0)};
}

static bool has_corners(struct cw_point relay, struct cw_square square, double range)
{
    for (size_t i = 0; i < 4; i++)
        if (cw_point_distance_squared(relay, corner(square, i)) > pow(range + 1e-8, 2))
            return false;
    return true;
}

static void check(const struct cw_cover_request *request, const struct cw_cover *cover)
{
    for (size_t i = 0; i < request->busy_count; i++) {
        bool is_covered = false;
        for (size_t j = 0; j < cover->relays.count && !is_covered; j++)
            is_covered =
                has_corners(cover->relays.items[j].at, request->busy[i], request->scale.range_m);
        require(is_covered, "seed %d: square %zu is bare", (int)request->seed, i);
    }
    assert_true(cover->bound <= cover->relays.count);
}

static struct cw_cover solved(struct cw_cover_request request)
{
    struct cw_cover cover;
    require(cw_cover_solve(&request, &cover), "no cover");
    check(&request, &cover);
    return cover;
}

static size_t relays_by(enum cw_cover_method method, struct cw_cover_request request)
{
    request.method = method;
    struct cw_cover cover = solved(request);
    free(cover.relays.items);
    return cover.relays.count;
}

static size_t proven(struct cw_cover_request request)
{
    struct cw_cover cover;
    require(cw_cover_solve_exactly(&request, &cover), "no cover");
    check(&request, &cover);
    assert_int_equal(cover.bound, cover.relays.count);
    free(cover.relays.items);
    return cover.bound;
}

/* Table 4.3's circles through every two vertices, or the crossings of table 4.4's circles. */
static void mark_groups(const struct area *area, bool uses_circles, bool *is_group)
{
    double range = area->request.scale.range_m, radius = uses_circles ? range - sqrt(0.5) : range;
    struct cw_point points[4 * SMALL];
    size_t count = uses_circles ? SMALL : 4 * SMALL;
    for (size_t i = 0; i < count; i++)
        points[i] = uses_circles
                        ? (struct cw_point){area->busy[i].column + .5, area->busy[i].row + .5}
                        : corner(area->busy[i / 4], i);
    for (size_t pair = 0; pair < count * count; pair++) {
        struct cw_point a = points[pair / count], b = points[pair % count];
        double apart = hypot(b.x_m - a.x_m, b.y_m - a.y_m);
        double angle = atan2(b.y_m - a.y_m, b.x_m - a.x_m) + acos(fmin(apart / 2 / radius, 1));
        struct cw_point at = {a.x_m + radius * cos(angle), a.y_m + radius * sin(angle)};
        unsigned group = 0;
        for (unsigned i = 0; i < SMALL; i++)
            if (uses_circles ? hypot(at.x_m - points[i].x_m, at.y_m - points[i].y_m) < radius + 1e-8
                             : has_corners(at, area->busy[i], range))
                group |= 1U << i;
        is_group[group] = true;
    }
    for (unsigned group = 1 << SMALL; group-- > 0;)
        for (unsigned i = 0; is_group[group] && i < SMALL; i++)
            is_group[group & ~(1U << i)] = true;
}

static size_t brute_force(const bool *is_group)
{
    size_t fewest[1 << SMALL] = {0};
    for (unsigned all = 1; all < 1 << SMALL; all++) {
        fewest[all] = SMALL;
        for (unsigned part = all; part; part = (part - 1) & all)
            if (is_group[part] && fewest[all ^ part] + 1 < fewest[all])
                fewest[all] = fewest[all ^ part] + 1;
    }
    return fewest[(1 << SMALL) - 1];
}

static void scatter_small(struct area *area, uint64_t seed)
{
    const double ranges[] = {0.75, sqrt(1.25), sqrt(2), 1.5, sqrt(2.5), 1.7, 2, 2.5, 3.3, 6.1};
    double range = ranges[seed % CW_COUNT(ranges)];
    scatter(area, seed, SMALL, 2 + (uint32_t)(3 * range), range);
    area->request.effort = 20000;
}

TEST(candidates_are_the_largest_groups_of_the_thesis)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct area area;
        struct cw_terrain terrain;
        struct cw_sets sets;
        bool is_group[1 << SMALL] = {0}, uses_circles = seed >= 100;
        scatter_small(&area, seed);
        mark_groups(&area, uses_circles, is_group);
        assert_true(cw_terrain_init(&terrain, &area.request));
        assert_true(cw_candidates_find(&terrain, uses_circles, UINT64_MAX, &sets));
        unsigned found[1 << SMALL] = {0};
        for (unsigned i = 0; i < SMALL; i++)
            for (size_t j = 0; j < cw_sets_holders(&sets, i).count; j++)
                found[cw_sets_holders(&sets, i).items[j]] |= 1U << i;
        size_t largest = 0;
        for (unsigned group = 1; group < 1 << SMALL; group++) {
            bool is_largest = is_group[group], is_found = false;
            for (unsigned i = 0; i < SMALL; i++)
                is_largest &= group >> i & 1 || !is_group[group | 1U << i];
            for (size_t set = 0; set < sets.costs.count; set++)
                is_found |= found[set] == group;
            require(is_found == is_largest, "seed %d, group %x", (int)seed, group);
            largest += is_largest;
        }
        assert_int_equal(sets.costs.count, largest);
        cw_sets_free(&sets);
        free(terrain.squares);
    }
}

TEST(search_and_exact_match_brute_force)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct area area;
        bool is_group[1 << SMALL] = {0};
        scatter_small(&area, seed);
        mark_groups(&area, false, is_group);
        size_t fewest = brute_force(is_group);
        require(relays_by(CW_COVER_SEARCH, area.request) == fewest, "seed %d", (int)seed);
        assert_true(relays_by(CW_COVER_TVSC, area.request) >= fewest);
        assert_true(relays_by(CW_COVER_CIRCLE, area.request) >= fewest);
        area.request.effort = 1; /* which leaves the work to lp_solve */
        require(proven(area.request) == fewest, "seed %d", (int)seed);
    }
}

TEST(a_full_area_needs_the_known_numbers)
{
    const double ranges[] = {1.5, 1.7, 2, 2.5};
    const size_t fewest[] = {25, 24, 16, 9};
    for (size_t i = 0; i < CW_COUNT(ranges); i++) {
        struct area area;
        scatter(&area, 1, 100, 10, ranges[i]);
        area.request.effort = 0;
        assert_int_equal(relays_by(CW_COVER_SEARCH, area.request), fewest[i]);
        assert_int_equal(proven(area.request), fewest[i]);
    }
}

TEST(lattices_and_tilings_are_covers)
{
    const double ranges[] = {0.8, 1.7, 3, 7.5, 14};
    for (size_t i = 0; i < CW_COUNT(ranges); i++) {
        struct area area;
        scatter(&area, i, ROOM, 31, ranges[i]);
        struct cw_cover cover = solved(area.request);
        assert_int_equal(cover.is_sampled, ranges[i] > 2);
        struct cw_terrain terrain;
        struct cw_sets tiles = {0};
        assert_true(cw_terrain_init(&terrain, &area.request));
        cw_candidates_tile(&terrain, &tiles);
        cover.relays.count = 0;
        for (size_t set = 0; set < tiles.costs.count; set++)
            CW_PUSH(cover.relays,
                    (struct cw_cover_relay){
                        cw_terrain_centre(&terrain, cw_sets_members(&tiles, set)), 0});
        check(&area.request, &cover);
        assert_true(ranges[i] != 1.7 || tiles.costs.count < 31 * 31 / 4); /* crosses beat blocks */
        cw_cover_free(&cover);
        cw_sets_free(&tiles);
        free(terrain.squares);
    }
}

TEST(order_and_repeats_make_no_difference)
{
    struct area area;
    scatter(&area, 1, 35, 10, 1.7);
    struct cw_cover first = solved(area.request);
    for (size_t i = 0; i < 35; i++)
        area.busy[69 - i] = area.busy[70 + i] = area.busy[i];
    area.request.busy += 35;
    area.request.busy_count = 70;
    struct cw_cover second = solved(area.request);
    assert_int_equal(second.relays.count, first.relays.count);
    for (size_t i = 0; i < first.relays.count; i++)
        assert_true(cw_point_equal(first.relays.items[i].at, second.relays.items[i].at));
    cw_cover_free(&first);
    cw_cover_free(&second);
}

TEST(a_corner_on_the_circle_counts)
{
    struct cw_cover_scale scale = {0.1, 0.25};
    assert_true(cw_cover_reaches(scale, (struct cw_point){0.15, 0.2}, (struct cw_square){2, 3}));
    assert_false(
        cw_cover_reaches(scale, (struct cw_point){0.15, 0.1999}, (struct cw_square){2, 3}));
    assert_false(cw_cover_reaches(scale, (struct cw_point){INFINITY, 0}, (struct cw_square){0}));
}

/* The spare relays stand where they cover squares too, so that other covers are on offer. */
TEST(relays_that_hold_a_best_cover_stay)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct area area;
        struct cw_point present[40];
        scatter(&area, seed, 35, 10, seed % 2 ? 1.7 : 2.5);
        struct cw_cover first = solved(area.request);
        size_t spare = (size_t)(seed % 5);
        for (size_t i = 0; i < spare; i++)
            present[i] = corner(area.busy[7 * i], 3);
        for (size_t i = 0; i < first.relays.count; i++)
            present[spare + i] = first.relays.items[i].at;
        area.request.present = present;
        area.request.present_count = spare + first.relays.count;
        area.request.seed += 100;
        struct cw_cover second = solved(area.request);
        assert_int_equal(second.relays.count, first.relays.count);
        require(second.travel_m == 0, "seed %d: %g m", (int)seed, second.travel_m);
        for (size_t i = 0; i < second.relays.count; i++)
            assert_true(
                cw_point_equal(second.relays.items[i].at, present[second.relays.items[i].from]));
        cw_cover_free(&first);
        cw_cover_free(&second);
    }
}

TEST(a_relay_goes_no_farther_than_it_must)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct area area;
        scatter(&area, seed, 3, 3, 2.2);
        struct cw_point start = {8 * cos((double)seed), 5 * sin((double)seed)};
        area.request.present = (struct cw_point[]){{100, 100}, start};
        area.request.present_count = 2;
        struct cw_cover cover = solved(area.request);
        assert_int_equal(cover.relays.count, 1);
        assert_int_equal(cover.relays.items[0].from, 1);
        assert_near(pow(cover.travel_m, 2),
                    cw_point_distance_squared(start, cover.relays.items[0].at), 1e-9);
        for (int x = -80; x < 60; x++)
            for (int y = -40; y < 100; y++) {
                struct cw_point at = {x / 20.0, y / 20.0};
                assert_false(sqrt(cw_point_distance_squared(at, start)) < cover.travel_m - 1e-6 &&
                             has_corners(at, area.busy[0], 2.2) &&
                             has_corners(at, area.busy[1], 2.2) &&
                             has_corners(at, area.busy[2], 2.2));
            }
        cw_cover_free(&cover);
    }
}

TEST(new_squares_get_the_fewest_relays_whatever_stands_there)
{
    struct cw_point present[35];
    size_t count = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct area area;
        scatter(&area, seed, (size_t)(10 + seed * 7 % 25), 10, 1.7);
        area.request.present = present;
        area.request.present_count = count;
        struct cw_cover cover = solved(area.request);
        assert_int_equal(cover.relays.count, proven(area.request));
        uint64_t used = 0;
        for (size_t i = 0; i < cover.relays.count; i++) {
            if (cover.relays.items[i].from != CW_NONE)
                used |= (uint64_t)1 << cover.relays.items[i].from;
            present[i] = cover.relays.items[i].at;
        }
        assert_int_equal(__builtin_popcountll(used), CW_MIN(count, cover.relays.count));
        count = cover.relays.count;
        cw_cover_free(&cover);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(candidates_are_the_largest_groups_of_the_thesis),
        cmocka_unit_test(search_and_exact_match_brute_force),
        cmocka_unit_test(a_full_area_needs_the_known_numbers),
        cmocka_unit_test(lattices_and_tilings_are_covers),
        cmocka_unit_test(order_and_repeats_make_no_difference),
        cmocka_unit_test(a_corner_on_the_circle_counts),
        cmocka_unit_test(relays_that_hold_a_best_cover_stay),
        cmocka_unit_test(a_relay_goes_no_farther_than_it_must),
        cmocka_unit_test(new_squares_get_the_fewest_relays_whatever_stands_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
