#include "node/daemon/transport/sockets.h"

#include "protocol/wire.h"

enum {
    QUEUED_MESSAGES = 64,
    CURVE_OVERHEAD_BYTES = 64,
};

/* ZMQ_HEARTBEAT_IVL is left alone: with a full receive queue, ZeroMQ 4.3 aborts on it. */
static zsock_t *new_socket(int type)
{
    zsock_t *socket = zsock_new(type);
    if (!socket)
        return NULL;
    zsock_set_linger(socket, 0);
    zsock_set_sndtimeo(socket, 0);
    zsock_set_rcvtimeo(socket, 0);
    zsock_set_sndhwm(socket, QUEUED_MESSAGES);
    zsock_set_rcvhwm(socket, QUEUED_MESSAGES);
    zsock_set_maxmsgsize(socket, CW_MAX_PACKET_BYTES + CURVE_OVERHEAD_BYTES);
    return socket;
}

/* Any process could reach an abstract socket, and so get round the proxy's limits. */
static bool bind_privately(zsock_t *socket, char name[CW_LOCAL_NAME_SIZE])
{
    pid_t self = getpid();
    zuuid_t *unique = zuuid_new();
    snprintf(name, CW_LOCAL_NAME_SIZE, "cellweave-%s", zuuid_str(unique));
    zuuid_destroy(&unique);
    return zmq_setsockopt(zsock_resolve(socket), ZMQ_IPC_FILTER_PID, &self, sizeof self) == 0 &&
           zsock_bind(socket, "ipc://@%s", name) == 0;
}

static bool set_up_listener(zsock_t *socket, struct cw_proxy *proxy, const struct cw_keypair *keys)
{
    zsock_set_router_mandatory(socket, 1);
    zsock_set_backlog(socket, 2 * CW_MAX_PEERS);
    zsock_set_zap_domain(socket, "cellweave");
    if (keys) {
        zsock_set_curve_server(socket, 1);
        zsock_set_curve_secretkey(socket, keys->secret_key.z85);
    } else {
        zsock_set_plain_server(socket, 1);
    }
    char name[CW_LOCAL_NAME_SIZE];
    if (!bind_privately(socket, name))
        return false;
    cw_proxy_serve(proxy, name);
    return true;
}

zsock_t *cw_socket_listen(struct cw_proxy *proxy, const struct cw_keypair *keys,
                          struct cw_error *error)
{
    zsock_t *socket = new_socket(ZMQ_ROUTER);
    if (!socket || !set_up_listener(socket, proxy, keys)) {
        cw_error_set(error, CW_SYSTEM, "cannot make a socket: %s", zmq_strerror(errno));
        zsock_destroy(&socket);
    }
    return socket;
}

zframe_t *cw_socket_receive_last(struct cw_proxy *proxy, zsock_t *socket)
{
    zframe_t *frame;
    for (size_t count = 1; (frame = zframe_recv(socket)); count++) {
        cw_proxy_release(proxy, frame);
        bool is_last = !zframe_more(frame);
        if (is_last && count == 1)
            break;
        zframe_destroy(&frame);
        if (is_last)
            break;
    }
    return frame;
}

/* The DEALER is bound like the ROUTER, and is still the client in the handshake. */
bool cw_call_open(struct cw_call *call, const char *own_id, const struct cw_keypair *keys,
                  struct cw_callee callee, struct cw_proxy *proxy)
{
    zsock_t *socket = new_socket(ZMQ_DEALER);
    if (!socket)
        return false;
    zsock_set_probe_router(socket, 1); /* an empty message, so that the callee can write first */
    if (keys) {
        zsock_set_curve_serverkey(socket, callee.public_key);
        zsock_set_curve_publickey(socket, keys->public_key.z85);
        zsock_set_curve_secretkey(socket, keys->secret_key.z85);
    } else {
        zsock_set_plain_username(socket, own_id);
        zsock_set_plain_password(socket, callee.id);
    }
    char name[CW_LOCAL_NAME_SIZE];
    if (!bind_privately(socket, name)) {
        zsock_destroy(&socket);
        return false;
    }
    call->dialler = cw_dialler_new(proxy, callee.address, name, callee.handler);
    call->reader.socket = socket;
    cw_reader_start(&call->reader);
    return true;
}

void cw_call_close(struct cw_call *call)
{
    cw_dialler_free(call->dialler);
    call->dialler = NULL;
    cw_reader_stop(&call->reader);
    zsock_destroy(&call->reader.socket);
}

bool cw_call_is_connected(struct cw_call *call)
{
    return call->reader.socket && cw_reader_check(&call->reader) & ZMQ_POLLOUT;
}

enum cw_rejection cw_call_rejection(struct cw_call *call)
{
    return call->dialler ? cw_dialler_rejection(call->dialler) : CW_REJECTION_NONE;
}
