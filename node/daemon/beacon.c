#include "node/daemon/beacon.h"

#include <ifaddrs.h>
#include <net/if.h>

#define MAGIC "CWB\001"
#define CHECKING_INTERVAL (5 * CW_SECOND)

enum {
    MAGIC_BYTES = sizeof MAGIC - 1,
    HEADER_BYTES = MAGIC_BYTES + 2,
    INTERVAL_MS = 1000,
};

static int read_beacon(zloop_t *zloop, zsock_t *socket, void *context)
{
    (void)zloop;
    struct cw_beacon *beacon = context;
    zmsg_t *message = zmsg_recv(socket);
    char *host = message ? zmsg_popstr(message) : NULL;
    zframe_t *frame = host ? zmsg_first(message) : NULL;
    size_t size = frame ? zframe_size(frame) : 0;
    if (size > HEADER_BYTES && size < HEADER_BYTES + CW_ID_SIZE) {
        const uint8_t *data = zframe_data(frame);
        int port = data[MAGIC_BYTES] << 8 | data[MAGIC_BYTES + 1];
        char id[CW_ID_SIZE] = {0}, address[CW_ADDRESS_SIZE];
        memcpy(id, data + HEADER_BYTES, size - HEADER_BYTES);
        snprintf(address, sizeof address, "%s:%d", host, port);
        if (port > 0 && cw_address_is_numeric(address))
            beacon->hear(beacon->context, id, address);
    }
    free(host);
    zmsg_destroy(&message);
    return 0;
}

void cw_beacon_close(struct cw_beacon *beacon)
{
    if (beacon->actor)
        zloop_reader_end(beacon->loop->zloop, zactor_sock(beacon->actor));
    zactor_destroy(&beacon->actor);
}

/* 0 unless the interface is up, and can broadcast IPv4. */
static struct in_addr address_of(const char *interface)
{
    struct in_addr address = {0};
    struct ifaddrs *all;
    if (getifaddrs(&all) != 0)
        return address;
    for (const struct ifaddrs *one = all; one && !address.s_addr; one = one->ifa_next)
        if (strcmp(one->ifa_name, interface) == 0 && one->ifa_addr &&
            one->ifa_addr->sa_family == AF_INET && one->ifa_flags & IFF_UP &&
            one->ifa_flags & IFF_BROADCAST)
            address = ((const struct sockaddr_in *)(const void *)one->ifa_addr)->sin_addr;
    freeifaddrs(all);
    return address;
}

/* zbeacon ends the process if it cannot bind. */
static bool can_bind(uint32_t port)
{
    struct sockaddr_in any = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), yes = 1;
    if (fd < 0)
        return false;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    bool is_free = bind(fd, (struct sockaddr *)&any, sizeof any) == 0;
    close(fd);
    return is_free;
}

/* NULL, or why it could not. */
static const char *start(struct cw_beacon *beacon, const struct cw_config *config, long port)
{
    if (!beacon->own.s_addr)
        return "it is missing or down, or has no IPv4 address to broadcast from";
    if (!can_bind(config->discovery.port))
        return "discovery.port is in use, or not allowed";
    zsys_set_interface(config->discovery.interface);
    beacon->actor = cw_need(zactor_new(zbeacon, NULL));
    zloop_reader(beacon->loop->zloop, zactor_sock(beacon->actor), read_beacon, beacon);
    zsock_send(beacon->actor, "si", "CONFIGURE", (int)config->discovery.port);
    char *host = zstr_recv(beacon->actor);
    bool is_bound = host && *host;
    free(host);
    if (!is_bound) {
        cw_beacon_close(beacon);
        return "zbeacon cannot use it";
    }
    uint8_t data[HEADER_BYTES + CW_ID_SIZE] = MAGIC;
    data[MAGIC_BYTES] = (uint8_t)(port >> 8);
    data[MAGIC_BYTES + 1] = (uint8_t)port;
    cw_id_copy((char *)data + HEADER_BYTES, config->node.id);
    zsock_send(beacon->actor, "sb", "SUBSCRIBE", data, (size_t)MAGIC_BYTES);
    zsock_send(beacon->actor, "sbi", "PUBLISH", data, HEADER_BYTES + strlen(config->node.id),
               INTERVAL_MS);
    return NULL;
}

void cw_beacon_tend(struct cw_beacon *beacon, const struct cw_config *config,
                    const char *listening_address, cw_time now)
{
    if (beacon->actor && now < beacon->check_at)
        return;
    beacon->check_at = now + CHECKING_INTERVAL;
    const char *interface = config->discovery.interface;
    struct in_addr own = address_of(interface);
    if (beacon->actor && own.s_addr == beacon->own.s_addr)
        return;
    cw_beacon_close(beacon);
    beacon->own = own;
    const char *failure = start(beacon, config, cw_address_split(listening_address).port);
    if (!failure)
        cw_log_info(beacon->log, "looking for peers on %s", interface);
    else if (!beacon->is_complained_of)
        cw_log_warning(beacon->log, "cannot look for peers on %s: %s; trying on", interface,
                       failure);
    beacon->is_complained_of = failure != NULL;
}
