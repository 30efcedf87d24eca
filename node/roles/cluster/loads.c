#include "node/roles/cluster/loads.h"

#include <string.h>

enum {
    MEAN_CODE = 192,
    CODES_PER_DECADE = 40,
};

double cw_cluster_fade(uint8_t code)
{
    return code ? exp(M_LN10 * (code - MEAN_CODE) / CODES_PER_DECADE) : 0;
}

/* It rounds down, so that a schedule never counts on more than was measured. */
static uint8_t code_of(float gain, float mean)
{
    if (!(gain > 0 && mean > 0))
        return 0;
    double code = floor(MEAN_CODE + CODES_PER_DECADE * log10((double)gain / mean));
    return (uint8_t)fmin(fmax(code, 0), UINT8_MAX);
}

struct cw_cluster_load *cw_cluster_loads_find(const cw_cluster_loads *loads, const char *to)
{
    for (size_t i = 0; i < loads->count; i++)
        if (strcmp(loads->items[i].to, to) == 0)
            return &loads->items[i];
    return NULL;
}

static bool is_sound(const Cw__Cluster__Reading__Load *given, const struct cw_seats *seats)
{
    bool is_sound = cw_id_is_valid(given->to) && strcmp(given->to, seats->own.entry->id) != 0 &&
                    cw_cluster_call_is_sound(given->voice) &&
                    cw_cluster_call_is_sound(given->video) && given->drop_rate >= 0 &&
                    given->drop_rate <= 1 &&
                    given->n_gains_per_w == seats->settings->radio.subcarriers;
    for (size_t n = 0; is_sound && n < given->n_gains_per_w; n++)
        is_sound = cw_cluster_is_amount(given->gains_per_w[n]);
    return is_sound;
}

static struct cw_cluster_load load_of(const Cw__Cluster__Reading__Load *given,
                                      const struct cw_cluster_load *before)
{
    struct cw_cluster_load load = {
        .key = cw_id_key(given->to), .has_data = given->data, .drop_rate = given->drop_rate};
    cw_id_copy(load.to, given->to);
    const Cw__Cluster__Call *calls[CW_DATA] = {given->voice, given->video};
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        cw__cluster__call__init(&load.calls[kind]);
        if (!calls[kind] || calls[kind]->asked_bps == 0)
            continue;
        load.calls[kind].asked_bps = calls[kind]->asked_bps;
        load.calls[kind].recent_bps = calls[kind]->recent_bps;
        load.calls[kind].admitted = before && before->calls[kind].admitted;
    }
    double total = 0;
    for (size_t n = 0; n < given->n_gains_per_w; n++)
        total += given->gains_per_w[n];
    load.mean_gain_per_w = (float)(total / (double)given->n_gains_per_w);
    for (size_t n = 0; n < given->n_gains_per_w; n++)
        load.fades[n] = code_of(given->gains_per_w[n], load.mean_gain_per_w);
    return load;
}

static void publish(const cw_cluster_loads *loads, struct cw_seats *seats)
{
    struct cw_seat *own = &seats->own;
    double demand_bps = 0;
    own->receiver_count = 0;
    for (size_t i = 0; i < loads->count; i++) {
        const struct cw_cluster_load *load = &loads->items[i];
        own->receivers[own->receiver_count++] = load->key;
        demand_bps += (double)load->calls[CW_VOICE].asked_bps + load->calls[CW_VIDEO].asked_bps +
                      (load->has_data ? seats->settings->data_bps : 0);
    }
    /* Whole numbers that a float holds add up alike in any order, so all nodes agree on sums. */
    if (demand_bps == 0 ||
        fabs(demand_bps - own->demand_bps) > seats->settings->hysteresis * own->demand_bps)
        own->demand_bps = (float)ceil(fmin(demand_bps, 1e12));
    cw_seats_publish(seats);
}

void cw_cluster_loads_read(cw_cluster_loads *loads, struct cw_seats *seats, struct cw_bytes reading)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cluster__Reading *given =
        cw_wire_decode(&arena, &cw__cluster__reading__descriptor, reading);
    cw_cluster_loads next = {0};
    bool is_taken = given && given->n_loads <= CW_CLUSTER_MAX_LOADS;
    for (size_t i = 0; is_taken && i < given->n_loads; i++) {
        const Cw__Cluster__Reading__Load *load = given->loads[i];
        is_taken = is_sound(load, seats) && !cw_cluster_loads_find(&next, load->to);
        if (is_taken)
            CW_PUSH(next, load_of(load, cw_cluster_loads_find(loads, load->to)));
    }
    free(is_taken ? loads->items : next.items);
    if (is_taken) {
        *loads = next;
        publish(loads, seats);
    }
}

static bool check_load(const Cw__Cluster__Reading *reading, size_t position,
                       const struct cw_node *node, uint32_t subcarriers, struct cw_error *error)
{
    const Cw__Cluster__Reading__Load *load = reading->loads[position];
    bool is_taken = strcmp(load->to, node->id) == 0;
    for (size_t i = 0; i < position; i++)
        is_taken |= strcmp(load->to, reading->loads[i]->to) == 0;
    if (is_taken)
        return cw_fail(error, CW_BAD_INPUT, "to: must be another node, and each only once");
    if (load->drop_rate > 1)
        return cw_fail(error, CW_BAD_INPUT, "drop_rate: must be from 0 to 1");
    return load->n_gains_per_w == subcarriers ||
           cw_fail(error, CW_BAD_INPUT,
                   "gains_per_w: must have %u entries, one for each subcarrier", subcarriers);
}

bool cw_cluster_loads_check(const ProtobufCMessage *message, const struct cw_recipient *recipient,
                            struct cw_error *error)
{
    const Cw__Cluster__Reading *reading = (const Cw__Cluster__Reading *)message;
    if (reading->n_loads > CW_CLUSTER_MAX_LOADS)
        return cw_fail(error, CW_BAD_INPUT, "loads: the limit is %d", CW_CLUSTER_MAX_LOADS);
    for (size_t i = 0; i < reading->n_loads; i++)
        if (!check_load(reading, i, recipient->node,
                        cw_cluster_settings(recipient->settings)->radio.subcarriers, error))
            return cw_wrap(error, "loads[%zu]", i);
    return true;
}
