#include "emulator/scenes/cluster/radios.h"

#include <string.h>

#include "node/roles/cluster/band.h"
#include "node/roles/cluster/role.h"

enum {
    TIMELINE_POINTS = 400,
    MOST_POINTS = 8192, /* for a run whose length is not known beforehand */
    LEAST_SAMPLE_FRAMES = 10,
};

void cw_radios_init(struct cw_radios *radios, struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    const struct cw_cluster_traffic *traffic = cw_cluster_traffic_of(scenario);
    uint32_t count = (uint32_t)scenario->nodes.count, flows = (uint32_t)traffic->flows.count;
    cw_time frame = cw_cluster_frame_length(&traffic->settings.radio);
    cw_time frames = cw_time_from_s(cw_given_or(scenario->duration_s, 0)) / frame / TIMELINE_POINTS;
    *radios = (struct cw_radios){.run = run,
                                 .traffic = traffic,
                                 .nodes = cw_alloc(count, sizeof *radios->nodes),
                                 .calls = cw_alloc(flows, sizeof *radios->calls),
                                 .propagation = cw_scenario_propagation(
                                     scenario, cw_cluster_propagation(&traffic->settings.radio)),
                                 .node_keys = cw_alloc(count, sizeof *radios->node_keys),
                                 .expiry = CW_NEVER,
                                 .sample_every = frame * CW_MAX(frames, LEAST_SAMPLE_FRAMES),
                                 .timeline = json_array()};
    radios->sample_at = radios->sample_every;
    CW_SCRATCH struct cw_point *places = cw_alloc(count, sizeof *places);
    CW_SCRATCH struct cw_frame_link *links = cw_alloc(flows, sizeof *links);
    for (uint32_t i = 0; i < count; i++) {
        places[i] = scenario->nodes.items[i].at;
        radios->node_keys[i] = cw_id_key(scenario->nodes.items[i].id);
        radios->nodes[i].until = CW_NEVER;
    }
    for (uint32_t i = 0; i < flows; i++) {
        const struct cw_cluster_flow *flow = &traffic->flows.items[i];
        links[i] = (struct cw_frame_link){flow->from, flow->to, 0};
        CW_PUSH(radios->nodes[flow->from].flows, i);
    }
    struct cw_frame_settings settings = traffic->settings;
    settings.propagation = &radios->propagation;
    settings.node_keys = radios->node_keys;
    radios->player = cw_frames_new(&settings, scenario->seed, places, count, links, flows);
}

void cw_radios_free(struct cw_radios *radios)
{
    for (size_t i = 0; i < radios->run->world.scenario->nodes.count; i++)
        free(radios->nodes[i].flows.items);
    free(radios->nodes);
    free(radios->calls);
    free(radios->node_keys);
    json_decref(radios->timeline);
    cw_frames_free(radios->player);
}

static void silence(struct cw_radios *radios, uint32_t node)
{
    const cw_positions *flows = &radios->nodes[node].flows;
    for (size_t i = 0; i < flows->count; i++)
        cw_frames_install(radios->player, flows->items[i], NULL, 0);
    radios->nodes[node].until = CW_NEVER;
}

static void expire(struct cw_radios *radios, cw_time now)
{
    radios->expiry = CW_NEVER;
    for (uint32_t node = 0; node < radios->run->world.scenario->nodes.count; node++) {
        if (radios->nodes[node].until <= now)
            silence(radios, node);
        cw_time_lower(&radios->expiry, radios->nodes[node].until);
    }
}

/* Merges each two points, and takes those to come half as often. */
static void thin_timeline(struct cw_radios *radios)
{
    json_t *merged = json_array();
    for (size_t i = 0; i < MOST_POINTS; i += 2) {
        json_t *first = json_array_get(radios->timeline, i);
        json_t *second = json_array_get(radios->timeline, i + 1);
        double sum_bps = json_number_value(json_array_get(first, 1)) +
                         json_number_value(json_array_get(second, 1));
        json_array_append_new(merged,
                              json_pack("[Of]", json_array_get(first, 0), round(sum_bps / 2)));
    }
    json_decref(radios->timeline);
    radios->timeline = merged;
    radios->sample_every *= 2;
}

