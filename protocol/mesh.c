/* What a mesh does in its own time. */
#include "protocol/mesh.h"

#include "protocol/hearsay.h"
#include "protocol/heartbeat.h"

#define SWEEP_INTERVAL (20 * CW_SECOND)
#define RECORD_LIFE (60 * CW_SECOND) /* of one that is no longer within the radius */

static void hear_doubt(void *context, const struct cw_entry *from, struct cw_bytes data)
{
    struct cw_mesh *mesh = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Doubt *doubt = cw_wire_decode(&arena, &cw__wire__doubt__descriptor, data);
    for (size_t i = 0; doubt && i < mesh->neighbours.count; i++)
        if (mesh->neighbours.items[i].entry->key == doubt->key)
            cw_session_probe(&cw_mesh_touch(mesh, i)->session);
    (void)from;
}

static void free_neighbours(cw_neighbours *neighbours)
{
    for (size_t i = 0; i < neighbours->count; i++)
        cw_neighbour_free(&neighbours->items[i]);
    free(neighbours->items);
}

void cw_mesh_set_peers(struct cw_mesh *mesh, const char *const *peers, size_t count)
{
    struct cw_entry *self = mesh->tli.self;
    cw_neighbours old = mesh->neighbours;
    struct cw_edge *edges = cw_alloc(count, sizeof *edges);
    mesh->neighbours = (cw_neighbours){cw_alloc(count, sizeof *old.items), count, count};
    for (size_t i = 0; i < count; i++) {
        struct cw_entry *entry = cw_tli_enter_peer(&mesh->tli, peers[i]);
        const struct cw_edge *edge = cw_entry_edge(self, entry);
        edges[i] = edge ? *edge : (struct cw_edge){entry, CW_LINK_OPENING};
        mesh->neighbours.items[i] = cw_neighbour_new(entry);
        if (edge) {
            struct cw_neighbour blank = mesh->neighbours.items[i];
            mesh->neighbours.items[i] = old.items[edge - self->edges.items];
            old.items[edge - self->edges.items] = blank;
        }
    }
    free_neighbours(&old);
    free(mesh->due_at);
    mesh->due_at = cw_alloc(count, sizeof *mesh->due_at);
    free(self->edges.items);
    self->edges.items = edges;
    self->edges.count = self->edges.capacity = count;
    /* Routes are positions in the old list, and a node that has left works out no new ones. */
    for (size_t slot = 0; slot < mesh->tli.slots.count; slot++)
        if (mesh->tli.slots.items[slot])
            mesh->tli.slots.items[slot]->via = CW_NONE;
    mesh->tli.links_changed = true;
}

void cw_mesh_init(struct cw_mesh *mesh, const struct cw_mesh_options *options, cw_time now)
{
    *mesh = (struct cw_mesh){
        .revision = 1,
        .pace = {.heartbeat = options->heartbeat, .reclaim_after = options->reclaim_after},
        .watch = {.heartbeat = options->heartbeat,
                  .off_air_kinds = options->off_air_kinds | 1U << CW_SECTION_LINKS,
                  .reclaim_after = options->reclaim_after},
        .random = cw_random_stream(options->seed, options->id),
        .sweep_at = now + SWEEP_INTERVAL,
    };
    mesh->pace.nonce = 1 + cw_random_below(&mesh->random, UINT32_MAX);
    mesh->note_serial = cw_random_below(&mesh->random, UINT32_MAX);
    cw_tli_init(&mesh->tli, options->id,
                cw_identity_new_incarnation(options->lives, &mesh->random));
    mesh->tli.self->scope = options->scope_hops;
    cw_mesh_set_peers(mesh, options->peers, options->peer_count);
    cw_mesh_listen(mesh, (struct cw_listener){CW_TOPIC_DOUBT, hear_doubt, mesh});
}

void cw_mesh_free(struct cw_mesh *mesh)
{
    free_neighbours(&mesh->neighbours);
    free(mesh->due_at);
    free(mesh->listeners.items);
    cw_topology_free(&mesh->topology);
    cw_tli_free(&mesh->tli);
}

static void spread_doubt(struct cw_mesh *mesh, struct cw_neighbour *suspect, cw_time now)
{
    if (now - suspect->doubted_at < 3 * mesh->pace.heartbeat)
        return;
    suspect->doubted_at = now;
    Cw__Wire__Doubt doubt = CW__WIRE__DOUBT__INIT;
    doubt.key = suspect->entry->key;
    CW_SCRATCH cw_witnesses witnesses = {0};
    cw_heartbeat_witnesses(&mesh->tli, suspect->entry, &witnesses);
    for (size_t i = 0; i < witnesses.count; i++)
        cw_mesh_send_via(mesh, witnesses.items[i].via, witnesses.items[i].entry, CW_TOPIC_DOUBT,
                         &doubt.base);
}

