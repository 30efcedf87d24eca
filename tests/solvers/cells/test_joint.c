/* Joint moves, and the cooperative solver. */
#include "solvers/cells/cooperative.h"

#include "common/random.h"
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

enum {
    MOST_STATIONS = 32
};

/* A joint move led by station 0. */
struct table {
    struct cw_network network;
    struct cw_central central;
    struct cw_neighbourhood neighbourhood;
    struct cw_joint_request request;
    uint32_t *rooms[MOST_STATIONS];
    cw_links links[MOST_STATIONS];
    uint32_t movers; /* a bit for the leader and for each member */
    size_t claims;
};

static void set_up(struct table *table, uint64_t seed, struct trial_size size)
{
    *table = (struct table){.network = trial_network(seed, size), .movers = 1};
    cw_central_init(&table->central, &table->network);
    trial_scatter_links(&table->central, seed);
    table->neighbourhood = cw_central_neighbourhood(&table->central, 0);
    table->request = (struct cw_joint_request){
        &table->neighbourhood, (const uint32_t *const *)table->rooms, seed, CW_JOINT_EFFORT, 0};
}

static void tear_down(struct table *table)
{
    for (size_t i = 0; i < MOST_STATIONS; i++) {
        free(table->rooms[i]);
        free(table->links[i].items);
    }
    cw_central_free(&table->central);
    trial_network_free(&table->network);
}

/* Has each rival with a bit in `willing` work out its room. */
static void invite(struct table *table, uint64_t willing)
{
    const struct cw_central *central = &table->central;
    for (size_t i = 0; i < table->neighbourhood.rival_count; i++) {
        uint32_t member = central->stations[0].rival_stations.items[i];
        if (!(willing >> member & 1))
            continue;
        const cw_positions *rivals = &central->stations[member].rival_stations;
        bool is_inside[MOST_STATIONS];
        for (size_t j = 0; j < rivals->count; j++)
            is_inside[j] = rivals->items[j] == 0 || cw_central_rival(central, 0, rivals->items[j]);
        struct cw_neighbourhood own = cw_central_neighbourhood(central, member);
        table->rooms[i] = cw_alloc(own.own->users.count * own.spectrum->channels, sizeof(uint32_t));
        cw_move_room(&own, is_inside, table->rooms[i]);
        table->movers |= 1U << member;
    }
}

static bool are_same(const cw_links *a, const cw_links *b)
{
    return a->count == b->count &&
           (!a->count || !memcmp(a->items, b->items, a->count * sizeof *a->items));
}

/* Finds the move, puts it on the central state and returns its gain. */
static double apply(struct table *table)
{
    double gain_bps = cw_move_joint(&table->request, table->links);
    for (size_t place = 0; place <= table->neighbourhood.rival_count; place++) {
        uint32_t station = place ? table->central.stations[0].rival_stations.items[place - 1] : 0;
        cw_links *links = &table->central.stations[station].cell.links;
        if (gain_bps == 0 || !(table->movers >> station & 1))
            assert_true(are_same(links, &table->links[place]));
        table->claims += cw_joint_needs_claim(links, &table->links[place]);
        cw_links_copy(links, &table->links[place]);
    }
    return gain_bps;
}

/* The same, checking the rules and the gain. */
static double play(struct table *table)
{
    double before_bps = trial_judge_central(&table->central), gain_bps = apply(table);
    assert_near(trial_judge_central(&table->central) - before_bps, gain_bps, TRIAL_ROUNDING_BPS);
    return gain_bps;
}

TEST(a_small_group_reaches_its_optimum_whoever_is_willing)
{
    size_t optimal = 0;
    for (uint64_t seed = 0; seed < 150; seed++) {
        struct table table;
        set_up(&table, seed, (struct trial_size){5, 8, 2, 2, 1, 2000});
        invite(&table, seed % 2 ? UINT64_MAX : cw_mix(seed));
        double best_bps = trial_optimum_bps(&table.central, table.movers);
        play(&table);
        optimal += trial_judge_central(&table.central) > best_bps - 1;
        tear_down(&table);
    }
    assert_in_range(optimal, 147, 150);
}

