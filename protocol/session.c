#include "protocol/session.h"

#include <string.h>

/* An acknowledgement waits for a packet going its way: long where nothing gets lost, and briefly
 * where the sender would soon want to know. */
#define CLEAN_ACK_DELAY (100 * CW_MILLISECOND)
#define LOSSY_ACK_DELAY (12 * CW_MILLISECOND)
#define FIRST_TIMEOUT (200 * CW_MILLISECOND)
#define LONGEST_TIMEOUT (10 * CW_SECOND)
#define SHORTEST_STALL (150 * CW_MILLISECOND)
#define STALL_MEMORY (60 * CW_SECOND)
#define TELLING_LARGE_LOSS (20 * CW_SECOND)
#define FALSE_ALARM_ODDS 1e-7

enum {
    WINDOW = 16,
    MAX_FLIGHTS = 32,
    LEAST_TRIES = 10,
    MOST_TRIES = 80,
    TELLING_STALLS = 3, /* fewer may be a busy neighbour, or a brief cut */
    PATIENCE_IN_STALLS = 8,
    MOST_PATIENCE_IN_HEARTBEATS = 6,
    SMALL_PACKET_BYTES = 450, /* with its headers, it fits the least MTU that IPv4 hosts accept */
    TELLING_LARGE_LOSSES = 5,
};

void cw_session_init(struct cw_session *session)
{
    *session = (struct cw_session){
        .must_probe = true, .probe_at = CW_NEVER, .ack_at = CW_NEVER, .heard_at = -CW_NEVER};
}

void cw_session_free(struct cw_session *session)
{
    free(session->flights.items);
    free(session->acks.items);
}

static cw_time timeout(const struct cw_session *session, const struct cw_pace *pace)
{
    cw_time measured = session->round_trip + 4 * session->round_trip_spread + 10 * CW_MILLISECOND;
    return CW_MIN((session->round_trip ? measured : FIRST_TIMEOUT) + 4 * pace->lag,
                  LONGEST_TIMEOUT);
}

/* The oldest packet whose answer is still awaited. */
static const struct cw_flight *awaited(const struct cw_session *session)
{
    for (size_t i = 0; i < session->flights.count; i++)
        if (session->flights.items[i].number > session->given_up)
            return &session->flights.items[i];
    return NULL;
}

/* When the oldest packet that awaits an answer should have had one. */
static cw_time overdue_at(const struct cw_session *session, const struct cw_pace *pace)
{
    const struct cw_flight *flight = awaited(session);
    return flight ? flight->sent_at + flight->ack_delay + timeout(session, pace) : CW_NEVER;
}

/* The smoothing of RFC 6298. A sample is capped, or one pause would slow the link for good. */
static void measure(struct cw_session *session, const struct cw_pace *pace, cw_time sample)
{
    sample = CW_MAX(CW_MIN(sample, 3 * timeout(session, pace)), 1);
    if (session->round_trip == 0) {
        session->round_trip = sample;
        session->round_trip_spread = sample / 4;
    }
    session->round_trip_spread +=
        (llabs(sample - session->round_trip) - session->round_trip_spread) / 4;
    session->round_trip += (sample - session->round_trip) / 8;
}

static bool is_listed(uint64_t number, const Cw__Wire__Packet *packet)
{
    for (size_t i = 0; i < packet->n_acks; i++)
        if (packet->acks[i] == number)
            return true;
    return false;
}

/* A transport that resends, as TCP does, shows loss only as late answers. An outage is no stall. */
static void note_stall(struct cw_session *session, const struct cw_flight *answered, cw_time now)
{
    cw_time wait = now - answered->sent_at - answered->ack_delay - session->round_trip;
    if (session->state != CW_LINK_UP || answered->number > session->given_up ||
        wait < SHORTEST_STALL)
        return;
    if (now - session->stalled_at > STALL_MEMORY)
        session->longest_stall = session->stalls = 0;
    session->stalls += answered->sent_at >= session->stalled_at;
    session->longest_stall = CW_MAX(session->longest_stall, wait);
    session->stalled_at = now;
}

