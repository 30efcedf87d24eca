#include "node/daemon/sockets.h"

#include <malloc.h>
#include <netinet/tcp.h>

#include "common/output.h"
#include "protocol/wire.h"

#ifndef TCP_RTO_MIN_US /* Linux 6.15 */
#define TCP_RTO_MAX_MS 44
#define TCP_RTO_MIN_US 45
#endif

enum {
    PATIENCE_MS = 3000,
    LEAST_RESEND_WAIT_US = 20000, /* two ticks of the slowest kernel clock */
    LONGEST_RESEND_WAIT_MS = 1000,
    RESENDING_PATIENCE_MS = 10000,
    QUEUED_MESSAGES = 64,
    CURVE_OVERHEAD_BYTES = 64,
};

void cw_sockets_init(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1); /* what one of ZeroMQ's threads frees, another can use */
    /* Its buffers are mostly untouched, which is free only on fresh pages. */
    mallopt(M_MMAP_THRESHOLD, 12 << 10);
#endif
    zsys_handler_set(NULL);
    zsys_init();
    zsys_set_logstream(stderr);
    zsys_set_max_sockets(3 * CW_MAX_PEERS + 8);
}

/* ZMQ_HEARTBEAT_IVL is left alone: with a full receive queue, ZeroMQ 4.3 aborts on it. */
static zsock_t *new_socket(int type, const char *address)
{
    zsock_t *socket = zsock_new(type);
    if (!socket)
        return NULL;
    zsock_set_ipv6(socket, address[0] == '[');
    zsock_set_linger(socket, 0);
    zsock_set_sndtimeo(socket, 0);
    zsock_set_rcvtimeo(socket, 0);
    zsock_set_sndhwm(socket, QUEUED_MESSAGES);
    zsock_set_rcvhwm(socket, QUEUED_MESSAGES);
    zsock_set_maxmsgsize(socket, CW_MAX_PACKET_BYTES + CURVE_OVERHEAD_BYTES);
    zsock_set_tcp_maxrt(socket, PATIENCE_MS);
    zsock_set_connect_timeout(socket, PATIENCE_MS);
    zsock_set_handshake_ivl(socket, PATIENCE_MS);
    return socket;
}

static void note_port(zsock_t *socket, char address[CW_ADDRESS_SIZE])
{
    char *endpoint = zsock_last_endpoint(socket), *port = strrchr(address, ':');
    if (endpoint && strrchr(endpoint, ':'))
        snprintf(port, CW_ADDRESS_SIZE - (size_t)(port - address), "%s", strrchr(endpoint, ':'));
    free(endpoint);
}

zsock_t *cw_socket_listen(char address[CW_ADDRESS_SIZE], const struct cw_keypair *keys,
                          struct cw_error *error)
{
    zsock_t *socket = new_socket(ZMQ_ROUTER, address);
    if (!socket) {
        cw_error_set(error, CW_SYSTEM, "cannot make a socket: %s", zmq_strerror(errno));
        return NULL;
    }
    zsock_set_router_mandatory(socket, 1);
    zsock_set_backlog(socket, CW_MAX_PEERS);
    zsock_set_zap_domain(socket, "cellweave");
    if (keys) {
        zsock_set_curve_server(socket, 1);
        zsock_set_curve_secretkey(socket, keys->secret_key.z85);
    } else {
        zsock_set_plain_server(socket, 1);
    }
    char *endpoint = cw_format("tcp://%s", address);
    if (zmq_bind(zsock_resolve(socket), endpoint) != 0) {
        cw_error_set(error, CW_SYSTEM, "cannot listen on %s: %s", address, zmq_strerror(errno));
        zsock_destroy(&socket);
    } else {
        note_port(socket, address);
    }
    free(endpoint);
    return socket;
}

static bool set_tcp(int fd, int option, int value)
{
    return setsockopt(fd, IPPROTO_TCP, option, &value, sizeof value) == 0;
}

/* Few packets are in flight, so TCP mostly finds a loss by its time-out: 200 ms at first, and then
 * doubling. Reno, which every kernel has, does not take the loss for a slow link and pace it. */
