/* What a mesh does with a packet, and with notes. */
#include "protocol/mesh.h"

void cw_mesh_listen(struct cw_mesh *mesh, struct cw_listener listener)
{
    CW_PUSH(mesh->listeners, listener);
}

static void deliver(struct cw_mesh *mesh, const struct cw_entry *from, const Cw__Wire__Note *note)
{
    for (size_t i = 0; i < mesh->listeners.count; i++) {
        struct cw_listener listener = mesh->listeners.items[i];
        if (listener.topic == note->topic)
            listener.hear(listener.context, from, cw_wire_bytes(note->data));
    }
}

static void queue_note(struct cw_mesh *mesh, uint32_t via, const Cw__Wire__Note *note)
{
    if (via != CW_NONE && cw_neighbour_state(&mesh->neighbours.items[via]) != CW_LINK_DOWN)
        cw_notes_add(&cw_mesh_touch(mesh, via)->notes, note);
}

/* While links are still opening, a neighbour has no path yet but is worth a try. */
static uint32_t route(const struct cw_mesh *mesh, const struct cw_entry *to)
{
    const struct cw_edge *direct = to->via == CW_NONE ? cw_entry_edge(mesh->tli.self, to) : NULL;
    return direct ? (uint32_t)(direct - mesh->tli.self->edges.items) : to->via;
}

static void send_note(struct cw_mesh *mesh, uint32_t via, const struct cw_entry *to, uint32_t topic,
                      uint64_t subject, const ProtobufCMessage *message)
{
    CW_SCOPED_ARENA(arena);
    Cw__Wire__Note note = CW__WIRE__NOTE__INIT;
    note.from = mesh->tli.self->key;
    note.to = to->key;
    note.topic = topic;
    note.subject = subject;
    note.serial = mesh->note_serial++;
    note.hops_left = to->hops == CW_NONE ? 4 : CW_MIN(to->hops + 4, CW_MAX_HOPS);
    note.data = cw_wire_data(cw_wire_encode(&arena, message));
    if (to == mesh->tli.self)
        deliver(mesh, to, &note);
    else
        queue_note(mesh, via, &note);
}

void cw_mesh_send(struct cw_mesh *mesh, const struct cw_entry *to, uint32_t topic,
                  const ProtobufCMessage *message)
{
    send_note(mesh, route(mesh, to), to, topic, 0, message);
}

void cw_mesh_send_about(struct cw_mesh *mesh, const struct cw_entry *to, uint32_t topic,
                        uint64_t subject, const ProtobufCMessage *message)
{
    send_note(mesh, route(mesh, to), to, topic, subject, message);
}

void cw_mesh_send_via(struct cw_mesh *mesh, uint32_t via, const struct cw_entry *to, uint32_t topic,
                      const ProtobufCMessage *message)
{
    send_note(mesh, via, to, topic, 0, message);
}

static void take_note(struct cw_mesh *mesh, const Cw__Wire__Note *note)
{
    if (note->to == mesh->tli.self->key) {
        const struct cw_entry *from = cw_tli_find(&mesh->tli, note->from);
        if (from && from != mesh->tli.self)
            deliver(mesh, from, note);
        return;
    }
    const struct cw_entry *to = cw_tli_find(&mesh->tli, note->to);
    if (to && note->hops_left > 0 && cw_recent_notes_add(&mesh->recent_notes, note)) {
        Cw__Wire__Note onward = *note;
        onward.hops_left--;
        queue_note(mesh, route(mesh, to), &onward);
    }
}

static void take_record(struct cw_mesh *mesh, struct cw_feed *feed, const Cw__Wire__Record *record,
                        cw_time now)
{
    struct cw_tli *tli = &mesh->tli;
    struct cw_version version = {record->incarnation, record->sequence};
    struct cw_entry *entry = cw_tli_enter(tli, record->id);
    if (!entry)
        return;
    cw_feed_saw(feed, tli, entry, version);
    if (entry == tli->self) {
        cw_identity_hear(&mesh->identity, tli, version);
        return;
    }
    if (cw_entry_has_record(entry) && cw_version_is_newer(version, entry->version))
        cw_watch_hear(&mesh->watch, entry, CW_HEARD_INDIRECTLY, now);
    uint64_t stamps = tli->stamps;
    if (cw_tli_merge(tli, entry, record) == CW_MERGE_LACKS_BASE)
        feed->owes_summary = true;
    entry->used_at = now;
    mesh->revision += tli->stamps != stamps;
}