TEST(a_group_too_large_for_the_model_still_gains_safely)
{
    size_t wins = 0;
    static const struct trial_size sizes[] = {
        {30, 150, 4, 5, 2, 2000},                  /* members */
        {6, 100, 40, 3, 8, 1500},                  /* channels */
        {4, 300, 6, CW_MAX_POWER_LEVELS, 1, 1200}, /* users and levels */
        {32, 400, 20, 16, 5, 3000},
    };
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct table table;
        set_up(&table, seed, sizes[seed / 10]);
        invite(&table, seed % 2 ? UINT64_MAX : cw_mix(seed));
        if (play(&table) == 0) {
            cw_links move = {0};
            assert_near(cw_move_greedy(&table.neighbourhood, &move), 0, 0);
            free(move.items);
        }
        wins += table.claims > 0;
        assert_in_range(table.claims, 0, 1 + CW_JOINT_MEMBERS);
        tear_down(&table);
    }
    assert_in_range(wins, 37, 40);
}

TEST(every_claim_is_paid_for)
{
    static const double least_bps[] = {0, 2e5, 2e6, INFINITY};
    size_t claims[CW_COUNT(least_bps)] = {0};
    for (uint64_t seed = 0; seed < 30; seed++)
        for (size_t i = 0; i < CW_COUNT(least_bps); i++) {
            struct table table;
            set_up(&table, seed, (struct trial_size){12, 90, 6, 5, 1, 3000});
            cw_central_settle(&table.central, cw_move_priced);
            invite(&table, UINT64_MAX);
            table.request.least_gain_bps = least_bps[i];
            double gain_bps = play(&table);
            assert_true(table.claims == 0 || gain_bps > least_bps[i] * (double)table.claims);
            claims[i] += table.claims;
            tear_down(&table);
        }
    assert_true(claims[0] > claims[1] && claims[1] > claims[2] && claims[3] == 0);
}

TEST(channels_that_are_all_alike_keep_their_numbers)
{
    size_t needed = 0, claims = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct table table;
        set_up(&table, seed, (struct trial_size){4, 12, 4, 3, 0, 900});
        invite(&table, UINT64_MAX);
        play(&table);
        cw_links *links = &table.central.stations[0].cell.links;
        needed += links->count > 0;
        links->count -= links->count > 0;
        table.claims = 0;
        table.request.seed++;
        play(&table);
        claims += table.claims;
        tear_down(&table);
    }
    assert_in_range(claims, needed, needed + 5);
}

TEST(a_request_always_gets_the_same_answer)
{
    struct table first, second;
    set_up(&first, 1, (struct trial_size){12, 90, 20, 5, 1, 2500});
    set_up(&second, 1, (struct trial_size){12, 90, 20, 5, 1, 2500});
    invite(&first, UINT64_MAX);
    invite(&second, UINT64_MAX);
    assert_true(play(&first) > 0 && play(&second) > 0);
    for (size_t i = 0; i < MOST_STATIONS; i++)
        assert_true(are_same(&first.links[i], &second.links[i]));
    tear_down(&first);
    tear_down(&second);
}

TEST(stale_links_and_wild_rooms_never_yield_an_unlawful_plan)
{
    size_t moves = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct table table;
        set_up(&table, seed, (struct trial_size){5, 30, 4, 4, 1, 500});
        for (uint32_t station = 0; station < 3; station++)
            table.central.stations[station].cell.links.count = 0;
        for (uint32_t station = 0; station < 3; station++) {
            struct cw_neighbourhood alone = cw_central_neighbourhood(&table.central, station);
            alone.rival_count = 0;
            cw_links *links = &table.central.stations[station].cell.links;
            cw_move_greedy(&alone, links);
            links->count = CW_MIN(links->count, 1);
        }
        invite(&table, UINT64_MAX);
        for (size_t i = 0; i < table.neighbourhood.rival_count; i++)
            memset(table.rooms[i], 0xff,
                   table.neighbourhood.rivals[i].cell->users.count * 4 * sizeof(uint32_t));
        if (apply(&table) > 0) {
            trial_judge_central(&table.central);
            moves++;
        }
        tear_down(&table);
    }
    assert_true(moves > 10);
}

