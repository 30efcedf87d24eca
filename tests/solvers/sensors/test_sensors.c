#include "common/random.h"
#include "solvers/sensors/place.h"
#include "tests/support/unit.h"

enum {
    MOST_NODES = 12,
    MOST_RELAYS = 4,
};

struct bench {
    struct cw_sensors field;
    struct cw_site nodes[MOST_NODES];
};

static void set_up(struct bench *bench, struct cw_random *random, size_t nodes, uint32_t relays)
{
    bench->field = (struct cw_sensors){.nodes = {bench->nodes, nodes},
                                       .relays = relays,
                                       .energy_j = 2e-5,
                                       .electronics_w = 0.0253,
                                       .max_relay_power_w = 1,
                                       .sensor_power_w = 0.01,
                                       .noise_w = 6.4e-11,
                                       .frequency_hz = 2.4e9,
                                       .antenna_gain = 1,
                                       .path_loss_exponent = 2,
                                       .bit_rate_bps = 11e6,
                                       .packet_bits = 80,
                                       .max_rounds = 100,
                                       .patience = 10,
                                       .restarts = 4};
    for (size_t i = 0; i < nodes; i++) {
        bench->nodes[i].at.x_m = cw_random_between(random, 30, 90);
        bench->nodes[i].at.y_m = cw_random_between(random, -40, 40);
    }
}

/* Eqs. 2.8 to 2.11, written apart. */
static double received(const struct cw_sensors *field, double power_w, struct cw_point a,
                       struct cw_point b)
{
    double wavelength_m = 299792458 / field->frequency_hz;
    double distance_m = fmax(1, hypot(a.x_m - b.x_m, a.y_m - b.y_m));
    double snr = field->antenna_gain * pow(wavelength_m / (4 * M_PI), 2) * power_w /
                 pow(distance_m, field->path_loss_exponent) / field->noise_w;
    return pow(1 - 0.5 * exp(-snr / 2), field->packet_bits);
}

static double both_hops(const struct cw_sensors *field, size_t node, struct cw_sensor_relay relay)
{
    return received(field, field->sensor_power_w, field->nodes.items[node].at, relay.at) *
           received(field, relay.power_w, relay.at, field->base);
}

static double packet_j(const struct cw_sensors *field, double power_w)
{
    return (power_w + field->electronics_w) * field->packet_bits / field->bit_rate_bps;
}

static void check_plan(const struct cw_sensors *field, const struct cw_sensor_plan *plan,
                       bool loses_none)
{
    int64_t sent[MOST_NODES] = {0};
    double spent_j[MOST_RELAYS] = {0}, delivered = 0;
    for (size_t k = 0; k < plan->shares.count; k++) {
        struct cw_sensor_share share = plan->shares.items[k];
        struct cw_sensor_relay relay = plan->relays[share.relay];
        assert_true(share.packets > 0);
        assert_true(relay.power_w >= 0 && relay.power_w <= field->max_relay_power_w);
        sent[share.node] += share.packets;
        spent_j[share.relay] += (double)share.packets * packet_j(field, relay.power_w);
        delivered += (double)share.packets * both_hops(field, share.node, relay);
    }
    for (size_t i = 0; i < field->nodes.count; i++)
        assert_true(loses_none ? sent[i] == plan->periods : sent[i] <= plan->periods);
    for (size_t j = 0; j < field->relays; j++)
        assert_true(spent_j[j] <= field->energy_j * (1 + 1e-12));
    assert_near(plan->delivered, delivered, 1e-9 * delivered);
}

TEST(no_power_on_a_fine_scale_beats_the_best)
{
    struct cw_random random = cw_random_stream(1, "powers");
    for (int trial = 0; trial < 150; trial++) {
        struct bench bench;
        struct cw_sensors *field = &bench.field;
        set_up(&bench, &random, 1, 1);
        field->packet_bits = (uint32_t)pow(2, cw_random_between(&random, 0, 13));
        field->electronics_w = pow(10, cw_random_between(&random, -5, 0));
        field->path_loss_exponent = cw_random_between(&random, 2, 3);
        struct cw_point at = {pow(10, cw_random_between(&random, -0.5, 2.3)), 0};
        double best_w = cw_sensors_best_power_w(field, at.x_m);
        double best = received(field, best_w, at, field->base) / packet_j(field, best_w);
        assert_true(best_w >= 0 && best_w <= 1);
        for (int step = 0; step <= 1000; step++) {
            double power_w = pow(10, -step / 100.0);
            require(received(field, power_w, at, field->base) / packet_j(field, power_w) <=
                        best * (1 + 1e-9),
                    "trial %d: %g W beats %g W", trial, power_w, best_w);
        }
    }
}

