#include "node/host/endpoint.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_v4(const union cw_endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET;
}

union cw_endpoint cw_endpoint_of(const struct sockaddr *address, long port)
{
    union cw_endpoint given = {0}, endpoint = {0};
    memcpy(&given, address, address->sa_family == AF_INET ? sizeof given.v4 : sizeof given.v6);
    if (is_v4(&given) || IN6_IS_ADDR_V4MAPPED(&given.v6.sin6_addr)) {
        endpoint.v4.sin_family = AF_INET;
        endpoint.v4.sin_port = htons((uint16_t)port);
        endpoint.v4.sin_addr = given.v4.sin_addr;
        if (!is_v4(&given))
            memcpy(&endpoint.v4.sin_addr, &given.v6.sin6_addr.s6_addr[12], sizeof(struct in_addr));
    } else {
        endpoint.v6 = given.v6;
        endpoint.v6.sin6_port = htons((uint16_t)port);
    }
    return endpoint;
}

/* 0 if there is no such interface. */
static unsigned index_of(const char *zone)
{
    char *end, name[IF_NAMESIZE];
    unsigned number = (unsigned)strtoul(zone, &end, 10);
    return !*end && if_indextoname(number, name) ? number : if_nametoindex(zone);
}

bool cw_endpoint_parse(const char *text, union cw_endpoint *endpoint)
{
    struct cw_address address = cw_address_split(text);
    char *zone = address.host, *host = strsep(&zone, "%");
    union cw_endpoint given = {0};
    given.any.sa_family = text[0] == '[' ? AF_INET6 : AF_INET;
    void *binary = is_v4(&given) ? (void *)&given.v4.sin_addr : (void *)&given.v6.sin6_addr;
    if (text[0] != '*' && inet_pton(given.any.sa_family, host, binary) != 1)
        return false;
    if (zone && cw_endpoint_is_link_local(&given) && !(given.v6.sin6_scope_id = index_of(zone)))
        return false;
    *endpoint = cw_endpoint_of(&given.any, address.port);
    return true;
}

/* A zone is written by name, which outlasts its number, unless the name has unusual characters. */
void cw_endpoint_format(const union cw_endpoint *endpoint, char text[CW_ADDRESS_SIZE])
{
    char host[INET6_ADDRSTRLEN], zone[IF_NAMESIZE];
    long port = cw_endpoint_port(endpoint);
    if (is_v4(endpoint)) {
        inet_ntop(AF_INET, &endpoint->v4.sin_addr, host, sizeof host);
        snprintf(text, CW_ADDRESS_SIZE, "%s:%ld", host, port);
        return;
    }
    inet_ntop(AF_INET6, &endpoint->v6.sin6_addr, host, sizeof host);
    uint32_t index = endpoint->v6.sin6_scope_id;
    snprintf(text, CW_ADDRESS_SIZE, "[%s]:%ld", host, port);
    if (index == 0)
        return;
    if (if_indextoname(index, zone) && isalpha((unsigned char)zone[0])) {
        snprintf(text, CW_ADDRESS_SIZE, "[%s%%%s]:%ld", host, zone, port);
        if (cw_address_split(text).port == port)
            return;
    }
    snprintf(text, CW_ADDRESS_SIZE, "[%s%%%u]:%ld", host, index, port);
}

socklen_t cw_endpoint_size(const union cw_endpoint *endpoint)
{
    return is_v4(endpoint) ? sizeof endpoint->v4 : sizeof endpoint->v6;
}

long cw_endpoint_port(const union cw_endpoint *endpoint)
{
    return ntohs(is_v4(endpoint) ? endpoint->v4.sin_port : endpoint->v6.sin6_port);
}

bool cw_endpoint_equal(const union cw_endpoint *a, const union cw_endpoint *b)
{
    if (a->any.sa_family != b->any.sa_family || cw_endpoint_port(a) != cw_endpoint_port(b))
        return false;
    return is_v4(a) ? a->v4.sin_addr.s_addr == b->v4.sin_addr.s_addr
                    : IN6_ARE_ADDR_EQUAL(&a->v6.sin6_addr, &b->v6.sin6_addr) &&
                          a->v6.sin6_scope_id == b->v6.sin6_scope_id;
}

bool cw_endpoint_is_wildcard(const union cw_endpoint *endpoint)
{
    return is_v4(endpoint) ? endpoint->v4.sin_addr.s_addr == INADDR_ANY
                           : IN6_IS_ADDR_UNSPECIFIED(&endpoint->v6.sin6_addr);
}

bool cw_endpoint_is_loopback(const union cw_endpoint *endpoint)
{
    return is_v4(endpoint) ? ntohl(endpoint->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET
                           : IN6_IS_ADDR_LOOPBACK(&endpoint->v6.sin6_addr);
}

bool cw_endpoint_is_multicast(const union cw_endpoint *endpoint)
{
    return is_v4(endpoint) ? IN_MULTICAST(ntohl(endpoint->v4.sin_addr.s_addr)) ||
                                 endpoint->v4.sin_addr.s_addr == INADDR_BROADCAST
                           : IN6_IS_ADDR_MULTICAST(&endpoint->v6.sin6_addr);
}

bool cw_endpoint_is_link_local(const union cw_endpoint *endpoint)
{
    return !is_v4(endpoint) && IN6_IS_ADDR_LINKLOCAL(&endpoint->v6.sin6_addr);
}

bool cw_endpoint_covers(const union cw_endpoint *listener, const union cw_endpoint *address)
{
    if (!cw_endpoint_is_wildcard(listener))
        return cw_endpoint_equal(listener, address);
    return cw_endpoint_port(listener) == cw_endpoint_port(address) &&
           (!is_v4(listener) || is_v4(address));
}

bool cw_endpoint_has_route(const union cw_endpoint *endpoint)
{
    int fd = socket(endpoint->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return false;
    bool has_route = connect(fd, &endpoint->any, cw_endpoint_size(endpoint)) == 0;
    close(fd);
    return has_route;
}

int cw_endpoint_bind(const union cw_endpoint *endpoint, int type)
{
    int fd = socket(endpoint->any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), yes = 1;
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    if (type == SOCK_DGRAM && !is_v4(endpoint))
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &yes, sizeof yes);
    if (bind(fd, &endpoint->any, cw_endpoint_size(endpoint)) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}
