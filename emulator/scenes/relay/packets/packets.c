/* Queues and medium access. A slot is one packet long, and idle slots cost nothing. */
#include "emulator/scenes/relay/packets/packets.h"

#include <assert.h>

#include "common/heap.h"
#include "common/random.h"
#include "emulator/scenes/relay/packets/channel.h"

struct packet {
    cw_time made;
    uint32_t hops;
};

/* A node, or a user, whose one next hop is its relay. */
struct station {
    bool up, gateway;
    bool contending; /* it is in `attempts` */
    struct cw_hop hops[CW_MAX_NEXT_HOPS];
    uint32_t hop_count;
    struct cw_slots *slots; /* NULL unless it has had some */
    struct packet *queue;   /* a ring */
    uint32_t head, queued, failures;

    bool sending, ticking; /* a user makes packets; it is in `ticks` */
    double phase;          /* of its packets, in periods */
    uint64_t periods;
};

struct cw_packets {
    struct cw_backhaul backhaul;
    uint32_t node_count, station_count;
    struct station *stations; /* nodes, then users */
    cw_time now, slot;
    struct cw_heap ticks, attempts; /* stations, by the time of their next packet and slot */
    CW_LIST(uint32_t) contenders;
    struct cw_channel channel;
    struct cw_random random;
    struct cw_packets_tally tally;
};

struct cw_packets *cw_packets_new(const struct cw_backhaul *backhaul,
                                  const struct cw_packets_node *nodes, uint32_t node_count,
                                  uint32_t user_count, uint64_t seed)
{
    struct cw_packets *packets = cw_alloc(1, sizeof *packets);
    double slot_s = 8.0 * backhaul->packet_bytes / cw_backhaul_rate_bps(backhaul);
    packets->backhaul = *backhaul;
    packets->node_count = node_count;
    packets->station_count = node_count + user_count;
    packets->stations = cw_alloc(packets->station_count, sizeof *packets->stations);
    packets->slot = cw_time_from_s(fmin(fmax(slot_s, 1e-6), 1e9));
    packets->channel = cw_channel_make(backhaul, packets->station_count, seed);
    packets->random = cw_random_stream(seed, "medium access");
    for (uint32_t i = 0; i < node_count; i++) {
        packets->stations[i] = (struct station){.up = true, .gateway = nodes[i].gateway};
        cw_channel_place(&packets->channel, i, nodes[i].at, backhaul->relay_power_w);
    }
    struct cw_random phases = cw_random_stream(seed, "packet phases");
    for (uint32_t i = node_count; i < packets->station_count; i++)
        packets->stations[i].phase = cw_random_unit(&phases);
    return packets;
}

void cw_packets_free(struct cw_packets *packets)
{
    if (!packets)
        return;
    for (uint32_t i = 0; i < packets->station_count; i++) {
        free(packets->stations[i].queue);
        free(packets->stations[i].slots);
    }
    free(packets->stations);
    free(packets->contenders.items);
    cw_heap_free(&packets->ticks);
    cw_heap_free(&packets->attempts);
    cw_channel_free(&packets->channel);
    free(packets);
}

static bool is_scheduled(const struct station *station)
{
    return station->slots && station->slots->count > 0 && station->hop_count > 0;
}

/* How many slots a scheduled station must wait from `slot_start`, and for which hop. */
static cw_time wait_for_turn(const struct cw_packets *packets, const struct station *station,
                             cw_time slot_start, uint32_t *hop)
{
    const struct cw_slots *slots = station->slots;
    cw_time frame = slots->frame, position = slot_start / packets->slot % frame, least = CW_NEVER;
    for (const struct cw_slot_run *run = slots->runs; run < slots->runs + slots->count; run++) {
        cw_time into = position - run->first,
                wait = into >= 0 && into < run->count ? 0 : (frame - into) % frame;
        *hop = wait < least ? run->hop : *hop;
        least = CW_MIN(least, wait);
    }
    return least;
}

static void contend(struct cw_packets *packets, struct station *station, cw_time slot_start)
{
    if (station->contending || station->queued == 0)
        return;
    if (is_scheduled(station))
        slot_start += packets->slot * wait_for_turn(packets, station, slot_start, &(uint32_t){0});
    station->contending = true;
    cw_heap_push(&packets->attempts, slot_start, station);
}