static void sample(struct cw_radios *radios, cw_time now)
{
    struct cw_frame_report report = cw_frames_report(radios->player, CW_NONE);
    double bits = 0;
    for (size_t kind = 0; kind < CW_TRAFFIC_CLASSES; kind++)
        bits += report.classes[kind].tally.bits;
    json_array_append_new(
        radios->timeline,
        json_pack("[ff]", cw_time_to_s(radios->sampled_at),
                  round((bits - radios->sampled_bits) / cw_time_to_s(now - radios->sampled_at))));
    if (json_array_size(radios->timeline) == MOST_POINTS)
        thin_timeline(radios);
    radios->sampled_bits = bits;
    radios->sampled_at = now;
    radios->sample_at = now + radios->sample_every;
}

static void advance(struct cw_radios *radios, cw_time now)
{
    for (cw_time next; (next = CW_MIN(radios->expiry, radios->sample_at)) <= now;) {
        cw_frames_advance(radios->player, next);
        if (next == radios->expiry)
            expire(radios, next);
        if (next == radios->sample_at)
            sample(radios, next);
    }
    cw_frames_advance(radios->player, now);
}

static void admit(struct cw_radios *radios, uint32_t flow, uint32_t classes)
{
    struct cw_cluster_calls *calls = &radios->calls[flow];
    classes = (classes | 1U << CW_DATA) & calls->offered;
    if (classes != calls->admitted)
        cw_frames_set_classes(radios->player, flow, classes);
    calls->admitted = classes;
    calls->ever_offered |= calls->offered;
    calls->ever_admitted |= classes;
}

static Cw__Cluster__Call *call_of(const struct cw_radios *radios, uint32_t flow,
                                  const struct cw_cluster_demand *demand,
                                  enum cw_traffic_class kind, struct cw_arena *arena)
{
    if (!(radios->calls[flow].offered >> kind & 1))
        return NULL;
    Cw__Cluster__Call *call = cw_arena_take(arena, 1, sizeof *call);
    cw__cluster__call__init(call);
    call->asked_bps = (float)radios->traffic->settings.sources[kind].rate_bps;
    call->recent_bps = (float)demand->recent_bps[kind];
    return call;
}

static Cw__Cluster__Reading__Load *load_of(const struct cw_radios *radios, uint32_t flow,
                                           struct cw_arena *arena)
{
    struct cw_node *nodes = radios->run->world.scenario->nodes.items;
    struct cw_cluster_demand demand = cw_frames_demand(radios->player, flow);
    double gains[CW_BAND_SIZE];
    cw_frames_gains(radios->player, flow, gains);
    Cw__Cluster__Reading__Load *load = cw_arena_take(arena, 1, sizeof *load);
    cw__cluster__reading__load__init(load);
    load->to = nodes[radios->traffic->flows.items[flow].to].id;
    load->voice = call_of(radios, flow, &demand, CW_VOICE, arena);
    load->video = call_of(radios, flow, &demand, CW_VIDEO, arena);
    load->data = (radios->calls[flow].offered >> CW_DATA & 1) != 0;
    load->drop_rate = (float)fmax(demand.drop_rate[CW_VOICE], demand.drop_rate[CW_VIDEO]);
    load->n_gains_per_w = radios->traffic->settings.radio.subcarriers;
    load->gains_per_w = cw_arena_take(arena, load->n_gains_per_w, sizeof *load->gains_per_w);
    for (size_t n = 0; n < load->n_gains_per_w; n++)
        load->gains_per_w[n] = (float)fmin(gains[n], 1e29);
    return load;
}

