#include "node/daemon/transport.h"

#include "common/clock.h"
#include "node/daemon/gate.h"
#include "node/daemon/sockets.h"

#define TENDING_INTERVAL (500 * CW_MILLISECOND)
#define CALL_PATIENCE (4 * CW_SECOND) /* longer than a handshake may take */

enum {
    MESSAGES_PER_TURN = 256, /* from one socket, before the others get theirs */
    REBINDING_TRIES = 200,
};

struct peer {
    struct cw_transport *transport;
    uint32_t position;
    zframe_t *route; /* of its call to us, if that is open as far as we know */
    struct cw_call call;
    bool prefers_route; /* that is where it last spoke */
    cw_time call_at;    /* when to call afresh, if still unconnected */
    size_t key_turn;    /* which of its keys to try */
    uint32_t failed_calls;
    enum cw_rebuff reported;
};

struct cw_transport {
    zloop_t *loop;
    const struct cw_log *log;
    cw_receiver *receive;
    void *context;
    const struct cw_config *config;
    struct cw_keypair keys;
    struct cw_gate gate;
    zsock_t *listener;
    char endpoint[CW_ADDRESS_SIZE + 8];
    struct peer **peers;
    cw_time tend_at;
};

static const struct cw_peer_config *config_of(const struct peer *peer)
{
    return &peer->transport->config->peers.items[peer->position];
}

static const struct cw_keypair *own_keys(const struct cw_transport *transport)
{
    return transport->config->insecure ? NULL : &transport->keys;
}

static bool is_caller(const struct peer *peer)
{
    return strcmp(peer->transport->config->node.id, config_of(peer)->id) < 0;
}

static void hang_up(struct peer *peer)
{
    if (peer->call.socket)
        zloop_reader_end(peer->transport->loop, peer->call.socket);
    cw_call_close(&peer->call);
}

static void hand_over(struct peer *peer, zframe_t *frame)
{
    peer->failed_calls = 0;
    if (zframe_size(frame) > 0)
        peer->transport->receive(peer->transport->context, peer->position,
                                 (struct cw_bytes){zframe_data(frame), zframe_size(frame)});
}

/* The next frame, if it is the last of its message. Longer messages are discarded. */
static zframe_t *receive_last(zsock_t *socket)
{
    zframe_t *frame = zframe_recv(socket);
    if (!frame || !zframe_more(frame))
        return frame;
    zframe_destroy(&frame);
    zsock_flush(socket);
    return NULL;
}

static int read_call(zloop_t *loop, zsock_t *socket, void *context)
{
    (void)loop;
    struct peer *peer = context;
    zframe_t *frame;
    for (size_t i = 0; i < MESSAGES_PER_TURN && (frame = receive_last(socket)); i++) {
        peer->prefers_route = false;
        peer->reported = CW_REBUFF_NONE;
        hand_over(peer, frame);
        zframe_destroy(&frame);
    }
    return 0;
}

static int read_listener(zloop_t *loop, zsock_t *socket, void *context)
{
    (void)loop;
    struct cw_transport *transport = context;
    zframe_t *route;
    for (size_t i = 0; i < MESSAGES_PER_TURN && (route = zframe_recv(socket)); i++) {
        zframe_t *frame = receive_last(socket);
        uint32_t position = frame ? cw_gate_sender(&transport->gate, frame) : CW_NONE;
        if (position != CW_NONE) {
            struct peer *peer = transport->peers[position];
            zframe_destroy(&peer->route);
            peer->route = route;
            route = NULL;
            peer->prefers_route = true;
            hand_over(peer, frame);
        }
        zframe_destroy(&route);
        zframe_destroy(&frame);
    }
    return 0;
}

