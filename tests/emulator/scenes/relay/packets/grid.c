#include "tests/emulator/scenes/relay/packets/grid.h"

#include "tests/solvers/routing/layout.h"

static uint32_t nearest_relay(const struct layout *layout, struct cw_point at)
{
    uint32_t best = 0;
    for (uint32_t i = 1; i < layout->count; i++)
        if (cw_point_distance_squared(at, layout->places[i]) <
            cw_point_distance_squared(at, layout->places[best]))
            best = i;
    return best;
}

static struct cw_point draw_near(struct cw_point middle, double spacings, struct cw_random *random)
{
    middle.x_m += SPACING_M * cw_random_between(random, -spacings, spacings);
    middle.y_m += SPACING_M * cw_random_between(random, -spacings, spacings);
    return middle;
}

struct cw_packets_report grid_play(struct contender contender, struct setting setting,
                                   uint64_t seed, double seconds)
{
    struct cw_backhaul backhaul = cw_backhaul_defaults;
    backhaul.noise_w = pow(10, setting.noise_dbm / 10 - 3);
    struct cw_random random = cw_random_stream(seed, "layout");
    struct layout layout = layout_grid(&backhaul, SIDE, SPACING_M, &random);
    struct cw_packets_node nodes[RELAYS];
    layout.nodes[setting.gateway].gateway = true;
    for (uint32_t i = 0; i < RELAYS; i++)
        nodes[i] = (struct cw_packets_node){layout.places[i], layout.nodes[i].gateway};
    struct cw_packets *packets = cw_packets_new(&backhaul, nodes, RELAYS, setting.users, seed);
    struct cw_point middle = {SPACING_M * (SIDE - 1) / 2.0, SPACING_M * (SIDE - 1) / 2.0};
    struct cw_point spot = draw_near(middle, SIDE / 2.0 - 1, &random);
    double load_bps = cw_backhaul_user_load_bps(&backhaul);
    for (uint32_t user = 0; user < setting.users; user++) {
        struct cw_point at = setting.crowd && user % 2 ? draw_near(spot, 1, &random)
                                                       : draw_near(middle, SIDE / 2.0, &random);
        uint32_t relay = nearest_relay(&layout, at);
        layout.nodes[relay].load_bps += load_bps;
        cw_packets_place_user(packets, user, at, relay);
    }
    for (uint32_t i = 0; contender.blind && i < RELAYS; i++)
        layout.nodes[i].load_bps = load_bps * setting.users / RELAYS;
    cw_traffic_route(cw_routing_find(contender.algorithm)->route, &backhaul, layout.nodes, RELAYS,
                     layout.routes);
    for (uint32_t i = 0; i < RELAYS; i++)
        cw_packets_set_hops(packets, i, layout.routes[i].hops, layout.routes[i].hop_count);
    cw_packets_advance(packets, cw_time_from_s(seconds));
    struct cw_packets_report report = cw_packets_report(packets);
    cw_packets_free(packets);
    layout_free(&layout);
    return report;
}