/* A summary may be the only word that the neighbour holds a newer copy of this node's record. */
static void take_summary(struct cw_mesh *mesh, struct cw_feed *feed,
                         const Cw__Wire__Summary *summary)
{
    for (size_t i = 0; i < summary->n_keys; i++)
        if (summary->keys[i] == mesh->tli.self->key)
            cw_identity_hear(&mesh->identity, &mesh->tli,
                             (struct cw_version){summary->incarnations[i], summary->sequences[i]});
    cw_feed_take_summary(feed, &mesh->tli, summary);
}

/* Digests are compared only in quiet times, when a difference is not just news on its way. */
static bool digest_differs(struct cw_mesh *mesh, struct cw_neighbour *neighbour, uint32_t digest,
                           cw_time now)
{
    struct cw_tli *tli = &mesh->tli;
    struct cw_entry *sender = cw_neighbour_sender(neighbour, tli);
    return digest != 0 && tli->news.count == 0 && now - mesh->changed_at >= mesh->pace.heartbeat &&
           (!sender ||
            digest != cw_topology_digest(&mesh->topology, tli, sender, tli->self->radius));
}

static void take_packet(struct cw_mesh *mesh, struct cw_neighbour *neighbour,
                        const Cw__Wire__Packet *packet, cw_time now)
{
    cw_neighbour_hear(neighbour, &mesh->tli, &mesh->pace, packet, now);
    if (packet->summary)
        take_summary(mesh, &neighbour->feed, packet->summary);
    for (size_t i = 0; i < packet->n_records; i++)
        take_record(mesh, &neighbour->feed, packet->records[i], now);
    for (size_t i = 0; i < packet->n_notes; i++)
        take_note(mesh, packet->notes[i]);
    if (digest_differs(mesh, neighbour, packet->digest, now))
        neighbour->feed.owes_summary = true;
}

static void take_sign(struct cw_mesh *mesh, struct cw_neighbour *neighbour, enum cw_life_sign sign,
                      cw_time now)
{
    if (neighbour->naming.other_key == 0)
        cw_watch_hear(&mesh->watch, neighbour->entry, sign, now);
    else if (now >= cw_signs_fade_at(neighbour->heard_at, mesh->pace.heartbeat))
        cw_time_lower(&mesh->watch.look_at, now);
    neighbour->heard_at = now;
}

void cw_mesh_hear(struct cw_mesh *mesh, uint32_t peer, cw_time now)
{
    take_sign(mesh, &mesh->neighbours.items[peer], CW_HEARD_DIRECTLY, now);
}

void cw_mesh_receive(struct cw_mesh *mesh, uint32_t peer, struct cw_bytes bytes, cw_time now,
                     struct cw_outbox *outbox)
{
    struct cw_neighbour *neighbour = cw_mesh_touch(mesh, peer);
    CW_SCOPED_ARENA(arena);
    const Cw__Wire__Packet *packet = cw_wire_decode_packet(&arena, bytes);
    bool is_readable = packet && packet->version == CW_WIRE_VERSION;
    if (is_readable) {
        take_packet(mesh, neighbour, packet, now);
        cw_naming_hear(neighbour, &mesh->tli, &mesh->pace, packet, now, outbox);
    } else if (!neighbour->is_complained_of) {
        neighbour->is_complained_of = true;
        cw_outbox_notify(outbox, packet ? CW_NOTICE_OTHER_VERSION : CW_NOTICE_BAD_PACKET,
                         neighbour->entry->id);
    }
    take_sign(mesh, neighbour, is_readable ? CW_HEARD_DIRECTLY : CW_HEARD_UNREADABLE, now);
}
