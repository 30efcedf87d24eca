#include "emulator/run/traffic.h"

/* What CURVE, ZMTP, TCP and IPv4 add to a message, its TCP acknowledgement included, and what each
 * further segment of a long one adds. */
enum {
    MESSAGE_OVERHEAD_BYTES = 140,
    SEGMENT_BYTES = 1448,
    SEGMENT_OVERHEAD_BYTES = 52,
};

void cw_traffic_init(struct cw_traffic *traffic, size_t agents)
{
    *traffic = (struct cw_traffic){.by_agent = cw_alloc(agents, sizeof *traffic->by_agent),
                                   .span = CW_MILLISECOND / 4};
}

void cw_traffic_free(struct cw_traffic *traffic)
{
    free(traffic->by_agent);
}

static void add(struct cw_message_count *tally, struct cw_message_count more)
{
    tally->messages += more.messages;
    tally->bytes += more.bytes;
    tally->wire_bytes += more.wire_bytes;
}

static void coarsen(struct cw_traffic *traffic)
{
    for (size_t i = 0; i < CW_COUNT(traffic->by_time); i++) {
        struct cw_message_count tally = traffic->by_time[i];
        traffic->by_time[i] = (struct cw_message_count){0};
        add(&traffic->by_time[i / 2], tally);
    }
    traffic->span *= 2;
}

void cw_traffic_count(struct cw_traffic *traffic, uint32_t node, const struct cw_message *message,
                      cw_time time, bool is_idle)
{
    int64_t bytes = (int64_t)message->size;
    struct cw_message_count tally = {
        1, bytes, bytes + MESSAGE_OVERHEAD_BYTES + bytes / SEGMENT_BYTES * SEGMENT_OVERHEAD_BYTES};
    while (time / traffic->span >= (cw_time)CW_COUNT(traffic->by_time))
        coarsen(traffic);
    add(&traffic->total, tally);
    add(is_idle ? &traffic->idle : &traffic->converging, tally);
    add(&traffic->by_type[message->type], tally);
    add(&traffic->by_agent[node], tally);
    add(&traffic->by_time[time / traffic->span], tally);
}

/* Adds a tally's figures to an object, and returns that. */
static json_t *with_tally(json_t *object, struct cw_message_count tally)
{
    json_object_set_new(object, "messages", json_integer(tally.messages));
    json_object_set_new(object, "bytes", json_integer(tally.bytes));
    json_object_set_new(object, "wire_bytes", json_integer(tally.wire_bytes));
    return object;
}

static json_t *phase_json(struct cw_message_count tally, cw_time duration)
{
    return with_tally(json_pack("{sf}", "duration_s", cw_time_to_s(duration)), tally);
}

json_t *cw_traffic_json(const struct cw_traffic *traffic, const struct cw_scenario *scenario,
                        cw_time duration, cw_time idle)
{
    json_t *section = with_tally(json_object(), traffic->total);
    json_t *by_type = json_object(), *by_agent = json_array();
    for (size_t type = 0; type < CW_MESSAGE_TYPES; type++)
        json_object_set_new(by_type, cw_message_type_names[type],
                            with_tally(json_object(), traffic->by_type[type]));
    for (size_t i = 0; i < scenario->nodes.count; i++)
        json_array_append_new(
            by_agent,
            with_tally(json_pack("{ss}", "id", scenario->nodes.items[i].id), traffic->by_agent[i]));
    json_object_set_new(section, "by_type", by_type);
    json_object_set_new(section, "by_phase",
                        json_pack("{so so}", "converging",
                                  phase_json(traffic->converging, duration - idle), "idle",
                                  phase_json(traffic->idle, idle)));
    json_object_set_new(section, "by_agent", by_agent);
    return section;
}

json_t *cw_traffic_timeline(const struct cw_traffic *traffic, cw_time duration)
{
    json_t *rows = json_pack("[[fii]]", 0.0, 0, 0);
    struct cw_message_count sum = {0};
    for (size_t i = 0; i < CW_COUNT(traffic->by_time) && (cw_time)i * traffic->span <= duration;
         i++) {
        add(&sum, traffic->by_time[i]);
        cw_time end = CW_MIN((cw_time)(i + 1) * traffic->span, duration);
        json_array_append_new(rows, json_pack("[fII]", cw_time_to_s(end), (json_int_t)sum.messages,
                                              (json_int_t)sum.bytes));
    }
    return rows;
}
