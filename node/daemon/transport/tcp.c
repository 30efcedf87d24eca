#include "node/daemon/transport/tcp.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "node/host/endpoint.h"

#ifndef TCP_RTO_MIN_US /* Linux 6.15 */
#define TCP_RTO_MAX_MS 44
#define TCP_RTO_MIN_US 45
#endif

enum {
    BACKLOG = 1024,
    PATIENCE_MS = 3000,
    LEAST_RESEND_WAIT_US = 20000, /* two ticks of the slowest kernel clock */
    LONGEST_RESEND_WAIT_MS = 1000,
    RESENDING_PATIENCE_MS = 10000,
};

static void name_host(const union cw_endpoint *endpoint, char host[CW_ADDRESS_SIZE])
{
    cw_endpoint_format(endpoint, host);
    memcpy(host, cw_address_split(host).host, CW_ADDRESS_SIZE);
}

static bool set_option(int fd, int level, int option, int value)
{
    return setsockopt(fd, level, option, &value, sizeof value) == 0;
}

/* The segment size is announced in the SYN, so it binds the other end whatever that runs. */
static int open_socket(const char *address, union cw_endpoint *endpoint)
{
    if (!cw_endpoint_parse(address, endpoint)) {
        errno = ENODEV;
        return -1;
    }
    int fd = socket(endpoint->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    set_option(fd, IPPROTO_TCP, TCP_MAXSEG, CW_TCP_SEGMENT_BYTES);
    if (endpoint->any.sa_family == AF_INET6)
        set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    return fd;
}

int cw_tcp_listen(char address[CW_ADDRESS_SIZE], struct cw_error *error)
{
    union cw_endpoint own = {0};
    int fd = open_socket(address, &own);
    socklen_t size = cw_endpoint_size(&own);
    if (fd < 0 || !set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) || bind(fd, &own.any, size) != 0 ||
        listen(fd, BACKLOG) != 0 || getsockname(fd, &own.any, &size) != 0) {
        cw_error_set(error, CW_SYSTEM, "cannot listen on %s: %s", address, strerror(errno));
        if (fd >= 0)
            close(fd);
        return -1;
    }
    char *port = strrchr(address, ':');
    snprintf(port, CW_ADDRESS_SIZE - (size_t)(port - address), ":%ld", cw_endpoint_port(&own));
    return fd;
}

int cw_tcp_accept(int listener, char host[CW_ADDRESS_SIZE])
{
    union cw_endpoint caller = {0};
    int fd =
        accept4(listener, &caller.any, &(socklen_t){sizeof caller}, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0) {
        caller = cw_endpoint_of(&caller.any, 0);
        name_host(&caller, host);
    }
    return fd;
}

int cw_tcp_dial(const char *numeric_address, char host[CW_ADDRESS_SIZE])
{
    union cw_endpoint callee;
    int fd = open_socket(numeric_address, &callee);
    if (fd < 0)
        return -1;
    name_host(&callee, host);
    if (connect(fd, &callee.any, cw_endpoint_size(&callee)) == 0 || errno == EINPROGRESS)
        return fd;
    close(fd);
    return -1;
}

/* Few packets are in flight, so TCP mostly finds a loss by its time-out: 200 ms at first, and then
 * doubling. Reno, which every kernel has, does not take the loss for a slow link and pace it. */
void cw_tcp_tune(int fd)
{
    static const char algorithm[] = "reno";
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(fd, IPPROTO_TCP, TCP_THIN_LINEAR_TIMEOUTS, 1);
    setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, algorithm, sizeof algorithm);
    set_option(fd, IPPROTO_TCP, TCP_RTO_MIN_US, LEAST_RESEND_WAIT_US);
    /* A connection that tries every second recovers sooner than a new one can be made. */
    bool tries_often = set_option(fd, IPPROTO_TCP, TCP_RTO_MAX_MS, LONGEST_RESEND_WAIT_MS);
    set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT,
               tries_often ? RESENDING_PATIENCE_MS : PATIENCE_MS);
}

void cw_tcp_reset_on_close(int fd)
{
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1}, sizeof(struct linger));
}
