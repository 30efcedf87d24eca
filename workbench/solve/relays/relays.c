/* cellweave solve relays */
#include <jansson.h>

#include "common/json.h"
#include "common/kdtree.h"
#include "solvers/relay_sites/baselines/milp.h"
#include "solvers/relay_sites/placement.h"
#include "workbench/figures/picture.h"
#include "workbench/loader/load.h"
#include "workbench/solve/problem.h"

enum {
    MAX_MILP_PAIRS = 10000,
    MAX_MPS_PAIRS = 250000,
};

static const struct {
    const char *key, *text;
} relayings[CW_RELAYINGS] = {
    [CW_RELAYING_COOPERATIVE] = {"cooperative", "cooperative"},
    [CW_RELAYING_NON_COOPERATIVE] = {"non_cooperative", "non-cooperative"},
    [CW_RELAYING_DIRECT] = {"direct", "direct"},
};

static json_t *real_if(bool exists, double value)
{
    return exists ? json_real(value) : json_null();
}

static json_t *subscriber_json(const struct cw_placement *placement,
                               const struct cw_placement_plan *plans, uint32_t i)
{
    const struct cw_placement_share *share = &plans[placement->relaying].shares[i];
    json_t *efficiencies = json_object();
    for (size_t kind = 0; kind < CW_RELAYINGS; kind++)
        json_object_set_new(efficiencies, relayings[kind].key,
                            json_real(plans[kind].shares[i].efficiency));
    double split = placement->relaying == CW_RELAYING_COOPERATIVE
                       ? cw_relay_power_split(cw_placement_channel(placement, share->site, i))
                       : 1;
    return json_pack("{ss ss sf sf sf so}", "id", placement->subscribers.items[i].id, "site",
                     placement->candidates.items[share->site].id, "bandwidth_hz",
                     share->bandwidth_hz, "rate_bps", share->bandwidth_hz * share->efficiency,
                     "power_split", split, "bps_per_hz", efficiencies);
}

/* `plans` use the answer's sites with each kind of relaying. */
static json_t *answer_json(const char *algorithm, const struct cw_placement_table *table,
                           const struct cw_placement_answer *answer,
                           const struct cw_placement_plan plans[CW_RELAYINGS])
{
    const struct cw_placement *placement = table->placement;
    const struct cw_placement_plan *plan = &plans[placement->relaying];
    json_t *sites = json_array(), *subscribers = json_array(), *comparison = json_object();
    for (size_t i = 0; i < placement->relays; i++)
        json_array_append_new(sites, json_string(placement->candidates.items[answer->sites[i]].id));
    for (uint32_t i = 0; i < placement->subscribers.count; i++)
        json_array_append_new(subscribers, subscriber_json(placement, plans, i));
    for (size_t kind = 0; kind < CW_RELAYINGS; kind++)
        json_object_set_new(comparison, relayings[kind].key,
                            json_pack("{so sf}", "capacity_bps",
                                      real_if(plans[kind].is_feasible, plans[kind].capacity_bps),
                                      "needed_bandwidth_hz", plans[kind].needed_hz));
    double bound_bps = fmax(answer->bound_bps, plan->capacity_bps);
    if (answer->is_optimal)
        bound_bps = plan->capacity_bps;
    double gap = bound_bps > 0 ? 1 - plan->capacity_bps / bound_bps : 0;
    return json_pack("{ss sb sb so sf so sf sf sf so sI so so so}", "algorithm", algorithm,
                     "feasible", plan->is_feasible, "optimal", answer->is_optimal, "capacity_bps",
                     real_if(plan->is_feasible, plan->capacity_bps), "bound_bps", bound_bps, "gap",
                     real_if(plan->is_feasible, gap), "upper_bound_bps", table->upper_bound_bps,
                     "needed_bandwidth_hz", plan->needed_hz, "needed_bandwidth_bound_hz",
                     answer->least_needed_hz, "stopped",
                     answer->is_cut_short ? json_string("time_limit") : json_null(), "nodes",
                     (json_int_t)answer->nodes, "sites", sites, "subscribers", subscribers,
                     "comparison", comparison);
}

