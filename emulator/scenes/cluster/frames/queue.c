#include "emulator/scenes/cluster/frames/queue.h"

#include <string.h>

enum {
    DROP_WINDOWS = 10 /* the memory of the drop rate */
};

static double exponential_us(struct cw_random *random, double mean_s)
{
    return -1e6 * mean_s * log(1 - cw_random_unit(random));
}

/* A call starts as if it had always been going. */
void cw_queue_init(struct cw_queue *queue, const struct cw_frame_settings *settings, uint64_t seed)
{
    *queue = (struct cw_queue){0};
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        const struct cw_source_settings *source = &settings->sources[kind];
        struct cw_talker *call = &queue->calls[kind];
        call->settings = source;
        call->random = cw_random_stream(seed, kind == CW_VOICE ? "voice" : "video");
        call->next_packet = cw_random_unit(&call->random) * source->interval_ms * 1e3;
        if (cw_random_unit(&call->random) * (source->on_s + source->off_s) < source->on_s)
            call->talks_until = exponential_us(&call->random, source->on_s);
    }
}

void cw_queue_free(struct cw_queue *queue)
{
    for (size_t kind = 0; kind < CW_DATA; kind++)
        free(queue->calls[kind].packets.items);
}

/* The source runs on while it is not carried, so its traffic depends on the seed alone. */
static void generate(struct cw_queue *queue, size_t kind, double end)
{
    struct cw_talker *call = &queue->calls[kind];
    const struct cw_source_settings *source = call->settings;
    while (call->next_packet < end) {
        double now = call->next_packet;
        call->next_packet += source->interval_ms * 1e3;
        while (call->talks_until <= now) {
            call->talks_from = call->talks_until + exponential_us(&call->random, source->off_s);
            call->talks_until = call->talks_from + exponential_us(&call->random, source->on_s);
        }
        if (now < call->talks_from)
            continue;
        double bits = source->rate_bps * source->interval_ms / 1e3 *
                      (1 + source->variation * cw_random_between(&call->random, -1, 1));
        if (queue->classes & 1U << kind) {
            CW_PUSH(call->packets, (struct cw_frame_packet){now, bits, bits});
            call->window_bits += bits;
            queue->tallies[kind].offered++;
        }
    }
}

static struct cw_frame_packet *oldest(const struct cw_talker *call)
{
    return call->first < call->packets.count ? &call->packets.items[call->first] : NULL;
}

static double deadline_of(const struct cw_talker *call)
{
    return oldest(call)->born + call->settings->delay_bound_ms * 1e3;
}

static void drop(struct cw_queue *queue, size_t kind)
{
    struct cw_talker *call = &queue->calls[kind];
    call->first++;
    call->recent_packets++;
    call->recent_drops++;
    queue->tallies[kind].dropped++;
}

static void deliver(struct cw_queue *queue, size_t kind, double now)
{
    struct cw_talker *call = &queue->calls[kind];
    struct cw_class_tally *tally = &queue->tallies[kind];
    double delay_ms = (now - oldest(call)->born) / 1e3;
    tally->delivered++;
    tally->bits += oldest(call)->bits;
    tally->total_delay_ms += delay_ms;
    tally->worst_delay_ms = fmax(tally->worst_delay_ms, delay_ms);
    call->first++;
    call->recent_packets++;
}

void cw_queue_set_classes(struct cw_queue *queue, uint32_t classes)
{
    queue->classes = classes;
    for (size_t kind = 0; kind < CW_DATA; kind++)
        while (!(classes & 1U << kind) && oldest(&queue->calls[kind]))
            drop(queue, kind);
}

static double drop_rate(const struct cw_talker *call)
{
    return call->recent_drops / fmax(call->recent_packets, 1);
}

/* Of the calls with a packet waiting, the one that drops more; among equals, voice. With none it is
 * data, until the next packet is born. */
static size_t next_class(const struct cw_queue *queue, double now, double *until)
{
    size_t best = CW_DATA;
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        const struct cw_talker *call = &queue->calls[kind];
        if (oldest(call) && oldest(call)->born > now)
            *until = fmin(*until, oldest(call)->born);
        else if (oldest(call) &&
                 (best == CW_DATA || drop_rate(call) > drop_rate(&queue->calls[best])))
            best = kind;
    }
    return best;
}

static void serve(struct cw_queue *queue, double now, double end, double bits_per_us)
{
    while (now < end) {
        double until = end;
        size_t kind = next_class(queue, now, &until);
        if (kind == CW_DATA) {
            if (queue->classes & 1U << CW_DATA)
                queue->tallies[CW_DATA].bits += (until - now) * bits_per_us;
            now = until;
            continue;
        }
        struct cw_talker *call = &queue->calls[kind];
        double done = now + oldest(call)->bits_left / bits_per_us;
        if (fmin(done, end) > deadline_of(call)) {
            drop(queue, kind);
        } else if (done <= end) {
            deliver(queue, kind, done);
            now = done;
        } else {
            oldest(call)->bits_left -= (end - now) * bits_per_us;
            now = end;
        }
    }
}

static void close_window(struct cw_queue *queue, double end)
{
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        struct cw_talker *call = &queue->calls[kind];
        call->recent_bps = call->window_bits * 1e6 / (end - queue->window_start);
        call->window_bits = 0;
        call->recent_packets *= 1 - 1.0 / DROP_WINDOWS;
        call->recent_drops *= call->recent_drops > 0.01 ? 1 - 1.0 / DROP_WINDOWS : 0;
    }
    queue->window_start = end;
}

void cw_queue_play(struct cw_queue *queue, double start, double end, double rate_bps,
                   double window_ms)
{
    for (size_t kind = 0; kind < CW_DATA; kind++)
        generate(queue, kind, end);
    if (rate_bps > 0)
        serve(queue, start, end, rate_bps / 1e6);
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        struct cw_talker *call = &queue->calls[kind];
        while (oldest(call) && deadline_of(call) <= end)
            drop(queue, kind);
        if (call->packets.items && 2 * call->first > call->packets.count) {
            call->packets.count -= call->first;
            memmove(call->packets.items, call->packets.items + call->first,
                    call->packets.count * sizeof *call->packets.items);
            call->first = 0;
        }
    }
    if (end - queue->window_start >= window_ms * 1e3)
        close_window(queue, end);
}

struct cw_cluster_demand cw_queue_demand(const struct cw_queue *queue)
{
    struct cw_cluster_demand demand = {0};
    for (size_t kind = 0; kind < CW_DATA; kind++) {
        const struct cw_talker *call = &queue->calls[kind];
        if (!(queue->classes & 1U << kind))
            continue;
        demand.wanted_bps[kind] = call->settings->rate_bps;
        demand.recent_bps[kind] = call->recent_bps;
        demand.drop_rate[kind] = drop_rate(call);
        for (size_t i = call->first; i < call->packets.count; i++)
            demand.backlog_bits[kind] += call->packets.items[i].bits_left;
    }
    return demand;
}
