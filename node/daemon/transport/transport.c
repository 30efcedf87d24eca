#include "node/daemon/transport/transport.h"

#include "node/daemon/transport/auth.h"
#include "node/host/clock.h"

#define HEAD_START (500 * CW_MILLISECOND) /* of the peers whose part it is to call */
#define LONGEST_HEAD_START (3 * CW_SECOND)

struct cw_transport {
    struct cw_local_end local_end;
    struct cw_keypair keys;
    struct cw_auth auth;
    char address[CW_ADDRESS_SIZE];
    CW_LIST(struct cw_peer *) peers;
    cw_time started_at;
};

static void read_listener(void *context)
{
    struct cw_transport *transport = context;
    zsock_t *socket = transport->local_end.listener.socket;
    zframe_t *route = zframe_recv(socket);
    zframe_t *frame = cw_socket_receive_last(transport->local_end.proxy, socket);
    uint32_t position = frame ? cw_auth_sender(&transport->auth, frame) : CW_NONE;
    if (position != CW_NONE)
        cw_peer_hear(transport->peers.items[position], &route, frame);
    zframe_destroy(&route);
    zframe_destroy(&frame);
}

static void note_admission(void *context, uint32_t peer)
{
    struct cw_transport *transport = context;
    cw_peer_note_life(transport->peers.items[peer]);
}

void cw_transport_send(struct cw_transport *transport, uint32_t peer, struct cw_bytes message)
{
    cw_peer_send(transport->peers.items[peer], message);
}

/* A hub that has just started would otherwise make a second handshake with each of its peers. */
static bool are_callers_arriving(const struct cw_transport *transport, cw_time now)
{
    return now < transport->started_at + LONGEST_HEAD_START &&
           now < cw_proxy_called_at(transport->local_end.proxy) + HEAD_START;
}

void cw_transport_tend(struct cw_transport *transport, cw_time now)
{
    struct cw_local_end *local_end = &transport->local_end;
    if (now >= local_end->tend_at) {
        local_end->tend_at = CW_NEVER;
        bool waits = are_callers_arriving(transport, now);
        for (size_t i = 0; i < transport->peers.count; i++)
            if (!waits || cw_peer_is_ours_to_call(transport->peers.items[i]))
                cw_peer_tend(transport->peers.items[i], now);
        if (waits)
            cw_local_end_tend_soon(local_end);
    }
    cw_loop_wake_by(local_end->loop, local_end->tend_at);
}

bool cw_transport_is_connected_to_all(const struct cw_transport *transport)
{
    for (size_t i = 0; i < transport->peers.count; i++)
        if (!cw_peer_is_connected(transport->peers.items[i]))
            return false;
    return true;
}

const char *cw_transport_address(const struct cw_transport *transport)
{
    return transport->address;
}

static void stop_listening(struct cw_local_end *local_end)
{
    cw_reader_stop(&local_end->listener);
    zsock_destroy(&local_end->listener.socket);
}

/* A new socket closes the connections that others have made, and forgets their queued messages. */
static bool listen_afresh(struct cw_transport *transport, struct cw_error *error)
{
    struct cw_local_end *local_end = &transport->local_end;
    zsock_t *listener = cw_socket_listen(local_end->proxy, local_end->keys, error);
    stop_listening(local_end);
    for (size_t i = 0; i < transport->peers.count; i++)
        zframe_destroy(&transport->peers.items[i]->route);
    if (!listener)
        return false;
    local_end->listener =
        (struct cw_reader){local_end->loop, listener, read_listener, .context = transport};
    cw_reader_start(&local_end->listener);
    return true;
}

/* Whether a call made under the old settings is still allowed under the new. */
static bool still_holds(const struct cw_peer_config *old, const struct cw_peer_config *new)
{
    if (strcmp(old->id, new->id) != 0 || strcmp(old->address, new->address) != 0)
        return false;
    for (size_t i = 0; i < old->public_keys.count; i++) {
        bool is_kept = false;
        for (size_t j = 0; j < new->public_keys.count; j++)
            is_kept |= strcmp(old->public_keys.items[i].z85, new->public_keys.items[j].z85) == 0;
        if (!is_kept)
            return false;
    }
    return true;
}

