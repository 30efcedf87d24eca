/* One network interface of this host, and all its addresses, as they were when last read. */
#ifndef CW_NODE_HOST_INTERFACE_H
#define CW_NODE_HOST_INTERFACE_H

#include "common/memory.h"
#include "node/host/endpoint.h"

struct cw_interface_address {
    union cw_endpoint own, mask;
    struct in_addr broadcast; /* of its IPv4 subnet; 0 if it has none, as a /32 */
};

/* All zeros is one that does not exist. */
struct cw_interface {
    unsigned index, flags; /* IFF_UP and so on */
    CW_LIST(struct cw_interface_address) addresses;
};

/* Replaces what `interface` held. Its addresses get this port. */
void cw_interface_read(struct cw_interface *interface, const char *name, long port);
void cw_interface_free(struct cw_interface *interface);

/* Whether the address is link-local, or in one of the interface's subnets. */
bool cw_interface_is_on_link(const struct cw_interface *interface,
                             const union cw_endpoint *address);

#endif