/* Its number is 0 if there is none. A flight that has been forgotten counts, as sent with the
 * oldest: else probes could keep a thin link's queue too long for any to be answered in time. */
static struct cw_flight newest_answered(const struct cw_session *session,
                                        const Cw__Wire__Packet *packet)
{
    const struct cw_flight *flights = session->flights.items;
    for (size_t i = session->flights.count; i-- > 0;)
        if (is_listed(flights[i].number, packet))
            return flights[i];
    uint64_t number = packet->n_acks ? packet->acks[packet->n_acks - 1] : 0;
    if (session->flights.count > 0 && number > session->last_answered && number < flights[0].number)
        return (struct cw_flight){.number = number, .sent_at = flights[0].sent_at};
    return (struct cw_flight){0};
}

static void note_size(struct cw_session *session, size_t bytes, bool is_lost, cw_time now)
{
    if (!is_lost && bytes >= session->large_bytes) {
        session->large_losses = 0;
    } else if (is_lost && bytes > SMALL_PACKET_BYTES && session->large_losses++ == 0) {
        session->large_bytes = bytes;
        session->large_lost_at = now;
    }
}

bool cw_session_loses_large_packets(const struct cw_session *session, cw_time now)
{
    return session->large_losses >= TELLING_LARGE_LOSSES &&
           now - session->large_lost_at >= TELLING_LARGE_LOSS;
}

/* Removes the flights that are answered, and counts as lost those overdue before them. */
static void take_acks(struct cw_session *session, const struct cw_pace *pace,
                      const Cw__Wire__Packet *packet, cw_time now)
{
    struct cw_flight newest = newest_answered(session, packet);
    if (newest.number == 0)
        return;
    size_t kept = 0;
    uint32_t lost = 0;
    for (size_t i = 0; i < session->flights.count; i++) {
        struct cw_flight flight = session->flights.items[i];
        if (is_listed(flight.number, packet)) {
            session->attempts++;
            note_stall(session, &flight, now);
            note_size(session, flight.bytes, false, now);
        } else if (flight.number < newest.number && flight.number <= session->given_up) {
            lost++;
            note_size(session, flight.bytes, true, now);
        } else {
            session->flights.items[kept++] = flight;
        }
    }
    session->flights.count = kept;
    lost =
        CW_MIN(lost, session->state == CW_LINK_DOWN ? 4 : LEAST_TRIES); /* an outage is no loss */
    session->failures += lost;
    session->attempts += lost;
    if (session->attempts > 128) {
        session->failures /= 2;
        session->attempts /= 2;
    }
    if (newest.number == packet->acks[packet->n_acks - 1])
        measure(session, pace,
                now - newest.sent_at -
                    CW_MIN(packet->ack_held_ms * CW_MILLISECOND, newest.ack_delay));
    session->last_answered = CW_MAX(session->last_answered, newest.number);
    session->tries = session->eager_probes = 0;
    session->state = CW_LINK_UP;
}

