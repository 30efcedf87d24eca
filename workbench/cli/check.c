/* cellweave check */
#include <inttypes.h>

#include "common/output.h"
#include "emulator/scenes/cell/scenario.h"
#include "node/roles/cell/role.h"
#include "workbench/cli/command.h"
#include "workbench/export/gains.h"
#include "workbench/loader/load.h"

static void print_shared_air(const struct cw_scenario *scenario)
{
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    printf("air               %s%s, ", cw_air_names[spectrum->air],
           spectrum->air == CW_AIR_WIFI && spectrum->steering ? " with steering" : "");
    if (spectrum->rates.count > 0)
        printf("at %u listed rates\n", spectrum->rates.count);
    else
        puts("at Shannon's rates");
    printf("sensing           %g dB of error; %g%% of users report other stations\n",
           scenario->sensing.error_db, 100 * scenario->sensing.reporting);
}

static void print_map(const struct cw_scenario *scenario)
{
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    const cw_sites *sites = scenario->surroundings.sites;
    cw_sites stations = cw_scenario_network(scenario).stations;
    printf("nodes             %zu (%zu with the cell role)\n", scenario->nodes.count,
           stations.count);
    free(stations.items);
    if (spectrum->channels == 0)
        return;
    printf("users             %zu (%zu within a station's reach", sites[CW_USERS].count,
           cw_scenario_users_in_reach(scenario));
    if (scenario->propagation.model != CW_PROPAGATION_MEASURED)
        printf(" of %s%.0f m", scenario->radio_map ? "about " : "", cw_scenario_reach_m(scenario));
    puts(")");
    if (scenario->mobility.count > 0) {
        printf("moving users      ");
        cw_mobility_summarise(&scenario->mobility, stdout);
        putchar('\n');
    }
    printf("primary stations  %zu\n", sites[CW_PRIMARY_STATIONS].count);
    printf("primary users     %zu\n", sites[CW_PRIMARY_USERS].count);
    bool has_step = spectrum->power_step_db > 0;
    printf("channels          %u of %g MHz, at up to %g W in steps of %g %s\n", spectrum->channels,
           spectrum->channel_width_hz / 1e6, spectrum->max_power_w,
           has_step ? spectrum->power_step_db : spectrum->max_power_w / spectrum->power_levels,
           has_step ? "dB" : "W");
    if (spectrum->air != CW_AIR_EXCLUSIVE)
        print_shared_air(scenario);
}

static void print_propagation(const struct cw_scenario *scenario)
{
    const struct cw_propagation *model = &scenario->propagation;
    if (!scenario->radio_map)
        return;
    printf("propagation       %s", cw_propagation_names[model->model]);
    if (model->frequency_hz > 0)
        printf(" at %g MHz", model->frequency_hz / 1e6);
    if (model->shadowing_db > 0)
        printf(", %g dB of shadowing", model->shadowing_db);
    if (scenario->radio_map->gains.given.count > 0)
        printf(", %zu listed gains", scenario->radio_map->gains.given.count);
    puts(scenario->positions_estimated ? ", positions estimated from them" : "");
}

static void print_mesh(const struct cw_scenario *scenario)
{
    const struct cw_settings *agent = &scenario->agent;
    double worst_loss = 0;
    for (size_t i = 0; i < scenario->links.count; i++)
        worst_loss =
            fmax(worst_loss, cw_scenario_impairment(scenario, &scenario->links.items[i]).loss);
    printf("links             %zu (%.1f a node, worst loss %g%%)\n", scenario->links.count,
           2 * (double)scenario->links.count / (double)scenario->nodes.count, 100 * worst_loss);
    printf("pairs of rivals   %zu (%zu cannot coordinate)\n",
           scenario->partners[CW_ROLE_CELL].count, scenario->uncoordinated[CW_ROLE_CELL].count);
    printf("agent             %s, scope_hops %u, quiet_ms %g\n",
           cw_cell_algorithm_names[cw_cell_settings(agent)->cell_algorithm], agent->scope_hops,
           agent->quiet_ms);
}

static void print_course(const struct cw_scenario *scenario)
{
    size_t count = scenario->incidents.count;
    printf("events            %zu", count);
    if (count > 0)
        printf(" (the last at %g s)", scenario->incidents.items[count - 1].at_s);
    if (isnan(scenario->duration_s))
        printf("\nruns              until converged, giving up after %g s\n",
               scenario->give_up_after_s);
    else
        printf("\nruns              for %g s\n", scenario->duration_s);
    printf("seed              %" PRIu64 "\n", scenario->seed);
}

static bool check(const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *path = arguments->operands.items[0];
    struct cw_scenario scenario;
    if (!cw_scenario_load(path, cw_arguments_overrides(arguments), &scenario, error))
        return false;
    cw_scenario_warn_fully(&scenario, stderr);
    const char *gains = cw_arguments_value(arguments, "--gains");
    if (gains && !(cw_output_check_not_input(path, "--gains", gains, error) &&
                   cw_export_gains(&scenario, gains, error))) {
        cw_scenario_free(&scenario);
        return false;
    }
    if (arguments->flags[CW_FLAG_JSON]) {
        cw_scenario_write(&scenario, stdout);
    } else {
        printf("%s is a valid scenario\n", path);
        if (scenario.nodes.count > 0) {
            print_map(&scenario);
            print_propagation(&scenario);
            print_mesh(&scenario);
            print_course(&scenario);
        }
    }
    cw_scenario_free(&scenario);
    return true;
}

static const struct cw_option options[] = {
    {"--gains", "FILE", "write a,b,loss_db for every pair that matters, antennas included"},
    {0},
};

const struct cw_command cw_command_check = {
    .name = "check",
    .operands = "SCENARIO",
    .operand_count = 1,
    .flags = CW_TAKES(SEED) | CW_TAKES(SET) | CW_TAKES(JSON),
    .options = options,
    .summary = "Validate a scenario and sum it up, or with --json write it out in full",
    .example = "cellweave check examples/dense.yaml --set nodes.count=100",
    .run = check,
};