static void print_capacity(const json_t *section, FILE *stream)
{
    bool is_optimal = cw_json_flag(section, "optimal");
    double needed_mhz = cw_json_number(section, "needed_bandwidth_hz") / 1e6;
    if (!cw_json_flag(section, "feasible")) {
        fprintf(stream, "capacity         none: the demand needs %.6g MHz%s\n", needed_mhz,
                is_optimal ? ", proven the least" : " with these sites");
        return;
    }
    fprintf(stream, "capacity         %.3f Mbit/s", cw_json_number(section, "capacity_bps") / 1e6);
    if (is_optimal)
        fputs(", proven the best\n", stream);
    else
        fprintf(stream, "; no plan has more than %.3f, a gap of %.3g%%\n",
                cw_json_number(section, "bound_bps") / 1e6, 100 * cw_json_number(section, "gap"));
    fprintf(stream, "upper bound      %.3f Mbit/s, with a relay at every site\n",
            cw_json_number(section, "upper_bound_bps") / 1e6);
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "placement"), *entry;
    size_t i;
    fprintf(stream, "%-16s %-12s %12s %12s\n", "subscriber", "site", "kHz", "kbit/s");
    json_array_foreach(json_object_get(section, "subscribers"), i, entry)
    {
        fprintf(stream, "%-16s %-12s %12.1f %12.1f\n", cw_json_string(entry, "id"),
                cw_json_string(entry, "site"), cw_json_number(entry, "bandwidth_hz") / 1e3,
                cw_json_number(entry, "rate_bps") / 1e3);
    }
    fprintf(stream, "\nalgorithm        %s\nsites           ",
            cw_json_string(section, "algorithm"));
    json_array_foreach(json_object_get(section, "sites"), i, entry)
    {
        fprintf(stream, "%s %s", i ? "," : "", json_string_value(entry));
    }
    fputc('\n', stream);
    print_capacity(section, stream);
    if (*cw_json_string(section, "stopped"))
        fputs("stopped          at the time limit\n", stream);
    fprintf(stream, "\n%-16s %12s %12s\n", "with these sites", "MHz needed", "Mbit/s");
    for (i = 0; i < CW_RELAYINGS; i++) {
        entry = json_object_get(json_object_get(section, "comparison"), relayings[i].key);
        fprintf(stream, "%-16s %12.3f ", relayings[i].text,
                cw_json_number(entry, "needed_bandwidth_hz") / 1e6);
        if (json_is_null(json_object_get(entry, "capacity_bps")))
            fprintf(stream, "%12s\n", "none");
        else
            fprintf(stream, "%12.3f\n", cw_json_number(entry, "capacity_bps") / 1e6);
    }
}

static void draw_subscribers(const struct cw_placement *placement,
                             const struct cw_placement_plan *plan, struct cw_picture *picture)
{
    double most_bps = 1;
    for (size_t i = 0; i < placement->subscribers.count; i++)
        most_bps = fmax(most_bps, placement->subscribers.items[i].demand_bps);
    for (size_t i = 0; i < placement->subscribers.count; i++) {
        const struct cw_placement_place *subscriber = &placement->subscribers.items[i];
        const struct cw_placement_share *share = &plan->shares[i];
        bool has_spare =
            share->bandwidth_hz * share->efficiency > subscriber->demand_bps * (1 + 1e-9);
        char text[2 * CW_ID_SIZE];
        snprintf(text, sizeof text, "%s: %.4g kHz, %.4g kbit/s", subscriber->id,
                 share->bandwidth_hz / 1e3, share->bandwidth_hz * share->efficiency / 1e3);
        cw_picture_add(picture,
                       (struct cw_figure){CW_LINE, placement->candidates.items[share->site].at,
                                          subscriber->at, CW_SKY, .legend = "relay to subscriber"});
        cw_picture_add(picture,
                       (struct cw_figure){CW_DOT, subscriber->at,
                                          .colour = has_spare ? CW_GREEN : CW_BLUE,
                                          .weight = 0.6 + 1.2 * subscriber->demand_bps / most_bps,
                                          .legend = has_spare ? "takes the spare band"
                                                              : "subscriber, sized by demand",
                                          .text = text});
    }
}