/* A flow has nothing to offer outside its times, or while either end is stopped. */
static void read_out(struct cw_radios *radios, uint32_t node, cw_time now)
{
    const struct cw_world_node *states = radios->run->world.nodes;
    const cw_positions *flows = &radios->nodes[node].flows;
    CW_SCOPED_ARENA(arena);
    Cw__Cluster__Reading reading = CW__CLUSTER__READING__INIT;
    reading.loads = cw_arena_take(&arena, flows->count, sizeof *reading.loads);
    for (size_t i = 0; i < flows->count; i++) {
        const struct cw_cluster_flow *flow = &radios->traffic->flows.items[flows->items[i]];
        struct cw_cluster_calls *calls = &radios->calls[flows->items[i]];
        bool is_on = now >= cw_time_from_s(flow->start_s) && now < cw_time_from_s(flow->stop_s) &&
                     states[node].state != CW_NODE_STOPPED &&
                     states[flow->to].state != CW_NODE_STOPPED;
        calls->offered = is_on ? flow->classes : 0;
        admit(radios, flows->items[i], calls->admitted);
        if (calls->offered)
            reading.loads[reading.n_loads++] = load_of(radios, flows->items[i], &arena);
    }
    if (flows->count > 0)
        cw_run_feed(radios->run, node, CW_ROLE_CLUSTER, &reading.base);
}

cw_time cw_radios_advance(struct cw_radios *radios, cw_time now)
{
    advance(radios, now);
    if (now >= radios->read_at) {
        cw_time interval = cw_time_from_ms(radios->traffic->reading_ms);
        for (uint32_t node = 0; node < radios->run->world.scenario->nodes.count; node++)
            read_out(radios, node, now);
        radios->read_at = (now / interval + 1) * interval;
    }
    return radios->read_at;
}

void cw_radios_cells(const Cw__Cluster__Link *link, uint32_t period_slots, uint32_t slots,
                     cw_cluster_cells *cells)
{
    cells->count = 0;
    for (size_t i = 0; period_slots > 0 && i < link->n_slots; i++) {
        const Cw__Cluster__Link__Slot *given = link->slots[i];
        for (uint32_t slot = given->slot; slot < slots; slot += period_slots)
            for (size_t k = 0; k < CW_MIN(given->n_subcarriers, given->n_powers_mw); k++)
                CW_PUSH(*cells, (struct cw_cluster_cell){slot, given->subcarriers[k],
                                                         given->powers_mw[k] / 1e3});
    }
}

void cw_radios_send(struct cw_radios *radios, uint32_t node, cw_time time,
                    const Cw__Cluster__Action__Send *send)
{
    const struct cw_node *nodes = radios->run->world.scenario->nodes.items;
    struct cw_cluster_transceiver *radio = &radios->nodes[node];
    CW_SCRATCH cw_cluster_cells cells = {0};
    advance(radios, time);
    silence(radios, node);
    radio->until = time + cw_time_from_s(send->for_s);
    cw_time_lower(&radios->expiry, radio->until);
    for (size_t i = 0; i < send->n_links; i++) {
        const Cw__Cluster__Link *link = send->links[i];
        for (size_t k = 0; k < radio->flows.count; k++) {
            uint32_t flow = radio->flows.items[k];
            if (strcmp(nodes[radios->traffic->flows.items[flow].to].id, link->to) != 0)
                continue;
            cw_radios_cells(link, send->period_slots, radios->traffic->settings.radio.slots,
                            &cells);
            cw_frames_install(radios->player, flow, cells.items, cells.count);
            admit(radios, flow,
                  (link->voice ? 1U << CW_VOICE : 0) | (link->video ? 1U << CW_VIDEO : 0));
        }
    }
}

void cw_radios_reset(struct cw_radios *radios, uint32_t node, cw_time now)
{
    const cw_positions *flows = &radios->nodes[node].flows;
    advance(radios, now);
    silence(radios, node);
    for (size_t i = 0; i < flows->count; i++)
        admit(radios, flows->items[i], 0);
    cw_frames_set_up(radios->player, node, radios->run->world.nodes[node].state != CW_NODE_STOPPED);
}