/* One that is not alive is warned of by the watch. */
static void check_path(struct cw_neighbour *neighbour, cw_time now, struct cw_outbox *outbox)
{
    if (neighbour->session.state != CW_LINK_UP || neighbour->entry->presence != CW_ALIVE)
        return;
    if (cw_neighbour_is_idle(neighbour))
        neighbour->session.large_losses = 0;
    bool is_failing = cw_session_loses_large_packets(&neighbour->session, now);
    if (is_failing && !neighbour->is_path_complained_of)
        cw_outbox_notify(outbox, CW_NOTICE_LARGE_PACKETS_LOST, neighbour->entry->id);
    neighbour->is_path_complained_of = is_failing;
}

static void tend_link(struct cw_mesh *mesh, size_t position, cw_time now, struct cw_outbox *outbox)
{
    struct cw_neighbour *neighbour = &mesh->neighbours.items[position];
    struct cw_edge *edge = &mesh->tli.self->edges.items[position];
    cw_session_tick(&neighbour->session, &mesh->pace, now);
    if (mesh->tli.self->has_left)
        return;
    if (cw_session_is_in_doubt(&neighbour->session, &mesh->pace, now))
        spread_doubt(mesh, neighbour, now);
    if (neighbour->session.state == CW_LINK_DOWN && !neighbour->is_down) {
        cw_feed_reset(&neighbour->feed);
        cw_notes_clear(&neighbour->notes);
    }
    neighbour->is_down = neighbour->session.state == CW_LINK_DOWN;
    check_path(neighbour, now, outbox);
    if (edge->state == cw_neighbour_state(neighbour))
        return;
    edge->state = cw_neighbour_state(neighbour);
    mesh->tli.links_changed = true;
    cw_outbox_notify(outbox, edge->state == CW_LINK_UP ? CW_NOTICE_LINK_UP : CW_NOTICE_LINK_DOWN,
                     neighbour->entry->id);
}

static bool is_unlisted(const cw_neighbours *neighbours)
{
    for (size_t i = 0; i < neighbours->count; i++)
        if (neighbours->items[i].naming.is_unlisted && !neighbours->items[i].is_down)
            return true;
    return false;
}

static void sweep(struct cw_mesh *mesh, cw_time now)
{
    struct cw_tli *tli = &mesh->tli;
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        struct cw_entry *entry = tli->slots.items[slot];
        if (entry && (cw_topology_distance(entry) <= tli->self->radius || entry->is_witnessed))
            entry->used_at = now;
    }
    cw_tli_sweep(tli, now - RECORD_LIFE);
    mesh->sweep_at = now + SWEEP_INTERVAL;
}

static void rework_links(struct cw_mesh *mesh, cw_time now, struct cw_outbox *outbox)
{
    struct cw_tli *tli = &mesh->tli;
    bool has_new_links = tli->links_changed;
    tli->links_changed = false;
    cw_topology_update(&mesh->topology, tli);
    cw_time look_at = cw_hearsay_update(tli, &mesh->neighbours, &mesh->watch, now);
    bool has_verdict = cw_watch_update(&mesh->watch, tli, &mesh->topology, now, outbox);
    /* A verdict can bring more nodes into the scope: see topology.c. */
    if (has_verdict && tli->self->scope > 1) {
        cw_topology_update(&mesh->topology, tli);
        cw_watch_update(&mesh->watch, tli, &mesh->topology, now, outbox);
    }
    cw_time_lower(&mesh->watch.look_at, look_at);
    mesh->is_unlisted = is_unlisted(&mesh->neighbours);
    cw_tli_publish_links(tli);
    cw_heartbeat_regroup(&mesh->neighbours, tli, mesh->pace.heartbeat, now);
    mesh->widest_radius = 0;
    for (size_t i = 0; i < mesh->neighbours.count; i++) {
        struct cw_feed *feed = &cw_mesh_touch(mesh, i)->feed;
        cw_feed_offer_all(feed, tli);
        mesh->widest_radius = CW_MAX(mesh->widest_radius, cw_feed_radius(feed, tli));
    }
    mesh->revision += has_new_links || has_verdict;
}

