/* Each baseline against its definition, written out the slow way. */
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

enum {
    STATIONS = 5,
    USERS = 10,
    CHANNELS = 2,
    LEVELS = 3,
    LINKS = STATIONS * USERS * CHANNELS * LEVELS,
};

static struct cw_plan_link link_of(uint32_t code)
{
    return (struct cw_plan_link){code / (USERS * CHANNELS * LEVELS),
                                 code / (CHANNELS * LEVELS) % USERS, code / LEVELS % CHANNELS,
                                 1 + code % LEVELS};
}

/* `open` has the rate of each link that could still be added, and 0 for the rest. */
static double capacity_loss_bps(const struct cw_network *network, const double *open,
                                struct cw_plan_link link)
{
    double before[USERS] = {0}, after[USERS] = {0}, loss_bps = 0;
    for (uint32_t code = 0; code < LINKS; code++) {
        struct cw_plan_link other = link_of(code);
        if (open[code] == 0 || other.channel != link.channel || other.user == link.user)
            continue;
        before[other.user] = fmax(before[other.user], open[code]);
        if (!trial_clash(network, link, other))
            after[other.user] = fmax(after[other.user], open[code]);
    }
    for (size_t user = 0; user < USERS; user++)
        loss_bps += before[user] - after[user];
    return loss_bps;
}

static double one_at_a_time_bps(const struct cw_network *network, bool weighs_capacity)
{
    double open[LINKS], total_bps = 0;
    for (uint32_t code = 0; code < LINKS; code++)
        open[code] = trial_rate_bps(network, link_of(code));
    for (;;) {
        uint32_t best = 0;
        double least = INFINITY;
        for (uint32_t code = 0; code < LINKS; code++) {
            if (open[code] == 0)
                continue;
            double penalty = weighs_capacity ? capacity_loss_bps(network, open, link_of(code))
                                             : link_of(code).level;
            if (penalty < least || (penalty == least && open[code] > open[best])) {
                least = penalty;
                best = code;
            }
        }
        if (isinf(least))
            return total_bps;
        total_bps += open[best];
        for (uint32_t code = 0; code < LINKS; code++)
            if (open[code] > 0 && trial_clash(network, link_of(best), link_of(code)))
                open[code] = 0;
    }
}

/* Whether a station's level on a channel delivers too much at a place. */
static bool is_loud(const struct cw_network *network, uint32_t station, uint32_t level,
                    struct cw_point at)
{
    double squared = cw_point_distance_squared(network->stations.items[station].at, at);
    return (double)level / LEVELS * pow(squared, -1.75) >=
           network->spectrum.interference_threshold_w;
}

static uint32_t first_phase_level(const struct cw_network *network, uint32_t station,
                                  uint32_t channel)
{
    const struct cw_site *primary = network->surroundings.sites[CW_PRIMARY_USERS].items;
    uint32_t level = LEVELS;
    while (primary->channel == channel && is_loud(network, station, level, primary->at))
        level--;
    return level;
}

static double second_phase_rate_bps(const struct cw_network *network, struct cw_plan_link link)
{
    struct cw_point at = network->surroundings.sites[CW_USERS].items[link.user].at;
    for (uint32_t other = 0; other < STATIONS; other++)
        if (other != link.station &&
            is_loud(network, other, first_phase_level(network, other, link.channel), at))
            return 0;
    link.level = first_phase_level(network, link.station, link.channel);
    return trial_rate_bps(network, link);
}

/* The matching, by dynamic programming over sets of users. */
static double two_phase_bps(const struct cw_network *network)
{
    double best[1 << USERS] = {0};
    for (uint32_t slot = 0; slot < STATIONS * CHANNELS; slot++) {
        double rates[USERS];
        for (uint32_t user = 0; user < USERS; user++)
            rates[user] = second_phase_rate_bps(
                network, (struct cw_plan_link){slot / CHANNELS, user, slot % CHANNELS, 0});
        for (uint32_t set = (1 << USERS) - 1; set > 0; set--)
            for (uint32_t user = 0; user < USERS; user++)
                if (set >> user & 1)
                    best[set] = fmax(best[set], best[set ^ 1U << user] + rates[user]);
    }
    return best[(1 << USERS) - 1];
}

static void expect(const struct cw_cells_solver *solver, const struct cw_network *network,
                   double expected_bps, uint32_t seed)
{
    struct cw_plan plan = {0};
    struct cw_error error;
    assert_true(solver->solve(&(struct cw_cells_request){.network = network}, &plan, &error));
    double found_bps = trial_judge(network, &plan);
    require(fabs(found_bps - expected_bps) < TRIAL_ROUNDING_BPS, "seed %u: %s gives %f, not %f",
            seed, solver->name, found_bps, expected_bps);
    free(plan.links.items);
}

TEST(baselines_follow_their_definitions)
{
    for (uint32_t seed = 0; seed < 200; seed++) {
        struct cw_network network = trial_network(
            seed, (struct trial_size){STATIONS, USERS, CHANNELS, LEVELS, 1, 1500 + 10 * seed});
        expect(&cw_cells_two_phase, &network, two_phase_bps(&network), seed);
        expect(&cw_cells_diga, &network, one_at_a_time_bps(&network, true), seed);
        expect(&cw_cells_mipa, &network, one_at_a_time_bps(&network, false), seed);
        trial_network_free(&network);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(baselines_follow_their_definitions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
