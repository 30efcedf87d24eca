/* The radio model, cells and rivals. */
#include "tests/solvers/cells/trial.h"
#include "tests/support/unit.h"

/* Powers of two, so that thresholds are met exactly. */
static const struct cw_spectrum exact = {.channels = 1,
                                         .power_levels = 4,
                                         .channel_width_hz = 1e6,
                                         .max_power_w = 4,
                                         .noise_w = 1,
                                         .path_loss_exponent = 2,
                                         .receive_threshold_w = 1,
                                         .interference_threshold_w = 0.5};

TEST(a_threshold_that_is_just_met_counts)
{
    assert_near(cw_radio_rate_bps(&exact, 1, 3), 2e6, 0);
    assert_near(cw_radio_rate_bps(&exact, 0.5, 2), 1e6, 0);
    assert_near(cw_radio_rate_bps(&exact, 0.5, 1), 0, 0);
    assert_near(cw_radio_rate_bps(&exact, 1, 0), 0, 0);
    assert_int_equal(cw_radio_quiet_level(&exact, 0.5), 0);
    assert_int_equal(cw_radio_quiet_level(&exact, 0.25), 1);
    assert_int_equal(cw_radio_quiet_level(&exact, 0.125), 3);
    assert_int_equal(cw_radio_quiet_level(&exact, 0), 4);
    assert_true(cw_radio_is_contested(&exact, 0.125, 0.25));
    assert_false(cw_radio_is_contested(&exact, 0.125, 0.24));
    assert_false(cw_radio_is_contested(&exact, 1, 0.12));
}

TEST(a_cell_allows_exactly_the_lawful_links)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){1, 20, 3, 4, 2, 1500});
        struct cw_cell cell;
        cw_cell_init(&cell, &network.spectrum, CW_TERMINAL_OF(&network.stations.items[0]),
                     &network.surroundings, NULL);
        for (uint32_t i = 0; i < 20 * 3 * 4; i++) {
            struct cw_plan_link link = {0, i / 12, i / 4 % 3, 1 + i % 4};
            const char *id = network.surroundings.sites[CW_USERS].items[link.user].id;
            uint32_t user = cw_cell_find_user(&cell, cw_id_key(id));
            double rate_bps = 0;
            if (user != CW_NONE &&
                link.level <= cw_cell_ceiling(&cell, &network.spectrum, user, link.channel))
                rate_bps =
                    cw_radio_rate_bps(&network.spectrum, cell.users.items[user].gain, link.level);
            assert_near(rate_bps, trial_rate_bps(&network, link), TRIAL_ROUNDING_BPS);
        }
        cw_cell_free(&cell);
        trial_network_free(&network);
    }
}

TEST(a_crowded_cell_keeps_its_nearest_users)
{
    struct cw_network network = trial_network(1, (struct trial_size){1, 1500, 1, 1, 0, 400});
    const cw_sites *users = &network.surroundings.sites[CW_USERS];
    struct cw_cell cell;
    cw_cell_init(&cell, &network.spectrum, CW_TERMINAL_OF(&network.stations.items[0]),
                 &network.surroundings, NULL);
    assert_int_equal(cell.users.count, CW_MAX_CELL_USERS);
    double farthest_in = 0, nearest_out = INFINITY;
    for (size_t i = 0; i < users->count; i++) {
        double apart = cw_point_distance_squared(cell.at, users->items[i].at);
        if (cw_cell_find_user(&cell, cw_id_key(users->items[i].id)) == CW_NONE)
            nearest_out = fmin(nearest_out, apart);
        else
            farthest_in = fmax(farthest_in, apart);
    }
    assert_true(farthest_in <= nearest_out);
    cw_cell_free(&cell);
    trial_network_free(&network);
}

/* Checks a link of station 0 against one of station 1, and returns whether they clash. */
static bool check_pair(struct cw_central *central, const struct cw_rival *rival, struct cw_link own,
                       struct cw_link its)
{
    const struct cw_network *network = central->network;
    struct cw_plan_link a = {0, central->stations[0].origins.items[own.user], own.channel,
                             own.level};
    struct cw_plan_link b = {1, central->stations[1].origins.items[its.user], its.channel,
                             its.level};
    if (trial_rate_bps(network, a) == 0 || trial_rate_bps(network, b) == 0)
        return false;
    bool clashes = trial_clash(network, a, b);
    struct cw_cell *cell = &central->stations[0].cell;
    cw_links others = {&its, 1, 1};
    cell->links.count = 0;
    CW_PUSH(cell->links, own);
    assert_int_equal(cw_rival_clashes(rival, &cell->links, &others), clashes);
    assert_int_equal(cw_cell_make_way(cell, &network->spectrum, rival, &others), clashes);
    while (a.level > 0 && trial_clash(network, a, b))
        a.level--;
    assert_int_equal(cell->links.count, trial_rate_bps(network, a) > 0);
    if (cell->links.count > 0)
        assert_int_equal(cell->links.items[0].level, a.level);
    return clashes;
}

TEST(rivals_are_those_whose_links_can_clash_and_give_up_no_more_than_needed)
{
    size_t rivals = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct cw_network network = trial_network(seed, (struct trial_size){2, 20, 2, 3, 0, 2500});
        struct cw_central central;
        cw_central_init(&central, &network);
        const struct cw_cell *own = &central.stations[0].cell, *other = &central.stations[1].cell;
        struct cw_rival rival;
        bool is_rival = cw_rival_init(&rival, &network.spectrum, own, other), can_clash = false;
        for (uint32_t i = 0; i < 6 * own->users.count; i++)
            for (uint32_t j = 0; j < 3 * other->users.count; j++)
                can_clash |=
                    check_pair(&central, &rival, (struct cw_link){i / 6, i / 3 % 2, 1 + i % 3},
                               (struct cw_link){j / 3, 0, 1 + j % 3});
        /* A station with no users counts as a rival of those whose users it could harm. */
        if (can_clash || (own->users.count > 0 && other->users.count > 0))
            assert_int_equal(is_rival, can_clash);
        assert_int_equal(cw_central_rival(&central, 0, 1) != NULL, is_rival);
        assert_int_equal(cw_central_rival(&central, 1, 0) != NULL, is_rival);
        rivals += is_rival;
        cw_rival_free(&rival);
        cw_central_free(&central);
        trial_network_free(&network);
    }
    assert_in_range(rivals, 40, 160);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_threshold_that_is_just_met_counts),
        cmocka_unit_test(a_cell_allows_exactly_the_lawful_links),
        cmocka_unit_test(a_crowded_cell_keeps_its_nearest_users),
        cmocka_unit_test(rivals_are_those_whose_links_can_clash_and_give_up_no_more_than_needed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
