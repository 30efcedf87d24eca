#include "common/random.h"

#include "tests/support/unit.h"

enum {
    DRAWS = 200000
};

TEST(gives_the_outputs_of_splitmix64)
{
    struct cw_random random = {0};
    assert_int_equal(cw_random_next(&random), 0xe220a8397b1dcdafU);
    assert_int_equal(cw_random_next(&random), 0x6e789e6aa1b965f4U);
    assert_int_equal(cw_random_next(&random), 0x06c45d188009454fU);
}

TEST(a_stream_depends_on_its_seed_and_its_name)
{
    struct cw_random streams[] = {cw_random_stream(1, "users"), cw_random_stream(1, "users"),
                                  cw_random_stream(2, "users"), cw_random_stream(1, "nodes")};
    for (int i = 0; i < 100; i++) {
        uint64_t first = cw_random_next(&streams[0]);
        assert_int_equal(cw_random_next(&streams[1]), first);
        assert_int_not_equal(cw_random_next(&streams[2]), first);
        assert_int_not_equal(cw_random_next(&streams[3]), first);
    }
}

TEST(whole_numbers_are_even_and_below_the_bound)
{
    struct cw_random random = cw_random_stream(1, "test");
    double counts[7] = {0};
    for (int i = 0; i < DRAWS; i++) {
        uint32_t value = cw_random_below(&random, 7);
        require(value < 7, "drew %u", value);
        counts[value]++;
        assert_int_equal(cw_random_below(&random, 1), 0);
    }
    for (int i = 0; i < 7; i++)
        assert_near(counts[i] / DRAWS, 1.0 / 7, 0.004);
}

TEST(real_numbers_have_the_right_moments)
{
    struct cw_random random = cw_random_stream(1, "test");
    double uniform[2] = {0}, normal[2] = {0}, beyond_two = 0;
    for (int i = 0; i < DRAWS; i++) {
        double value = cw_random_between(&random, -1, 5), deviate = cw_random_normal(&random);
        assert_true(value >= -1 && value < 5);
        uniform[0] += value;
        uniform[1] += (value - 2) * (value - 2);
        normal[0] += deviate;
        normal[1] += deviate * deviate;
        beyond_two += fabs(deviate) > 2;
    }
    assert_near(uniform[0] / DRAWS, 2, 0.02);
    assert_near(uniform[1] / DRAWS, 3, 0.03);
    assert_near(normal[0] / DRAWS, 0, 0.01);
    assert_near(normal[1] / DRAWS, 1, 0.015);
    assert_near(beyond_two / DRAWS, erfc(sqrt(2)), 0.002);
}

TEST(every_input_bit_of_the_mix_moves_every_output_bit)
{
    for (int in = 0; in < 64; in++) {
        for (int out = 0; out < 64; out++) {
            uint64_t flips = 0;
            for (uint64_t i = 1; i <= 400; i++) {
                uint64_t value = i * 0x2545f4914f6cdd1dU;
                flips += (cw_mix(value) ^ cw_mix(value ^ UINT64_C(1) << in)) >> out & 1;
            }
            assert_in_range(flips, 140, 260);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_the_outputs_of_splitmix64),
        cmocka_unit_test(a_stream_depends_on_its_seed_and_its_name),
        cmocka_unit_test(whole_numbers_are_even_and_below_the_bound),
        cmocka_unit_test(real_numbers_have_the_right_moments),
        cmocka_unit_test(every_input_bit_of_the_mix_moves_every_output_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
