#include "workbench/report/history.h"

#include "common/json_writer.h"
#include "emulator/world/mobility/movers.h"
#include "node/roles/cluster/cluster.pb-c.h"
#include "node/roles/relay/relay.pb-c.h"
#include "workbench/report/bound.h"
#include "workbench/report/track.h"

enum {
    FORMAT = 1,
    MOST_NUMBERS = 1200000, /* in a track */
    MOST_MOVERS = 1000,
    MOST_POSITIONS = 100000, /* of all movers */
    MOST_STEPS = 1000,       /* of one */
};

struct tracks {
    const struct cw_run *run;
    bool *is_stopped; /* by node */
    struct cw_track links, hops, clusters;
};

static uint32_t find_node(const struct tracks *tracks, const char *id)
{
    return cw_index_get(&tracks->run->observer.node_of_key, cw_id_key(id));
}

static void see_air(struct tracks *tracks, const struct cw_journal_entry *entry)
{
    cw_track_begin(&tracks->links, entry->time, entry->node);
    for (uint32_t i = 0; i < entry->air.count; i++) {
        struct cw_journal_link link = entry->air.links[i];
        cw_track_put(&tracks->links, link.user);
        cw_track_put(&tracks->links, link.channel);
        cw_track_put(&tracks->links, link.level);
    }
}

static void see_route(struct tracks *tracks, const struct cw_journal_entry *entry,
                      const Cw__Relay__Action__Route *route)
{
    if (!route)
        return;
    cw_track_begin(&tracks->hops, entry->time, entry->node);
    for (size_t i = 0; i < route->n_hops; i++) {
        uint32_t next = find_node(tracks, route->hops[i]->node);
        if (next == CW_NONE)
            continue;
        cw_track_put(&tracks->hops, next);
        cw_track_put(&tracks->hops, llround(100.0 * route->hops[i]->share));
    }
}

static void see_join(struct tracks *tracks, const struct cw_journal_entry *entry,
                     const Cw__Cluster__Action__Join *join)
{
    if (!join)
        return;
    uint32_t head = find_node(tracks, join->head);
    cw_track_begin(&tracks->clusters, entry->time, entry->node);
    cw_track_put(&tracks->clusters, head == CW_NONE ? -1 : (int64_t)head);
    cw_track_put(&tracks->clusters, llround(100 * join->x_m));
    cw_track_put(&tracks->clusters, llround(100 * join->y_m));
}

static void see_action(struct tracks *tracks, const struct cw_journal_entry *entry)
{
    if (tracks->is_stopped[entry->node])
        return;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Relay__Action *of_relay = cw_journal_decode(entry, CW_ROLE_RELAY, &arena);
    const Cw__Cluster__Action *of_cluster = cw_journal_decode(entry, CW_ROLE_CLUSTER, &arena);
    if (of_relay)
        see_route(tracks, entry, of_relay->route);
    if (of_cluster)
        see_join(tracks, entry, of_cluster->join);
    cw_arena_close(&arena);
}

/* A node's hops and its cluster end with its life. The journal itself says so of its links. */
static void see_incident(struct tracks *tracks, const struct cw_journal_entry *entry)
{
    const struct cw_scenario *scenario = tracks->run->world.scenario;
    const struct cw_incident *incident = &scenario->incidents.items[entry->incident];
    if (!cw_incident_ends_life(incident))
        return;
    tracks->is_stopped[incident->node] = incident->kind != CW_INCIDENT_RESTART;
    if (cw_node_plays(&scenario->nodes.items[incident->node], CW_ROLE_RELAY))
        cw_track_begin(&tracks->hops, entry->time, incident->node);
    if (cw_node_plays(&scenario->nodes.items[incident->node], CW_ROLE_CLUSTER))
        cw_track_begin(&tracks->clusters, entry->time, incident->node);
}

static void see(void *context, const struct cw_journal_entry *original)
{
    struct tracks *tracks = context;
    struct cw_journal_entry entry = *original;
    cw_time_lower(&entry.time, tracks->run->duration);
    if (entry.kind == CW_JOURNAL_AIR)
        see_air(tracks, &entry);
    else if (entry.kind == CW_JOURNAL_ACTION)
        see_action(tracks, &entry);
    else if (entry.kind == CW_JOURNAL_INCIDENT)
        see_incident(tracks, &entry);
}