TEST(the_printed_noise_delivers_nothing)
{
    struct bench bench;
    set_up(&bench, NULL, 0, 1);
    assert_true(cw_sensors_reception(&bench.field, 0.01, 33) > 0.95);
    bench.field.noise_w = 2.15e-8;
    assert_true(cw_sensors_reception(&bench.field, 0.01, 33) < 1e-23);
}

/* Every value of the chapter's x_ij^t. */
static double enumerate(const struct cw_sensors *field, const struct cw_sensor_plan *plan)
{
    require(field->relays > 0, "no relays");
    size_t packets = field->nodes.count * (size_t)plan->periods;
    size_t choices = (size_t)lround(pow(field->relays, (double)packets));
    double chances[MOST_NODES][MOST_RELAYS] = {0}, best = 0;
    for (size_t i = 0; i < field->nodes.count; i++)
        for (size_t j = 0; j < field->relays; j++)
            chances[i][j] = both_hops(field, i, plan->relays[j]);
    for (size_t choice = 0; choice < choices; choice++) {
        int64_t loads[MOST_RELAYS] = {0};
        double sum = 0;
        for (size_t k = 0, rest = choice; k < packets; k++, rest /= field->relays) {
            size_t j = rest % field->relays;
            sum += ++loads[j] > plan->relays[j].capacity ? -1e9
                                                         : chances[k / (size_t)plan->periods][j];
        }
        best = fmax(best, sum);
    }
    return best;
}

static double play_nearest(const struct cw_sensors *field, const struct cw_sensor_plan *plan)
{
    int64_t loads[MOST_RELAYS] = {0};
    double sum = 0;
    for (size_t k = 0; k < field->nodes.count * (size_t)plan->periods; k++) {
        size_t i = k % field->nodes.count, nearest = 0;
        double least = INFINITY;
        for (size_t j = 0; j < field->relays; j++) {
            double squared =
                cw_point_distance_squared(field->nodes.items[i].at, plan->relays[j].at);
            if (loads[j] < plan->relays[j].capacity && squared < least) {
                least = squared;
                nearest = j;
            }
        }
        loads[nearest]++;
        sum += both_hops(field, i, plan->relays[nearest]);
    }
    return sum;
}

static struct cw_sensor_plan scatter(const struct cw_sensors *field, struct cw_random *random)
{
    struct cw_sensor_plan plan = cw_sensor_plan_make(field);
    for (size_t j = 0; j < field->relays; j++) {
        plan.relays[j].at.x_m = cw_random_between(random, 10, 60);
        plan.relays[j].at.y_m = cw_random_between(random, -25, 25);
    }
    cw_sensor_plan_power(field, &plan);
    return plan;
}

TEST(the_exact_assignment_matches_enumeration)
{
    struct cw_random random = cw_random_stream(2, "assignments");
    for (int trial = 0; trial < 60; trial++) {
        struct bench bench;
        set_up(&bench, &random, 2 + cw_random_below(&random, 3), 3);
        bench.field.energy_j = 8e-7;
        struct cw_sensor_plan plan = scatter(&bench.field, &random);
        cw_sensors_assign_exactly(&bench.field, &plan);
        check_plan(&bench.field, &plan, true);
        assert_near(plan.delivered, enumerate(&bench.field, &plan), 1e-9);
        cw_sensor_plan_free(&plan);
    }
}

TEST(baselines_follow_their_rules_and_never_win)
{
    struct cw_random random = cw_random_stream(3, "baselines");
    for (int trial = 0; trial < 100; trial++) {
        struct bench bench;
        const struct cw_sensors *field = &bench.field;
        set_up(&bench, &random, 1 + cw_random_below(&random, MOST_NODES), MOST_RELAYS);
        struct cw_sensor_plan plan = scatter(field, &random);
        cw_sensors_assign_exactly(field, &plan);
        double most = plan.delivered + 1e-9, members[MOST_RELAYS] = {0}, capacity = 0;
        cw_sensors_assign_nearest(field, &plan);
        check_plan(field, &plan, true);
        assert_near(plan.delivered, play_nearest(field, &plan), 1e-9);
        assert_true(plan.delivered <= most);
        cw_sensors_assign_clusters(field, &plan);
        check_plan(field, &plan, false);
        assert_true(plan.delivered <= most);
        assert_int_equal(plan.shares.count, field->nodes.count);
        for (size_t k = 0; k < plan.shares.count; k++)
            members[plan.shares.items[k].relay]++;
        for (size_t j = 0; j < MOST_RELAYS; j++)
            capacity += (double)plan.relays[j].capacity;
        for (size_t j = 0; j < MOST_RELAYS; j++)
            assert_near(members[j],
                        (double)field->nodes.count * (double)plan.relays[j].capacity / capacity, 1);
        cw_sensor_plan_free(&plan);
    }
}

