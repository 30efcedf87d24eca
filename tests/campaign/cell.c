/* Stations that are mostly rivals, among users and primaries that come, move and go. */
#include "tests/campaign/cell.h"
#include "emulator/backends/sim/delays.h"
#include "emulator/scenes/cell/scene.h"
#include "solvers/cells/central.h"

static const char *const site_names[] = {"user", "primary_user", "primary_station"};

static void write_new_site(struct draft *draft, uint32_t kind)
{
    fprintf(draft->stream, "{id: s%u_%u, ", kind, draft->next_site[kind]++);
    draft_place(draft);
    if (kind > 0)
        fprintf(draft->stream, ", channel: %u", below(draft, draft->channels));
    else if (draft->varies_sites && below(draft, 4) == 0)
        fprintf(draft->stream, ", demand_bps: %g", PICK(draft, 1e4, 3e5, 5e6));
    fputs(kind == 2 ? ", power_w: 0.1}" : "}", draft->stream);
}

void cell_write_places(struct draft *draft)
{
    fputs("nodes:\n", draft->stream);
    for (uint32_t node = 0; node < draft->nodes; node++) {
        fprintf(draft->stream, "  - {id: b%u, ", node);
        draft_place(draft);
        if (draft->varies_sites && below(draft, 4) == 0)
            fprintf(draft->stream, ", max_power_w: %g", PICK(draft, 0.1, 0.5, 2));
        fputs(below(draft, 12) == 0 ? ", roles: []}\n" : "}\n", draft->stream);
    }
    for (uint32_t kind = 0; kind < CW_COUNT(site_names); kind++) {
        fprintf(draft->stream, "%ss: [", site_names[kind]);
        for (uint32_t left = kind ? below(draft, 3) : draft->nodes * (2 + below(draft, 4));
             left--;) {
            write_new_site(draft, kind);
            fputs(left ? ",\n  " : "", draft->stream);
        }
        fputs("]\n", draft->stream);
    }
}

static void write_map(struct draft *draft)
{
    static const char *const algorithms[] = {"cooperative", "cooperative", "cooperative",
                                             "greedy",      "greedy",      "greedy-global"};
    static const char *const reclaims[] = {"never", "never", "30", "30", "12"};
    draft->channels = 1 + below(draft, 6);
    draft->side_m = PICK(draft, 300, 500, 800) * sqrt(draft->nodes);
    fprintf(draft->stream, "agent: {cell_algorithm: %s, ",
            algorithms[below(draft, CW_COUNT(algorithms))]);
    fprintf(draft->stream, "reclaim_after_s: %s}\n", reclaims[below(draft, CW_COUNT(reclaims))]);
    fprintf(draft->stream,
            "spectrum: {channels: %u, channel_width_hz: 1e6, power_levels: %u, max_power_w: 1, "
            "noise_w: 5e-12,\n  path_loss_exponent: 3.5, receive_threshold_w: 1e-10, "
            "interference_threshold_w: 1e-11}\n",
            draft->channels, 1 + below(draft, 5));
    cell_write_places(draft);
}

void cell_write_site_event(struct draft *draft)
{
    uint32_t kind = below(draft, CW_COUNT(site_names));
    uint32_t count = draft->next_site[kind] - draft->first_site[kind];
    uint32_t verb = count ? below(draft, 3) : 0;
    if (verb == 0) {
        fprintf(draft->stream, "add_%s: ", site_names[kind]);
        write_new_site(draft, kind);
    } else if (verb == 1) {
        fprintf(draft->stream, "move_%s: {id: s%u_%u, ", site_names[kind], kind,
                draft->first_site[kind] + below(draft, count));
        draft_place(draft);
        fputc('}', draft->stream);
    } else {
        fprintf(draft->stream, "remove_%s: s%u_%u", site_names[kind], kind,
                draft->first_site[kind]++);
    }
}

/* Whether some station could add to its throughput without troubling anyone. Once a network is
 * whole again that must not be so, or it has settled by getting stuck. */
static bool leaves_spectrum_idle(const struct cw_world *world, const struct cw_plan *plan)
{
    const struct cw_scenario *scenario = world->scenario;
    struct cw_network network = {scenario->spectrum, {0}, world->surroundings};
    for (size_t i = 0; i < scenario->nodes.count; i++)
        CW_PUSH(network.stations, (struct cw_site){.at = scenario->nodes.items[i].at});
    struct cw_central central;
    cw_central_init(&central, &network);
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        struct cw_cell *cell = &central.stations[link.station].cell;
        uint32_t user = cw_cell_find_user(
            cell, cw_id_key(world->surroundings.sites[CW_USERS].items[link.user].id));
        CW_PUSH(cell->links, (struct cw_link){user, link.channel, link.level});
    }
    cw_links move = {0};
    bool is_idle = false;
    for (uint32_t node = 0; node < central.count; node++) {
        struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(&central, node);
        is_idle |= scenario->nodes.items[node].roles && cw_move_greedy(&neighbourhood, &move) > 1;
    }
    free(move.items);
    cw_central_free(&central);
    free(network.stations.items);
    return is_idle;
}

bool cell_may_be_held_up(const struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    for (size_t i = 0; i < scenario->incidents.count; i++)
        if (scenario->incidents.items[i].kind == CW_INCIDENT_PAUSE)
            return true;
    return cw_sim_delays(scenario).radio_delay_ms > 0;
}

static const char *find_fault(const struct cw_run *run)
{
    if (cw_cell_audit_of(run)->breaches.time[CW_BREACH_SENSING] > 0 && !cell_may_be_held_up(run))
        return "a running station is late to sense a change";
    if (world_is_whole(&run->world) &&
        leaves_spectrum_idle(&run->world, &cw_cell_audit_of(run)->plan))
        return "settled with spectrum to spare";
    return NULL;
}

const struct cast cast_cell = {"cell", 600, 0, write_map, cell_write_site_event, find_fault};
