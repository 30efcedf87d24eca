#include "workbench/solve/subcarriers/world.h"

#include "radio/decibels.h"
#include "radio/fading.h"
#include "radio/propagation.h"

/* Fills in a pair's gains and returns their mean. The station and the relays see each other. A pair
 * keeps its draws when other nodes come and go. */
static double draw_gains(const struct cw_uplink_world *world, const struct cw_subcarriers *section,
                         uint64_t seed, uint32_t sender, uint32_t receiver)
{
    struct cw_random random =
        cw_random_stream(cw_mix(seed) ^ cw_id_key(world->ids[receiver]), world->ids[sender]);
    double exponent =
        sender < world->receiver_count ? section->los_exponent : section->nlos_exponent;
    struct cw_propagation law = cw_power_law(exponent, 1);
    double mean = cw_gain_between_places(&law, world->nodes[sender].at, world->nodes[receiver].at) *
                  cw_shadowing_draw(&random, section->shadowing_db);
    double *gains = &world->gains[receiver][(size_t)sender * section->count];
    for (uint32_t n = 0; n < section->count; n++)
        gains[n] = section->fading ? mean * cw_fading_draw(&random) : mean;
    return mean;
}

/* Left to the layout, a relay sends to the station, and a user to whoever hears it best. */
static void add_node(struct cw_uplink_world *world, const struct cw_subcarriers *section,
                     uint64_t seed, uint32_t node)
{
    bool is_relay = node < world->receiver_count;
    const struct cw_uplink_entry *entry = is_relay
                                              ? &section->relays.items[node - 1]
                                              : &section->users.items[node - world->receiver_count];
    double power_w = is_relay ? section->relay_power_w : section->user_power_w, most = 0;
    struct cw_uplink_node *it = &world->nodes[node];
    world->ids[node] = entry->id;
    *it = (struct cw_uplink_node){
        entry->at, 0, isnan(entry->max_power_w) ? power_w : entry->max_power_w, entry->share};
    for (uint32_t receiver = 0; receiver < world->receiver_count; receiver++) {
        double mean = draw_gains(world, section, seed, node, receiver);
        if (!is_relay && mean > most) {
            most = mean;
            it->receiver = receiver;
        }
    }
    if (*entry->to)
        it->receiver = cw_subcarriers_receiver(section, entry->to);
}

/* The paper's protocol model: a range that the section gives, whatever the gains are. */
static bool *find_near(const struct cw_uplink_node *nodes, size_t count, double range_m)
{
    bool *is_near = cw_alloc(count * count, sizeof *is_near);
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < count; b++)
            is_near[a * count + b] =
                cw_point_distance_squared(nodes[a].at, nodes[b].at) <= range_m * range_m;
    return is_near;
}

void cw_uplink_world_init(struct cw_uplink_world *world, const struct cw_subcarriers *section,
                          uint64_t seed)
{
    uint32_t receivers = 1 + (uint32_t)section->relays.count;
    uint32_t count = receivers + (uint32_t)section->users.count;
    *world = (struct cw_uplink_world){.receiver_count = receivers,
                                      .ids = cw_alloc(count, sizeof *world->ids),
                                      .nodes = cw_alloc(count, sizeof *world->nodes),
                                      .gains = cw_alloc(count, sizeof *world->gains)};
    for (uint32_t node = 0; node < receivers; node++) {
        world->ids[node] = node ? section->relays.items[node - 1].id : CW_UPLINK_STATION;
        world->nodes[node].at = node ? section->relays.items[node - 1].at : section->station;
        world->gains[node] = cw_alloc((size_t)count * section->count, sizeof(double));
    }
    for (uint32_t node = 1; node < count; node++)
        add_node(world, section, seed, node);
    world->is_near = find_near(world->nodes, count, section->interference_range_m);
    world->uplink =
        (struct cw_uplink){.nodes = world->nodes,
                           .node_count = count,
                           .subcarriers = section->count,
                           .slots = section->slots,
                           .lambda_max = section->lambda_max,
                           .subcarrier_width_hz = section->bandwidth_hz / section->count,
                           .noise_w = section->noise_w / section->count,
                           .total_power_w = section->total_power_w,
                           .least_sinr = cw_from_db(section->sinr_threshold_db),
                           .most_bits = section->max_bits_per_hz,
                           .is_near = world->is_near,
                           .is_strict = section->rates == CW_RATES_PROPORTIONAL,
                           .gains = (const double *const *)world->gains};
}

void cw_uplink_world_free(struct cw_uplink_world *world)
{
    for (uint32_t node = 0; node < world->receiver_count; node++)
        free(world->gains[node]);
    free(world->gains);
    free(world->is_near);
    free(world->nodes);
    free(world->ids);
}
