#include "common/grid.h"

#include "common/random.h"
#include "tests/support/unit.h"

struct labelled {
    char label[24];
    struct cw_point at;
};

/* On a lattice, so that points coincide and lie exactly on the rim of a search. */
static struct cw_point draw(struct cw_random *random, double unit_m)
{
    double x = cw_random_below(random, 41), y = cw_random_below(random, 41);
    return (struct cw_point){(x - 20) * unit_m, (y - 20) * unit_m};
}

static void compare_with_brute_force(size_t count, double unit_m, double built_for_m)
{
    static const double radii[] = {0, 1, 5, 13, 100, INFINITY};
    struct cw_random random = cw_random_stream(count, "grid");
    struct labelled points[300];
    for (size_t i = 0; i < count; i++)
        points[i].at = draw(&random, unit_m);
    struct cw_grid *grid = cw_grid_new(&points->at, count, sizeof *points, built_for_m);
    cw_positions found = {0};
    for (size_t search = 0; search < 120; search++) {
        struct cw_point centre = draw(&random, unit_m);
        double radius_m = radii[search % CW_COUNT(radii)] * unit_m;
        size_t matched = 0;
        cw_grid_find(grid, centre, radius_m, &found);
        for (size_t i = 0; i < count; i++)
            if (hypot(points[i].at.x_m - centre.x_m, points[i].at.y_m - centre.y_m) <= radius_m)
                require(matched < found.count && found.items[matched++] == i, "missed %zu", i);
        assert_int_equal(found.count, matched);
    }
    free(found.items);
    cw_grid_free(grid);
}

TEST(agrees_with_brute_force_at_every_scale)
{
    static const size_t counts[] = {0, 1, 300};
    static const double units_m[] = {0.125, 100, 5e7}, built_for_m[] = {0, 300, 1e8, INFINITY};
    for (size_t i = 0; i < CW_COUNT(counts); i++)
        for (size_t j = 0; j < CW_COUNT(units_m); j++)
            for (size_t k = 0; k < CW_COUNT(built_for_m); k++)
                compare_with_brute_force(counts[i], units_m[j], built_for_m[k]);
}

TEST(positions_are_sorted_without_repeats)
{
    uint32_t items[] = {7, UINT32_MAX, 0, 7, 7, 3, 0}, sorted[] = {0, 3, 7, UINT32_MAX};
    cw_positions positions = {items, CW_COUNT(items), CW_COUNT(items)};
    cw_positions_sort(&positions);
    assert_int_equal(positions.count, CW_COUNT(sorted));
    assert_memory_equal(items, sorted, sizeof sorted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_brute_force_at_every_scale),
        cmocka_unit_test(positions_are_sorted_without_repeats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
