#include "node/daemon/discovery/beacon.h"

#include <net/if.h>

#include "common/output.h"
#include "common/random.h"

#define MAGIC "CWB\001"
#define READING_INTERVAL (5 * CW_SECOND) /* of the interface, while all is well */
#define GRACE (3 * CW_SECOND)            /* for a carrier to come, or an address to be verified */

enum {
    MAGIC_BYTES = sizeof MAGIC - 1,
    HEADER_BYTES = MAGIC_BYTES + 2,
    BEACONS_PER_TURN = 64,
};

/* Room for either family's packet information. */
union control {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

struct path {
    union cw_endpoint from, to;
};

typedef CW_LIST(struct path) paths;

/* The interface that a datagram came by. 0 if it was sent to this host alone, as anyone beyond a
 * router could do. */
static unsigned arrival_of(struct msghdr *message)
{
    const struct cmsghdr *header = CMSG_FIRSTHDR(message);
    if (header && header->cmsg_level == IPPROTO_IP) {
        struct in_pktinfo info;
        memcpy(&info, CMSG_DATA(header), sizeof info);
        return info.ipi_addr.s_addr != info.ipi_spec_dst.s_addr ? (unsigned)info.ipi_ifindex : 0;
    }
    struct in6_pktinfo info = {0};
    if (header)
        memcpy(&info, CMSG_DATA(header), sizeof info);
    return IN6_IS_ADDR_MC_LINKLOCAL(&info.ipi6_addr) ? info.ipi6_ifindex : 0;
}

static bool decode(struct cw_bytes bytes, const union cw_endpoint *source,
                   struct cw_sighting *sighting)
{
    if (bytes.size <= HEADER_BYTES || bytes.size >= HEADER_BYTES + CW_ID_SIZE ||
        memcmp(bytes.data, MAGIC, MAGIC_BYTES) != 0)
        return false;
    long port = bytes.data[MAGIC_BYTES] << 8 | bytes.data[MAGIC_BYTES + 1];
    memcpy(sighting->id, bytes.data + HEADER_BYTES, bytes.size - HEADER_BYTES);
    sighting->address = cw_endpoint_of(&source->any, port);
    return port > 0 && cw_id_is_valid(sighting->id) && !cw_endpoint_is_wildcard(&sighting->address);
}

static int read_beacons(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    struct cw_beacon *beacon = context;
    for (size_t i = 0; i < BEACONS_PER_TURN && !beacon->loop->is_stopped; i++) {
        uint8_t data[HEADER_BYTES + CW_ID_SIZE];
        union cw_endpoint source;
        union control control;
        struct msghdr message = {.msg_name = &source,
                                 .msg_namelen = sizeof source,
                                 .msg_iov = &(struct iovec){data, sizeof data},
                                 .msg_iovlen = 1,
                                 .msg_control = &control,
                                 .msg_controllen = sizeof control};
        ssize_t size = recvmsg(item->fd, &message, 0);
        if (size < 0)
            break;
        struct cw_sighting sighting = {.interface = arrival_of(&message)};
        if (sighting.interface && decode((struct cw_bytes){data, (size_t)size}, &source, &sighting))
            beacon->hear(beacon->context, &sighting);
    }
    return 0;
}

static union cw_endpoint at_v4(in_addr_t address, uint32_t port)
{
    struct sockaddr_in host = {.sin_family = AF_INET, .sin_addr = {address}};
    return cw_endpoint_of((const struct sockaddr *)&host, port);
}

static union cw_endpoint at_v6(struct in6_addr address, uint32_t port)
{
    struct sockaddr_in6 host = {.sin6_family = AF_INET6, .sin6_addr = address};
    return cw_endpoint_of((const struct sockaddr *)&host, port);
}

/* They are bound to no address or interface, and so outlast every change of those. Returns an
 * errno. A kernel without IPv6 is no failure. */
static int open_sockets(struct cw_beacon *beacon, uint32_t port)
{
    const union cw_endpoint any[] = {at_v4(INADDR_ANY, port), at_v6(in6addr_any, port)};
    int failure = 0, yes = 1;
    for (size_t i = 0; i < CW_COUNT(any); i++) {
        if (beacon->sockets[i].is_open)
            continue;
        int fd = cw_endpoint_bind(&any[i], SOCK_DGRAM);
        if (fd < 0) {
            failure = errno == EAFNOSUPPORT ? failure : errno;
            continue;
        }
        setsockopt(fd, SOL_SOCKET, SO_BROADCAST, &yes, sizeof yes);
        if (any[i].any.sa_family == AF_INET)
            setsockopt(fd, IPPROTO_IP, IP_PKTINFO, &yes, sizeof yes);
        else
            setsockopt(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, &yes, sizeof yes);
        beacon->sockets[i] = (struct cw_beacon_socket){true, fd};
        if (beacon->loop)
            cw_loop_watch(beacon->loop, fd, read_beacons, beacon);
    }
    return failure;
}

void cw_beacon_close(struct cw_beacon *beacon)
{
    for (size_t i = 0; i < CW_COUNT(beacon->sockets); i++) {
        if (!beacon->sockets[i].is_open)
            continue;
        if (beacon->loop)
            cw_loop_unwatch(beacon->loop, beacon->sockets[i].fd);
        close(beacon->sockets[i].fd);
    }
    cw_interface_free(&beacon->interface);
    free(beacon->reported);
    *beacon = (struct cw_beacon){0};
}

/* The subnet's own broadcast address is the one that the first release uses, and so the one that
 * firewalls let through. 255.255.255.255 also reaches those that share no subnet with the sender.
 */
static void add_paths(paths *list, const union cw_endpoint *from,
                      const struct cw_interface *interface, uint32_t port)
{
    static const struct in6_addr all_nodes = {.s6_addr = {0xff, 0x02, [15] = 1}};
    if (from->any.sa_family == AF_INET6) {
        CW_PUSH(*list, (struct path){*from, at_v6(all_nodes, port)});
        return;
    }
    for (size_t i = 0; i < interface->addresses.count; i++) {
        const struct cw_interface_address *address = &interface->addresses.items[i];
        in_addr_t broadcast = address->broadcast.s_addr;
        if (broadcast && broadcast != INADDR_BROADCAST && cw_endpoint_equal(&address->own, from))
            CW_PUSH(*list, (struct path){*from, at_v4(broadcast, port)});
    }
    CW_PUSH(*list, (struct path){*from, at_v4(INADDR_BROADCAST, port)});
}

/* A listener's one address may belong to another interface, as a router's often does. */
static paths find_paths(const struct cw_interface *interface, const union cw_endpoint *listener,
                        uint32_t port)
{
    paths list = {0};
    for (size_t i = 0; i < interface->addresses.count; i++)
        if (cw_endpoint_covers(listener, &interface->addresses.items[i].own))
            add_paths(&list, &interface->addresses.items[i].own, interface, port);
    if (list.count == 0 && !cw_endpoint_is_wildcard(listener) &&
        !cw_endpoint_is_loopback(listener) && !cw_endpoint_is_link_local(listener))
        add_paths(&list, listener, interface, port);
    return list;
}

/* The first release calls only the first address that it hears in a round, so chance picks that. */
static void vary_order(paths *list, cw_time now)
{
    size_t ipv4_count = 0;
    while (ipv4_count < list->count && list->items[ipv4_count].from.any.sa_family == AF_INET)
        ipv4_count++;
    if (ipv4_count < 2)
        return;
    struct path *other = &list->items[cw_mix((uint64_t)now) % ipv4_count], first = *other;
    *other = list->items[0];
    list->items[0] = first;
}

static bool send_by(const struct cw_beacon *beacon, struct path path, struct iovec data)
{
    bool is_v6 = path.from.any.sa_family == AF_INET6;
    struct in_pktinfo v4 = {.ipi_ifindex = (int)beacon->interface.index,
                            .ipi_spec_dst = path.from.v4.sin_addr};
    struct in6_pktinfo v6 = {path.from.v6.sin6_addr, beacon->interface.index};
    size_t size = is_v6 ? sizeof v6 : sizeof v4;
    union control control = {.bytes = {0}};
    control.header.cmsg_len = CMSG_LEN(size);
    control.header.cmsg_level = is_v6 ? IPPROTO_IPV6 : IPPROTO_IP;
    control.header.cmsg_type = is_v6 ? IPV6_PKTINFO : IP_PKTINFO;
    memcpy(control.bytes + CMSG_LEN(0), is_v6 ? (void *)&v6 : (void *)&v4, size);
    struct msghdr message = {.msg_name = &path.to,
                             .msg_namelen = cw_endpoint_size(&path.to),
                             .msg_iov = &data,
                             .msg_iovlen = 1,
                             .msg_control = &control,
                             .msg_controllen = CMSG_SPACE(size)};
    errno = EAFNOSUPPORT;
    return beacon->sockets[is_v6].is_open && sendmsg(beacon->sockets[is_v6].fd, &message, 0) >= 0;
}

/* Returns 0 if any beacon went out, and otherwise an errno. */
static int announce(const struct cw_beacon *beacon, const char *id, const paths *list,
                    bool is_searching)
{
    int failure = 0;
    bool has_sent = false;
    for (size_t i = 0; i < list->count && (is_searching || !has_sent); i++) {
        long port = cw_endpoint_port(&list->items[i].from);
        uint8_t data[HEADER_BYTES + CW_ID_SIZE] = MAGIC;
        data[MAGIC_BYTES] = (uint8_t)(port >> 8);
        data[MAGIC_BYTES + 1] = (uint8_t)port;
        cw_id_copy((char *)data + HEADER_BYTES, id);
        if (send_by(beacon, list->items[i], (struct iovec){data, HEADER_BYTES + strlen(id)}))
            has_sent = true;
        else
            failure = errno;
    }
    return has_sent ? 0 : failure;
}

static bool check_hearing(struct cw_beacon *beacon, const struct cw_discovery_config *discovery,
                          const paths *list, struct cw_error *error)
{
    const struct cw_interface *interface = &beacon->interface;
    int failure = open_sockets(beacon, discovery->port);
    const char *cause = interface->index == 0               ? "this host has no such interface"
                        : !(interface->flags & IFF_UP)      ? "it is down"
                        : !(interface->flags & IFF_RUNNING) ? "it has no carrier"
                        : interface->addresses.count + list->count == 0 ? "it has no IP address"
                                                                        : NULL;
    if (failure)
        cw_error_set(error, CW_SYSTEM, "discovery.port %u: %s", discovery->port, strerror(failure));
    else if (cause)
        cw_error_set(error, CW_SYSTEM, "%s", cause);
    return !(failure || cause) ||
           cw_wrap(error, "cannot look for peers on %s", discovery->interface);
}

static bool check_announcing(const struct cw_config *config, const union cw_endpoint *listener,
                             const paths *list, int failure, struct cw_error *error)
{
    if (failure)
        cw_error_set(error, CW_SYSTEM, "%s: %s", strerror(failure),
                     failure == EPERM ? "a firewall may be dropping its beacons"
                                      : "no address that it listens on can be used there");
    else if (list->count == 0)
        cw_error_set(error, CW_SYSTEM, "%s, so no peer can call %s there (listen on \"[::]:%ld\")",
                     cw_endpoint_is_wildcard(listener) ? "it has no IPv4 address"
                                                       : "`listen` is local to another interface",
                     config->listen, cw_endpoint_port(listener));
    return (!failure && list->count > 0) ||
           cw_wrap(error, "cannot announce this node on %s", config->discovery.interface);
}

/* Takes over the line, and logs it unless it is the same as the last. */
static void report(struct cw_beacon *beacon, bool is_warning, char *line)
{
    if (!beacon->reported || strcmp(beacon->reported, line) != 0)
        (is_warning ? cw_log_warning : cw_log_info)(beacon->log, "%s", line);
    free(beacon->reported);
    beacon->reported = line;
}

void cw_beacon_tend(struct cw_beacon *beacon, const struct cw_config *config,
                    const union cw_endpoint *listener, bool is_searching, cw_time now)
{
    if (is_searching || beacon->trouble_at || now >= beacon->read_at) {
        beacon->read_at = now + READING_INTERVAL;
        cw_interface_read(&beacon->interface, config->discovery.interface,
                          cw_endpoint_port(listener));
    }
    struct cw_error error;
    CW_SCRATCH paths list = find_paths(&beacon->interface, listener, config->discovery.port);
    beacon->can_hear = check_hearing(beacon, &config->discovery, &list, &error);
    if (is_searching)
        vary_order(&list, now);
    int failure = announce(beacon, config->node.id, &list, is_searching);
    if (beacon->can_hear && check_announcing(config, listener, &list, failure, &error)) {
        beacon->trouble_at = 0;
        report(beacon, false, cw_format("looking for peers on %s", config->discovery.interface));
    } else if (!beacon->trouble_at) {
        beacon->trouble_at = now + GRACE;
    }
    if (beacon->trouble_at && (now >= beacon->trouble_at || beacon->interface.index == 0)) {
        beacon->trouble_at = now + GRACE;
        report(beacon, true, cw_format("%s; trying on", error.message));
    }
}

bool cw_beacon_check(const struct cw_config *config, const union cw_endpoint *listener,
                     struct cw_error *error)
{
    struct cw_beacon beacon = {0};
    cw_interface_read(&beacon.interface, config->discovery.interface, cw_endpoint_port(listener));
    CW_SCRATCH paths list = find_paths(&beacon.interface, listener, config->discovery.port);
    bool can_work = check_hearing(&beacon, &config->discovery, &list, error) &&
                    check_announcing(config, listener, &list, 0, error);
    cw_beacon_close(&beacon);
    return can_work;
}