static void write_track(const char *name, struct cw_track *track, size_t nodes, FILE *stream)
{
    fprintf(stream, ",\"%s\":", name);
    cw_track_write(track, nodes, MOST_NUMBERS, stream);
    cw_track_free(track);
}

static void write_tracks(const struct cw_run *run, FILE *stream)
{
    const struct cw_journal *journal = &run->observer.journal;
    size_t nodes = run->world.scenario->nodes.count;
    struct tracks tracks = {.run = run, .is_stopped = cw_alloc(nodes, sizeof(bool))};
    cw_track_init(&tracks.links, journal->failure);
    cw_track_init(&tracks.hops, journal->failure);
    cw_track_init(&tracks.clusters, journal->failure);
    cw_journal_replay(journal, see, &tracks);
    write_track("links", &tracks.links, nodes, stream);
    write_track("hops", &tracks.hops, nodes, stream);
    write_track("clusters", &tracks.clusters, nodes, stream);
    free(tracks.is_stopped);
}

static void write_id(const char *before, const char *id, FILE *stream)
{
    fputs(before, stream);
    cw_writer_text(&(struct cw_writer){.stream = stream}, id);
}

static void write_users(const struct cw_journal *journal, FILE *stream)
{
    fputs(",\"users\":[", stream);
    for (size_t i = 0; i < journal->users.count; i++)
        write_id(i ? "," : "", journal->users.items[i].id, stream);
    fputc(']', stream);
}

static void write_path(struct cw_movers *movers, size_t mover, cw_time duration, cw_time steps,
                       FILE *stream)
{
    for (cw_time step = 0; step <= steps; step++) {
        struct cw_point at;
        fputs(step ? "," : "[", stream);
        if (cw_movers_locate(movers, mover, duration * step / steps, &at))
            fprintf(stream, "[%lld,%lld]", llround(at.x_m), llround(at.y_m));
        else
            fputs("null", stream);
    }
    fputc(']', stream);
}

/* A mover's path does not depend on the run, so it is played again. */
static void write_movers(const struct cw_run *run, FILE *stream)
{
    struct cw_movers *movers = cw_movers_new(run->world.scenario);
    size_t total = cw_movers_count(movers), shown = CW_MIN(total, (size_t)MOST_MOVERS);
    fprintf(stream, ",\"movers\":{\"total\":%zu,\"shown\":[", total);
    for (size_t i = 0; i < shown; i++) {
        size_t mover = i * total / shown;
        cw_time steps = CW_MIN((cw_time)CW_MIN(MOST_POSITIONS / shown, (size_t)MOST_STEPS),
                               1 + run->duration / (100 * CW_MILLISECOND));
        write_id(i ? ",{\"id\":" : "{\"id\":", cw_movers_id(movers, mover), stream);
        fputs(",\"path\":", stream);
        write_path(movers, mover, run->duration, steps, stream);
        fputc('}', stream);
    }
    fputs("]}", stream);
    cw_movers_free(movers);
}

/* Of the world at the end. A paused station counts, as its links stay on air. */
static void write_bound(const struct cw_world *world, FILE *stream)
{
    static const char *const kinds[] = {[CW_BOUND_OPTIMUM] = "optimum",
                                        [CW_BOUND_PRICES] = "prices",
                                        [CW_BOUND_NO_INTERFERENCE] = "no_interference"};
    const struct cw_scenario *scenario = world->scenario;
    struct cw_network network = cw_scenario_network(scenario);
    cw_sites *stations = &network.stations;
    network.surroundings = world->surroundings;
    stations->count = 0;
    for (size_t node = 0, station = 0; node < scenario->nodes.count; node++) {
        if (!cw_node_plays(&scenario->nodes.items[node], CW_ROLE_CELL))
            continue;
        if (world->nodes[node].state != CW_NODE_STOPPED)
            stations->items[stations->count++] = stations->items[station];
        station++;
    }
    struct cw_bound bound = cw_bound_of(&network);
    fprintf(stream, ",\"bound\":{\"kind\":\"%s\",\"throughput_bps\":%.0f}", kinds[bound.kind],
            bound.throughput_bps);
    free(stations->items);
}

void cw_history_write(const struct cw_run *run, FILE *stream)
{
    fprintf(stream, "{\"format\":%d", FORMAT);
    write_users(&run->observer.journal, stream);
    write_tracks(run, stream);
    write_movers(run, stream);
    if (run->world.scenario->spectrum.channels > 0)
        write_bound(&run->world, stream);
    fputc('}', stream);
}
