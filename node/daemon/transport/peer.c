#include "node/daemon/transport/peer.h"

#include "node/host/clock.h"

#define TENDING_INTERVAL (250 * CW_MILLISECOND)
#define CALL_PATIENCE (4 * CW_SECOND) /* longer than a handshake may take */

void cw_local_end_tend_soon(struct cw_local_end *local_end)
{
    cw_time_lower(&local_end->tend_at, cw_clock_now() + TENDING_INTERVAL);
    cw_loop_wake_by(local_end->loop, local_end->tend_at);
}

static const struct cw_peer_config *config_of(const struct cw_peer *peer)
{
    return &peer->local_end->config->peers.items[peer->position];
}

void cw_peer_free(struct cw_peer *peer)
{
    if (!peer)
        return;
    cw_call_close(&peer->call);
    zframe_destroy(&peer->route);
    free(peer);
}

bool cw_peer_is_ours_to_call(const struct cw_peer *peer)
{
    return strcmp(peer->local_end->config->node.id, config_of(peer)->id) < 0;
}

bool cw_peer_is_connected(struct cw_peer *peer)
{
    return peer->route || cw_call_is_connected(&peer->call);
}

void cw_peer_forget_failures(struct cw_peer *peer)
{
    peer->call_at = 0;
    peer->hang_ups = 0;
    peer->reported = CW_REJECTION_NONE;
}

static bool send_by_route(struct cw_peer *peer, struct cw_bytes message)
{
    if (!peer->route)
        return false;
    void *listener = zsock_resolve(peer->local_end->listener.socket);
    bool is_routed =
        zmq_send(listener, zframe_data(peer->route), zframe_size(peer->route), ZMQ_SNDMORE) >= 0;
    if (!is_routed && errno == EHOSTUNREACH)
        zframe_destroy(&peer->route);
    bool is_sent = is_routed && zmq_send(listener, message.data, message.size, 0) >= 0;
    cw_reader_check(&peer->local_end->listener);
    return is_sent;
}

static bool send_by_call(struct cw_peer *peer, struct cw_bytes message)
{
    struct cw_reader *reader = &peer->call.reader;
    if (!reader->socket)
        return false;
    bool is_sent = zmq_send(zsock_resolve(reader->socket), message.data, message.size, 0) >= 0;
    cw_reader_check(reader);
    return is_sent;
}

static void hand_over(struct cw_peer *peer, zframe_t *frame, bool is_by_route)
{
    peer->spoke_by_route = is_by_route;
    peer->local_end->receive(peer->local_end->context, peer->position,
                             (struct cw_bytes){zframe_data(frame), zframe_size(frame)});
}

void cw_peer_note_life(void *context)
{
    const struct cw_peer *peer = context;
    peer->local_end->receive(peer->local_end->context, peer->position, (struct cw_bytes){0});
}

void cw_peer_hear(struct cw_peer *peer, zframe_t **route, zframe_t *frame)
{
    /* A connection whose other end has vanished stays open until something is written to it. */
    if (peer->route && !zframe_eq(peer->route, *route))
        send_by_route(peer, (struct cw_bytes){(const uint8_t *)"", 0});
    zframe_destroy(&peer->route);
    peer->route = *route;
    *route = NULL;
    if (peer->call.reader.socket && !cw_peer_is_ours_to_call(peer))
        cw_local_end_tend_soon(peer->local_end);
    hand_over(peer, frame, true);
}

static void read_call(void *context)
{
    struct cw_peer *peer = context;
    zframe_t *frame = cw_socket_receive_last(peer->local_end->proxy, peer->call.reader.socket);
    if (!frame)
        return;
    cw_peer_forget_failures(peer);
    hand_over(peer, frame, false);
    zframe_destroy(&frame);
}

struct cw_peer *cw_peer_new(struct cw_local_end *local_end, uint32_t position)
{
    struct cw_peer *peer = cw_alloc(1, sizeof *peer);
    *peer = (struct cw_peer){.local_end = local_end, .position = position};
    peer->call.reader =
        (struct cw_reader){.loop = local_end->loop, .on_message = read_call, .context = peer};
    return peer;
}

/* A caller answers where it was spoken to: two nodes with one id must both hear of the other. */
void cw_peer_send(struct cw_peer *peer, struct cw_bytes message)
{
    bool is_route_first = peer->spoke_by_route || !cw_peer_is_ours_to_call(peer);
    if (!(is_route_first ? send_by_route : send_by_call)(peer, message) &&
        !(is_route_first ? send_by_call : send_by_route)(peer, message) &&
        *config_of(peer)->address)
        cw_local_end_tend_soon(peer->local_end);
}

static void call(struct cw_peer *peer, cw_time now)
{
    const struct cw_local_end *local_end = peer->local_end;
    const struct cw_peer_config *config = config_of(peer);
    struct cw_callee callee = {config->id, config->address, NULL, {cw_peer_note_life, peer}};
    if (local_end->keys)
        callee.public_key =
            config->public_keys.items[peer->key_turn % config->public_keys.count].z85;
    cw_call_close(&peer->call);
    if (!cw_call_open(&peer->call, local_end->config->node.id, local_end->keys, callee,
                      local_end->proxy) &&
        !peer->has_been_called)
        cw_log_warning(local_end->log, "cannot call %s at %s: %s", config->id, config->address,
                       zmq_strerror(errno));
    peer->has_been_called = true;
    peer->call_at = now + CALL_PATIENCE;
}

static void report(struct cw_peer *peer, enum cw_rejection rejection)
{
    static const char *const causes[][2] = {
        [CW_REJECTION_HUNG_UP] = {"fails the handshake: it needs keys, or is no cellweaved",
                                  "fails the handshake: it has none of the keys listed for it"},
        [CW_REJECTION_REFUSED] = {"refuses us: it has another id, or does not list this node",
                                  "refuses us: it does not list this node with its present key"},
    };
    const struct cw_peer_config *config = config_of(peer);
    if (rejection != peer->reported)
        cw_log_warning(peer->local_end->log, "%s at %s %s", config->id, config->address,
                       causes[rejection][peer->local_end->keys != NULL]);
    peer->reported = rejection;
}

/* After a hang-up the next key is tried at once. One hang-up too many is allowed for, since a crash
 * looks the same. */
static void take_rejection(struct cw_peer *peer, enum cw_rejection rejection, cw_time now)
{
    cw_call_close(&peer->call);
    peer->key_turn += rejection == CW_REJECTION_HUNG_UP;
    if (rejection == CW_REJECTION_HUNG_UP &&
        ++peer->hang_ups <= CW_MAX(config_of(peer)->public_keys.count, 1))
        peer->call_at = now;
    else
        report(peer, rejection);
}

void cw_peer_tend(struct cw_peer *peer, cw_time now)
{
    if (peer->route && !cw_peer_is_ours_to_call(peer)) {
        cw_call_close(&peer->call);
    } else if (*config_of(peer)->address && !cw_call_is_connected(&peer->call)) {
        enum cw_rejection rejection = cw_call_rejection(&peer->call);
        if (rejection != CW_REJECTION_NONE)
            take_rejection(peer, rejection, now);
        if (now >= peer->call_at)
            call(peer, now);
        cw_local_end_tend_soon(peer->local_end);
        return;
    }
    cw_peer_forget_failures(peer);
}
