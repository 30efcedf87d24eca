#include <stdio.h>

#include "common/random.h"
#include "radio/decibels.h"
#include "radio/hearing.h"
#include "tests/support/unit.h"

enum {
    SITES = 120
};

static cw_sites scatter(struct cw_random *random, struct cw_mounts *mounts,
                        struct cw_gain_table *table)
{
    cw_sites sites = {0};
    for (uint32_t i = 0; i < SITES; i++) {
        double spread_m = pow(10, cw_random_between(random, 1, 5));
        struct cw_site site = {
            .at = {spread_m * cw_random_unit(random), spread_m * cw_random_unit(random)}};
        snprintf(site.id, sizeof site.id, "s%u", i);
        CW_PUSH(sites, site);
        struct cw_mount mount = {cw_random_between(random, 1, 60), {i % 3 * 5, i * 40, i % 2 * 65}};
        cw_mounts_add(mounts, cw_id_key(site.id), mount);
        if (i > 0)
            cw_gain_table_add(table, cw_id_key(site.id), cw_id_key(sites.items[i / 2].id),
                              cw_from_db(cw_random_between(random, -160, -60)));
    }
    return sites;
}

static void compare_with_every_pair(const struct cw_propagation *propagation, const cw_sites *sites,
                                    double least_gain)
{
    struct cw_hearing *hearing = cw_hearing_new(propagation, sites);
    cw_heard_list heard = {0};
    for (size_t a = 0; a < SITES; a++) {
        struct cw_terminal from = CW_TERMINAL_OF(&sites->items[a]);
        cw_hearing_find(hearing, from, least_gain, &heard);
        size_t count = 0;
        for (size_t b = 0; b < SITES; b++) {
            double gain = cw_gain(propagation, CW_TERMINAL_OF(&sites->items[b]), from);
            if (gain < least_gain)
                continue;
            assert_true(count < heard.count && heard.items[count].position == b &&
                        heard.items[count].gain == gain);
            count++;
        }
        assert_int_equal(heard.count, count);
    }
    free(heard.items);
    cw_hearing_free(hearing);
}

TEST(every_model_finds_what_trying_every_pair_the_other_way_finds)
{
    struct cw_random random = {1};
    struct cw_mounts mounts = {0};
    struct cw_gain_table table = {0};
    cw_sites sites = scatter(&random, &mounts, &table);
    for (uint32_t model = 0; model <= CW_PROPAGATION_ERCEG; model++)
        for (uint32_t sight = 0; cw_sight_names[sight]; sight++) {
            struct cw_propagation propagation = {.model = model,
                                                 .line_of_sight = sight,
                                                 .frequency_hz = 2e9,
                                                 .exponent = 3,
                                                 .gain_at_1_m = 1,
                                                 .reference_m = 1,
                                                 .reference_loss_db = 40,
                                                 .building_height_m = 5,
                                                 .street_width_m = 20,
                                                 .mast_height_m = 30,
                                                 .shadowing_db = sight == CW_SIGHT_AUTO ? 6 : 0,
                                                 .decorrelation_m = 50,
                                                 .mounts = &mounts,
                                                 .listed = &table};
            compare_with_every_pair(&propagation, &sites, 1e-8);
            compare_with_every_pair(&propagation, &sites, 1e-13);
        }
    free(sites.items);
    cw_mounts_free(&mounts);
    cw_gain_table_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_finds_what_trying_every_pair_the_other_way_finds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
