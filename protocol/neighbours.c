#include "protocol/neighbours.h"

struct cw_neighbour cw_neighbour_new(struct cw_entry *entry)
{
    struct cw_neighbour neighbour = {
        .entry = entry, .feed.neighbour = entry, .beat_at = CW_NEVER, .doubted_at = -CW_NEVER};
    cw_session_init(&neighbour.session);
    return neighbour;
}

void cw_neighbour_free(struct cw_neighbour *neighbour)
{
    cw_session_free(&neighbour->session);
    cw_feed_free(&neighbour->feed);
    cw_notes_free(&neighbour->notes);
}

void cw_neighbour_hear(struct cw_neighbour *neighbour, const struct cw_tli *tli,
                       const struct cw_pace *pace, const Cw__Wire__Packet *packet, cw_time now)
{
    cw_naming_prepare(neighbour, pace, packet, now);
    if (cw_session_receive(&neighbour->session, pace, packet, now)) {
        cw_feed_reset(&neighbour->feed);
        cw_feed_offer_all(&neighbour->feed, tli);
        /* A node that has just started would bring its record. This may be the twin of one. */
        neighbour->feed.owes_summary =
            packet->n_records == 0 && cw_entry_has_record(neighbour->entry);
    }
    for (size_t i = 0; packet->acked_nonce == pace->nonce && i < packet->n_acks; i++) {
        cw_feed_acknowledge(&neighbour->feed, tli, packet->acks[i]);
        cw_notes_acknowledge(&neighbour->notes, packet->acks[i]);
    }
}

static enum cw_message_type type_of(const Cw__Wire__Packet *packet, bool is_beat)
{
    if (packet->n_records > 0)
        return CW_MESSAGE_RECORD;
    if (packet->summary)
        return CW_MESSAGE_SUMMARY;
    if (packet->n_notes > 0)
        return packet->notes[0]->topic == CW_TOPIC_BALLOT ? CW_MESSAGE_BALLOT : CW_MESSAGE_NOTE;
    if (packet->number != 0)
        return CW_MESSAGE_PROBE;
    return is_beat ? CW_MESSAGE_HEARTBEAT : CW_MESSAGE_ACK;
}

static bool has_cargo(const struct cw_neighbour *neighbour)
{
    return (cw_feed_has_due(&neighbour->feed) || neighbour->notes.due > 0) &&
           cw_session_has_room(&neighbour->session);
}

static bool must_write(const struct cw_neighbour *neighbour, struct cw_dispatch dispatch)
{
    return dispatch.is_beat || neighbour->session.must_probe || neighbour->naming.must_ask ||
           dispatch.now >= neighbour->session.ack_at;
}

static void send_packet(struct cw_neighbour *neighbour, const struct cw_tli *tli,
                        const struct cw_pace *pace, struct cw_dispatch dispatch,
                        struct cw_outbox *outbox)
{
    struct cw_session *session = &neighbour->session;
    CW_SCOPED_ARENA(arena);
    Cw__Wire__Packet packet = CW__WIRE__PACKET__INIT;
    if (has_cargo(neighbour)) {
        uint64_t number = session->last_number + 1;
        size_t bytes = cw_feed_fill(&neighbour->feed, tli, number, &packet, &arena);
        cw_notes_fill(&neighbour->notes, number, bytes, &packet, &arena);
    }
    bool is_laden = packet.n_records > 0 || packet.n_notes > 0 || packet.summary;
    if (is_laden || must_write(neighbour, dispatch)) {
        if (neighbour->naming.must_ask && !is_laden) {
            cw_naming_ask(tli, &packet, &arena);
            neighbour->naming.must_ask = false;
        }
        if (neighbour->naming.is_other_reported)
            packet.addressee = neighbour->entry->id;
        cw_session_stamp(session, pace, &packet, is_laden || session->must_probe, dispatch.now);
        packet.digest = dispatch.digest;
        if (neighbour->beat_at != CW_NEVER)
            packet.beat_in_ms = (uint32_t)CW_MIN(
                (neighbour->beat_at - dispatch.now) / CW_MILLISECOND + 1, UINT32_MAX);
        cw__wire__packet__pack(&packet, cw_outbox_add(outbox, dispatch.position,
                                                      type_of(&packet, dispatch.is_beat),
                                                      cw__wire__packet__get_packed_size(&packet)));
    }
}

void cw_neighbour_send(struct cw_neighbour *neighbour, const struct cw_tli *tli,
                       const struct cw_pace *pace, struct cw_dispatch dispatch,
                       struct cw_outbox *outbox)
{
    if (neighbour->given_up != neighbour->session.given_up &&
        !cw_session_is_choked(&neighbour->session)) {
        neighbour->given_up = neighbour->session.given_up;
        cw_feed_give_up(&neighbour->feed, tli, neighbour->given_up);
        cw_notes_give_up(&neighbour->notes, neighbour->given_up);
    }
    while (has_cargo(neighbour) || must_write(neighbour, dispatch)) {
        send_packet(neighbour, tli, pace, dispatch, outbox);
        dispatch.is_beat = false;
        dispatch.digest = 0;
    }
}

bool cw_neighbour_is_idle(const struct cw_neighbour *neighbour)
{
    return neighbour->session.state == CW_LINK_DOWN ||
           (neighbour->session.state == CW_LINK_UP && cw_feed_is_idle(&neighbour->feed) &&
            neighbour->notes.queue.count == 0);
}