static void back_off(struct cw_packets *packets, struct station *station)
{
    uint32_t window = is_scheduled(station) ? 1 : cw_backhaul_window(station->failures);
    cw_time slots = 1 + (cw_time)cw_random_below(&packets->random, window);
    contend(packets, station, packets->now + slots * packets->slot);
}

static void enqueue(struct cw_packets *packets, struct station *station, struct packet packet,
                    cw_time slot_start)
{
    uint32_t size = packets->backhaul.queue_packets;
    if (station->queued == size) {
        packets->tally.counts.dropped[CW_DROP_QUEUE]++;
        return;
    }
    if (!station->queue)
        station->queue = cw_alloc(size, sizeof *station->queue);
    station->queue[(station->head + station->queued++) % size] = packet;
    contend(packets, station, slot_start);
}

static struct packet dequeue(const struct cw_packets *packets, struct station *station)
{
    struct packet packet = station->queue[station->head];
    station->head = (station->head + 1) % packets->backhaul.queue_packets;
    station->queued--;
    station->failures = 0;
    return packet;
}

static void drop_queue(struct cw_packets *packets, struct station *station, enum cw_drop cause)
{
    packets->tally.counts.dropped[cause] += station->queued;
    station->queued = station->failures = 0;
}

static void schedule_tick(struct cw_packets *packets, struct station *user)
{
    double time_s = ((double)user->periods++ + user->phase) / packets->backhaul.packets_per_s;
    cw_time time = cw_time_from_s(time_s);
    user->ticking = true;
    cw_heap_push(&packets->ticks, CW_MAX(time, packets->now), user);
}

static void tick(struct cw_packets *packets, struct station *user)
{
    user->ticking = false;
    if (!user->sending)
        return;
    cw_time now = packets->now, next_slot = (now + packets->slot - 1) / packets->slot;
    cw_packets_tally_send(&packets->tally, now);
    if (user->hop_count == 0)
        packets->tally.counts.dropped[CW_DROP_NO_RELAY]++;
    else
        enqueue(packets, user, (struct packet){.made = now}, next_slot * packets->slot);
    schedule_tick(packets, user);
}

static uint32_t pick_hop(struct cw_packets *packets, const struct station *station)
{
    double left = station->hop_count > 1 ? cw_random_unit(&packets->random) : 0;
    uint32_t i = 0;
    for (; i + 1 < station->hop_count && left >= station->hops[i].share; i++)
        left -= station->hops[i].share;
    return station->hops[i].node;
}

static void attempt(struct cw_packets *packets, uint32_t from)
{
    struct station *station = &packets->stations[from];
    station->contending = false;
    if (station->queued == 0 || station->hop_count == 0)
        drop_queue(packets, station,
                   from < packets->node_count ? CW_DROP_NO_ROUTE : CW_DROP_NO_RELAY);
    else if (!cw_channel_is_clear(&packets->channel, from))
        back_off(packets, station);
    else
        cw_channel_transmit(&packets->channel,
                            (struct cw_channel_attempt){from, pick_hop(packets, station)});
}

/* The schedule may have changed since the station began to wait. */
static void take_turn(struct cw_packets *packets, uint32_t from)
{
    struct station *station = &packets->stations[from];
    uint32_t hop = 0;
    station->contending = false;
    if (station->queued > 0 && wait_for_turn(packets, station, packets->now, &hop) == 0)
        cw_channel_transmit(&packets->channel,
                            (struct cw_channel_attempt){from, station->hops[hop].node});
    else
        contend(packets, station, packets->now);
}

static void conclude(struct cw_packets *packets, struct cw_channel_attempt transmission)
{
    struct station *sender = &packets->stations[transmission.from];
    struct station *receiver = &packets->stations[transmission.to];
    struct cw_packets_report *counts = &packets->tally.counts;
    cw_time end = packets->now + packets->slot;
    counts->transmissions++;
    if (receiver->up && cw_channel_receive(&packets->channel, transmission)) {
        struct packet packet = dequeue(packets, sender);
        packet.hops++;
        if (receiver->gateway)
            cw_packets_tally_deliver(&packets->tally, packet.made, end, packet.hops);
        else if (packet.hops > packets->node_count)
            counts->dropped[CW_DROP_LOOPED]++;
        else
            enqueue(packets, receiver, packet, end);
    } else if (sender->failures++ < packets->backhaul.retries) {
        back_off(packets, sender);
    } else {
        dequeue(packets, sender);
        counts->dropped[receiver->up ? CW_DROP_RETRIES : CW_DROP_DEAD_NODE]++;
    }
    contend(packets, sender, end);
}

