#include "common/kdtree.h"
#include "common/random.h"
#include "tests/support/unit.h"

enum {
    MOST_POINTS = 600
};

static bool tally(void *context, struct cw_kdtree_point point)
{
    int *visits = context;
    visits[point.position]++;
    return false;
}

static bool take_first(void *context, struct cw_kdtree_point point)
{
    int *visits = context;
    (void)point;
    return ++*visits > 0;
}

/* Whole metres, so that points coincide and lie on rims. */
static struct cw_point draw(struct cw_random *random, uint32_t side_m)
{
    double x_m = cw_random_below(random, side_m);
    return (struct cw_point){x_m, cw_random_below(random, side_m)};
}

static bool holds(struct cw_disc disc, struct cw_point point)
{
    return cw_point_distance_squared(point, disc.centre) <= disc.radius_m2;
}

TEST(a_search_visits_once_each_point_of_both_discs_and_no_other)
{
    int found = 0;
    for (uint32_t count = 0; count < MOST_POINTS; count++) {
        struct cw_random random = cw_random_stream(count, "test");
        uint32_t side_m = 1 + count % 40;
        struct cw_point points[MOST_POINTS];
        struct cw_kdtree tree = {0};
        for (uint32_t i = 0; i < count; i++)
            cw_kdtree_add(&tree, points[i] = draw(&random, side_m), i);
        cw_kdtree_build(&tree);
        struct cw_disc a = cw_disc_around(draw(&random, side_m), count % 13);
        struct cw_disc b = cw_disc_around(draw(&random, side_m), count % 17);
        int visits[MOST_POINTS] = {0}, inside = 0, until_first = 0;
        assert_false(cw_kdtree_search(&tree, a, b, tally, visits));
        for (uint32_t i = 0; i < count; i++) {
            assert_int_equal(visits[i], holds(a, points[i]) && holds(b, points[i]));
            inside += visits[i];
        }
        assert_int_equal(cw_kdtree_search(&tree, a, b, NULL, NULL), inside > 0);
        assert_int_equal(cw_kdtree_search(&tree, a, b, take_first, &until_first), inside > 0);
        assert_int_equal(until_first, inside > 0);
        found += inside;
        cw_kdtree_free(&tree);
    }
    assert_true(found > 0);
}

TEST(listing_and_ranking_agree_with_a_look_at_every_point)
{
    struct cw_point points[MOST_POINTS];
    cw_positions near = {0};
    for (uint32_t count = 0; count < MOST_POINTS; count += 3) {
        struct cw_random random = cw_random_stream(count, "test");
        uint32_t side_m = 1 + count % 40;
        for (uint32_t i = 0; i < count; i++)
            points[i] = draw(&random, side_m);
        struct cw_kdtree tree = cw_kdtree_of(points, count, sizeof *points);
        struct cw_point to = draw(&random, 2 * side_m);
        double radius_m = cw_random_below(&random, side_m);
        cw_kdtree_find(&tree, to, radius_m, &near);
        size_t listed = 0;
        for (uint32_t i = 0; i < count; i++)
            if (holds(cw_disc_around(to, radius_m), points[i]))
                assert_true(listed < near.count && near.items[listed++] == i);
        assert_int_equal(near.count, listed);

        struct cw_kdtree_point nearest[20];
        size_t most = 1 + count % CW_COUNT(nearest);
        assert_int_equal(cw_kdtree_nearest(&tree, to, nearest, most), CW_MIN(most, count));
        for (size_t rank = 0; rank < CW_MIN(most, count); rank++) {
            double own = cw_point_distance_squared(to, points[nearest[rank].position]);
            size_t ahead = 0;
            for (uint32_t i = 0; i < count; i++) {
                double other = cw_point_distance_squared(to, points[i]);
                ahead += other < own || (other == own && i < nearest[rank].position);
            }
            assert_int_equal(ahead, rank);
        }
        cw_kdtree_free(&tree);
    }
    free(near.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_search_visits_once_each_point_of_both_discs_and_no_other),
        cmocka_unit_test(listing_and_ranking_agree_with_a_look_at_every_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
