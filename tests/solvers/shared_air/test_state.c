/* The search's running state, against the exact evaluation. */
#include "solvers/shared_air/start.h"
#include "solvers/shared_air/steps.h"
#include "tests/solvers/shared_air/airs.h"
#include "tests/support/unit.h"

static void read_state(const struct cw_air_state *state, struct cw_air_plan *plan)
{
    const struct cw_air_model *model = state->model;
    for (struct cw_air_seat radio = {0}; radio.station < model->movers; radio.station++)
        for (radio.channel = 0; radio.channel < model->channels; radio.channel++)
            plan->levels[radio.station * model->channels + radio.channel] =
                (uint16_t)cw_state_level(state, radio);
    for (size_t user = 0; user < model->users.count; user++) {
        struct cw_air_seat seat = state->seats[user];
        plan->radios[model->users.items[user].origin] =
            seat.station == CW_NONE ? CW_NONE : seat.station * model->channels + seat.channel;
    }
}

/* What cw_state_value promises, from the true rates. NAN if a link is too slow for the search to
 * tell it from a dead one. */
static double true_value(const struct cw_air_model *model, const struct cw_air_plan *plan)
{
    const struct cw_air *air = model->request->air;
    double *rates_bps = cw_alloc(air->users.count, sizeof *rates_bps);
    double logs = 0, sum = 0, powers = 0, costs = 0, users = (double)model->users.count;
    cw_air_rates(air, plan, rates_bps, NULL);
    for (const struct cw_model_user *user = model->users.items;
         user < model->users.items + model->users.count; user++) {
        uint32_t radio = plan->radios[user->origin];
        double rate_bps = radio == CW_NONE ? CW_FLOOR_BPS : rates_bps[user->origin];
        logs += log(rate_bps);
        sum += rate_bps / 1e6;
        powers += pow(rate_bps / 1e6, -8);
        costs += radio == CW_NONE ? CW_UNSERVED_COST : rate_bps < 1e5 ? NAN : 0;
        if (user->home.station != CW_NONE &&
            radio != user->home.station * model->channels + user->home.channel)
            costs += model->request->change_cost;
    }
    free(rates_bps);
    const double values[] = {logs, users * log(sum), users * log(powers) / -8};
    return values[model->request->objective] - costs;
}

/* Returns how many plans it compared. */
static int walk(uint32_t seed)
{
    struct test_air test;
    struct air_size size = {.stations = seed % 5 ? 7 : 40,
                            .users = seed % 5 ? 20 : 60,
                            .channels = 1 + seed % 4,
                            .levels = 4,
                            .primaries = seed % 7 < 3 ? 2 : 0,
                            .has_demands = seed / 9 % 2,
                            .has_rates = seed / 18 % 2,
                            .has_linear_levels = seed % 11 == 0};
    air_make(&test, seed, seed % AIR_KINDS, size);
    struct cw_air_request request = air_request(&test, seed / AIR_KINDS % 3, 0);
    request.change_cost = 0.25;
    struct cw_air_plan plan = cw_air_plan_new(&test.air);
    for (uint32_t station = 0; size.primaries == 0 && station < size.stations; station++)
        cw_air_start_station(&test.air, CW_START_RANDOM, station, NULL, &test.random, &plan);
    cw_air_start_users(&test.air, &plan);
    struct cw_air_model *model = cw_air_model_new(&request, &plan);
    struct cw_air_state state;
    cw_state_init(&state, model, &plan);
    double kept = cw_state_value(&state);
    int compared = 0;
    for (int step = 0; step < 600; step++) {
        bool is_allowed =
            model->is_steered && step % 2 ? cw_step_user(&state) : cw_step_radio(&state);
        double value = is_allowed ? cw_state_value(&state) : -INFINITY;
        if (value > kept - 2 && step % 5 > 0) {
            cw_state_keep(&state);
            kept = value;
        } else {
            cw_state_undo(&state);
        }
        require(cw_state_value(&state) == kept, "seed %u, step %d: undoing changed the value", seed,
                step);
        read_state(&state, &plan);
        air_check(&test.air, &plan);
        double expected = true_value(model, &plan);
        /* Shannon's curve is tabulated in steps of 0.07 dB, and a rate table's steps are exact. */
        require(!(fabs(kept - expected) > (size.has_rates ? 1e-5 : 0.016) * size.users),
                "seed %u, step %d: %.6f, not %.6f", seed, step, kept, expected);
        compared += !isnan(expected);
    }
    cw_state_free(&state);
    cw_air_model_free(model);
    cw_air_plan_free(&plan);
    cw_air_free(&test.air);
    return compared;
}

TEST(the_value_stays_true_through_steps_and_undoing)
{
    int compared = 0;
    for (uint32_t seed = 0; seed < 72; seed++)
        compared += walk(seed);
    assert_true(compared > 72 * 600 / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_value_stays_true_through_steps_and_undoing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
