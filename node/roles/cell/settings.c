#include "node/roles/cell/role.h"
#include "solvers/shared_air/objective.h"

#define TEXT(number) #number
#define TEXT_OF(macro) TEXT(macro)

const char *const cw_cell_algorithm_names[CW_CELL_ALGORITHMS + 1] = {
    [CW_CELL_COOPERATIVE] = "cooperative",
    [CW_CELL_GREEDY] = "greedy",
    [CW_CELL_GREEDY_GLOBAL] = "greedy-global",
    [CW_CELL_LEAST_USED] = "least-used",
    [CW_CELL_RANDOM] = "random",
    [CW_CELL_FULL_REUSE] = "full-reuse",
    NULL,
};

const char *const cw_fairness_names[CW_FAIRNESSES + 1] = {
    [CW_FAIRNESS_NONE] = "none",
    [CW_FAIRNESS_ROUND_ROBIN] = "round-robin",
    NULL,
};

const struct cw_field cw_keys_cell[] = {
    {CW_KEY(struct cw_cell_settings, cell_algorithm, enum), .names = cw_cell_algorithm_names,
     .fallback = "cooperative"},
    {CW_KEY(struct cw_cell_settings, joint_moves, integer), .most = 100, .fallback = "1"},
    {CW_KEY(struct cw_cell_settings, fairness, enum), .names = cw_fairness_names,
     .fallback = "none"},
    {CW_KEY(struct cw_cell_settings, turn_s, number), .least = 0.1, .most = CW_MAX_TIME_S,
     .fallback = "2"},
    {CW_KEY(struct cw_cell_settings, objective, enum), .names = cw_objective_names,
     .optional = true, .fallback_2 = "proportional"},
    {CW_KEY(struct cw_cell_settings, change_cost, number), .least = 0.001, .most = 100,
     .optional = true, .fallback_2 = TEXT_OF(CW_USUAL_CHANGE_COST)},
    {CW_KEY(struct cw_cell_settings, primary_shares, integer), .least = 1, .most = 1e6,
     .optional = true, .fallback_2 = TEXT_OF(CW_USUAL_PRIMARY_SHARES)},
    {0},
};

static bool suits(uint32_t algorithm, uint32_t air)
{
    if (algorithm == CW_CELL_LEAST_USED)
        return air == CW_AIR_WIFI;
    return algorithm == CW_CELL_COOPERATIVE ||
           (algorithm < CW_CELL_EXCLUSIVE_ALGORITHMS) == (air == CW_AIR_EXCLUSIVE);
}

static bool refuse_algorithm(const struct cw_place *place, uint32_t algorithm, uint32_t air,
                             struct cw_error *error)
{
    struct cw_phrase names = {0};
    for (uint32_t other = 0; other < CW_CELL_ALGORITHMS; other++)
        if (suits(other, air))
            cw_phrase_add(&names, "%s%s", other > 0 ? ", " : "", cw_cell_algorithm_names[other]);
    struct cw_place key = cw_place_key(place, "cell_algorithm");
    return cw_place_fail(&key, error, "%s is not for spectrum.air: %s, which has %s",
                         cw_cell_algorithm_names[algorithm], cw_air_names[air], names.text);
}

bool cw_cell_settings_check(const struct cw_place *place, const struct cw_settings *settings,
                            const struct cw_spectrum *spectrum, struct cw_error *error)
{
    const struct cw_cell_settings *cell = cw_cell_settings(settings);
    struct cw_place fairness = cw_place_key(place, "fairness");
    struct cw_place objective = cw_place_key(place, "objective");
    if (!suits(cell->cell_algorithm, spectrum->air))
        return refuse_algorithm(place, cell->cell_algorithm, spectrum->air, error);
    if (spectrum->air == CW_AIR_EXCLUSIVE)
        return cw_objective_named(cell->objective) != CW_OBJECTIVE_MAX_MIN ||
               cw_place_fail(
                   &objective, error,
                   "max-min is for shared air; on exclusive air use fairness: round-robin");
    return cell->fairness == CW_FAIRNESS_NONE ||
           cw_place_fail(&fairness, error,
                         "round-robin is for exclusive air; on %s air every user is served, and "
                         "`objective` says how fairly",
                         cw_air_names[spectrum->air]);
}