/* Those whose slot it is go first. The others start in a random order, and each senses those before
 * it. */
static void play_slot(struct cw_packets *packets)
{
    packets->contenders.count = 0;
    cw_channel_begin_slot(&packets->channel);
    for (struct cw_heap_item item; cw_heap_pop(&packets->attempts, packets->now, &item);) {
        uint32_t from = (uint32_t)((struct station *)item.value - packets->stations);
        if (is_scheduled(item.value))
            take_turn(packets, from);
        else
            CW_PUSH(packets->contenders, from);
    }
    uint32_t *waiting = packets->contenders.items;
    for (uint32_t left = (uint32_t)packets->contenders.count; left > 0; left--) {
        uint32_t drawn = cw_random_below(&packets->random, left);
        attempt(packets, waiting[drawn]);
        waiting[drawn] = waiting[left - 1];
    }
    for (size_t i = 0; i < packets->channel.on_air.count; i++)
        conclude(packets, packets->channel.on_air.items[i]);
}

void cw_packets_advance(struct cw_packets *packets, cw_time time)
{
    for (time = CW_MIN(time, CW_NEVER); packets->now < time;) {
        const struct cw_heap_item *first = cw_heap_first(&packets->attempts);
        cw_time slot_start = first ? first->rank : CW_NEVER;
        struct cw_heap_item item;
        if (cw_heap_pop(&packets->ticks, CW_MIN(slot_start, time - 1), &item)) {
            packets->now = item.rank;
            tick(packets, item.value);
        } else if (slot_start < time) {
            packets->now = slot_start;
            play_slot(packets);
        } else {
            packets->now = time;
        }
    }
}

void cw_packets_set_up(struct cw_packets *packets, uint32_t node, bool up)
{
    assert(node < packets->node_count);
    struct station *station = &packets->stations[node];
    station->up = up;
    if (!up) {
        drop_queue(packets, station, CW_DROP_DEAD_NODE);
        station->hop_count = 0;
    }
}

void cw_packets_set_hops(struct cw_packets *packets, uint32_t node, const struct cw_hop *hops,
                         size_t count)
{
    assert(node < packets->node_count && count <= CW_MAX_NEXT_HOPS);
    struct station *station = &packets->stations[node];
    double total = 0;
    station->hop_count = 0;
    if (station->slots)
        station->slots->count = 0;
    for (size_t i = 0; i < count; i++) {
        assert(hops[i].node < packets->node_count);
        if (hops[i].share > 0) {
            station->hops[station->hop_count++] = hops[i];
            total += hops[i].share;
        }
    }
    for (uint32_t i = 0; i < station->hop_count; i++)
        station->hops[i].share /= total;
}

void cw_packets_set_slots(struct cw_packets *packets, uint32_t node, const struct cw_slots *slots)
{
    struct station *station = &packets->stations[node];
    free(station->slots);
    station->slots = cw_clone(slots, 1, sizeof *slots);
}

void cw_packets_name(struct cw_packets *packets, uint32_t station, const char *id)
{
    packets->channel.stations[station].terminal.key = cw_id_key(id);
}

void cw_packets_place_user(struct cw_packets *packets, uint32_t user, struct cw_point at,
                           uint32_t node)
{
    uint32_t index = packets->node_count + user;
    assert(index < packets->station_count && (node < packets->node_count || node == CW_NONE));
    struct station *station = &packets->stations[index];
    cw_channel_place(&packets->channel, index, at, packets->backhaul.user_power_w);
    station->hops[0] = (struct cw_hop){node, 1};
    station->hop_count = node != CW_NONE;
    station->sending = packets->backhaul.packets_per_s > 0;
    if (station->sending && !station->ticking) {
        double periods = cw_time_to_s(packets->now) * packets->backhaul.packets_per_s;
        station->periods = (uint64_t)ceil(periods - station->phase);
        schedule_tick(packets, station);
    }
}

void cw_packets_silence_user(struct cw_packets *packets, uint32_t user)
{
    assert(user < packets->station_count - packets->node_count);
    packets->stations[packets->node_count + user].sending = false;
}

struct cw_packets_report cw_packets_report(const struct cw_packets *packets)
{
    return cw_packets_tally_report(&packets->tally);
}
