/* Relays and a few gateways, under loads that keep the routes changing. */
#include "node/roles/relay/role.h"
#include "solvers/routing/routing.h"
#include "tests/campaign/schedule.h"

static void write_map(struct draft *draft)
{
    draft->side_m = PICK(draft, 200, 400) * sqrt(draft->nodes);
    fprintf(draft->stream, "agent: {routing: %s, ",
            cw_routing_names[below(draft, cw_routing_count)]);
    fprintf(draft->stream, "schedule: %s, ", below(draft, 4) ? "false" : "true");
    fprintf(draft->stream, "route_every_s: %g, save_every_s: 3}\n", PICK(draft, 0.5, 2));
    fprintf(draft->stream,
            "backhaul: {bandwidth_hz: 2e4, packets_per_s: 0.1, packet_bytes: 4000}\n"
            "mobility: {model: random-waypoint, count: 4, speed_mps: 60, fix_every_s: 2, width_m: "
            "%.0f}\nnodes:\n",
            draft->side_m);
    for (uint32_t node = 0; node < draft->nodes; node++) {
        fprintf(draft->stream, "  - {id: b%u, ", node);
        draft_place(draft);
        fprintf(draft->stream, ", roles: [%s]}\n",
                node == 1 || below(draft, 6) == 0 ? "gateway"
                : below(draft, 12)                ? "relay"
                                                  : "");
    }
}

static const char *find_fault(const struct cw_run *run)
{
    return safety_figure(run, "relay", "routing_loops") > 0 ? "a loop" : NULL;
}

const struct cast cast_relay = {"relay", 150, 35, write_map, NULL, find_fault};