static void draw(const struct cw_placement *placement, const uint32_t *sites,
                 const struct cw_placement_plan *plan, struct cw_picture *picture)
{
    const struct cw_placement_place *candidates = placement->candidates.items;
    if (plan->is_feasible)
        cw_picture_title(picture, "Relay sites: %.3f Mbit/s", plan->capacity_bps / 1e6);
    else
        cw_picture_title(picture, "Relay sites: the demand needs %.6g MHz, and the band has %.6g",
                         plan->needed_hz / 1e6, placement->bandwidth_hz / 1e6);
    for (size_t i = 0; i < placement->candidates.count; i++)
        cw_picture_add(picture, (struct cw_figure){CW_CROSS, candidates[i].at, .colour = CW_GREY,
                                                   .weight = 0.7, .legend = "candidate site",
                                                   .text = candidates[i].id});
    for (size_t i = 0; i < placement->relays; i++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_DASHES, placement->station, candidates[sites[i]].at,
                                          CW_GREY, .legend = "station to relay"});
    draw_subscribers(placement, plan, picture);
    for (size_t i = 0; i < placement->relays; i++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_TRIANGLE, candidates[sites[i]].at, .colour = CW_RED,
                                          .legend = "relay", .text = candidates[sites[i]].id});
    cw_picture_add(picture, (struct cw_figure){CW_SQUARE, placement->station, .colour = CW_BLACK,
                                               .weight = 1.4, .legend = "station"});
}

static const struct algorithm {
    const char *name;
    cw_placement_solver *solve;
    size_t max_pairs;
} algorithms[] = {
    {"exact", cw_placement_exact, CW_PLACEMENT_MAX_PAIRS},
    {"heuristic", cw_placement_heuristic, CW_PLACEMENT_MAX_PAIRS},
    {"milp", cw_placement_milp, MAX_MILP_PAIRS},
    {0},
};

static bool check_size(const struct cw_placement *placement, const char *purpose, size_t limit,
                       struct cw_error *error)
{
    size_t pairs = placement->candidates.count * placement->subscribers.count;
    return pairs <= limit ||
           cw_fail(error, CW_BAD_INPUT,
                   "too large for %s: candidates x subscribers is %zu, and the limit is %zu",
                   purpose, pairs, limit);
}

static bool check_demand_is_met(const struct cw_placement *placement,
                                const struct cw_placement_answer *answer,
                                const struct cw_placement_plan *plan, struct cw_error *error)
{
    if (plan->is_feasible)
        return true;
    if (answer->is_optimal)
        return cw_fail(error, CW_NO_ANSWER,
                       "the demand cannot be met: it needs a bandwidth of %.15g Hz, and "
                       "bandwidth_hz is %.15g",
                       ceil(plan->needed_hz), placement->bandwidth_hz);
    return cw_fail(
        error, CW_NO_ANSWER,
        "%s: the sites found need a bandwidth of %.15g Hz, none need less than %.15g, and "
        "bandwidth_hz is %.15g; %s",
        answer->least_needed_hz >= placement->bandwidth_hz
            ? "the demand cannot be met"
            : "found no plan that meets the demand, though one may exist",
        ceil(plan->needed_hz), floor(answer->least_needed_hz), placement->bandwidth_hz,
        answer->is_cut_short ? "try a longer --time-limit" : "try --algorithm exact");
}

static bool place(const struct algorithm *algorithm, const struct cw_placement *placement,
                  const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    CW_SCOPED(cw_placement_table) table;
    cw_placement_table_init(&table, placement);
    if (request->mps) {
        CW_SCOPED(cw_lp) lp = cw_placement_model(&table);
        cw_lp_write_mps(&lp, "relays", request->mps);
    }
    struct cw_placement_answer answer = algorithm->solve(&table, request->deadline);
    cw_positions_sort(&(cw_positions){answer.sites, placement->relays, placement->relays});
    struct cw_placement_plan plans[CW_RELAYINGS];
    for (enum cw_relaying relaying = 0; relaying < CW_RELAYINGS; relaying++)
        plans[relaying] = cw_placement_allocate(placement, answer.sites, relaying);
    const struct cw_placement_plan *plan = &plans[placement->relaying];
    json_object_set_new(result, "placement", answer_json(algorithm->name, &table, &answer, plans));
    if (request->picture)
        draw(placement, answer.sites, plan, request->picture);
    bool is_met = check_demand_is_met(placement, &answer, plan, error);
    for (size_t i = 0; i < CW_RELAYINGS; i++)
        free(plans[i].shares);
    free(answer.sites);
    return is_met;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct algorithm *algorithm = request->chosen;
    const struct cw_placement *placement =
        cw_scenario_section(request->scenario, &cw_section_placement);
    return check_size(placement, algorithm->name, algorithm->max_pairs, error) &&
           (!request->mps || check_size(placement, "--mps", MAX_MPS_PAIRS, error)) &&
           place(algorithm, placement, request, result, error);
}

const struct cw_problem cw_problem_relays = {
    .name = "relays",
    .summary = "choose relay sites and share the band for the most capacity; FILE has `placement`",
    .default_time_limit_s = 20,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "placement",
    .solve = solve,
    .print = print,
};