static void call(struct peer *peer, cw_time now)
{
    struct cw_transport *transport = peer->transport;
    const struct cw_peer_config *config = config_of(peer);
    struct cw_callee callee = {config->id, config->address, NULL};
    if (config->public_keys.count > 0)
        callee.public_key =
            config->public_keys.items[peer->key_turn % config->public_keys.count].z85;
    hang_up(peer);
    peer->call_at = now + CALL_PATIENCE;
    if (cw_call_open(&peer->call, transport->config->node.id, own_keys(transport), callee,
                     peer->failed_calls > 0))
        zloop_reader(transport->loop, peer->call.socket, read_call, peer);
    else if (peer->failed_calls == 0)
        cw_log_warning(transport->log, "cannot call %s at %s: %s", config->id, config->address,
                       zmq_strerror(errno));
}

static void report_rebuff(struct peer *peer, enum cw_rebuff rebuff)
{
    const struct cw_peer_config *config = config_of(peer);
    bool has_tried_every_key = peer->failed_calls >= config->public_keys.count;
    if (rebuff <= peer->reported || (rebuff == CW_REBUFF_HUNG_UP && !has_tried_every_key))
        return;
    peer->reported = rebuff;
    cw_log_warning(peer->transport->log,
                   rebuff == CW_REBUFF_REFUSED
                       ? "%s at %s refuses us: it does not list this node with its present key"
                       : "%s at %s fails the handshake: it has none of the keys listed for it",
                   config->id, config->address);
}

/* ZeroMQ does not call again after a failed handshake, and a new socket can try another key. */
static void tend_peer(struct peer *peer, cw_time now)
{
    if (peer->route && peer->prefers_route && (!is_caller(peer) || !*config_of(peer)->address)) {
        hang_up(peer);
        peer->call_at = now;
    } else if (cw_call_is_connected(&peer->call)) {
        peer->call_at = now + CALL_PATIENCE / 2;
    } else if (*config_of(peer)->address && now >= peer->call_at) {
        if (peer->call.socket) {
            report_rebuff(peer, cw_call_rebuff(&peer->call));
            peer->failed_calls++;
            peer->key_turn++;
        }
        call(peer, now);
    }
}

cw_time cw_transport_tend(struct cw_transport *transport, cw_time now)
{
    if (now >= transport->tend_at) {
        transport->tend_at = now + TENDING_INTERVAL;
        for (size_t i = 0; i < transport->config->peers.count; i++)
            tend_peer(transport->peers[i], now);
    }
    return transport->tend_at;
}

static bool send_by_route(struct peer *peer, struct cw_bytes message)
{
    void *listener = peer->route ? zsock_resolve(peer->transport->listener) : NULL;
    if (!listener)
        return false;
    if (zmq_send(listener, zframe_data(peer->route), zframe_size(peer->route), ZMQ_SNDMORE) >= 0)
        return zmq_send(listener, message.data, message.size, 0) >= 0;
    if (errno == EHOSTUNREACH)
        zframe_destroy(&peer->route);
    return false;
}

static bool send_by_call(struct peer *peer, struct cw_bytes message)
{
    return peer->call.socket &&
           zmq_send(zsock_resolve(peer->call.socket), message.data, message.size, 0) >= 0;
}

void cw_transport_send(struct cw_transport *transport, uint32_t position, struct cw_bytes message)
{
    struct peer *peer = transport->peers[position];
    bool is_route_first = peer->prefers_route && !is_caller(peer);
    if (!(is_route_first ? send_by_route : send_by_call)(peer, message))
        (is_route_first ? send_by_call : send_by_route)(peer, message);
}

bool cw_transport_is_connected_to_all(const struct cw_transport *transport)
{
    for (size_t i = 0; i < transport->config->peers.count; i++)
        if (!transport->peers[i]->route && !cw_call_is_connected(&transport->peers[i]->call))
            return false;
    return true;
}

const char *cw_transport_endpoint(const struct cw_transport *transport)
{
    return transport->endpoint;
}

static void free_peers(struct cw_transport *transport)
{
    for (size_t i = 0; transport->config && i < transport->config->peers.count; i++) {
        if (transport->peers[i]) {
            hang_up(transport->peers[i]);
            zframe_destroy(&transport->peers[i]->route);
        }
        free(transport->peers[i]);
    }
    free(transport->peers);
}