bool cw_session_receive(struct cw_session *session, const struct cw_pace *pace,
                        const Cw__Wire__Packet *packet, cw_time now)
{
    bool has_restarted = session->peer_nonce != 0 && session->peer_nonce != packet->nonce;
    if (has_restarted)
        session->acks.count = 0;
    session->peer_nonce = packet->nonce;
    if (packet->number != 0 && session->acks.count < CW_MAX_ACKS) {
        CW_PUSH(session->acks, packet->number);
        session->ack_heard_at = now;
        /* A gap in the numbers is a loss, which the sender should hear of at once. */
        bool can_wait =
            session->acks.count < WINDOW / 2 && packet->number == session->peer_number + 1;
        cw_time delay = CW_MIN(packet->ack_in_ms * CW_MILLISECOND, CLEAN_ACK_DELAY);
        cw_time_lower(&session->ack_at, now + (can_wait ? delay : 0));
        session->peer_number = packet->number;
    }
    if (packet->acked_nonce == pace->nonce)
        take_acks(session, pace, packet, now);
    if (session->state == CW_LINK_UP && session->tries == 0) {
        /* Without a promise the neighbour does not hold the link up, and may not hear this node. */
        if (packet->beat_in_ms != 0)
            session->probe_at = now + packet->beat_in_ms * CW_MILLISECOND + timeout(session, pace);
        else
            cw_time_lower(&session->probe_at, now + pace->heartbeat);
    } else if (session->state == CW_LINK_DOWN && session->eager_probes == 0 &&
               (packet->beat_in_ms != 0 || now - session->heard_at > pace->heartbeat)) {
        /* A voice that is new, or that hears this node, is worth some quick tries. The steady
         * probes at the far end of a one-way link are not. */
        session->eager_probes = LEAST_TRIES;
        session->probe_at = now;
    }
    session->heard_at = now;
    return has_restarted;
}

void cw_session_drop_acks(struct cw_session *session)
{
    session->acks.count = 0;
    session->ack_at = CW_NEVER;
}

/* How many tries a working link with the loss seen so far would hardly ever need. */
static uint32_t tries_needed(const struct cw_session *session)
{
    if (session->state == CW_LINK_OPENING)
        return LEAST_TRIES;
    double failure = (session->failures + 2.0) / (session->attempts + 4.0);
    return (uint32_t)fmin(fmax(ceil(log(FALSE_ALARM_ODDS) / log(failure)), LEAST_TRIES),
                          MOST_TRIES);
}

/* The least silence that takes a link down. TCP's waits double with each loss in a row, so where
 * there are many short stalls there will be long ones. */
static cw_time patience(const struct cw_session *session, const struct cw_pace *pace, cw_time now)
{
    cw_time usual = CW_MAX(pace->heartbeat, 4 * timeout(session, pace));
    if (session->stalls < TELLING_STALLS || now - session->stalled_at > STALL_MEMORY)
        return usual;
    return CW_MAX(usual, CW_MIN(PATIENCE_IN_STALLS * session->longest_stall,
                                MOST_PATIENCE_IN_HEARTBEATS * pace->heartbeat));
}

static bool has_failed(const struct cw_session *session, const struct cw_pace *pace, cw_time now)
{
    /* A neighbour that is still heard has not crashed, and may just be hard to reach. */
    uint32_t factor = now - session->heard_at < pace->heartbeat ? 3 : 1;
    return session->tries >= factor * tries_needed(session) &&
           now - session->trying_since >= patience(session, pace, now);
}

static cw_time retry_interval(const struct cw_session *session, const struct cw_pace *pace)
{
    cw_time full = timeout(session, pace);
    if (session->state == CW_LINK_OPENING)
        return full + full * CW_MIN(session->tries, 6) / 6;
    return CW_MAX(full / 3 + 2 * pace->lag, pace->heartbeat / 24);
}

/* A link that is down is tried harder just before what lies behind it is reclaimed. */
static cw_time recall_interval(const struct cw_session *session, const struct cw_pace *pace,
                               cw_time now)
{
    if (session->eager_probes > 0)
        return retry_interval(session, pace);
    bool is_last_chance = llabs(now - session->down_at - pace->reclaim_after) < 2 * pace->heartbeat;
    return is_last_chance ? pace->heartbeat / 12 : pace->heartbeat * 3 / 4;
}

static void give_up_if_overdue(struct cw_session *session, const struct cw_pace *pace, cw_time now)
{
    const struct cw_flight *flight = awaited(session);
    if (now < overdue_at(session, pace))
        return;
    if (session->tries == 0 && session->last_answered < flight->number) {
        session->tries = 1;
        session->trying_since = flight->sent_at;
        session->probe_at = now;
    }
    session->given_up = session->last_number;
}