void cw_socket_hasten(zframe_t *frame)
{
    static const char algorithm[] = "reno";
    const char *number = zframe_meta(frame, "__fd"); /* what ZMQ_SRCFD reads */
    int fd = number ? (int)strtol(number, NULL, 10) : -1, is_hastened = 0;
    socklen_t size = sizeof is_hastened;
    if (getsockopt(fd, IPPROTO_TCP, TCP_THIN_LINEAR_TIMEOUTS, &is_hastened, &size) != 0 ||
        is_hastened)
        return;
    set_tcp(fd, TCP_THIN_LINEAR_TIMEOUTS, 1);
    setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, algorithm, sizeof algorithm);
    set_tcp(fd, TCP_RTO_MIN_US, LEAST_RESEND_WAIT_US);
    /* A connection that tries every second recovers sooner than a new one can be made. */
    if (set_tcp(fd, TCP_RTO_MAX_MS, LONGEST_RESEND_WAIT_MS))
        set_tcp(fd, TCP_USER_TIMEOUT, RESENDING_PATIENCE_MS);
}

zframe_t *cw_socket_receive_last(zsock_t *socket)
{
    zframe_t *frame = zframe_recv(socket);
    if (!frame || !zframe_more(frame))
        return frame;
    zframe_destroy(&frame);
    zsock_flush(socket);
    return NULL;
}

static void watch_handshakes(struct cw_call *call)
{
    /* An old endpoint may linger for a moment, so each gets a name of its own. */
    zuuid_t *name = zuuid_new();
    char *endpoint = cw_format("inproc://%s", zuuid_str(name));
    if (zmq_socket_monitor(zsock_resolve(call->socket), endpoint,
                           ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                               ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL) == 0) {
        call->monitor = zsock_new_pair(endpoint);
        if (call->monitor)
            zsock_set_rcvtimeo(call->monitor, 0);
        else
            zmq_socket_monitor(zsock_resolve(call->socket), NULL, 0);
    }
    free(endpoint);
    zuuid_destroy(&name);
}

bool cw_call_open(struct cw_call *call, const char *own_id, const struct cw_keypair *keys,
                  struct cw_callee callee, bool is_monitored)
{
    zsock_t *socket = call->socket = new_socket(ZMQ_DEALER, callee.address);
    if (!socket)
        return false;
    zsock_set_immediate(socket, 1);
    zsock_set_probe_router(socket, 1); /* an empty message, so that the callee can write first */
    zsock_set_reconnect_ivl(socket, 50);
    zsock_set_reconnect_ivl_max(socket, 500);
    if (keys) {
        zsock_set_curve_serverkey(socket, callee.public_key);
        zsock_set_curve_publickey(socket, keys->public_key.z85);
        zsock_set_curve_secretkey(socket, keys->secret_key.z85);
    } else {
        zsock_set_plain_username(socket, own_id);
        zsock_set_plain_password(socket, callee.id);
    }
    if (is_monitored)
        watch_handshakes(call);
    if (zsock_connect(socket, "tcp://%s", callee.address) != 0)
        cw_call_close(call);
    return call->socket;
}

void cw_call_end_monitor(struct cw_call *call)
{
    if (call->monitor)
        zmq_socket_monitor(zsock_resolve(call->socket), NULL, 0);
    zsock_destroy(&call->monitor);
}

void cw_call_close(struct cw_call *call)
{
    cw_call_end_monitor(call);
    zsock_destroy(&call->socket);
}

bool cw_call_is_connected(const struct cw_call *call)
{
    return call->socket && zsock_events(call->socket) & ZMQ_POLLOUT;
}

enum cw_rebuff cw_call_rebuff(struct cw_call *call)
{
    enum cw_rebuff worst = CW_REBUFF_NONE;
    for (zmsg_t *report; call->monitor && (report = zmsg_recv(call->monitor));) {
        const uint8_t *data = zframe_data(zmsg_first(report));
        uint16_t event;
        uint32_t value;
        memcpy(&event, data, sizeof event);
        memcpy(&value, data + sizeof event, sizeof value);
        if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH)
            worst = CW_REBUFF_REFUSED;
        else if (event == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL || value == EPIPE)
            worst = CW_MAX(worst, CW_REBUFF_HUNG_UP);
        zmsg_destroy(&report);
    }
    return worst;
}