/* Every place on a 1 m grid, with every lifetime at the power that just lasts it. */
static double scan_one_relay(const struct cw_sensors *field)
{
    double best = 0, nodes = (double)field->nodes.count;
    for (int k = 0; k < 70 * 50; k++) {
        div_t cell = div(k, 70);
        struct cw_point at = {cell.rem, cell.quot - 25};
        double heard = 0;
        for (size_t i = 0; i < field->nodes.count; i++)
            heard += received(field, field->sensor_power_w, field->nodes.items[i].at, at);
        for (int periods = 1; periods * nodes * packet_j(field, 0) <= field->energy_j; periods++) {
            double power_w =
                field->energy_j / (periods * nodes) * field->bit_rate_bps / field->packet_bits -
                field->electronics_w;
            best = fmax(best, periods * heard * received(field, power_w, at, field->base));
        }
    }
    return best;
}

TEST(one_relay_is_as_good_as_a_full_scan)
{
    struct cw_random random = cw_random_stream(4, "scans");
    for (int trial = 0; trial < 6; trial++) {
        struct bench bench;
        set_up(&bench, &random, 6, 1);
        bench.field.restarts = 12;
        struct cw_sensor_answer answer =
            cw_sensors_search(&bench.field, 1, (struct cw_deadline){0});
        double scanned = scan_one_relay(&bench.field);
        require(answer.plan.delivered >= 0.999 * scanned, "trial %d: %g, but a scan finds %g",
                trial, answer.plan.delivered, scanned);
        assert_true(cw_sensors_bound(&bench.field) >= scanned);
        cw_sensor_answer_free(&answer);
    }
}

TEST(the_search_lies_between_wcbip_and_the_bound)
{
    struct cw_random random = cw_random_stream(5, "searches");
    double gain = 0;
    for (int trial = 0; trial < 8; trial++) {
        struct bench bench;
        const struct cw_sensors *field = &bench.field;
        set_up(&bench, &random, trial ? MOST_NODES : 1, 1 + (uint32_t)trial % MOST_RELAYS);
        struct cw_sensor_answer thesis =
            cw_sensors_iterate(field, cw_sensors_assign_exactly, (struct cw_deadline){0});
        struct cw_sensor_answer ours = cw_sensors_search(field, 1, (struct cw_deadline){0});
        double bound = cw_sensors_bound(field);
        check_plan(field, &thesis.plan, true);
        check_plan(field, &ours.plan, true);
        assert_true(thesis.plan.delivered >= thesis.rounds.items[0]);
        assert_true(thesis.plan.delivered <= ours.plan.delivered && ours.plan.delivered <= bound);
        /* The bound gives each sensor its own relay, and so is tight for one. */
        assert_true(trial > 0 || bound < 1.01 * ours.plan.delivered);
        gain += ours.plan.delivered / thesis.plan.delivered - 1;
        cw_sensor_answer_free(&thesis);
        cw_sensor_answer_free(&ours);
    }
    assert_true(gain / 8 > 0.01);
}

static cw_time late(void)
{
    return CW_SECOND;
}

TEST(a_passed_deadline_still_gives_a_plan)
{
    struct cw_random random = cw_random_stream(6, "deadline");
    struct bench bench;
    set_up(&bench, &random, MOST_NODES, MOST_RELAYS);
    struct cw_sensor_answer answer =
        cw_sensors_search(&bench.field, 1, (struct cw_deadline){late, 0});
    assert_true(answer.is_cut_short && answer.plan.delivered > 0);
    check_plan(&bench.field, &answer.plan, true);
    cw_sensor_answer_free(&answer);
}

TEST(what_a_cap_turns_away_is_passed_on)
{
    int64_t parts[3];
    cw_sensors_apportion(20, 8, (double[]){1, 100, 2}, 3, parts);
    assert_memory_equal(parts, ((int64_t[]){4, 8, 8}), sizeof parts);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_power_on_a_fine_scale_beats_the_best),
        cmocka_unit_test(the_printed_noise_delivers_nothing),
        cmocka_unit_test(the_exact_assignment_matches_enumeration),
        cmocka_unit_test(baselines_follow_their_rules_and_never_win),
        cmocka_unit_test(one_relay_is_as_good_as_a_full_scan),
        cmocka_unit_test(the_search_lies_between_wcbip_and_the_bound),
        cmocka_unit_test(a_passed_deadline_still_gives_a_plan),
        cmocka_unit_test(what_a_cap_turns_away_is_passed_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