static void stop_listening(struct cw_transport *transport)
{
    if (transport->listener)
        zloop_reader_end(transport->loop, transport->listener);
    zsock_destroy(&transport->listener);
}

static bool start_listening(struct cw_transport *transport, struct cw_error *error)
{
    /* The old socket lets go of its port in the background. */
    size_t tries = transport->listener ? REBINDING_TRIES : 1;
    stop_listening(transport);
    while (!(transport->listener =
                 cw_socket_listen(transport->config->listen, own_keys(transport), error))) {
        if (--tries == 0)
            return false;
        zclock_sleep(5);
    }
    size_t size = sizeof transport->endpoint;
    zmq_getsockopt(zsock_resolve(transport->listener), ZMQ_LAST_ENDPOINT, transport->endpoint,
                   &size);
    zloop_reader(transport->loop, transport->listener, read_listener, transport);
    return true;
}

/* Whether a connection made under the old settings is still allowed under the new. */
static bool still_holds(const struct cw_peer_config *old, const struct cw_peer_config *new)
{
    size_t kept = 0;
    for (size_t i = 0; i < old->public_keys.count; i++)
        for (size_t j = 0; j < new->public_keys.count; j++)
            if (strcmp(old->public_keys.items[i].z85, new->public_keys.items[j].z85) == 0) {
                kept++;
                break;
            }
    return strcmp(old->id, new->id) == 0 && strcmp(old->address, new->address) == 0 &&
           kept == old->public_keys.count;
}

static struct peer *take_old_peer(struct cw_transport *transport, const struct cw_peer_config *new)
{
    for (size_t i = 0; i < transport->config->peers.count; i++) {
        struct peer *peer = transport->peers[i];
        if (peer && still_holds(&transport->config->peers.items[i], new)) {
            transport->peers[i] = NULL;
            return peer;
        }
    }
    return NULL;
}

bool cw_transport_configure(struct cw_transport *transport, const struct cw_config *config,
                            const struct cw_keypair *keys, struct cw_error *error)
{
    const struct cw_config *old = transport->config;
    bool is_same_node = old && old->insecure == config->insecure &&
                        strcmp(old->listen, config->listen) == 0 &&
                        strcmp(transport->keys.secret_key.z85, keys->secret_key.z85) == 0;
    struct peer **peers = cw_alloc(config->peers.count, sizeof *peers);
    for (size_t i = 0; is_same_node && i < config->peers.count; i++)
        peers[i] = take_old_peer(transport, &config->peers.items[i]);
    free_peers(transport);
    transport->peers = peers;
    transport->config = config;
    transport->keys = *keys;
    cw_gate_configure(&transport->gate, config);
    cw_time now = cw_clock_now();
    transport->tend_at = now + TENDING_INTERVAL;
    for (uint32_t i = 0; i < config->peers.count; i++) {
        bool is_new = !peers[i];
        if (is_new)
            peers[i] = cw_alloc(1, sizeof **peers);
        peers[i]->transport = transport;
        peers[i]->position = i;
        if (is_new && *config->peers.items[i].address && (old || is_caller(peers[i])))
            call(peers[i], now);
    }
    return is_same_node || start_listening(transport, error);
}

struct cw_transport *cw_transport_new(zloop_t *loop, const struct cw_log *log, cw_receiver *receive,
                                      void *context, struct cw_error *error)
{
    struct cw_transport *transport = cw_alloc(1, sizeof *transport);
    *transport =
        (struct cw_transport){.loop = loop, .log = log, .receive = receive, .context = context};
    if (cw_gate_open(&transport->gate, loop, log, error))
        return transport;
    cw_transport_free(transport);
    return NULL;
}

void cw_transport_free(struct cw_transport *transport)
{
    if (!transport)
        return;
    free_peers(transport);
    stop_listening(transport);
    cw_gate_close(&transport->gate);
    free(transport);
}
