/* An IPv4 or IPv6 address with a port, as the kernel takes it. */
#ifndef CW_NODE_HOST_ENDPOINT_H
#define CW_NODE_HOST_ENDPOINT_H

#include <netinet/in.h>
#include <sys/socket.h>

#include "node/config/address.h"

union cw_endpoint {
    struct sockaddr_in6 v6; /* first, so that {0} clears it all */
    struct sockaddr_in v4;
    struct sockaddr any;
};

/* `address` is IPv4 or IPv6. An IPv4 address written as IPv6 becomes IPv4. */
union cw_endpoint cw_endpoint_of(const struct sockaddr *address, long port);

/* Takes a numeric host or "*". False for a name, and for a zone that this host does not have. */
bool cw_endpoint_parse(const char *text, union cw_endpoint *endpoint);

/* As the configuration writes it. */
void cw_endpoint_format(const union cw_endpoint *endpoint, char text[CW_ADDRESS_SIZE]);

socklen_t cw_endpoint_size(const union cw_endpoint *endpoint);
long cw_endpoint_port(const union cw_endpoint *endpoint);
bool cw_endpoint_equal(const union cw_endpoint *a, const union cw_endpoint *b);

bool cw_endpoint_is_wildcard(const union cw_endpoint *endpoint);
bool cw_endpoint_is_loopback(const union cw_endpoint *endpoint);
bool cw_endpoint_is_multicast(const union cw_endpoint *endpoint);
bool cw_endpoint_is_link_local(const union cw_endpoint *endpoint); /* of IPv6 only */

/* Whether a listener takes connections to this address. One on "[::]" takes IPv4 too. */
bool cw_endpoint_covers(const union cw_endpoint *listener, const union cw_endpoint *address);

/* Asks the routing table, and sends nothing. */
bool cw_endpoint_has_route(const union cw_endpoint *endpoint);

/* A bound socket that does not block, or -1 with errno set. A datagram socket keeps to its own
 * family, and shares its port with others like it. */
int cw_endpoint_bind(const union cw_endpoint *endpoint, int type);

#endif