static struct cw_peer *take_old_peer(struct cw_transport *transport,
                                     const struct cw_peer_config *new)
{
    for (size_t i = 0; i < transport->peers.count; i++) {
        struct cw_peer *peer = transport->peers.items[i];
        if (peer && still_holds(&transport->local_end.config->peers.items[i], new)) {
            transport->peers.items[i] = NULL;
            return peer;
        }
    }
    return NULL;
}

static void free_peers(struct cw_transport *transport)
{
    for (size_t i = 0; i < transport->peers.count; i++)
        cw_peer_free(transport->peers.items[i]);
    free(transport->peers.items);
}

static void replace_peers(struct cw_transport *transport, const struct cw_config *config,
                          bool may_keep)
{
    struct cw_peer **peers = cw_alloc(config->peers.count, sizeof *peers);
    for (uint32_t i = 0; i < config->peers.count; i++) {
        struct cw_peer *old = may_keep ? take_old_peer(transport, &config->peers.items[i]) : NULL;
        peers[i] = old ? old : cw_peer_new(&transport->local_end, i);
        peers[i]->position = i;
        cw_peer_forget_failures(peers[i]);
    }
    free_peers(transport);
    transport->peers.items = peers;
    transport->peers.count = transport->peers.capacity = config->peers.count;
}

bool cw_transport_configure(struct cw_transport *transport, const struct cw_config *config,
                            const struct cw_keypair *keys, struct cw_error *error)
{
    struct cw_local_end *local_end = &transport->local_end;
    bool is_first = !local_end->config;
    bool has_new_key = strcmp(transport->keys.secret_key.z85, keys->secret_key.z85) != 0;
    bool has_revoked = cw_auth_configure(&transport->auth, config);
    replace_peers(transport, config, !has_new_key);
    transport->keys = *keys;
    local_end->keys = config->insecure ? NULL : &transport->keys;
    local_end->config = config;
    if (is_first) {
        transport->started_at = cw_clock_now();
        memcpy(transport->address, config->listen, sizeof transport->address);
        local_end->proxy = transport->auth.proxy =
            cw_proxy_new(transport->address, local_end->loop, local_end->log, error);
        if (!local_end->proxy)
            return false;
    }
    cw_proxy_expect(local_end->proxy, config->peers.count);
    if ((is_first || has_new_key || has_revoked) && !listen_afresh(transport, error))
        return false;
    cw_time now = cw_clock_now();
    for (size_t i = 0; i < transport->peers.count; i++)
        if (!is_first || cw_peer_is_ours_to_call(transport->peers.items[i]))
            cw_peer_tend(transport->peers.items[i], now);
    if (is_first)
        local_end->tend_at = now + HEAD_START;
    return true;
}

void cw_transport_redial(struct cw_transport *transport, uint32_t peer)
{
    cw_peer_free(transport->peers.items[peer]);
    transport->peers.items[peer] = cw_peer_new(&transport->local_end, peer);
    cw_peer_tend(transport->peers.items[peer], cw_clock_now());
}

struct cw_transport *cw_transport_new(struct cw_loop *loop, const struct cw_log *log,
                                      cw_receiver *receive, void *context, struct cw_error *error)
{
    struct cw_transport *transport = cw_alloc(1, sizeof *transport);
    transport->local_end = (struct cw_local_end){
        .loop = loop, .log = log, .receive = receive, .context = context, .tend_at = CW_NEVER};
    transport->auth =
        (struct cw_auth){.log = log, .on_admit = note_admission, .context = transport};
    if (cw_auth_open(&transport->auth, loop, error))
        return transport;
    cw_transport_free(transport);
    return NULL;
}

void cw_transport_free(struct cw_transport *transport)
{
    if (!transport)
        return;
    free_peers(transport);
    stop_listening(&transport->local_end);
    cw_proxy_free(transport->local_end.proxy);
    cw_auth_close(&transport->auth);
    free(transport);
}