TEST(only_new_and_louder_links_need_a_claim)
{
    cw_links before = {(struct cw_link[]){{7, 1, 3}, {8, 4, 2}}, 2, 2};
    static const struct {
        struct cw_link link;
        bool needs_claim;
    } cases[] = {{{7, 1, 3}, false}, {{8, 4, 1}, false}, {{8, 4, 3}, true},
                 {{8, 1, 1}, true},  {{7, 0, 1}, true},  {{8, 5, 1}, true}};
    for (size_t i = 0; i < CW_COUNT(cases); i++) {
        struct cw_link link = cases[i].link;
        assert_int_equal(cw_joint_needs_claim(&before, &(cw_links){&link, 1, 1}),
                         cases[i].needs_claim);
    }
    assert_false(cw_joint_needs_claim(&before, &(cw_links){0}));
}

static double solve(const struct cw_cells_solver *solver, const struct cw_network *network)
{
    struct cw_plan plan = {0};
    struct cw_error error = {0};
    assert_true(solver->solve(&(struct cw_cells_request){.network = network}, &plan, &error));
    double total_bps = trial_judge(network, &plan);
    free(plan.links.items);
    return total_bps;
}

TEST(the_solver_comes_within_a_thousandth_of_brute_force)
{
    double total_bps = 0, best_bps = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct table table;
        set_up(&table, seed, (struct trial_size){4, 7, 2, 3, 1, 1600});
        total_bps += solve(&cw_cells_cooperative, &table.network);
        best_bps += trial_optimum_bps(&table.central, UINT32_MAX);
        tear_down(&table);
    }
    assert_near(total_bps / best_bps, 1, 1e-3);
}

TEST(the_solver_is_the_default_and_far_ahead_of_greedy_in_a_crowd)
{
    struct cw_network network = trial_network(2, (struct trial_size){16, 130, 6, 5, 2, 4000});
    assert_ptr_equal(cw_cells_solvers[0], &cw_cells_cooperative);
    assert_true(solve(&cw_cells_cooperative, &network) > 1.2 * solve(&cw_cells_greedy, &network));
    trial_network_free(&network);
}

TEST(a_network_without_stations_or_users_gets_an_empty_plan)
{
    for (uint32_t i = 0; i < 3; i++) {
        struct cw_network network =
            trial_network(0, (struct trial_size){i & 1, i & 2, 2, 2, 1, 100});
        assert_near(solve(&cw_cells_cooperative, &network), 0, 0);
        assert_near(solve(&cw_cells_greedy, &network), 0, 0);
        trial_network_free(&network);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_group_reaches_its_optimum_whoever_is_willing),
        cmocka_unit_test(a_group_too_large_for_the_model_still_gains_safely),
        cmocka_unit_test(every_claim_is_paid_for),
        cmocka_unit_test(channels_that_are_all_alike_keep_their_numbers),
        cmocka_unit_test(a_request_always_gets_the_same_answer),
        cmocka_unit_test(stale_links_and_wild_rooms_never_yield_an_unlawful_plan),
        cmocka_unit_test(only_new_and_louder_links_need_a_claim),
        cmocka_unit_test(the_solver_comes_within_a_thousandth_of_brute_force),
        cmocka_unit_test(the_solver_is_the_default_and_far_ahead_of_greedy_in_a_crowd),
        cmocka_unit_test(a_network_without_stations_or_users_gets_an_empty_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
