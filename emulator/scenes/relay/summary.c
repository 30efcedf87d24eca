#include "emulator/scenes/relay/summary.h"

#include "emulator/scenes/relay/audit.h"
#include "node/roles/relay/role.h"

#define NOTABLE_LOSS 0.05

enum {
    MAX_TRACKS = 24,
    TRACK_POINTS = 150,
    TRACK_FIXES = 300, /* how far back a track goes */
};

static json_t *packets_json(const struct cw_packets_report *packets)
{
    json_t *dropped = json_object(), *timeline = json_array();
    for (size_t cause = 0; cause < CW_DROP_CAUSES; cause++)
        json_object_set_new(dropped, cw_drop_names[cause],
                            json_integer((json_int_t)packets->dropped[cause]));
    for (uint32_t i = 0; i < packets->step_count; i++)
        json_array_append_new(timeline, json_pack("[fII]", cw_time_to_s(i * packets->step),
                                                  (json_int_t)packets->timeline[i].sent,
                                                  (json_int_t)packets->timeline[i].delivered));
    return json_pack(
        "{sI sI sI so sf sf sf so so}", "sent", (json_int_t)packets->sent, "delivered",
        (json_int_t)packets->delivered, "in_flight", (json_int_t)packets->in_flight,
        "delivery_ratio",
        cw_json_ratio((double)packets->delivered, (double)(packets->sent - packets->in_flight)),
        "mean_delay_s", packets->mean_delay_s, "p95_delay_s", packets->p95_delay_s, "mean_hops",
        packets->mean_hops, "dropped", dropped, "timeline", timeline);
}

static json_t *routes_json(const struct cw_forwarding *forwarding)
{
    const struct cw_scenario *scenario = forwarding->run->world.scenario;
    json_t *routes = json_array();
    for (size_t node = 0; node < scenario->nodes.count; node++) {
        const struct cw_route *route = &forwarding->routes[node];
        for (uint32_t i = 0; i < route->hop_count; i++)
            json_array_append_new(routes,
                                  json_pack("{ss ss sf}", "node", scenario->nodes.items[node].id,
                                            "next", scenario->nodes.items[route->hops[i].node].id,
                                            "share", round(route->hops[i].share * 1e3) / 1e3));
    }
    return routes;
}

/* The last stretch of the first few users' paths, which `convert` draws. */
static json_t *tracks_json(const struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    struct cw_movers *movers = cw_movers_new(scenario);
    cw_time span = CW_MIN(run->now, TRACK_FIXES * cw_time_from_s(scenario->mobility.fix_every_s));
    json_t *tracks = json_array();
    for (size_t i = 0; i < cw_movers_count(movers) && json_array_size(tracks) < MAX_TRACKS; i++) {
        json_auto_t *points = json_array();
        struct cw_point at;
        for (cw_time left = TRACK_POINTS; left >= 0; left--)
            if (cw_movers_locate(movers, i, run->now - span * left / TRACK_POINTS, &at))
                json_array_append_new(points, json_pack("[ff]", round(at.x_m), round(at.y_m)));
        if (json_array_size(points) > 0)
            json_array_append_new(
                tracks, json_pack("{ss sO}", "user", cw_movers_id(movers, i), "points", points));
    }
    cw_movers_free(movers);
    return tracks;
}

static json_t *unattached_json(const struct cw_attachment *attachment)
{
    json_t *ids = json_array();
    for (size_t i = 0; i < attachment->users.count; i++)
        if (attachment->users.items[i].relay == CW_NONE)
            json_array_append_new(ids, json_string(attachment->users.items[i].id));
    return ids;
}

json_t *cw_relay_summary_json(const struct cw_attachment *attachment,
                              const struct cw_forwarding *forwarding,
                              const struct cw_packets_report *packets)
{
    const struct cw_run *run = attachment->run;
    const struct cw_scenario *scenario = run->world.scenario;
    const struct cw_message_count *control = &run->observer.traffic.total;
    double handovers = (double)attachment->handovers, delivered = (double)packets->delivered;
    json_t *foresight = json_pack("{sI sI so sI}", "count", (json_int_t)attachment->handovers,
                                  "hits", (json_int_t)attachment->hits, "hit_rate",
                                  cw_json_ratio((double)attachment->hits, handovers),
                                  "models_ahead", (json_int_t)attachment->models_ahead);
    json_t *overhead = json_pack(
        "{so so so}", "messages_per_s",
        cw_json_ratio((double)control->messages, cw_time_to_s(run->now)), "messages_per_packet",
        cw_json_ratio((double)control->messages, delivered), "bytes_per_byte",
        cw_json_ratio((double)control->bytes, delivered * scenario->backhaul.packet_bytes));
    json_t *safety = cw_relay_audit_json(run);
    return json_pack(
        "{ss sb sI so so so sI sI sO so so so so}", "routing",
        cw_routing_names[cw_relay_settings(&scenario->agent)->routing], "prediction",
        cw_relay_settings(&scenario->agent)->prediction, "users",
        (json_int_t)attachment->users.count, "packets", packets_json(packets), "handovers",
        foresight, "overhead", overhead, "route_changes", (json_int_t)forwarding->changes,
        "fallbacks", (json_int_t)forwarding->fallbacks, "loops",
        json_object_get(safety, "routing_loops"), "routes", routes_json(forwarding), "tracks",
        tracks_json(run), "unattached", unattached_json(attachment), "safety", safety);
}

void cw_relay_summary_print(const json_t *section, FILE *stream)
{
    const json_t *packets = json_object_get(section, "packets"),
                 *handovers = json_object_get(section, "handovers"),
                 *safety = json_object_get(section, "safety");
    fprintf(stream, "routes       %s, %.0f changes, %.0f of them to a backup, %.0f loops\n",
            cw_json_string(section, "routing"), cw_json_number(section, "route_changes"),
            cw_json_number(section, "fallbacks"), cw_json_number(section, "loops"));
    if (cw_json_number(safety, "unrouted_s") > 0)
        fprintf(stream,
                "             some relay lacked working hops for %.3f s; %.0f do at the end\n",
                cw_json_number(safety, "unrouted_s"), cw_json_number(safety, "unrouted_at_end"));
    if (cw_json_number(packets, "sent") > 0)
        fprintf(stream,
                "packets      %.1f%% of %.0f delivered, in %.1f ms on average; %.2f control "
                "messages for each\n",
                100 * cw_json_number(packets, "delivery_ratio"), cw_json_number(packets, "sent"),
                1e3 * cw_json_number(packets, "mean_delay_s"),
                cw_json_number(json_object_get(section, "overhead"), "messages_per_packet"));
    for (size_t cause = 0; cause < CW_DROP_CAUSES; cause++) {
        double dropped = cw_json_number(json_object_get(packets, "dropped"), cw_drop_names[cause]);
        if (dropped > NOTABLE_LOSS * cw_json_number(packets, "sent"))
            fprintf(stream, "             %.1f%% dropped as %s\n",
                    100 * dropped / cw_json_number(packets, "sent"), cw_drop_names[cause]);
    }
    if (cw_json_number(handovers, "count") > 0)
        fprintf(stream,
                "handovers    %.0f, of which %.1f%% were predicted; the model was ahead of %.0f\n",
                cw_json_number(handovers, "count"), 100 * cw_json_number(handovers, "hit_rate"),
                cw_json_number(handovers, "models_ahead"));
}