void cw_mesh_think(struct cw_mesh *mesh, cw_time now, cw_time lateness, struct cw_outbox *outbox)
{
    struct cw_tli *tli = &mesh->tli;
    cw_time lag = mesh->pace.lag - mesh->pace.lag / 8;
    mesh->pace.lag = CW_MAX(lag, CW_MIN(lateness, 2 * lag + 50 * CW_MILLISECOND));
    for (size_t i = 0; i < mesh->neighbours.count; i++)
        if (now >= mesh->due_at[i])
            tend_link(mesh, i, now, outbox);

    uint64_t incarnation = tli->self->version.incarnation;
    bool was_duplicate = mesh->identity.is_duplicate;
    mesh->identity_deadline = cw_identity_update(&mesh->identity, tli, &mesh->random, now, outbox);
    mesh->revision += incarnation != tli->self->version.incarnation ||
                      was_duplicate != mesh->identity.is_duplicate;

    if (now >= mesh->sweep_at && !tli->self->has_left)
        sweep(mesh, now);
    if (tli->is_full != mesh->is_known_full) {
        mesh->is_known_full = tli->is_full;
        mesh->revision++;
        if (tli->is_full)
            cw_outbox_notify(outbox, CW_NOTICE_TABLE_FULL, tli->self->id);
    }
    if (tli->self->has_left)
        mesh->watch.deadline = mesh->watch.look_at = CW_NEVER;
    else if (tli->links_changed || now >= cw_watch_due_at(&mesh->watch))
        rework_links(mesh, now, outbox);
}

static void offer_news(struct cw_mesh *mesh, cw_time now)
{
    struct cw_tli *tli = &mesh->tli;
    for (size_t i = 0; i < tli->news.count; i++) {
        struct cw_entry *entry = tli->news.items[i];
        if (entry == tli->self || cw_topology_distance(entry) < mesh->widest_radius)
            for (size_t j = 0; j < mesh->neighbours.count; j++)
                cw_feed_offer(&cw_mesh_touch(mesh, j)->feed, tli, entry);
        entry->is_news = false;
        mesh->changed_at = now;
    }
    tli->news.count = 0;
}

static void write_to(struct cw_mesh *mesh, uint32_t position, cw_time now, struct cw_outbox *outbox)
{
    struct cw_tli *tli = &mesh->tli;
    struct cw_neighbour *neighbour = &mesh->neighbours.items[position];
    struct cw_dispatch dispatch = {position, now >= neighbour->beat_at, 0, now};
    if (dispatch.is_beat) {
        cw_heartbeat_requeue(&mesh->neighbours, position, mesh->pace.heartbeat, now);
        if (now - mesh->changed_at >= mesh->pace.heartbeat && cw_neighbour_is_idle(neighbour))
            dispatch.digest = cw_topology_digest(&mesh->topology, tli, tli->self,
                                                 cw_feed_radius(&neighbour->feed, tli));
    }
    cw_neighbour_send(neighbour, tli, &mesh->pace, dispatch, outbox);
    mesh->due_at[position] =
        CW_MIN(neighbour->beat_at, cw_session_deadline(&neighbour->session, &mesh->pace));
}

cw_time cw_mesh_flush(struct cw_mesh *mesh, cw_time now, struct cw_outbox *outbox)
{
    cw_time deadline = CW_MIN(cw_watch_due_at(&mesh->watch), mesh->identity_deadline);
    offer_news(mesh, now);
    for (uint32_t i = 0; i < mesh->neighbours.count; i++) {
        if (now >= mesh->due_at[i])
            write_to(mesh, i, now, outbox);
        cw_time_lower(&deadline, mesh->due_at[i]);
    }
    return deadline;
}

bool cw_mesh_is_delivered(const struct cw_mesh *mesh)
{
    for (size_t i = 0; i < mesh->neighbours.count; i++)
        if (!cw_neighbour_is_idle(&mesh->neighbours.items[i]))
            return false;
    return true;
}

bool cw_mesh_is_at_rest(const struct cw_mesh *mesh)
{
    return !mesh->watch.is_weighing && !mesh->identity.is_duplicate && cw_mesh_is_delivered(mesh);
}

void cw_mesh_leave(struct cw_mesh *mesh)
{
    struct cw_entry *self = mesh->tli.self;
    self->has_left = true;
    mesh->revision++;
    for (size_t i = 0; i < self->edges.count; i++)
        self->edges.items[i].state = CW_LINK_DOWN;
    cw_tli_publish_links(&mesh->tli);
}