bool cw_session_is_choked(const struct cw_session *session)
{
    size_t bytes = 0;
    for (size_t i = 0; i < session->flights.count; i++)
        if (session->flights.items[i].number > session->last_answered)
            bytes += session->flights.items[i].bytes;
    return bytes >= CW_FULL_PACKET_BYTES;
}

void cw_session_tick(struct cw_session *session, const struct cw_pace *pace, cw_time now)
{
    if (session->state != CW_LINK_DOWN && (session->tries == 0 || now >= session->probe_at))
        give_up_if_overdue(session, pace, now);
    if (session->tries == 0 && cw_session_is_choked(session))
        cw_session_probe(session);
    if (now < session->probe_at)
        return;
    if (session->state != CW_LINK_DOWN && session->tries == 0) {
        session->probe_at = now + pace->heartbeat;
        cw_session_probe(session);
        return;
    }
    if (session->state != CW_LINK_DOWN && has_failed(session, pace, now)) {
        session->state = CW_LINK_DOWN;
        session->down_at = now;
    }
    session->must_probe = true;
    if (session->state == CW_LINK_DOWN) {
        session->tries = 0;
        session->given_up = session->last_number;
        session->eager_probes -= session->eager_probes > 0;
        session->probe_at = now + recall_interval(session, pace, now);
    } else {
        session->probe_at = now + retry_interval(session, pace);
        session->tries++;
    }
}

void cw_session_probe(struct cw_session *session)
{
    session->must_probe |= session->state == CW_LINK_UP && !awaited(session);
}

bool cw_session_has_room(const struct cw_session *session)
{
    const struct cw_flight *oldest = awaited(session);
    return session->state != CW_LINK_DOWN && !cw_session_is_choked(session) &&
           (!oldest || session->flights.items + session->flights.count - oldest < WINDOW);
}

bool cw_session_is_in_doubt(const struct cw_session *session, const struct cw_pace *pace,
                            cw_time now)
{
    return session->state == CW_LINK_UP && session->tries > LEAST_TRIES / 3 &&
           session->tries > tries_needed(session) / 3 &&
           now - session->heard_at > CW_MAX(pace->heartbeat / 4, 2 * timeout(session, pace));
}

void cw_session_stamp(struct cw_session *session, const struct cw_pace *pace,
                      Cw__Wire__Packet *packet, bool is_numbered, cw_time now)
{
    packet->version = CW_WIRE_VERSION;
    packet->nonce = pace->nonce;
    if (session->acks.count > 0) {
        packet->acked_nonce = session->peer_nonce;
        packet->acks = session->acks.items;
        packet->n_acks = session->acks.count;
        packet->ack_held_ms =
            (uint32_t)CW_MIN((now - session->ack_heard_at) / CW_MILLISECOND, UINT32_MAX);
    }
    cw_session_drop_acks(session);
    if (!is_numbered)
        return;
    packet->number = ++session->last_number;
    CW_PUSH(session->flights,
            (struct cw_flight){packet->number, now, 0, cw__wire__packet__get_packed_size(packet)});
    cw_time ack_delay = session->must_probe || cw_session_is_choked(session) ? 0
                        : session->failures > 0                              ? LOSSY_ACK_DELAY
                                                                             : CLEAN_ACK_DELAY;
    packet->ack_in_ms = (uint32_t)(ack_delay / CW_MILLISECOND);
    session->flights.items[session->flights.count - 1].ack_delay = ack_delay;
    session->must_probe = false;
    if (session->flights.count > MAX_FLIGHTS) {
        session->given_up = CW_MAX(session->given_up, session->flights.items[0].number);
        memmove(session->flights.items, session->flights.items + 1,
                --session->flights.count * sizeof *session->flights.items);
    }
}

cw_time cw_session_deadline(const struct cw_session *session, const struct cw_pace *pace)
{
    cw_time deadline = CW_MIN(session->probe_at, session->ack_at);
    if (session->state != CW_LINK_DOWN && session->tries == 0)
        cw_time_lower(&deadline, overdue_at(session, pace));
    return deadline;
}
