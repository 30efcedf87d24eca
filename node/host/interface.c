#include "node/host/interface.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <string.h>

/* An IPv4 address may have a label, such as eth0:1, in place of its interface's name. */
static bool belongs_to(const struct ifaddrs *entry, const char *name)
{
    size_t length = strcspn(entry->ifa_name, ":");
    return length == strlen(name) && strncmp(entry->ifa_name, name, length) == 0;
}

/* Where no broadcast address was set, the list repeats the address itself, and the kernel still
 * takes the subnet's last address for one. */
static struct in_addr broadcast_of(const struct ifaddrs *entry,
                                   const struct cw_interface_address *address)
{
    in_addr_t own = address->own.v4.sin_addr.s_addr, hosts = ~address->mask.v4.sin_addr.s_addr;
    if (entry->ifa_flags & IFF_BROADCAST && entry->ifa_broadaddr) {
        struct in_addr given = cw_endpoint_of(entry->ifa_broadaddr, 0).v4.sin_addr;
        if (given.s_addr && given.s_addr != own)
            return given;
    }
    return (struct in_addr){ntohl(hosts) > 1 ? own | hosts : 0};
}

void cw_interface_read(struct cw_interface *interface, const char *name, long port)
{
    char main_name[IF_NAMESIZE]; /* `name` may be an alternative one */
    struct ifaddrs *all;
    interface->addresses.count = interface->flags = 0;
    interface->index = if_nametoindex(name);
    if (!if_indextoname(interface->index, main_name) || getifaddrs(&all) != 0)
        return;
    for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
        if (!belongs_to(entry, main_name))
            continue;
        interface->flags = entry->ifa_flags;
        int family = entry->ifa_addr && entry->ifa_netmask ? entry->ifa_addr->sa_family : AF_UNSPEC;
        if (family != AF_INET && family != AF_INET6)
            continue;
        struct cw_interface_address address = {.own = cw_endpoint_of(entry->ifa_addr, port),
                                               .mask = cw_endpoint_of(entry->ifa_netmask, 0)};
        if (family == AF_INET)
            address.broadcast = broadcast_of(entry, &address);
        CW_PUSH(interface->addresses, address);
    }
    freeifaddrs(all);
}

void cw_interface_free(struct cw_interface *interface)
{
    free(interface->addresses.items);
    *interface = (struct cw_interface){0};
}

static bool is_in_subnet(const struct cw_interface_address *subnet, const union cw_endpoint *other)
{
    const union cw_endpoint *own = &subnet->own, *mask = &subnet->mask;
    if (own->any.sa_family != other->any.sa_family)
        return false;
    if (own->any.sa_family == AF_INET)
        return !((own->v4.sin_addr.s_addr ^ other->v4.sin_addr.s_addr) & mask->v4.sin_addr.s_addr);
    for (size_t i = 0; i < sizeof(struct in6_addr); i++)
        if ((own->v6.sin6_addr.s6_addr[i] ^ other->v6.sin6_addr.s6_addr[i]) &
            mask->v6.sin6_addr.s6_addr[i])
            return false;
    return true;
}

bool cw_interface_is_on_link(const struct cw_interface *interface, const union cw_endpoint *address)
{
    for (size_t i = 0; i < interface->addresses.count; i++)
        if (is_in_subnet(&interface->addresses.items[i], address))
            return true;
    return cw_endpoint_is_link_local(address);
}
